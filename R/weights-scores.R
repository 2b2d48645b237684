#' Weights from side information
#'
#' @description
#' Can what I knew beforehand help me find more? Give each hypothesis a *score* that says how
#' promising it is, such as its evidence in a pilot study. These functions turn the scores into
#' `weights` for [discover()] or [closed_ebh()]. Valid scores that predict poorly cost discoveries,
#' but the false discovery rate stays controlled.
#'
#' * `weights_normalized()` gains the most from good scores. With bad scores it can find less than
#'   [eBH][closedebh-glossary].
#' * `weights_adjusted()` is the cautious choice: its list always contains eBH's.
#'
#' **Choose the kind of score and `gamma` in advance.** Trying several and keeping the best voids
#' the guarantee.
#'
#' @section Which scores are valid:
#' A score must not favour the null genes that happen to look significant. To be exact, each null
#' e-value must still have a mean of at most 1 once the scores of all the nulls are known.
#' `vignette("genomics")` shows why these scores are valid:
#'
#' * **Anything from independent data.** From a pilot study, use `-log(p)` or `log1p(e)`. Avoid
#'   scores that span many powers of ten, such as `1 / p`. They put all the weight on a few
#'   hypotheses, and can find far less than no scores at all. The result has a note if 1% of the
#'   scores hold half of the weight.
#' * **Mean expression**, or its rank. This needs the ordinary t, on Gaussian data that have the
#'   same variances and correlations in every group. For counts it is approximate.
#' * **Total variance**, computed without regard to the groups. This also needs the ordinary t on
#'   such data. Use the variance itself and not its rank, and leave out the genes that do not vary.
#'
#' Fold changes, residual variances and anything else that uses this study's groups are not valid.
#'
#' **With limma's moderated t, a score must be unrelated to the gene's variance**, because that
#' statistic is valid only on average over the genes' variances. So you cannot use total variance,
#' nor a pilot's fold changes or moderated statistics. You cannot use mean expression either, if the
#' variance follows the mean. A pilot's ordinary t is safe.
#'
#' @section Scores:
#' * If both the scores and the e-values have names, they are matched by name, and an e-value
#'   without a score gets the score `NA`. Otherwise give one score per e-value, in the same order.
#'   The result says how they were matched.
#' * **Name the scores if either table was sorted.** If two sorted tables are matched by position,
#'   the best score goes to the strongest evidence, whatever its gene. That voids the guarantee. You
#'   get a warning if there are signs of sorting.
#' * A score of 0 or `NA` is replaced by the smallest positive score in the family.
#' * If you give the procedure `n`, all `n` hypotheses need their scores. Either give all `n` rows,
#'   with `NA` for the e-values that you lack, or give `n` named scores and name the e-values.
#' * A weight can be at most \eqn{e^{300}}{exp(300)} times larger or smaller than the median weight.
#'   Weights beyond those limits are set to the limits, with a warning.
#'
#' @section Definition:
#' Hypothesis \eqn{i} with the score \eqn{s_i} has \eqn{w_i = s_i^\gamma}{w_i = s_i^gamma}.
#' [closed_ebh()] takes a weighted mean of the e-values in each subset of the family.
#'
#' * The **normalized rule** gives each member of a subset its share of the subset's total \eqn{w}.
#'   Two members with \eqn{w} of 3 and 1 get 0.75 and 0.25.
#' * The **adjusted rule** first gives each member \eqn{1/K}, in a family of \eqn{K}, and shares out
#'   the rest in the same way. In a family of 10, the same two get 0.7 and 0.3.
#'
#' Both rules are [admissible][closedebh-glossary].
#'
#' With scores, the largest list is not simply the top of some ranking, so it has to be searched
#' for. The reported list always has the guarantee. If it is not proven to be the largest, the
#' result says so, and [size_bound()] gives the largest size that is possible. [search_control()]
#' can allow a longer search.
#'
#' @param scores One non-negative, finite number for each hypothesis. Larger means more promising.
#' @param gamma How sharply the weights follow the scores. 0 ignores the scores, and gives the plain
#'   mean.
#' @param log Whether `scores` holds natural logs.
#' @inherit weights_mean return
#' @inherit closed_ebh references
#' @seealso [weights_mean()] for weights without scores, and `vignette("simulation-weights")` for
#'   what a pilot gains. [discover_matrix()] also takes `weights_normalized()`. [closedebh-glossary]
#'   explains the terms.
#' @examples
#' scores <- log1p(leukemia$pilot_e)
#' discover(leukemia, weights = weights_normalized(scores))
#' closed_ebh(leukemia$e, weights = weights_adjusted(scores))
#' @export
weights_normalized <- function(scores, gamma = 1, log = FALSE) {
  new_score_weights("normalized", scores, gamma, log)
}

#' @rdname weights_normalized
#' @export
weights_adjusted <- function(scores, gamma = 1, log = FALSE) {
  new_score_weights("adjusted", scores, gamma, log)
}

new_score_weights <- function(rule, scores, gamma, is_log) {
  is_log <- read_flag(is_log, "log")
  gamma <- read_number(gamma, "gamma", "a finite number, at least 0", function(x) x >= 0 && x < Inf)
  is_numbered <- !missing(scores) && has_row_numbers(scores)
  scores <- read_numbers(scores, "scores")
  found <- extent(scores)
  if (found$highest == Inf) {
    hint <- if (!is_log) "If they overflowed, give their logs with `log = TRUE`."
    refuse_entries(scores, scores == Inf, "scores", "scores", "be finite", hint)
  }
  if (!is_log && found$lowest < 0) {
    hint <- "If these are log scores, use `log = TRUE`."
    refuse_entries(scores, scores < 0, "negative", "scores", "not be negative", hint)
  }
  found$highest <- if (is_log) found$highest else log(max(found$highest, 0))
  require_positive_score(found)
  log_scores <- if (is_log) owned(scores)$values else owned_logs(scores)
  new_weights(rule, log_scores = log_scores, gamma = gamma, is_numbered = is_numbered)
}

# `found` is the extent of some log scores.
require_positive_score <- function(found) {
  if (length(found$values) > 0 && found$highest == -Inf) {
    abort("scores", "`scores` must hold a positive score for at least one tested hypothesis.")
  }
}

normalized_procedure <- function(rule) {
  score_procedure(rule, "normalized", "normalized closed eBH", keeps_ebh = FALSE)
}

adjusted_procedure <- function(rule) {
  title <- "adjusted-normalized closed eBH"
  score_procedure(rule, "adjusted", title, keeps_ebh = TRUE, is_slow = TRUE)
}

score_procedure <- function(rule, name, title, keeps_ebh, ...) {
  new_weighted_procedure(
    paste0(title, " (gamma = ", format(rule$gamma), ")"),
    parameters = function(fit) {
      list(parameters = score_weights(rule), unlisted_weight = unlisted_weight(fit))
    },
    fit_weights = function(fit) score_rule(name, rule, fit),
    traits = function(K) score_traits(rule, K, keeps_ebh),
    ...
  )
}

score_traits <- function(rule, K, keeps_ebh) {
  weights <- score_weights(rule, c(rule$log_scores, rule$unlisted_log_scores))
  # With two hypotheses, giving each 1 / K first leaves no weight to share out.
  if (all(weights <= min(weights, Inf) * (1 + tolerance)) || (keeps_ebh && K == 2)) {
    return(list(beta = 0))
  }
  list(is_constant_free = TRUE, is_positive = TRUE, dominates_ebh = keeps_ebh)
}
