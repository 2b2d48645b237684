# The procedures for positively dependent p-values.

#' Closed Benjamini-Hochberg
#'
#' Can I find more than `p.adjust(p, "BH")` without assuming more? `closed_bh(p)` controls the false
#' discovery rate under BH's own assumption. It finds all that BH does, and usually a few percent
#' more. [p_adjust()] gives its adjusted p-values.
#'
#' @section Assumption:
#' **The p-values must be independent or positively dependent.** The exact condition is
#' [PRDS][closedebh-glossary]: positive regression dependence on each null. PRDS holds for one-sided
#' tests on normal statistics with no negative correlation. It is not proven for two-sided tests on
#' correlated genes, though BH is widely used there. For a guarantee under any dependence, use
#' [closed_by()].
#'
#' @section What it certifies:
#' Closed BH [certifies][closedebh-glossary] only lists of the same length as the one that it
#' reports. So its guarantee covers no filtered list, and not even BH's own shorter list.
#' [is_certified()] and [certified_sizes()] give exact answers, but the other queries, such as
#' [largest_within()], are errors. To choose a list after seeing the data, use [closed_su()].
#'
#' The guarantee is for the list as a whole. When nearly everything is significant, the list can
#' hold a p-value above `alpha`, and adjusted values can be below their p-values. If the list has
#' room for only some of several equal p-values, it takes them by position.
#'
#' @param n The number of tests that were made, if `p` holds only some of them, as in [p.adjust()].
#'   It can be up to 2^31 - 1. The absent tests count as having no evidence, and are never reported.
#' @inheritParams closed_by
#' @return A [rejection_sets] object.
#' @references Goeman, J. (2026). arXiv:2606.01854.
#' @seealso [discover()], which runs closed BH on a table with `dependence = "positive"`.
#'   [closedebh-glossary] explains the terms.
#' @examples
#' closed_bh(leukemia["p"])
#' sum(p.adjust(leukemia$p, "BH") <= 0.05)
#' @export
closed_bh <- function(p, alpha = 0.05, n = NULL, control = search_control()) {
  find_sets(new_fit(read_p_values(p), alpha, n), bh_rule, "largest", control)
}

#' Closed Su
#'
#' I accept positive dependence, as BH does: can I still filter my list, or count true genes in
#' pathways? `closed_su(p)` controls the false discovery rate for many lists at once, so you can
#' choose a list after seeing the data. Its result works with [largest_within()] and every other
#' query. It finds less than [closed_bh()], and usually more than [closed_by()]. **Choose `alpha` in
#' advance.**
#'
#' @section Assumption:
#' **The p-values of the true nulls must be independent or positively dependent.** The exact
#' condition is positive regression dependence among the nulls, which makes Simes' test valid for
#' them. The null p-values may depend on the other p-values in any way. For a guarantee under any
#' dependence, use [closed_by()].
#'
#' @section Definition:
#' Closed Su is a [closed procedure][closedebh-glossary]: it gives every subset of the hypotheses an
#' e-value, and tests a list against those e-values as [closed_ebh()] does. A subset gets
#' \eqn{1 / \max(l S, \alpha)}{1 / max(l S, alpha)}, where:
#'
#' * \eqn{S} is the subset's Simes p-value. That is the smallest of its p-values after BH's
#'   adjustment within the subset.
#' * \eqn{l} is the solution above 1 of \eqn{l = 1 + \log(l / \alpha)}{l = 1 + log(l / alpha)}. It
#'   is 5.74 at `alpha = 0.05`.
#'
#' The result contains BH's list at the level `alpha / l`. The e-values depend on `alpha`, which is
#' why `alpha` must be chosen in advance.
#'
#' @param n The number of tests that were made, if `p` holds only some of them, as in [p.adjust()].
#'   It can be up to 2^31 - 1. The absent tests count as p-values of 1, and are never reported.
#' @inheritParams closed_by
#' @inherit closed_ebh return references
#' @seealso [largest_within()], [true_discoveries()] and [is_certified()] to query the result.
#'   [closedebh-glossary] explains the terms.
#' @examples
#' res <- closed_su(leukemia["p"])
#' res
#' is_certified(res, order(leukemia$p)[1:500])
#' @export
closed_su <- function(p, alpha = 0.05, sets = "largest", n = NULL, control = search_control()) {
  find_sets(new_fit(read_p_values(p), alpha, n), list(name = "su"), sets, control)
}
