# testthat's own takes milliseconds to prepare a report, even when there is nothing to report.
expect_identical <- function(object, expected, ..., label = deparse1(substitute(object))) {
  if (identical(object, expected)) {
    testthat::succeed()
  } else {
    testthat::expect_identical(object, expected, ..., label = label)
  }
  invisible(object)
}

expect_sets <- function(actual, expected) {
  expect_identical(sort(set_labels(actual)), sort(set_labels(expected)))
}

expect_refusal <- function(expr, cause, ...) {
  error <- testthat::expect_error(expr, class = paste0("closedebh_error_", cause))
  testthat::expect_s3_class(error, "closedebh_error")
  for (text in c(...)) {
    testthat::expect_match(conditionMessage(error), text, fixed = TRUE)
  }
}

# `expr` without its warnings of these causes.
allowing <- function(causes, expr) {
  suppressWarnings(expr, classes = paste0("closedebh_warning_", causes))
}

expect_proven_size <- function(result, size) {
  found <- c(length(rejected(result)), size_bound(result))
  expect_identical(found, as.integer(c(size, size)))
}

# Every form of `sets`, and `is_certified()` on every set, against the sets of the definition.
expect_closure <- function(procedure, expected, K) {
  expect_sets(procedure(sets = "all"), expected)
  expect_sets(procedure(sets = "maximal"), maximal_among(expected))
  expect_sets(procedure(sets = "singletons"), expected[lengths(expected) == 1])
  largest <- procedure(sets = "largest")
  expect_proven_size(largest, max(lengths(expected)))
  expect_sets(all_subsets(K)[is_certified(largest, all_subsets(K))], expected)
}

printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

# The output of `code` in a new R process that has this package attached. `limit` is its address
# space in MB.
in_new_process <- function(code, limit = NULL, env = NULL) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(closedebh)", deparse(code)), script)
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = .Platform$path.sep)))
  command <- paste(
    # The large heap that tools/test asks for would change what fits in a limit.
    "unset R_NSIZE R_VSIZE &&",
    if (!is.null(limit)) sprintf("ulimit -v %d &&", 1000 * limit),
    "exec", shQuote(file.path(R.home("bin"), "Rscript")), script
  )
  env <- c(libraries, "R_TESTS=", env)
  system2("sh", c("-c", shQuote(command)), stdout = TRUE, env = env, timeout = 600)
}

# For in_new_process(): a function that sends Ctrl-C once `call` shows `text` as its progress.
interrupter <- quote(function(text, call) {
  path <- tempfile()
  sink(file(path, "w"), type = "message")
  on.exit(sink(type = "message"))
  system(wait = FALSE, sprintf(
    "(for i in $(seq 1200); do grep -qF '%s' '%s'; [ $? = 1 ] || break; sleep 0.1; done; %s)",
    text, path, sprintf("[ ! -e '%s' ] || kill -INT %d", path, Sys.getpid())
  ))
  outcome <- tryCatch(list("finished", call)[[1]], interrupt = function(condition) "interrupted")
  is_shown <- any(grepl(text, readLines(path, warn = FALSE), fixed = TRUE))
  writeLines(paste(if (is_shown) "shown" else "not shown", "and", outcome))
})

# The results of these format versions, each with the answers that it gave then.
saved_entries <- function(versions) {
  paths <- testthat::test_path("fixtures", paste0("format-", versions, ".rds"))
  unlist(lapply(paths, readRDS), recursive = FALSE)
}
