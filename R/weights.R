#' Weights that treat all hypotheses alike, or in any way you define
#'
#' A subset \eqn{A} merges to \eqn{\lambda_0 + \sum_{i \in A} \lambda_i e_i}{lambda_0 + sum of
#' lambda_i e_i}, with non-negative weights that sum to 1. A subset that holds `Inf` merges to
#' `Inf`, even at weight 0. For weights from pilot data, see [weights_normalized()].
#'
#' * `weights_mean()` is the arithmetic mean, and the right choice unless you have side
#'   information.
#' * `weights_beta()` gives a subset of \eqn{n < \beta K} hypotheses the constant term
#'   \eqn{(\beta K - n) / (\beta K - \alpha n)}. Its result always contains eBH's. It is admissible
#'   exactly when `beta` is at most [beta_star()].
#' * `weights_symmetric()` takes any constant terms, and shares the rest of the weight equally.
#' * `weights_custom()` takes any weights, for families of at most 16.
#'
#' All of these must be chosen without looking at the e-values.
#'
#' @param beta A number from 0 to 1, or `NULL` for [beta_star()].
#' @param constants The constant term, from 0 to 1, for each subset size from 1 to \eqn{K}.
#' @param fun A function from a subset `A`, as ascending positions in the input, to
#'   `length(A) + 1` weights: the constant term, then one for each member. Weights that depend on
#'   position need the whole family in the input, with `NA` where there is no e-value.
#' @return An object of class `closedebh_weights`, for [closed_ebh()], [is_admissible()] and
#'   [dominates_ebh()].
#' @examples
#' e <- c(rep(21, 4990), rep(0, 10))
#' length(rejected(closed_ebh(e, weights = weights_mean())))
#' length(rejected(closed_ebh(e, weights = weights_beta())))
#'
#' closed_ebh(c(60, 39, 11), weights = weights_symmetric(c(0.5, 0.1, 0)))
#'
#' earlier_counts_more <- weights_custom(function(A) c(0, (1 / A) / sum(1 / A)))
#' closed_ebh(c(60, 39, 2), weights = earlier_counts_more, sets = "all")
#' @export
weights_mean <- function() {
  new_weights("mean")
}

#' @rdname weights_mean
#' @export
weights_beta <- function(beta = NULL) {
  if (!is.null(beta)) {
    beta <- read_number(beta, "beta", "NULL or a number from 0 to 1", function(x) x >= 0 && x <= 1)
  }
  new_weights("beta", beta = beta)
}

#' @rdname weights_mean
#' @export
weights_symmetric <- function(constants) {
  constants <- read_numbers(constants, "constants")
  is_bad <- is.na(constants) | constants < 0 | constants > 1
  refuse_entries(constants, is_bad, "range", "constants", "lie between 0 and 1")
  new_weights("symmetric", constants = owned(unname(constants))$values)
}

#' @rdname weights_mean
#' @export
weights_custom <- function(fun) {
  new_weights("custom", fun = read_function(fun, "fun"))
}

new_weights <- function(rule, ...) {
  structure(list(name = rule, ...), class = "closedebh_weights")
}

read_weights <- function(weights) {
  expected <- "the result of `weights_mean()`, `weights_normalized(scores)` or their like"
  read_object(weights, "weights", "closedebh_weights", expected)
}

#' @export
print.closedebh_weights <- function(x, ...) {
  scores <- if (!is.null(x$log_scores)) paste0(", for ", counted(length(x$log_scores), "score"))
  cat("Weights of ", procedure_of(x)$title, scores, "\n", sep = "")
  invisible(x)
}

# What the weighted means of `closed_ebh()` share.
new_weighted_procedure <- function(...) {
  new_procedure(..., admissibility = weighted_admissibility, offers_ties = TRUE)
}

mean_rule <- list(name = "mean")

mean_procedure <- function(rule) {
  new_weighted_procedure(
    "mean closed eBH",
    most_hypotheses = largest_family,
    has_adjusted_values = TRUE,
    fit_weights = function(fit) mean_rule,
    traits = function(K) list(beta = 0)
  )
}

beta_procedure <- function(rule) {
  new_weighted_procedure(
    paste("closed eBH with beta =", if (is.null(rule$beta)) "beta*" else format(rule$beta)),
    parameters = function(fit) list(parameters = rule$beta),
    fit_weights = function(fit) {
      list(name = "beta", beta = rule$beta %||% beta_star(max(fit$family_size, 1), fit$alpha))
    },
    traits = function(K) list(beta = rule$beta)
  )
}

symmetric_procedure <- function(rule) {
  new_weighted_procedure(
    "closed eBH with symmetric constants",
    parameters = function(fit) list(parameters = rule$constants),
    fit_weights = function(fit) {
      require_length(rule$constants, "constants", fit$family_size, "subset size from 1 to K")
      list(name = "symmetric", constants = rule$constants)
    },
    traits = function(K) list(constants = rule$constants),
    gains_from_zeros = TRUE
  )
}
