# Whether a table was cut at a fold change.

# NULL if not. Otherwise the `heading` of a column of effects, and the `edge` of its gap around 0.
describe_gap <- function(table, p) {
  p <- p[table$sample$rows]
  gaps <- lapply(columns_of_kind(table, "fraction"), function(index) {
    values <- table$sample$values[[index]]
    # Without a heading, a column of one sign could as well be a mean count.
    is_effect <- index %in% columns_headed(table, "log_fold_change") ||
      (any(values < 0, na.rm = TRUE) && any(values > 0, na.rm = TRUE))
    gap <- if (is_effect) find_gap(abs(values), p)
    if (!is.null(gap)) c(gap, heading = table$headings[index])
  })
  gaps <- Filter(Negate(is.null), gaps)
  # Signed fold changes start at 1 and enrichment scores near it, but there the p-values are near 1.
  near_one <- min(0.9, max(1 - 100 / length(p), 0.3))
  if (length(gaps) > 0 && all(vapply(gaps, `[[`, 1, "p") < near_one)) gaps[[1]]
}

# A gap is 50 times as wide as the mean step between the 21 smallest sizes beyond it. If sizes are
# spread evenly near 0, the chance of that is (1 + 50 / 20)^-20, about 1e-11.
find_gap <- function(sizes, p) {
  sizes[is.na(p) | sizes == Inf] <- NA
  distinct <- unique(present(sizes))
  if (length(distinct) < 40) {
    return(NULL)
  }
  ends <- sort(distinct, partial = c(1, 21))[c(1, 21)]
  if (ends[1] > 50 * diff(ends) / 20) {
    list(edge = ends[1], p = stats::median(p[which(sizes <= ends[2])]))
  }
}
