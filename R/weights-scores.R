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
#' * Weights beyond \eqn{e^{300}}{exp(300)} times the median weight, or as far below it, are clamped
#'   with a warning. Any positive weights keep the guarantee.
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
  scores <- read_numbers(scores, "scores")
  hint <- if (!is_log) "If they overflowed, give their logs with `log = TRUE`."
  refuse_entries(scores, scores == Inf, "scores", "scores", "be finite", hint)
  if (!is_log) {
    hint <- "If these are log scores, use `log = TRUE`."
    refuse_entries(scores, scores < 0, "negative", "scores", "not be negative", hint)
    scores <- log(scores)
  }
  require_positive_score(is.finite(scores))
  new_weights(rule, log_scores = scores, gamma = gamma)
}

require_positive_score <- function(is_positive) {
  if (length(is_positive) > 0 && !any(is_positive)) {
    abort("scores", "`scores` must hold a positive score for at least one tested hypothesis.")
  }
}

# Holds one log score for each value that is not missing.
score_rule <- function(weights, fit) {
  log_scores <- unname(aligned_scores(weights$log_scores, fit$values))
  positions <- tested_positions(fit)
  if (!is.null(positions)) {
    log_scores <- log_scores[positions]
  }
  is_positive <- is.finite(log_scores)
  require_positive_score(is_positive)
  filled <- length(log_scores) - sum(is_positive)
  if (filled > 0) {
    log_scores[!is_positive] <- min(log_scores[is_positive])
  }
  rule <- list(
    name = weights$name, log_scores = log_scores, gamma = weights$gamma,
    centre = stats::median(log_scores), filled = filled
  )
  clamped <- sum(abs(log_weights(rule)) > most_log_weight)
  if (clamped > 0) {
    warn(
      "clamped", counted(clamped, "weight was", "weights were"), " clamped to within exp(",
      most_log_weight, ") of the median. The guarantee holds; a smaller `gamma` avoids this."
    )
  }
  rule
}

aligned_scores <- function(scores, values) {
  wanted <- names(values)
  if (is.null(wanted) || is.null(names(scores)) || identical(wanted, names(scores))) {
    require_length(scores, "scores", length(values), "e-value")
    return(scores)
  }
  index <- match(wanted, names(scores))
  index[is.na(wanted) | !nzchar(wanted)] <- NA
  if (length(index) > 0 && all(is.na(index))) {
    abort(
      "names", "`scores` and `e` have no name in common: they start with ",
      quoted(names(scores)[1]), " and ", quoted(wanted[1]),
      ". Use `unname()` to match them by position."
    )
  }
  ambiguous <- which(!is.na(index) & wanted %in% names(scores)[duplicated(names(scores))])
  if (length(ambiguous) > 0) {
    abort(
      "names", "Several `scores` have the name ", quoted(wanted[ambiguous[1]]),
      ". Make the names unique, or use `unname()` to match by position."
    )
  }
  scores[index]
}

most_log_weight <- 300

log_weights <- function(rule) {
  if (rule$gamma == 0) {
    return(numeric(length(rule$log_scores)))
  }
  rule$gamma * (rule$log_scores - rule$centre)
}

score_weights <- function(rule) {
  exp(pmin(pmax(log_weights(rule), -most_log_weight), most_log_weight))
}
