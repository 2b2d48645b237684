# The one step that works out what a table is. The checks and the analysis read only its answer.

# Plain data. The file that fills each part says what is in it, and a part that the table lacks is
# NULL. `scores` are the user's, if any.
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
    mean_count = describe_mean_count(table)
  )
}

# Only its heading can show that a column is independent of the p-values under the null.
describe_mean_count <- function(table) {
  index <- columns_headed(table, "mean_count")
  if (length(index) == 1) list(heading = table$headings[index], column = table$columns[[index]])
}
