# The paper's procedures that are of theoretical interest.

#' Procedures that beat the mean at levels from one half
#'
#' For `alpha` of 1/2 or more, reporting one maximal set of mean closed eBH is inadmissible. These
#' procedures, from the proof of that fact, reject at least as much on every input. They are of
#' theoretical interest only.
#'
#' For \eqn{\alpha \ge (K - 1)/K}, everything is rejected if the mean e-value is at least
#' \eqn{1/\alpha}, and otherwise nothing. For lower levels, everything is rejected if for each
#' \eqn{n \ge 2} the \eqn{n} smallest e-values sum to at least \eqn{n^2 / (\alpha K)}, and
#' otherwise the result is that of [closed_ebh()].
#'
#' @param alpha The FDR level, at least 1/2.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object that certifies only the set it holds.
#' @inherit closed_ebh references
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
#' Certifies the sets \eqn{R} for which every subset \eqn{A} has an e-value of at least
#' \eqn{|A \cap R| / (\alpha |R|)}{|A intersect R| / (alpha |R|)}. All \eqn{2^K - 1} values are
#' asked for once and saved in the result.
#'
#' The false discovery rate is controlled if each `collection(A)` is an e-value for the
#' intersection of the null hypotheses in `A`. That cannot be checked here. Hypotheses are ranked,
#' for ties and plots, by their own e-values `collection(i)`.
#'
#' @param collection A function from a subset, as ascending positions, to its e-value.
#' @param K The number of hypotheses, at most 16.
#' @inheritParams closed_ebh
#' @inherit closed_ebh return references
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
