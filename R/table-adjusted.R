# The column in which a tool adjusted its own p-values.

# The sample on which adjusted columns are judged:
# * `rows`: those with the smallest p-values and some of the others, by ascending p-value;
# * `p`: their p-values;
# * `indices` and `values`: the other columns that lie between 0 and 1 in those rows.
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

# Calls `test(p, adjusted, ...)` on the rows that have both values, by ascending `p`.
on_pairs <- function(test, p, adjusted, ...) {
  rows <- which(!is.na(p) & !is.na(adjusted))
  rows <- if (is.unsorted(p[rows])) rows[order(p[rows])] else rows
  test(p[rows], adjusted[rows], ...)
}

# If the chosen p-values are really the adjusted values of another column, that column's heading.
find_unadjusted <- function(table, p_values, top) {
  if (!table$keys[p_values$index] %in% p_keys) {
    place <- Position(function(values) on_pairs(is_adjustment, values, top$p), top$values)
    if (!is.na(place)) table$headings[top$indices[place]]
  }
}

# Describes the table's column of adjusted values, or gives NULL. A column is "explained" if the
# table has enough rows to account for its values. Of several adjusted columns, one that is
# explained is enough: the others may come from a larger table, of which this is one family.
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

# How column `index` relates to the p-values, or NULL if it is not their adjustment.
# * `is_in_order`: whether it keeps the order of p, or of p / w for a column of weights w. Only a
#   column that `is_paired` with the p-values by its heading is accepted without that.
# * `weights`: the index of the column w, if one was needed.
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

# Whether p-values under an unknown heading look adjusted already, judged from that column alone.
# Adjusting gives long runs of rows the same value. Two other causes of such runs must be ruled out:
# a discrete test, whose p-values reach 1, and rounding, which leaves few digits.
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

# Whether many rows crowd just below the largest value. Adjusting puts its longest run at the very
# top, or where the signal ends. A discrete test spreads its long runs among its large values, as a
# p-value of t has a chance of at most t.
has_lone_tail <- function(p, counts) {
  sum(counts[unique(p) >= 0.95 * max(p)]) > 0.1 * length(p) * max(p)
}
