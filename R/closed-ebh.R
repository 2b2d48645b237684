#' Closed eBH and eBH
#'
#' Control the false discovery rate (FDR) from e-values, whatever their dependence.
#'
#' A set \eqn{R} of hypotheses is *certified* when every subset \eqn{A} of the family has
#' \deqn{M_A \ge \frac{|A \cap R|}{\alpha |R|},}{M_A >= |A intersect R| / (alpha |R|),}
#' where \eqn{M_A} is a weighted mean of the e-values in \eqn{A}. The FDR is controlled for all
#' certified sets at once, so you may choose among them after seeing the data. `closed_ebh()`
#' decides this exactly, without visiting the subsets.
#'
#' `ebh()` certifies the self-consistent sets: those whose e-values are all at least
#' \eqn{K / (\alpha |R|)}, in a family of \eqn{K}. With the mean, beta and adjusted rules, the
#' default result of `closed_ebh()` contains that of `ebh()`.
#'
#' Among sets of one size, the preferred one has the larger e-values (compared from the largest
#' down), then the larger weights, then the earlier positions.
#'
#' @section Before you publish:
#' * `1/p` is no e-value, and neither is a BLAST E-value: see [e_from_p()]. Compound e-values, such
#'   as those from knockoffs, are valid for `ebh()` but not for `closed_ebh()`.
#' * Choose the weights in advance, and see [weights_normalized()] for which scores are valid.
#' * A subset of a certified set need not be certified. To filter a list, use [largest_within()].
#' * Dropping `NA`s is safe only if being missing does not depend on the evidence. `n` keeps them
#'   counted.
#' * If you have p-values, [discover()] usually finds more than e-values from z or t do, with the
#'   same guarantee. Where BH's assumption holds, [closed_bh()] finds more still.
#'
#' @param e E-values: non-negative numbers, with mean at most 1 under their null hypotheses. See
#'   [closedebh-package] for the forms of input.
#' @param alpha The FDR level.
#' @param weights The weights of the mean: see [weights_mean()] and [weights_normalized()].
#' @param sets Which certified sets to return: the `"largest"` one; every `"maximal"` one; `"all"`,
#'   the empty set too; or the `"singletons"`, whose union controls the family-wise error rate.
#'   They come largest first, then in order of preference.
#' @param include Hypotheses that every returned set must contain, given as for [is_certified()].
#'   It is an error if no certified set does. They may take the place of stronger hypotheses, and
#'   being included is no evidence for them: the guarantee is about the set as a whole.
#' @param ties With `"together"`, only sets that never separate hypotheses of equal e-value and
#'   score are returned, so the order of the rows cannot matter. The largest such set can pass over
#'   a tie that does not fit, in favour of weaker hypotheses that do.
#' @param n The size of the whole family, when only part of it is given, as in [p.adjust()]. The
#'   others count as having no evidence, and are never reported. It can be up to 1e13 under the
#'   mean, eBH and closed BY, and otherwise 2^31 - 1. The score rules need the scores of all `n`:
#'   see [weights_normalized()].
#' @param log Whether `e` holds natural logs of e-values. Logs above 709 stay finite and keep their
#'   order, but count as about 709.
#' @param control Limits on searches and listings, from [search_control()].
#' @return A [rejection_sets] object.
#' @inherit closedebh-package references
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
#' A column to use like `padj`: the smallest `alpha` at which each hypothesis is in the set that
#' [closed_ebh()] or [ebh()] reports by default, capped at 1. So `which(e_adjust(e) <= alpha)` is
#' that set.
#'
#' Equal e-values can get different adjusted values, because the largest set may split a tie by
#' position. Filtering the table further, by fold change say, gives a list that need not be
#' certified: use [largest_within()].
#'
#' @section Choosing alpha after seeing the data:
#' This is allowed when the e-collection does not depend on `alpha`. That holds for eBH and for the
#' mean, normalized and adjusted rules, provided the e-values were not tuned to a level. It does not
#' hold for [weights_beta()], for `e_from_p(method = "by")`, for [discover()] or for any procedure
#' on p-values, unless the collection stays as first fitted, which is what [certified_level()] does.
#' It never holds for [discover_matrix()], whose levels are each a calibration of their own.
#'
#' The guarantee is then \eqn{E[\mathrm{FDP} / \alpha] \le 1}{E[FDP / alpha] <= 1}, where FDP is the
#' share of false discoveries and `alpha` is the level you ended up with. It is not that the FDR is
#' at most that level.
#'
#' @param method `"closed"` for mean closed eBH, or `"ebh"`.
#' @inheritParams closed_ebh
#' @return Numbers from 0 to 1, with the names and `NA`s of `e`.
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
