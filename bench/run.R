# Started by bench/run. Every speed target is a ratio of times measured in this run.

library(closedebh)
source("tests/testthat/helper-inputs.R")
source("tests/testthat/helper-studies.R")
source("bench/timing.R")
source("bench/shapes.R")
source("bench/studies.R")

arguments <- commandArgs(trailingOnly = TRUE)
counts_files <- arguments[startsWith(arguments, "/")]
parts <- setdiff(arguments, counts_files)
every_part <- c(
  "matrix-power", "power", if (length(counts_files) > 0) "nulls", "validity", "alarms", "matrix",
  "speed", "scores", "peer", "memory"
)
for (part in if (length(parts) > 0) parts else every_part) {
  source(file.path("bench", paste0(part, ".R")), local = new.env())
}
if (length(targets$rows) > 0) {
  print_table("Targets", targets$rows)
}
