#' Closed Su
#'
#' Controls the false discovery rate from positively dependent p-values, for many sets at once. It
#' finds fewer than [closed_bh()], but answers every query, so a list can be chosen after seeing the
#' data. It usually finds more than [closed_by()].
#'
#' A subset's e-value is \eqn{1 / \max(l S, \alpha)}{1 / max(l S, alpha)}, where \eqn{S} is its
#' Simes p-value and \eqn{l > 1} solves \eqn{l = 1 + \log(l / \alpha)}{l = 1 + log(l / alpha)}: 5.74
#' at `alpha = 0.05`. The result contains BH's set at `alpha / l`. The collection depends on
#' `alpha`, so `alpha` must be chosen in advance.
#'
#' @section Assumption:
#' **The p-values of the true nulls must be independent or positively dependent** (positive
#' regression dependence among the nulls), so that Simes' test is valid for them. Their dependence
#' on the other p-values can be anything. For a guarantee under any dependence, use [closed_by()].
#'
#' @param n The size of the whole family, up to 2^31 - 1, when only part of it is given, as in
#'   [p.adjust()]. The others count as p-values of 1, and are never reported.
#' @inheritParams closed_by
#' @inherit closed_ebh return references
#' @examples
#' res <- closed_su(leukemia["p"])
#' res
#' is_certified(res, order(leukemia$p)[1:500])
#' @export
closed_su <- function(p, alpha = 0.05, sets = "largest", n = NULL, control = search_control()) {
  find_sets(new_fit(read_p_values(p), alpha, n), list(name = "su"), sets, control)
}

su_procedure <- function(rule) {
  new_procedure(
    "closed Su",
    input = "p",
    baseline = "BH",
    assumption = "independence or positive dependence among the true nulls"
  )
}
