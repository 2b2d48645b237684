# The one step that works out what a table is. The checks and the analysis read only its answer.

# The description is a list of plain data. Each part is explained at the function that fills it, and
# is NULL if the table lacks it. `scores` are the user's, if any.
describe_table <- function(table, p = NULL, id = NULL, scores = NULL) {
  p_values <- describe_p_values(table, p)
  found <- p_values$found
  top <- probability_sample(table, p_values)
  adjusted <- describe_adjusted(table, p_values, top)
  tested <- table$rows - found$missing
  stated <- describe_stated_size(table, top, adjusted)
  ids <- describe_ids(table, id, names(scores))
  list(
    rows = table$rows, tested = tested, p = p_values, ids = ids, adjusted = adjusted,
    unadjusted = find_unadjusted(table, p_values, top),
    stated = stated, stack = describe_stack(table, top, ids, adjusted, stated, tested),
    repeats = describe_repeats(table, p_values, ids, adjusted),
    gap = describe_gap(table, found$values),
    order = if (!is.null(scores)) describe_order(table, p_values, scores),
    mean_count = describe_mean_count(table), effects = describe_effects(table),
    is_levelled = is.null(adjusted) && looks_adjusted(table, p_values)
  )
}

# The column of effects to print and plot, as a list that is named by its heading. Log fold changes
# come first, then another signed number such as `beta` or `t`, if it has negative values. The
# analysis never uses this column.
describe_effects <- function(table) {
  has_signs <- function(index) any(table$sample$values[[index]] < 0, na.rm = TRUE)
  numbers <- columns_of_kind(table, "fraction", "whole", "probability")
  numbers <- Filter(function(index) is.numeric(table$columns[[index]]), numbers)
  signed <- Filter(has_signs, intersect(match(known_headings$signed, table$keys), numbers))
  index <- c(intersect(columns_headed(table, "log_fold_change"), numbers), signed)[1]
  if (!is.na(index)) {
    column <- owned(as.double(table$columns[[index]]))$values
    stats::setNames(list(column), table$headings[index])
  }
}

# Only its heading can show that a column is independent of the p-values under the null.
describe_mean_count <- function(table) {
  index <- columns_headed(table, "mean_count")
  if (length(index) == 1) list(heading = table$headings[index], column = table$columns[[index]])
}

# What `check_pairing()` needs to judge scores that are matched by position:
# * `sorted_by`: the heading of a statistic that the rows are sorted by, if any;
# * `are_own`: whether the scores follow one of the table's columns, and so are in its order.
describe_order <- function(table, p_values, scores) {
  values <- table$sample$values
  statistics <- unique(c(p_values$index, columns_of_kind(table, "probability", "fraction")))
  is_ordering <- function(index) {
    is.double(values[[index]]) && (is_sorted(values[[index]]) || is_sorted(abs(values[[index]])))
  }
  gives_scores <- function(column) {
    isTRUE(abs(rank_correlation(column, scores[table$sample$rows])) > 0.999)
  }
  sorted_by <- Find(is_ordering, statistics)
  # A sorted column is no proof: scores that were sorted in another table would follow it too.
  numbers <- columns_of_kind(table, "probability", "fraction", "whole")
  unsorted <- Filter(Negate(is_ordering), numbers)
  sources <- values[c(unsorted, intersect(columns_headed(table, "mean_count"), numbers))]
  list(
    sorted_by = table$headings[sorted_by],
    are_own = length(scores) == table$rows && any(vapply(sources, gives_scores, NA))
  )
}

# Looks for a cut at a fold change, which leaves a gap around 0 in a column of effects. Gives the
# `heading` of that column and the `edge` of the gap, or NULL.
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
  # Some gaps are natural: signed fold changes start at 1, and GSEA's enrichment statistics near 1.
  # At the edge of a natural gap the p-values are near 1, and at the edge of a cut they are not.
  near_one <- min(0.9, max(1 - 100 / length(p), 0.3))
  if (length(gaps) > 0 && all(vapply(gaps, `[[`, 1, "p") < near_one)) gaps[[1]]
}

# There is a gap if the smallest of the `sizes` is over 50 times the mean step between the 21
# smallest. If sizes are spread evenly near 0, the chance of that is (1 + 50 / 20)^-20, about 1e-11.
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
