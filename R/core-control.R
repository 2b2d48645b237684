#' Limits on searches and listings
#'
#' Pass `control = search_control(...)` to search harder for the largest list, to allow a longer
#' listing of sets, or to choose the threads and the progress display.
#'
#' Two kinds of work can take long. With [weights_normalized()] or [weights_adjusted()], the largest
#' [certified set][closedebh-glossary] has to be *searched* for. With `sets = "all"` or `"maximal"`,
#' many sets may have to be *listed*. Both have a budget, except in families of at most 16
#' hypotheses. The budget counts operations and not seconds, so the result does not depend on the
#' speed of the machine or the number of threads.
#'
#' * If a search runs out of budget, its set is still certified, and no single hypothesis can be
#'   added to the set. [size_bound()] gives the largest size that is still possible.
#' * A listing is never cut short. If it exceeds `max_sets` or the budget, you get an error.
#'
#' Ctrl-C stops a search or a listing.
#'
#' @param effort Multiplies the budget: 5 allows five times the work.
#' @param max_sets The most sets that `sets = "all"` or `"maximal"` may return.
#' @param threads The most threads to use. To choose for every function, set
#'   `options(closedebh.threads = )`. `NULL` takes up to four, but no more than the number of cores,
#'   or than the environment variables `OMP_NUM_THREADS`, `OMP_THREAD_LIMIT` and
#'   `SLURM_CPUS_PER_TASK` allow. One thread is used for small inputs, and whenever memory is short.
#' @param progress Whether to show the progress of work that takes over half a second.
#' @return A list of class `closedebh_control`.
#' @seealso [closed_ebh()], [discover()], [discover_matrix()] and [largest_within()], which take
#'   `control`.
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
