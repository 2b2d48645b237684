# How counts are normalised. These are the only numbers that one row's score takes from the others.

count_offset <- 5

# The `size_factors`, with a geometric mean of 1, their `source`, and whether they are `uncentred`:
# estimated, but from too few rows to find a shift that all of them share.
find_size_factors <- function(data, design, survey, control) {
  if (!is.null(data$size_factors)) {
    given <- stats::setNames(read_numbers(data$size_factors, "size_factors"), data$headings)
    is_bad <- is.na(given) | given <= 1e-100 | given >= 1e100
    refuse_entries(given, is_bad, "range", "size_factors", "be positive")
    return(list(size_factors = centred_factors(unname(given)), source = "the size factors given"))
  }
  refuse_sample(data, survey$totals == 0, "range", "has no counts at all. Leave that sample out")
  refuse_sample(data, survey$totals > 1e100, "range", "is too large to hold counts")
  ratios <- core_median_ratios(data$stored, control)
  has_ratios <- ratios$complete_rows >= min(50, data$stored$rows / 2)
  study <- list(
    matrix = data$stored, design = design,
    size_factors = centred_factors(if (has_ratios) ratios$medians else survey$totals),
    # With no offset, only the rows without zeros have a fit.
    offset = if (has_ratios) 0 else 0.5
  )
  # An offset hides part of a shift, so each round finds most of what is left.
  for (round in seq_len(if (has_ratios) 1 else 4)) {
    shift <- common_shift(core_fits(study, control), design, share = if (has_ratios) 1 else 0.25)
    study$size_factors <- centred_factors(study$size_factors * 2^(shift %||% 0))
  }
  list(
    size_factors = study$size_factors, uncentred = is.null(shift),
    source = if (has_ratios) "the median of ratios" else "the total counts"
  )
}

centred_factors <- function(factors) {
  exp(log(factors) - mean(log(factors)))
}

# For each sample, the log2 change that is commonest among the `share` of rows with the most reads.
# When many genes move one way, the medians follow them, and the unchanged genes all seem to move.
common_shift <- function(fits, design, share) {
  rows <- which(fits$spreads > 0)
  if (length(rows) < fewest_for_mode) {
    return(NULL)
  }
  if (share < 1) {
    wanted <- min(max(ceiling(share * length(rows)), 100), length(rows))
    rows <- rows[fits$means[rows] >= -sort(-fits$means[rows], partial = wanted)[wanted]]
  }
  changes <- backsolve(design$triangle, t(fits$projections[rows, , drop = FALSE]))
  drop(design$columns %*% apply(changes, 1, mode_of))
}

fewest_for_mode <- 20

mode_of <- function(values) {
  # Sorted, so that no sum depends on the order of the rows.
  values <- sort(values, method = "radix")
  ends <- values[c(1, length(values)) + c(1, -1) * (length(values) %/% 50)]
  if (ends[1] == ends[2]) {
    return(ends[1])
  }
  density <- stats::density(values, from = ends[1], to = ends[2], n = 2048)
  density$x[which.max(density$y)]
}
