# Started by bench/run. Every speed target is a ratio of times measured in this run.

library(closedebh)
source("tests/testthat/helper-inputs.R")
source("bench/timing.R")
source("bench/shapes.R")

parts <- commandArgs(trailingOnly = TRUE)
every_part <- c("power", "speed", "scores", "peer", "memory", "alarms")
for (part in if (length(parts) > 0) parts else every_part) {
  source(file.path("bench", paste0(part, ".R")), local = new.env())
}
if (length(targets$rows) > 0) {
  print_table("Targets", targets$rows)
}
