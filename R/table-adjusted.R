# The column in which a tool adjusted its own p-values.

# The `rows` with the smallest p-values and some of the others, in the order of their `p`; the
# columns that lie between 0 and 1 there, by `indices`; and the `values` of those.
probability_sample <- function(table, p_values) {
  p <- p_values$found$values
  rows <- table$sample$rows
  if (table$sample$share < 1) {
    smallest <- sort(p[rows])
    edge <- smallest[min(ceiling(1000 * table$sample$share), length(smallest))]
    rows <- unique(c(which(p <= edge), rows))
  }
  rows <- evenly_few(rows[safe_order(p[rows])])
  # Bonferroni's column can be all 1 in the scattered rows.
  indices <- setdiff(columns_of_kind(table, "probability", "whole"), p_values$index)
  values <- lapply(table$columns[indices], values_at, rows)
  is_kept <- vapply(values, kind_of_values, "") == "probability"
  list(rows = rows, p = p[rows], indices = indices[is_kept], values = values[is_kept])
}

# `test` on the rows that have both values, in the order of `p`.
on_pairs <- function(test, p, adjusted, ...) {
  rows <- which(!is.na(p) & !is.na(adjusted))
  rows <- if (is.unsorted(p[rows])) rows[order(p[rows])] else rows
  test(p[rows], adjusted[rows], ...)
}

# The heading of the column that the p-values are themselves an adjustment of, if there is one.
find_unadjusted <- function(table, p_values, top) {
  if (!table$keys[p_values$index] %in% p_keys) {
    place <- Position(function(values) on_pairs(is_adjustment, values, top$p), top$values)
    if (!is.na(place)) table$headings[top$indices[place]]
  }
}

# NULL if the table has no such column. Of several, one that the rows explain is enough: the others
# may have been computed on a larger table of which this is one family.
describe_adjusted <- function(table, p_values, top) {
  paired <- paired_by_heading(table, p_values$index)
  indices <- paired %||% setdiff(top$indices, local_rate_columns(table, top$indices))
  first <- NULL
  for (index in indices) {
    link <- find_link(table, top, index, is_paired = !is.null(paired))
    adjusted <- if (!is.null(link)) measure_adjusted(table, p_values$found, top, index, link)
    if (isTRUE(adjusted$is_explained)) {
      return(adjusted)
    }
    first <- first %||% adjusted
  }
  first
}

local_rate_columns <- function(table, indices) {
  Filter(function(index) mentions(table$headings[index], "local_rate"), indices)
}

# Whether column `index` `is_in_order` of the p-values, or of these over a column of `weights`. NULL
# if it is not their adjustment.
find_link <- function(table, top, index, is_paired) {
  values <- values_at(table$columns[[index]], top$rows)
  test <- if (is_paired || mentions(table$headings[index], "adjusted")) follows else is_adjustment
  is_linked <- function(p) is.double(values) && on_pairs(test, p, values)
  if (is_linked(top$p)) {
    return(list(is_in_order = TRUE))
  }
  weights <- Find(function(weights) {
    is_linked(weighted(top$p, values_at(table$columns[[weights]], top$rows)))
  }, weight_columns(table))
  if (!is.null(weights) || is_paired) list(is_in_order = !is.null(weights), weights = weights)
}

# Weights on p-values average 1.
weight_columns <- function(table) {
  is_weight <- function(values) min(values) >= 0 && abs(log(mean(values))) < log(3)
  found <- Filter(
    function(index) is_weight(present(table$sample$values[[index]])),
    columns_of_kind(table, "fraction")
  )
  utils::head(found, 10)
}

weighted <- function(p, weights) {
  replace(pmin(p / weights, 1), which(p == 0), 0)
}

measure_adjusted <- function(table, found, top, index, link) {
  column <- read_probabilities(table$columns[[index]], column_label(table, index), scan = extent)
  if (!is.null(link$weights)) {
    weights <- values_at(table$columns[[link$weights]], seq_len(table$rows))
    found <- extent(weighted(found$values, weights))
  }
  heading <- table$headings[index]
  adjusted <- c(
    list(heading = heading, is_in_order = link$is_in_order, weights = table$headings[link$weights]),
    tool_family(found, column)
  )
  adjusted$is_explained <- explains_adjusted(adjusted)
  values <- column$values[top$rows]
  adjusted$size <- on_pairs(bonferroni_size, top$p, values, is_seurat_heading(heading))
  adjusted
}

# Whether p-values under an unknown heading are themselves adjusted, with nothing to compare them
# to. Adjusting levels long runs of them to one value. A discrete test does that too, but reaches 1,
# and rounding leaves few digits.
looks_adjusted <- function(table, p_values) {
  p <- present(p_values$found$values[table$sample$rows])
  if (table$keys[p_values$index] %in% p_keys || length(p) < enough_to_judge_scale) {
    return(FALSE)
  }
  counts <- tabulate(codes_of(p))
  commonest <- unique(p)[which.max(counts)]
  is_levelled <- length(counts) < 0.9 * length(p) && max(counts) >= max(0.01 * length(p), 5)
  is_named_so <- grepl("adj", table$keys[p_values$index], fixed = TRUE)
  is_fine <- commonest > 0 && max(p) < 1 && significant_digits(commonest) >= 3
  is_levelled && (is_named_so || (is_fine && has_lone_tail(p, counts)))
}

# A discrete test's value t holds at most the chance t, so its long runs are spread among its large
# values. Adjusting puts the longest at the very top, or where the signal ends.
has_lone_tail <- function(p, counts) {
  sum(counts[unique(p) >= 0.95 * max(p)]) > 0.1 * length(p) * max(p)
}
