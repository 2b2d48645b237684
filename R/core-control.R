#' Limits on searches and listings
#'
#' The score rules search for their largest set, and listings can be long. Both work within a
#' budget that is counted in operations, not seconds, so a result does not depend on the speed of
#' the machine or the number of threads. Problems with at most 16 hypotheses have no budget.
#'
#' When a search ends early its set is still certified, no single hypothesis can be added to it,
#' and [size_bound()] says how much larger a set could be. A listing is never shortened: past
#' `max_sets` or the budget it is an error. Ctrl-C stops either.
#'
#' @param effort Multiplies the budget.
#' @param max_sets The most sets that `sets = "all"` or `"maximal"` may return.
#' @param threads The most threads to use. Set `options(closedebh.threads = )` to choose for every
#'   function. `NULL` takes up to four, within the number of cores and the environment variables
#'   `OMP_NUM_THREADS`, `OMP_THREAD_LIMIT` and `SLURM_CPUS_PER_TASK`. Small inputs use one, and so
#'   does any input when memory is short.
#' @param progress Whether work that takes over half a second shows its progress.
#' @return A list of class `closedebh_control`.
#' @examples
#' weights <- weights_normalized(log1p(leukemia$pilot_e))
#' closed_ebh(leukemia$e, weights = weights, control = search_control(effort = 5, threads = 1))
#' @export
search_control <- function(effort = 1, max_sets = 10000, threads = getOption("closedebh.threads"),
                           progress = interactive()) {
  control <- list(
    effort = read_number(effort, "effort", "a positive, finite number", is_positive_finite),
    max_sets = read_number(
      max_sets, "max_sets", "a whole number, at least 1", function(x) x >= 1 && x == floor(x)
    ),
    threads = read_threads(threads),
    progress = read_flag(progress, "progress")
  )
  structure(control, class = "closedebh_control")
}

usual_threads <- function() {
  read_threads(getOption("closedebh.threads"))
}

read_threads <- function(threads) {
  threads <- if (is.null(threads)) default_threads() else read_count(threads, "threads")
  is_checking <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  if (is_checking) min(threads, 2L) else threads
}

# The passes are limited by the speed of memory, so more threads would mostly take address space.
default_threads <- function() {
  limits <- Sys.getenv(c("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "SLURM_CPUS_PER_TASK"))
  # OpenMP allows a list, whose first entry is the outermost level.
  limits <- strtoi(sub(",.*", "", limits[nzchar(limits)], useBytes = TRUE), 10L)
  min(4L, machine$cores, limits[which(limits > 0)])
}

machine <- new.env()

# This first call also lets extendr set up its tables before memory can be short.
.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  machine$cores <- .Call(wrap__cores)
}

read_control <- function(control) {
  read_object(control, "control", "closedebh_control", "the result of `search_control()`")
}
