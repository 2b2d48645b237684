# Started by bench/run. Every target is a ratio of times measured in this run.

library(closedebh)
source("tests/testthat/helper-inputs.R")
source("bench/timing.R")

arguments <- commandArgs(trailingOnly = TRUE)
has_slow_peer <- "--slow-peer" %in% arguments
parts <- setdiff(arguments, "--slow-peer")
for (part in if (length(parts) > 0) parts else c("mean", "by", "adjust", "scores")) {
  source(file.path("bench", paste0(part, ".R")))
}
