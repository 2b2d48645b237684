# Which rows a tool adjusted, and how many tests it counted.

# What an adjusted `column` shows about the family that the tool corrected for:
# * `left_out`: the rows that the tool did not adjust, which have an NA, or a 1 in place of an NA;
# * `certain` and `room`: the least and the most rows of this table that were in the family;
# * `fewest`: the fewest tests that could have given the adjusted values;
# * `factor`: the range from `step_up_factor()`, by which a BY column is recognised;
# * `counted`: the size of the family, if the `factor` shows that further 1s stand for NAs.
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

# Allows for methods other than BH, and for 1s that stand for NAs. `ones` are the rows whose
# adjusted value is 1, and `p` and `adjusted` hold the other rows.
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

# Whether a family of `n` tests could have given the adjusted column. By default, whether the
# table's own rows could.
explains_adjusted <- function(adjusted, n = adjusted$room) {
  is_by_for <- function(lowest, highest) {
    !is.null(adjusted$factor) && adjusted$factor[2] >= 0.99 * lowest * harmonic_number(lowest) &&
      adjusted$factor[1] <= 1.01 * highest * harmonic_number(highest)
  }
  adjusted$fewest <= n || is_by_for(adjusted$certain, adjusted$room) || is_by_for(n, n)
}

# The `size` of the tool's family as a Bonferroni column states it, and that column's `heading`; or
# NULL. If the table's own rows explain the column, a larger size comes only from rounding.
describe_stated_size <- function(table, top, adjusted) {
  if (is.null(adjusted)) {
    find_other_size(table, top)
  } else if (!adjusted$is_explained || is_seurat_heading(adjusted$heading)) {
    if (!is.null(adjusted$size)) adjusted[c("size", "heading")]
  }
}

# Looks for a Bonferroni column that adjusts some other column of p-values. Seurat's conserved
# markers need this: each condition has such a pair, but the combined p-value has no adjusted one.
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
