#' Closed eBH and eBH
#'
#' I have an [e-value][closedebh-glossary] for each hypothesis: which can I report? `closed_ebh(e)`
#' gives a list whose false discovery rate (FDR) is controlled, however the e-values depend on each
#' other. `ebh(e)` is the simpler procedure on which it improves.
#'
#' @section Definition:
#' Both procedures *certify* sets of hypotheses. The FDR is controlled for all certified sets at
#' once, so you may choose among them after seeing the data. By default you get the largest.
#'
#' **`ebh()`** certifies a set \eqn{R} when each of its e-values is at least
#' \eqn{K / (\alpha |R|)}{K / (alpha |R|)}. Here \eqn{K} is the number of hypotheses in the family,
#' and \eqn{|R|} is the number in the set. Such a set is called *self-consistent*.
#'
#' **`closed_ebh()`** considers every subset \eqn{A} of the family, as any of them could be the true
#' nulls. It merges the e-values in \eqn{A} into a weighted mean \eqn{M_A}, and certifies \eqn{R}
#' when every \eqn{A} has
#' \deqn{M_A \ge \frac{|A \cap R|}{\alpha |R|}.}{M_A >= |A intersect R| / (alpha |R|).}
#' So at `alpha = 0.05`, a subset that holds the whole list needs a mean of 20, and a subset that
#' holds half of the list needs 10. `closed_ebh()` decides this exactly, without going through the
#' subsets one by one.
#'
#' With [weights_mean()], [weights_beta()] or [weights_adjusted()], the default list of
#' `closed_ebh()` contains the list of `ebh()`.
#'
#' Of two certified sets of one size, the one with the larger e-values is preferred, comparing from
#' the largest down. If the e-values are equal, the larger weights decide, and then the earlier
#' positions.
#'
#' @section Before you publish:
#' * `1/p` is not an e-value, and neither is a BLAST E-value: see [e_from_p()].
#' * Compound e-values, such as those from knockoffs, have a mean of at most 1 only on average over
#'   the family. They are valid for `ebh()`, but not for `closed_ebh()`.
#' * Choose the weights in advance. [weights_normalized()] says which scores are valid.
#' * A subset of a certified set need not be certified. To filter a list, use [largest_within()].
#' * `NA`s are dropped from the family, which is safe only if being missing does not depend on the
#'   evidence. To keep them counted, give `n`.
#' * If you have p-values, [discover()] usually finds more than e-values from z or t do, with the
#'   same guarantee. Where BH's assumption holds, [closed_bh()] finds more still.
#'
#' @param e E-values: non-negative numbers, each with a mean of at most 1 if its null hypothesis is
#'   true. See [closedebh-package] for the forms of input.
#' @param alpha The highest false discovery rate that you accept, also called the level.
#' @param weights How the e-values of a subset are averaged: see [weights_mean()] and
#'   [weights_normalized()].
#' @param sets Which [certified sets][closedebh-glossary] to return. Several sets come largest
#'   first, and then in order of preference (see [closed_ebh()]).
#'
#'   * `"largest"`: the largest one.
#'   * `"maximal"`: each one that lies inside no other.
#'   * `"all"`: every one, the empty set too.
#'   * `"singletons"`: each one with a single member. Their union controls the family-wise error
#'     rate, which is the chance of even one false discovery.
#' @param include Hypotheses that every returned set must contain, given as for [is_certified()]. It
#'   is an error if no certified set contains them. They may take the place of stronger hypotheses.
#'   Being included is no evidence for a hypothesis, as the guarantee is about the set as a whole.
#' @param ties Whether a set may `"split"` hypotheses that have the same e-value and score, or must
#'   keep them `"together"`. With `"together"`, the order of the rows cannot matter. A tie that is
#'   too large to fit can then be passed over in favour of weaker hypotheses that do fit.
#' @param n The number of tests that were made, if you give only some of them, as in [p.adjust()].
#'   The absent tests count as having no evidence, and are never reported. `n` can be up to 1e13 for
#'   [weights_mean()], eBH and closed BY, and otherwise up to 2^31 - 1. If you use scores, all `n`
#'   tests need one: see [weights_normalized()].
#' @param log Whether `e` holds natural logs of e-values. Logs above 709 are too large to turn back
#'   into numbers. They stay finite and keep their order, but count as about 709.
#' @param control Threads, progress, and limits on searches and listings, from [search_control()].
#' @return A [rejection_sets] object.
#' @inherit closedebh-package references
#' @seealso [e_from_z()] to make e-values, [e_adjust()] for a column like `padj`, and
#'   [is_certified()] and [largest_within()] to query the result. [closedebh-glossary] explains the
#'   terms.
#' @examples
#' res <- closed_ebh(leukemia["e"])
#' res
#' head(rejected(res))
#'
#' # Pilot data as weights
#' closed_ebh(leukemia$e, weights = weights_normalized(log1p(leukemia$pilot_e)))
#'
#' # Every certified set of a small family
#' e <- c(a = 60, b = 39, c = 11)
#' closed_ebh(e, sets = "all")
#' ebh(e, sets = "all")
#' @export
closed_ebh <- function(e, alpha = 0.05, weights = weights_mean(), sets = "largest", include = NULL,
                       ties = "split", n = NULL, log = FALSE, control = search_control()) {
  fit <- read_e_fit(e, alpha, n, log)
  weights <- read_weights(weights)
  weights$is_numbered <- isTRUE(weights$is_numbered) || has_row_numbers(e)
  rule <- fitted_rule(weights, fit)
  fit$scores_matched_by <- check_pairing(weights, fit$values)
  find_sets(fit, rule, sets, control, include, ties)
}

