#' Weights from side information
#'
#' Turn a score for each hypothesis, such as its evidence in a pilot study, into weights. Valid
#' scores that predict poorly cost power, but never the control of the false discovery rate.
#'
#' With \eqn{w_i = s_i^\gamma}, the normalized rule gives each member of a subset \eqn{A} its share
#' of the subset's total \eqn{w}. It gains the most from good scores, and can find less than eBH
#' with bad ones. The adjusted rule gives each member \eqn{1/K} first and shares out the rest, so
#' its result always contains eBH's. Both are admissible.
#'
#' **Choose the kind of score and `gamma` in advance.** Trying several and keeping the best voids
#' the guarantee.
#'
#' The largest set is not a top set of any ranking, so it is searched for. The reported set is
#' always certified. When it is not proven largest, the result says so and [size_bound()] gives the
#' most that is possible; see [search_control()].
#'
#' @section Which scores are valid:
#' Each null e-value must have mean at most 1 given the scores of all the nulls.
#' `vignette("genomics")` shows why these do:
#'
#' * **Anything from independent data.** From a pilot study use `-log(p)` or `log1p(e)`. Scores that
#'   span many decades, such as `1 / p`, put all the weight on a few hypotheses and can find far
#'   less than no scores at all. The result notes it when 1% of the scores hold half of the weight.
#' * **Mean expression**, or its rank, with the ordinary t on Gaussian data that have the same
#'   variances and correlations in every group. For counts it is approximate.
#' * **Total variance**, ignoring the groups, with the ordinary t on such data. Not its rank. Leave
#'   out the genes that do not vary.
#'
#' Fold changes, residual variances and anything else that uses the groups are not valid.
#'
#' **limma's moderated t** is valid only on average over the genes' variances, so with it a score
#' must be unrelated to the variance. That rules out total variance, mean expression if the variance
#' follows the mean, and a pilot's fold changes or moderated statistics. A pilot's ordinary t is
#' safe.
#'
#' @section Scores:
#' * A score of 0 or `NA` becomes the smallest positive score in the family.
#' * When scores and e-values both have names, they are matched by name, and an e-value without a
#'   score counts as having `NA`. Otherwise there must be one score per e-value, in order. The
#'   result says which it was.
#' * **Name the scores if either table was sorted.** By position, the best score of a sorted pilot
#'   meets the strongest evidence, which voids the guarantee. Signs of sorting are a warning.
#' * With `n`, every hypothesis in the family needs its score. Give all `n` rows, with `NA` for the
#'   e-values that you lack, or give `n` named scores and name the e-values.
#' * Weights beyond \eqn{e^{300}}{exp(300)} times the median weight, or as far below it, are clamped
#'   with a warning.
#'
#' @param scores Non-negative, finite numbers; larger means more promising.
#' @param gamma How sharply the weights follow the scores. 0 gives the mean.
#' @param log Whether `scores` holds natural logs.
#' @inherit weights_mean return
#' @inherit closed_ebh references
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
