# The procedures for positively dependent p-values.

#' Closed Benjamini-Hochberg
#'
#' Controls the false discovery rate from p-values under the same assumption as
#' `p.adjust(p, "BH")`, and rejects all that BH does and usually a few percent more.
#' [p_adjust()] gives its adjusted p-values.
#'
#' @section Assumption:
#' **The p-values must be independent or positively dependent** (PRDS: positive regression
#' dependence on each null). That holds for one-sided tests on normal statistics whose correlations
#' are all non-negative. It is not proven for two-sided tests on correlated genes, though BH is
#' widely used there. For a guarantee under any dependence, use [closed_by()].
#'
#' @section What it certifies:
#' Only sets of its own size, so no filtered list, and not even BH's shorter one. [is_certified()]
#' and [certified_sizes()] answer exactly. The other queries are errors: to choose a list after
#' seeing the data, use [closed_su()].
#'
#' The guarantee is for the list as a whole. When nearly everything is significant, it can hold a
#' p-value above `alpha`, and adjusted values can be below the p-values. It can split a tie by
#' position.
#'
#' @param n The size of the whole family, up to 2^31 - 1, when only part of it is given, as in
#'   [p.adjust()]. The others count as having no evidence, and are never reported.
#' @inheritParams closed_by
#' @return A [rejection_sets] object.
#' @references Goeman, J. (2026). arXiv:2606.01854.
#' @examples
#' closed_bh(leukemia["p"])
#' sum(p.adjust(leukemia$p, "BH") <= 0.05)
#' @export
closed_bh <- function(p, alpha = 0.05, n = NULL, control = search_control()) {
  find_sets(new_fit(read_p_values(p), alpha, n), bh_rule, "largest", control)
}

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
