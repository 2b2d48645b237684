# What a reader of a result should be told about its search and its input.

search_caveats <- function(fit, size) {
  is_unproven <- fit$sets == "largest" && size < fit$search$bound
  c(
    if (is_unproven) {
      paste0(
        "Not proven largest: this set of ", whole(size), " is certified, and none has more than ",
        whole(fit$search$bound), ". More `effort` in `search_control()` may narrow the gap."
      )
    } else if (!fit$search$is_first) {
      "Proven largest, but another set of this size may have larger e-values."
    },
    if (fit$search$splits_tie) {
      paste0(
        "A tie was split by position, so the order of the rows matters.",
        if (procedure_of(fit$rule)$offers_ties && is.null(fit$within)) " See `ties = \"together\"`."
      )
    },
    if (length(fit$include) > 0) {
      paste(
        counted(length(fit$include), "hypothesis was", "hypotheses were"),
        "required by `include`, which is no evidence for them."
      )
    },
    if (fit$ties == "together") "Only sets that keep ties together were sought."
  )
}

input_caveats <- function(fit) {
  missing <- length(fit$values) - fit$tested
  unlisted <- fit$family_size - fit$tested
  c(
    if (missing > unlisted) {
      paste(
        counted(missing - unlisted, "missing value (NA) was", "missing values (NA) were"),
        "dropped. That is safe only if being missing does not depend on the evidence;",
        "`n` keeps them counted."
      )
    },
    if (unlisted > 0) {
      paste(
        counted(unlisted, "hypothesis", "hypotheses"), "without a value counted as no evidence."
      )
    },
    pairing_caveat(fit),
    if (isTRUE(fit$rule$filled > 0)) {
      paste(
        counted(fit$rule$filled, "score"),
        "of 0 or NA, or with no matching name, became the smallest positive score."
      )
    },
    if (looks_like_p_values(fit)) p_value_hint,
    if (looks_unlogged(fit)) unlogged_hint,
    certainty_caveat(fit)
  )
}

pairing_caveat <- function(fit) {
  sprintf("Scores were matched by %s.", fit$scores_matched_by)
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

certainty_caveat <- function(fit) {
  is_p <- holds_p_values(fit)
  certain <- sum(fit$values == if (is_p) 0 else Inf, na.rm = TRUE)
  if (certain > 0) {
    paste0(
      if (is_p) counted(certain, "p-value is", "p-values are"),
      if (is_p) " 0. " else paste(counted(certain, "e-value is", "e-values are"), "infinite. "),
      "That is fine as ", if (is_p) "underflow" else "overflow", ", but a permutation p-value of ",
      "0 is invalid: use (b + 1) / (B + 1) for b of B permutations."
    )
  }
}

# Null e-values have mean 1, so a whole family of any size has some below it.
looks_unlogged <- function(fit) {
  fit$log && fit$tested >= 20 && fit$tested == fit$family_size && extent(fit$values)$lowest >= 0
}

looks_like_p_values <- function(fit) {
  largest <- extent(fit$values)$highest
  !holds_p_values(fit) && largest > 0 && largest <= 1
}
