#' Estimate power and FDR by simulation
#'
#' How much would each method find in a study like mine, and how much of that would be false? Write
#' a function that simulates one data set, and `simulate_fdr()` runs every method on the same many
#' data sets. It reports each method's power, as the true positive rate (the share of the real
#' effects that are found), and its [false discovery rate][closedebh-glossary] (FDR).
#'
#' If the package future.apply is installed, the replications run under the current
#' `future::plan()`. To move a script to a cluster, change only the plan. Parallel workers use one
#' thread each. If the package progressr is installed, progress is reported to its handlers.
#'
#' Each replication has its own stream of random numbers, so one seed gives the same table under any
#' plan. Your own random state is left as it was.
#'
#' @param generate A function of no arguments that returns one data set, as a list. The list's
#'   element `nulls` marks the hypotheses with no real effect, as a logical mask, positions or
#'   names.
#' @param methods A named list of functions. Each takes a data set, and returns a [rejection_sets]
#'   object, a set or a list of sets. A plain set does not show how many hypotheses there are. So
#'   for plain sets, either `nulls` must be a mask, or the data set must have an element `e` or `p`.
#' @param reps The number of replications.
#' @param seed A whole number. `NULL` takes the seed from R's current random state, without
#'   advancing that state, so [set.seed()] makes the table reproducible. A new R process has no
#'   random state yet, so there each call gives a different table.
#' @return A data frame with one row per `method`. It has the true positive rate `tpr` and the
#'   `fdr`, with their standard errors `tpr_se` and `fdr_se`. Replications with no real effect do
#'   not count towards `tpr`.
#'
#'   If a method returns several sets, `tpr` is that of [rejected()], or of the first set in a plain
#'   list. `fdr` then uses the set with the highest share of false discoveries.
#' @seealso [fdp()] for one data set. `vignette("simulation-weights")` and
#'   `vignette("simulation-constants")` are full examples.
#' @examples
#' generate <- function() {
#'   nulls <- seq_len(200) > 20
#'   z <- rnorm(200, mean = ifelse(nulls, 0, 3))
#'   list(e = e_from_z(z, shift = 3, alternative = "greater"), nulls = nulls)
#' }
#' methods <- list(ebh = function(data) ebh(data$e), closed = function(data) closed_ebh(data$e))
#' simulate_fdr(generate, methods, reps = 100, seed = 1)
#' @export
simulate_fdr <- function(generate, methods, reps = 1000, seed = NULL) {
  generate <- read_function(generate, "generate")
  methods <- read_methods(methods)
  reps <- read_count(reps, "reps")
  if (!is.null(seed)) {
    is_seed <- function(x) x == floor(x) && abs(x) <= .Machine$integer.max
    seed <- read_number(seed, "seed", "NULL or a whole number", is_seed)
  }
  restore <- random_state_restorer()
  on.exit(restore())
  streams <- random_streams(reps, seed)

  outcomes <- map_replications(streams, replicator(generate, methods), c(generate, methods))
  outcomes <- array(unlist(outcomes), c(2, length(methods), reps))
  over_replications <- function(row, statistic) apply(outcomes[row, , , drop = FALSE], 2, statistic)
  data.frame(
    method = names(methods),
    tpr = over_replications(1, known_mean), tpr_se = over_replications(1, standard_error),
    fdr = over_replications(2, known_mean), fdr_se = over_replications(2, standard_error)
  )
}

read_methods <- function(methods) {
  require_argument(methods, "methods")
  is_valid <- is.list(methods) && length(methods) > 0 && all(vapply(methods, is.function, NA)) &&
    are_row_names(names(methods), length(methods))
  if (!is_valid) {
    refuse_argument(methods, "methods", "a list of functions with distinct names")
  }
  methods
}

known_mean <- function(x) {
  if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
}

standard_error <- function(x) {
  stats::sd(x, na.rm = TRUE) / sqrt(sum(!is.na(x)))
}

# A function from a replication's number to the TPR and FDP of each method.
replicator <- function(generate, methods) {
  force(generate)
  force(methods)
  function(replication) {
    blame <- function(culprit, expr) {
      tryCatch(expr, error = function(error) {
        abort(
          "user_function", culprit, " failed in replication ", whole(replication), ": ",
          conditionMessage(error)
        )
      })
    }
    data <- blame("`generate`", read_data_set(generate()))
    run <- function(name) {
      blame(paste("The method", quoted(name)), performance(methods[[name]](data), data))
    }
    vapply(names(methods), run, numeric(2))
  }
}

read_data_set <- function(data) {
  if (!is.list(data) || !"nulls" %in% names(data)) {
    abort("user_function", "it must return a list with an element `nulls`.")
  }
  data
}

performance <- function(sets, data) {
  nulls <- data[["nulls"]]
  if (inherits(sets, "rejection_sets")) {
    values <- fit_of(sets)$values
    reported <- rejected(sets)
  } else {
    values <- Find(Negate(is.null), list(data[["e"]], data[["p"]], if (is.logical(nulls)) nulls))
    if (is.null(values)) {
      abort("user_function", "the number of hypotheses is unknown. Give `nulls` as a logical mask.")
    }
    sets <- read_sets(as_sets(sets, "result"), values, "result")
    reported <- if (length(sets) > 0) sets[[1]]
  }
  nulls <- read_set(nulls, values, "nulls")
  c(sum(!reported %in% nulls) / (length(values) - length(nulls)), largest_fdp(sets, nulls))
}
