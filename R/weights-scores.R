#' Weights from side information
#'
#' Turn a score for each hypothesis, such as its e-value in a pilot study, into weights. Poor
#' scores cost power, but never the control of the false discovery rate.
#'
#' With \eqn{w_i = s_i^\gamma}, the normalized rule gives each member of a subset \eqn{A} its share
#' of the subset's total \eqn{w}. It gains the most from good scores, and can find less than eBH
#' with bad ones. The adjusted rule gives each member \eqn{1/K} first and shares out the rest, so
#' its result always contains eBH's. Both are admissible.
#'
#' **The scores and `gamma` must be fixed in advance, or learned from data independent of the
#' e-values.** Trying several values of `gamma` and keeping the best voids the guarantee.
#'
#' The largest set is not a top set of any ranking, so it is searched for. The reported set is
#' always certified. When it is not proven largest, the result says so and [size_bound()] gives the
#' most that is possible; see [search_control()].
#'
#' @section Scores:
#' * A score of 0 or `NA` becomes the smallest positive score in the family.
#' * When scores and e-values both have names, they are matched by name, and an e-value without a
#'   score counts as having `NA`. Otherwise there must be one score per e-value, in order.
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
#' closed_ebh(leukemia$e, weights = weights_normalized(leukemia$pilot_e, gamma = 0.5))
#' closed_ebh(leukemia$e, weights = weights_adjusted(leukemia$pilot_e))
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
  found <- owned(if (is_log) scores else log(scores))
  require_positive_score(found)
  new_weights(rule, log_scores = found$values, gamma = gamma, is_numbered = is_numbered)
}

# `found` is the extent of some log scores.
require_positive_score <- function(found) {
  if (length(found$values) > 0 && found$highest == -Inf) {
    abort("scores", "`scores` must hold a positive score for at least one tested hypothesis.")
  }
}

# The filling and the centre see the whole family, so neither depends on which values are listed.
score_rule <- function(weights, fit) {
  log_scores <- family_scores(weights, fit)
  found <- extent(log_scores)
  require_positive_score(found)
  filled <- 0L
  if (found$missing > 0 || found$lowest == -Inf) {
    is_positive <- is.finite(log_scores)
    filled <- sum(!is_positive)
    log_scores[!is_positive] <- min(log_scores[is_positive])
  }
  rule <- list(
    name = weights$name, log_scores = log_scores, gamma = weights$gamma,
    centre = stats::median(log_scores), filled = filled
  )
  clamped <- sum(abs(log_weights(rule, log_scores)) > most_log_weight)
  if (clamped > 0) {
    warn(
      "clamped", counted(clamped, "weight was", "weights were"), " clamped to within exp(",
      most_log_weight, ") of the median. The guarantee holds if all the scores are independent of ",
      "the e-values; a smaller `gamma` avoids this."
    )
  }
  if (length(log_scores) > fit$tested) {
    rule$log_scores <- log_scores[seq_len(fit$tested)]
    rule$unlisted_log_scores <- log_scores[(fit$tested + 1):length(log_scores)]
  }
  rule
}

# The log scores of the tested hypotheses, then those of the ones that `n` adds.
family_scores <- function(weights, fit) {
  scores <- unname(weights$log_scores)
  index <- score_index(weights, fit$values)
  by_row <- if (is.null(index)) scores else scores[index]
  positions <- tested_positions(fit)
  tested <- if (is.null(positions)) by_row else by_row[positions]
  if (fit$family_size == fit$tested || weights$gamma == 0) {
    return(tested)
  }
  if (is_family_of_rows(fit)) {
    return(c(tested, by_row[is.na(fit$values)]))
  }
  used <- if (is.null(positions)) index else index[positions]
  is_whole <- length(scores) == fit$family_size && !is.null(index) && !anyNA(used) &&
    !anyDuplicated(used)
  if (!is_whole) {
    abort(
      "scores", "With `n` = ", whole(fit$family_size), ", the score rules need the score of every ",
      "hypothesis in the family: if which ones are listed depends on the evidence, a stand-in ",
      "score would void the guarantee. Give all ", whole(fit$family_size), " rows, with NA where ",
      "there is no value; or name the values, and give that many scores with the same names."
    )
  }
  c(tested, scores[replace(rep(TRUE, length(scores)), used, FALSE)])
}

# NULL if the scores go by position.
score_index <- function(weights, values) {
  scores <- weights$log_scores
  index <- match_by_name(values, scores, "scores", isTRUE(weights$is_numbered))
  if (is.null(index)) {
    require_length(scores, "scores", length(values), "e-value")
  } else if (length(index) > 0 && is.na(index[1]) && all(is.na(index))) {
    abort(
      "names", "`scores` and `e` have no name in common: they start with ",
      quoted(names(scores)[1]), " and ", quoted(names(values)[1]),
      ". Use `unname()` to match them by position."
    )
  }
  index
}

most_log_weight <- 300

log_weights <- function(rule, log_scores) {
  if (rule$gamma == 0) numeric(length(log_scores)) else rule$gamma * (log_scores - rule$centre)
}

score_weights <- function(rule, log_scores = rule$log_scores) {
  exp(pmin(pmax(log_weights(rule, log_scores), -most_log_weight), most_log_weight))
}

# The mean weight of the hypotheses that `n` adds. Format version 1 gave them the smallest score.
unlisted_weight <- function(fit) {
  rule <- fit$rule
  if (fit$family_size == fit$tested || fit$tested == 0) {
    return(1)
  }
  mean(score_weights(rule, rule$unlisted_log_scores %||% min(rule$log_scores)))
}
