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

collection_procedure <- function(rule) {
  new_procedure(
    "closed eBH with a custom e-collection",
    parameters = function(fit) list(parameters = rule$table)
  )
}
