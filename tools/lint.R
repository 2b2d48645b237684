# Lints all the R code, and fails on any finding.

# The linter looks names up in the search path, as the scripts and tests do when they run.
library(closedebh)
library(testthat)
helpers <- c(
  Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R", "bench/shapes.R", "bench/studies.R",
  "vignettes/comparison.R", "vignettes/studies.R"
)
for (helper in helpers) {
  source(helper)
}

# Measuring complexity takes half of lintr's time, and three branches cannot reach the limit.
linters <- eval(str2lang(read.dcf(".lintr")[, "linters"]), asNamespace("lintr"))
complexity <- linters$cyclocomp_linter
branches <- c("IF", "FOR", "WHILE", "REPEAT", "AND2", "OR2")
linters$cyclocomp_linter <- lintr::Linter(function(code) {
  if (sum(code$parsed_content$token %in% branches) > 3) complexity(code) else list()
})

folders <- c("R", "tests", "vignettes", "bench", "data-raw", "tools")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
findings <- unlist(lapply(files, lintr::lint, linters = linters), recursive = FALSE)
invisible(lapply(findings, print))
cat("lintr:", length(findings), "findings in", length(files), "files\n")
quit(status = as.integer(length(findings) > 0))
