# Started by bench/run. Every speed target is a ratio of times measured in this run.

library(closedebh)
source("tests/testthat/helper-inputs.R")
source("tests/testthat/helper-studies.R")
source("tests/testthat/helper-hazards.R")
source("tests/testthat/helper-visits.R")
source("bench/timing.R")
source("bench/shapes.R")
source("bench/studies.R")

arguments <- commandArgs(trailingOnly = TRUE)
files <- arguments[startsWith(arguments, "/")]
counts_files <- grep("-counts", files, value = TRUE)
parts <- setdiff(arguments, files)
every_part <- c(
  "matrix-power", "gate-power", "power", "routes", if (length(counts_files) > 0) "nulls",
  if ("flu" %in% study_name(files)) "design-nulls", "validity", "hazards", "alarms",
  "matrix-alarms", "matrix", "gate", "questions", "disk", "speed", "scores", "peer", "memory"
)
for (part in if (length(parts) > 0) parts else every_part) {
  source(file.path("bench", paste0(part, ".R")), local = new.env())
}
if (length(targets$rows) > 0) {
  print_table("Targets", targets$rows)
}