#' @rdname closed_ebh
#' @export
ebh <- function(e, alpha = 0.05, sets = "largest", n = NULL, log = FALSE,
                control = search_control()) {
  find_sets(read_e_fit(e, alpha, n, log), ebh_rule, sets, control)
}

#' Adjusted values for closed eBH
#'
#' Can I have a column like `padj` from my [e-values][closedebh-glossary]? `e_adjust(e)` gives each
#' hypothesis the smallest `alpha` at which [closed_ebh()] or [ebh()] reports it by default, capped
#' at 1. So `which(e_adjust(e) <= alpha)` is the list at `alpha`.
#'
#' Equal e-values can get different adjusted values, because a list may have room for only some of
#' them, and then takes them by position.
#'
#' If you filter the list further, by fold change say, the guarantee need not cover what is left.
#' Use [largest_within()] for that.
#'
#' @section Choosing alpha after seeing the data:
#' May I look at the results first, and then pick `alpha`? Only if the
#' [e-collection][closedebh-glossary], the e-values that the procedure gives to subsets, does not
#' depend on `alpha`.
#'
#' * **Yes** for [ebh()], and for [closed_ebh()] with [weights_mean()], [weights_normalized()] or
#'   [weights_adjusted()]. The e-values themselves must not have been tuned to a level.
#' * **Only through [certified_level()]** for [weights_beta()], `e_from_p(method = "by")`,
#'   [discover()] and every procedure on p-values. Running these again at another `alpha` changes
#'   the e-collection, whereas [certified_level()] keeps it as first fitted.
#' * **Never** for relabelling in [discover_matrix()], which calibrates each level separately. Its
#'   model is a procedure on p-values.
#'
#' The guarantee also takes another form. Let FDP be the share of false discoveries in your list,
#' and `alpha` the level that you ended up with. Then FDP divided by `alpha` is on average at most
#' 1: \eqn{E[\mathrm{FDP} / \alpha] \le 1}{E[FDP / alpha] <= 1}. You cannot say that the FDR is at
#' most the level that you picked.
#'
#' @param method `"closed"` for closed eBH with [weights_mean()], or `"ebh"`.
#' @inheritParams closed_ebh
#' @return Numbers from 0 to 1, with the names and `NA`s of `e`.
#' @seealso [p_adjust()] for p-values. [closedebh-glossary] explains the terms.
#' @examples
#' results <- transform(leukemia, padj = e_adjust(e))
#' sum(results$padj <= 0.05)
#' head(results[order(results$padj), ])
#' @export
e_adjust <- function(e, method = c("closed", "ebh"), n = NULL, log = FALSE) {
  method <- read_choice(method, "method", c("closed", "ebh"))
  # Any level will do: the adjusted values do not depend on it.
  fit <- read_e_fit(e, 0.5, n, log)
  adjusted_values(with_rule(fit, if (method == "closed") mean_rule else ebh_rule))
}
