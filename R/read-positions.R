# Whether a column that is matched by position lines up with the right rows. Sorting on either side
# makes that doubtful.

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

# Sorting alone is no sign here, since effects usually come from the same sorted table. Such effects
# grow with the evidence, so only effects that are unrelated to it look misplaced.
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

# With fewer distinct values, an example typed by hand is often in order.
enough_to_judge_order <- 20

# Whether `values` follow the order of the rows, even loosely: rows that are near each other have
# far closer ranks than any two rows do. That includes p-values sorted by a signed statistic, which
# rise and fall again, and p-values sorted by limma's B, which are only roughly in order.
is_sorted <- function(values) {
  values <- present(unname(spread_out(values, 1000)))
  if (length(unique(values)) < enough_to_judge_order) {
    return(FALSE)
  }
  ranks <- rank(values)
  count <- length(ranks)
  between_any <- 2 * sum(sort(ranks) * (2 * seq_len(count) - count - 1)) / (count * (count - 1))
  # Neighbours are too close to compare: variants in linkage have the same evidence.
  between_near <- mean(abs(diff(ranks, lag = max(count %/% 50, 1))))
  is_monotone(values) || between_near < 0.3 * between_any || starts_sorted(ranks)
}

# Whether the first rows are extreme, and in order. With little signal, sorting by limma's B orders
# only the strongest p-values. A simulation that lists its signals first also starts with extreme
# rows, but in no order.
starts_sorted <- function(ranks) {
  first <- utils::head(ranks, 50) / length(ranks) - 0.5
  length(ranks) >= 500 && abs(stats::median(first)) > 0.4 &&
    rank_correlation(abs(first), seq_along(first)) < -0.5
}

is_monotone <- function(values) {
  !is.unsorted(values) || !is.unsorted(rev(values))
}

# Spearman's, on a bounded number of the pairs; 0 if either side is constant.
rank_correlation <- function(x, y) {
  rows <- spread_out(seq_along(x), 1000)
  rows <- rows[!is.na(x[rows]) & !is.na(y[rows])]
  x <- rank(x[rows])
  y <- rank(y[rows])
  if (length(unique(x)) > 1 && length(unique(y)) > 1) stats::cor(x, y) else 0
}

# `x` in the order of `values`, with an entry for each that is not missing. `is_misplaced` judges
# an `x` that goes by position.
aligned_column <- function(x, values, arg, per, is_numbered, may_be_one = FALSE,
                           is_misplaced = is_misplaced_effect) {
  index <- match_by_name(values, x, arg, is_numbered)
  if (all(is.na(index))) {
    if (!may_be_one || length(x) != 1) {
      require_length(x, arg, length(values), per)
      if (!have_same_names(x, values) && is_misplaced(x, values)) {
        warn_about_position(arg, "the rows of one or both were sorted")
      }
    }
    return(x)
  }
  gap <- match(TRUE, is.na(index) & !is.na(values))
  if (!is.na(gap)) {
    abort(
      "names", "`", arg, "` is matched by name, and has nothing for ", entry_label(values, gap),
      ". Add it, or use `unname()` to match by position."
    )
  }
  x[index]
}
