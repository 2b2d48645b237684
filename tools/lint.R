# Lints all the R code, and fails on any finding.

# The linter looks names up in the search path, as the scripts and tests do when they run.
library(closedebh)
library(testthat)
helpers <- c(
  Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R", "bench/shapes.R", "bench/studies.R",
  "vignettes/comparison.R"
)
for (helper in helpers) {
  source(helper)
}

folders <- c("R", "tests", "vignettes", "bench", "data-raw", "tools")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
findings <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(findings, print))
cat("lintr:", length(findings), "findings in", length(files), "files\n")
quit(status = as.integer(length(findings) > 0))
