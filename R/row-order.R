# Whether rows were sorted by their values, which makes anything paired with them by position
# suspect.

# With fewer distinct values, an example typed by hand is often in order.
enough_to_judge_order <- 20

# Also true of values that fall and rise again, as p-values do in order of a signed statistic, and
# of values that only roughly follow the rows, as they do in order of limma's B.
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

# With little signal, limma's B orders only the strongest rows as their p-values do. A simulation
# that lists its signals first starts with extreme rows too, but in no order.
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
