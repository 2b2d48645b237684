# How counts are normalised. These are the only numbers that one row's score takes from the others.

count_offset <- 5

# The `size_factors`, with a geometric mean of 1, their `source`, and whether they are `unanchored`:
# estimated from all rows, as there were too few to pick the unchanged ones.
find_size_factors <- function(data, design, survey, control) {
  if (!is.null(data$size_factors)) {
    given <- stats::setNames(read_numbers(data$size_factors, "size_factors"), data$headings)
    is_bad <- is.na(given) | given <= 1e-100 | given >= 1e100
    refuse_entries(given, is_bad, "range", "size_factors", "be positive")
    return(list(size_factors = centred_factors(unname(given)), source = "the size factors given"))
  }
  refuse_sample(data, survey$highest == 0, "range", "has no counts at all. Leave that sample out")
  refuse_sample(data, survey$highest > 1e100, "range", "is too large to hold counts")
  means <- core_geometric_means(data$stored, control)
  has_ratios <- sum(!is.na(means)) >= min(50, length(means) / 2)
  depths_of <- function(rows) {
    core_depths(data$stored, rows, means, control)[[if (has_ratios) "median_ratios" else "totals"]]
  }
  plain <- centred_factors(depths_of(seq_along(means)))
  # With no offset, only the rows without zeros have a fit.
  offset <- if (has_ratios) 0 else 0.5
  study <- list(matrix = data$stored, design = design, size_factors = plain, offset = offset)
  anchors <- unchanged_rows(core_fits(study, control), share = if (has_ratios) 1 else 0.25)
  anchored <- if (!is.null(anchors)) depths_of(anchors)
  is_anchored <- !is.null(anchors) && all(anchored > 0)
  list(
    size_factors = if (is_anchored) centred_factors(anchored) else plain, unanchored = !is_anchored,
    source = if (has_ratios) "the median of ratios" else "the total counts"
  )
}

centred_factors <- function(factors) {
  exp(log(factors) - mean(log(factors)))
}

# When many genes move one way, the depths follow them, and the unchanged genes all seem to move.
# Those are still the densest cluster: the third of the rows that is nearest to the mode of the
# effects, among the `share` with the most reads.
#
# Only shifting the depths along the trait would treat the real labels unlike the other draws, and
# a cluster of co-expressed genes would then be found when nothing is real.
unchanged_rows <- function(fits, share) {
  rows <- which(fits$spreads > 0)
  if (length(rows) < 20) {
    return(NULL)
  }
  rows <- rows[among_lowest(-fits$means[rows], max(share * length(rows), 100))]
  effects <- fits$projections[rows, , drop = FALSE]
  distances <- colSums((t(effects) - apply(effects, 2, mode_of))^2)
  rows[among_lowest(distances, length(rows) / 3)]
}

# A tie is taken whole, so that the order of the rows cannot matter.
among_lowest <- function(values, count) {
  count <- min(ceiling(count), length(values))
  values <= sort(values, partial = count)[count]
}

mode_of <- function(values) {
  # Sorted, so that no sum depends on the order of the rows.
  values <- safe_sort(values)
  ends <- values[c(1, length(values)) + c(1, -1) * (length(values) %/% 50)]
  if (ends[1] == ends[2]) {
    return(ends[1])
  }
  density <- stats::density(values, from = ends[1], to = ends[2], n = 2048)
  density$x[which.max(density$y)]
}
