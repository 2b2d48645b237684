# Which rows a tool adjusted, and how many tests it counted.

# The rows that the tool `left_out`, by an NA or by a 1 in place of one. Of the others, its family
# had at least the `certain` ones and at most `room`, and their values need `fewest` tests, or else
# have BY's `factor`. If some of their 1s stand for NAs too, `counted` is the size of the family.
tool_family <- function(found, column) {
  p <- found$values
  adjusted <- unname(column$values)
  ones <- if (column$highest == 1) which(adjusted == 1)
  if (length(ones) > 0) {
    is_filled <- p[ones] < max(p[which(adjusted < 1)], 0, na.rm = TRUE)
    adjusted[ones[which(is_filled)]] <- NA
    ones <- ones[which(!is_filled)]
  }
  family <- list(left_out = if (anyNA(adjusted)) which(is.na(adjusted)))
  if (found$missing > 0 || anyNA(adjusted)) {
    rows <- which(!is.na(p) & !is.na(adjusted))
    p <- p[rows]
    adjusted <- adjusted[rows]
  }
  # A few blank cells are no filter, as long as their rows stay in the family.
  family$room <- min(length(found$values) - found$missing, ceiling(1.01 * length(p)))
  family$certain <- length(p) - length(ones)
  ranks <- quick_ranks(p, "min")
  suspects <- which(adjusted * ranks > family$room * (1 + 1e-11) * p + 1e-290)
  suspects <- suspects[p[suspects] > 1e-300]
  suspects <- evenly_few(suspects[safe_order(ranks[suspects])])
  family$fewest <- fewest_for_bh(p[suspects], adjusted[suspects], ranks[suspects])
  # A few 1s among a million rows are rounded, and not worth a second sort.
  if (family$fewest > family$room || length(ones) > length(p) / 1e5) {
    ascending <- which(adjusted < 1)
    ascending <- ascending[safe_order(p[ascending])]
    family <- with_other_methods(family, p[ascending], adjusted[ascending], ones)
  }
  family
}

# `p` and `adjusted` are without the rows of the `ones`.
with_other_methods <- function(family, p, adjusted, ones) {
  family$factor <- step_up_factor(p, adjusted)
  if (family$fewest > family$room) {
    family$fewest <- min(family$fewest, fewest_for_fwer(p, adjusted) / 1.01)
  } else if (!is.null(family$factor) && floor(family$factor[2]) < length(p) + length(ones)) {
    family$counted <- max(floor(family$factor[2]), family$certain)
    family$left_out <- c(family$left_out, ones)
  }
  family
}

# Whether a family of `n`, or of just the rows, could have given the column.
explains_adjusted <- function(adjusted, n = adjusted$room) {
  is_by_for <- function(lowest, highest) {
    !is.null(adjusted$factor) && adjusted$factor[2] >= 0.99 * lowest * harmonic_number(lowest) &&
      adjusted$factor[1] <= 1.01 * highest * harmonic_number(highest)
  }
  adjusted$fewest <= n || is_by_for(adjusted$certain, adjusted$room) || is_by_for(n, n)
}

# The `size` of the tool's family and the `heading` of the Bonferroni column that gives it, if any.
# Where the rows explain the column, a size above their number is only rounding.
describe_stated_size <- function(table, top, adjusted) {
  if (is.null(adjusted)) {
    find_other_size(table, top)
  } else if (!adjusted$is_explained || is_seurat_heading(adjusted$heading)) {
    if (!is.null(adjusted$size)) adjusted[c("size", "heading")]
  }
}

# Seurat's conserved markers have a pair of columns for each condition, and none for their own p.
find_other_size <- function(table, top) {
  is_capped <- vapply(top$values, function(values) any(values == 1, na.rm = TRUE), NA)
  for (adjusted in utils::head(order(!is_capped), 20)) {
    values <- top$values[[adjusted]]
    first <- which.min(replace(values, values < 1e-290, NA))
    for (p in Filter(function(p) isTRUE(values[first] > table$rows * p[first]), top$values)) {
      size <- if (on_pairs(follows, p, values)) on_pairs(bonferroni_size, p, values)
      if (!is.null(size)) {
        return(list(size = size, heading = table$headings[top$indices[adjusted]]))
      }
    }
  }
}
