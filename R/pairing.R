# Whether a column that goes by position has met the right rows.

scores_of <- function(weights) {
  if (is.list(weights)) weights$log_scores
}

# How the scores of `weights`, if any, were matched with `values`: by "name" or by "position".
# `order` is from `describe_order()`, if the values come from a table.
check_pairing <- function(weights, values, order = NULL) {
  scores <- scores_of(weights)
  if (is.null(scores)) {
    return(NULL)
  }
  are_named <- !is.null(names(scores)) && !is.null(names(values))
  if (are_named && (!are_positions(names(values)) || !identical(names(scores), names(values)))) {
    return("name")
  }
  sign <- if (weights$gamma > 0 && !isTRUE(order$are_own)) sign_of_sorting(scores, values, order)
  if (!is.null(sign)) {
    warn_about_position(
      "scores", sign, " If both were sorted by their evidence, the guarantee does not hold."
    )
  }
  "position"
}

# Equal scores fit any order.
sign_of_sorting <- function(scores, values, order) {
  if (length(unique(spread_out(scores, 1000))) == 1) {
    NULL
  } else if (length(order$sorted_by) > 0) {
    paste("the rows are in order of", quoted(order$sorted_by))
  } else if (is_sorted(values)) {
    "the rows are in order of their evidence"
  } else if (is_sorted(scores)) {
    "the scores are sorted"
  }
}

warn_about_position <- function(arg, sign, harm = NULL) {
  warn(
    "position", "`", arg, "` was matched by position, and ", sign, ", so its entries may have met ",
    "the wrong hypotheses.", harm, " Give both sides names, as in `setNames(column, genes)`."
  )
}

# The names "1", "2" and so on, which any two tables share.
are_positions <- function(labels) {
  some <- spread_out(seq_along(labels), 100)
  identical(labels[some], as.character(some))
}

have_same_names <- function(x, values) {
  !is.null(names(x)) && identical(names(x), names(values)) && !are_positions(names(x))
}

# A sorted table's own effects are the usual case, and grow with its evidence.
is_misplaced_effect <- function(effect, values) {
  is_unrelated <- function(x) abs(rank_correlation(x, values)) < 0.1
  length(values) >= enough_to_judge_scale && (is_sorted(values) || is_sorted(effect)) &&
    is_unrelated(abs(effect)) && is_unrelated(effect)
}

# Degrees of freedom and the like come from the model, whose rows are not sorted.
is_misplaced_parameter <- function(parameter, statistics) {
  length(unique(present(spread_out(parameter, 1000)))) > 1 &&
    length(statistics) >= enough_to_judge_scale &&
    (is_sorted(statistics) || is_sorted(abs(statistics)))
}
