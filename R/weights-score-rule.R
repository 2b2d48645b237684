# From scores to the weights of one family.

# The filling and the centre see the whole family, so neither depends on which values are listed.
score_rule <- function(name, weights, fit) {
  log_scores <- family_scores(weights, fit)
  found <- extent(log_scores)
  require_positive_score(found)
  filled <- 0L
  if (found$missing > 0 || found$lowest == -Inf) {
    is_positive <- is.finite(log_scores)
    filled <- sum(!is_positive)
    found$lowest <- min(log_scores[is_positive])
    log_scores[!is_positive] <- found$lowest
  }
  rule <- list(
    name = name, log_scores = log_scores, gamma = weights$gamma,
    centre = quick_median(log_scores), filled = filled
  )
  clamped <- count_clamped(rule, c(found$lowest, found$highest))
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
  used <- if (is.null(positions)) index else index[positions]
  unlisted <- if (is_family_of_rows(fit)) {
    by_row[is.na(fit$values)]
  } else if (length(scores) == fit$family_size && are_distinct_places(used)) {
    scores[replace(rep(TRUE, length(scores)), used, FALSE)]
  }
  # Scores that went missing with their values are no better than none.
  if (all(is.na(unlisted))) {
    abort(
      "scores", "With `n` = ", whole(fit$family_size), ", the score rules need the score of every ",
      "hypothesis in the family: if which ones are listed depends on the evidence, a stand-in ",
      "score would void the guarantee. Give all ", whole(fit$family_size), " rows and scores, ",
      "with NA where there is no value; or name the values, and give that many scores with the ",
      "same names."
    )
  }
  c(tested, unlisted)
}

are_distinct_places <- function(index) {
  !is.null(index) && !anyNA(index) && !anyDuplicated(index)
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
      ". ", spelling_hint(names(scores), names(values), matched = 0) %||%
        "Use `unname()` to match them by position."
    )
  } else if (anyNA(index)) {
    unused <- names(scores)[tabulate(index, length(scores)) == 0]
    warn_about_spelling(unused, names(values)[is.na(index)], sum(!is.na(index)), "scores")
  }
  index
}

most_log_weight <- 300

# `ends` are the lowest and the highest of the log scores.
count_clamped <- function(rule, ends) {
  count <- function(log_scores) sum(rule$gamma * abs(log_scores - rule$centre) > most_log_weight)
  if (rule$gamma > 0 && isTRUE(count(ends) > 0)) count(rule$log_scores) else 0
}

score_weights <- function(rule, log_scores = rule$log_scores) {
  if (length(log_scores) == 0) {
    return(numeric(0))
  }
  conversion <- c(rule[c("gamma", "centre")], name = "weights", limit = most_log_weight)
  core_convert(conversion, log_scores)$values
}

# The mean weight of the hypotheses that `n` adds. Format version 1 gave them the smallest score.
unlisted_weight <- function(fit) {
  rule <- fit$rule
  if (fit$family_size == fit$tested || fit$tested == 0) {
    return(1)
  }
  mean(score_weights(rule, rule$unlisted_log_scores %||% min(rule$log_scores)))
}

weight_caveat <- function(rule) {
  K <- length(rule$log_scores) + length(rule$unlisted_log_scores)
  if (K < 10) {
    return(NULL)
  }
  weights <- score_weights(rule, c(rule$log_scores, rule$unlisted_log_scores))
  few <- max(K %/% 100, 1)
  heaviest <- -safe_sort(sort(-weights, partial = few)[seq_len(few)])
  holders <- match(TRUE, cumsum(heaviest) > sum(weights) / 2)
  if (!is.na(holders)) {
    paste0(
      counted(holders, "score holds", "scores hold"), " most of the weight, out of ", whole(K),
      ". That is valid, but can cost many discoveries. Next time, choose scores with a narrower ",
      "range in advance: -log(p) or log1p(e) from a pilot."
    )
  }
}
