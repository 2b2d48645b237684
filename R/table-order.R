# What a table's order means for scores that go by position.

# The heading of a statistic that the rows are `sorted_by`, and whether the `scores` are a function
# of one of the table's own columns, and so `are_own`.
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
  # Scores sorted in a table of their own would follow a sorted column too.
  numbers <- columns_of_kind(table, "probability", "fraction", "whole")
  unsorted <- Filter(Negate(is_ordering), numbers)
  sources <- values[c(unsorted, intersect(columns_headed(table, "mean_count"), numbers))]
  list(
    sorted_by = table$headings[sorted_by],
    are_own = length(scores) == table$rows && any(vapply(sources, gives_scores, NA))
  )
}
