#' Weights that treat all hypotheses alike, or in any way you define
#'
#' [closed_ebh()] merges the e-values of each subset of the hypotheses into one weighted mean. These
#' functions say how. **`weights_mean()`, the plain average, is the right choice unless you have
#' side information.** For weights from side information, such as a pilot study, see
#' [weights_normalized()].
#'
#' A subset \eqn{A} merges to \eqn{\lambda_0 + \sum_{i \in A} \lambda_i e_i}{lambda_0 + sum of
#' lambda_i e_i}. The weights are non-negative and sum to 1. The *constant term*
#' \eqn{\lambda_0}{lambda_0} is weight that goes to the number 1 instead of an e-value. For example,
#' with a constant term of 0.2 and equal shares of the rest, the e-values 10 and 30 merge to
#' `0.2 + 0.4 * 10 + 0.4 * 30`. A subset that holds `Inf` merges to `Inf`, even if that e-value has
#' a weight of 0.
#'
#' * `weights_mean()` has equal weights and no constant term.
#' * `weights_beta()` gives a constant term to small subsets. In a family of \eqn{K}, a subset of
#'   \eqn{n < \beta K}{n < beta K} hypotheses gets
#'   \eqn{(\beta K - n) / (\beta K - \alpha n)}{(beta K - n) / (beta K - alpha n)}. The resulting
#'   list always contains eBH's. These weights are [admissible][closedebh-glossary] exactly when
#'   `beta` is at most [beta_star()].
#' * `weights_symmetric()` takes your own constant term for each size of subset, and shares the rest
#'   of the weight equally.
#' * `weights_custom()` takes any weights, for families of at most 16.
#'
#' Choose the weights without looking at the e-values.
#'
#' @param beta A number from 0 to 1, or `NULL` for [beta_star()].
#' @param constants The constant terms, each from 0 to 1: one for each size of subset from 1 to
#'   \eqn{K}.
#' @param fun A function that takes a subset `A`, as ascending positions in the input. It returns
#'   `length(A) + 1` weights: the constant term, then one weight for each member. If the weights
#'   depend on position, the input must hold the whole family, with `NA` where there is no e-value.
#' @return An object of class `closedebh_weights`, for [closed_ebh()], [is_admissible()] and
#'   [dominates_ebh()].
#' @seealso `vignette("simulation-constants")` for what constant terms cost. [closedebh-glossary]
#'   explains the terms.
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
