# The paper's procedures that are of theoretical interest.

#' Procedures that beat the mean at levels from one half
#'
#' These procedures are of theoretical interest only, as they need an `alpha` of 1/2 or more. At
#' such levels, reporting one [maximal set][closedebh-glossary] of mean closed eBH is not
#' [admissible][closedebh-glossary]: another procedure with the same guarantee rejects at least as
#' much on every input, and more on some. `promoted_ebh()` runs the procedures with which Sun and
#' Wang prove this.
#'
#' In a family of \eqn{K} hypotheses:
#'
#' * If \eqn{\alpha \ge (K - 1)/K}{alpha >= (K - 1) / K}, everything is rejected when the mean
#'   e-value is at least \eqn{1/\alpha}{1 / alpha}. Otherwise nothing is rejected.
#' * At lower levels, everything is rejected when, for each \eqn{n \ge 2}{n >= 2}, the \eqn{n}
#'   smallest e-values sum to at least \eqn{n^2 / (\alpha K)}{n^2 / (alpha K)}. Otherwise the result
#'   is that of [closed_ebh()].
#'
#' @param alpha The FDR level, at least 1/2.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object that certifies only the set it holds.
#' @inherit closed_ebh references
#' @seealso [is_admissible()] with `point = TRUE`, and [dominates()].
#' @examples
#' e <- c(0, 3, 3)
#' rejected(closed_ebh(e, alpha = 0.5))
#' rejected(promoted_ebh(e, alpha = 0.5))
#' @export
promoted_ebh <- function(e, alpha, log = FALSE) {
  fit <- read_e_fit(e, alpha, NULL, log)
  if (fit$alpha < 0.5) {
    hint <- " Below that, `closed_ebh()` cannot be improved."
    refuse_argument(fit$alpha, "alpha", "at least 0.5", "alpha", hint)
  }
  find_sets(fit, list(name = "promoted"), "largest", search_control())
}

#' Closed eBH for any e-collection
#'
#' Use `e_closure()` to try your own way of merging evidence, in a family of at most 16 hypotheses.
#' You supply an *e-collection*: a function that gives each subset of the hypotheses an e-value. The
#' result is its *closure*: the sets that pass the test of [closed_ebh()] with your e-values in
#' place of the means.
#'
#' A set \eqn{R} is certified when every subset \eqn{A} has an e-value of at least
#' \eqn{|A \cap R| / (\alpha |R|)}{|A intersect R| / (alpha |R|)}. `collection` is called once for
#' each of the \eqn{2^K - 1} non-empty subsets, and its answers are saved in the result.
#'
#' The false discovery rate is controlled if `collection(A)` has a mean of at most 1 whenever all
#' the hypotheses in `A` are null. `e_closure()` cannot check that.
#'
#' For ties and plots, hypothesis `i` is ranked by its own e-value, `collection(i)`.
#'
#' @param collection A function that takes a subset, as ascending positions, and returns its
#'   e-value.
#' @param K The number of hypotheses, at most 16.
#' @inheritParams closed_ebh
#' @inherit closed_ebh return references
#' @seealso [weights_custom()] if your e-values are weighted means. [closedebh-glossary] explains
#'   the terms.
#' @examples
#' # Independent e-values can be multiplied.
#' e <- c(30, 12, 9, 0.8)
#' e_closure(function(A) prod(e[A]), K = 4, sets = "maximal")
#' @export
e_closure <- function(collection, K, alpha = 0.05, sets = "largest", control = search_control()) {
  collection <- read_function(collection, "collection")
  K <- read_count(K, "K", lowest = 0)
  alpha <- read_alpha(alpha)
  check <- function(value, subset) {
    if (!is_one_number(value) || value < 0) {
      refuse_answer("collection", subset, describe(value), "one non-negative number")
    }
    as.double(value)
  }
  table <- c(1, unlist(over_subsets(collection, "collection", seq_len(K), check)))
  fit <- new_fit(owned(table[2^(seq_len(K) - 1) + 1]), alpha)
  find_sets(fit, list(name = "collection", table = table), sets, control)
}
