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
#' @param threads The most threads to use, or `NULL` for one per core. Inputs of under 200,000
#'   hypotheses use one.
#' @param progress Whether work that takes over half a second shows its progress.
#' @return A list of class `closedebh_control`.
#' @examples
#' weights <- weights_normalized(leukemia$pilot_e)
#' closed_ebh(leukemia$e, weights = weights, control = search_control(effort = 5, threads = 1))
#' @export
search_control <- function(effort = 1, max_sets = 10000, threads = getOption("closedebh.threads"),
                           progress = interactive()) {
  if (!is.null(threads)) {
    threads <- read_count(threads, "threads")
  }
  if (!tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")) {
    threads <- min(threads, 2L)
  }
  control <- list(
    effort = read_number(effort, "effort", "a positive, finite number", is_positive_finite),
    max_sets = read_number(
      max_sets, "max_sets", "a whole number, at least 1", function(x) x >= 1 && x == floor(x)
    ),
    threads = threads,
    progress = read_flag(progress, "progress")
  )
  structure(control, class = "closedebh_control")
}

is_positive_finite <- function(x) {
  x > 0 & x < Inf
}

read_control <- function(control) {
  read_object(control, "control", "closedebh_control", "the result of `search_control()`")
}
