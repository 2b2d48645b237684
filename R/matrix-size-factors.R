# How counts and intensities are normalised. These are the only numbers that one row's test takes
# from the others.

count_offset <- 5

# The core's `study`. Unless it holds logs it has `size_factors` with a geometric mean of 1, their
# `source`, and whether they are `unanchored`: from all rows, as too few could pick the unchanged.
normalised_study <- function(data, design, control) {
  study <- list(matrix = data$stored, design = design)
  if (data$scale == "log") {
    return(study)
  }
  study$offset <- if (data$scale == "counts") count_offset
  if (!is.null(data$size_factors)) {
    study$size_factors <- centred_factors(read_size_factors(data))
    warn_about_given_factors(study, data$survey, control)
    return(c(study, source = "the size factors given"))
  }
  nothing <- if (data$scale == "counts") "has no counts at all" else "has no positive value"
  refuse_sample(data, data$survey$highest <= 0, "range", paste0(nothing, ". Leave that sample out"))
  refuse_sample(data, data$survey$highest > 1e100, "range", "is too large to hold counts")
  c(study, estimated_factors(study, control))
}

read_size_factors <- function(data) {
  given <- stats::setNames(read_numbers(data$size_factors, "size_factors"), data$headings)
  is_bad <- is.na(given) | given <= 1e-100 | given >= 1e100
  refuse_entries(given, is_bad, "range", "size_factors", "be positive")
  unname(given)
}

refuse_norm_factors <- function(size_factors, data) {
  own <- data$norm_factors[data$sheet_rows]
  are_own <- length(unique(own)) > 1 && identical(unname(data$values$size_factors[[1]]), own)
  if (identical(size_factors, "norm.factors") || are_own) {
    abort(
      "argument", "edgeR's `norm.factors` are no size factors: they leave out the depth. Give ",
      "`lib.size * norm.factors`, or leave out `size_factors` to have them estimated."
    )
  }
}

estimated_factors <- function(study, control) {
  means <- core_geometric_means(study$matrix, control)
  has_ratios <- sum(!is.na(means)) >= min(50, length(means) / 2)
  depths_of <- function(rows) {
    core_depths(study$matrix, rows, means, control)[[if (has_ratios) "median_ratios" else "totals"]]
  }
  study$size_factors <- centred_factors(depths_of(seq_along(means)))
  are_counts <- !is.null(study$offset)
  # With no offset, only the rows of counts without zeros have a fit.
  study$offset <- if (are_counts) 0.5 * !has_ratios
  fits <- core_fits(study, control)
  fits$spreads[is.na(means) & has_ratios & !are_counts] <- 0
  anchors <- unchanged_rows(fits, share = if (has_ratios) 1 else 0.25)
  anchored <- if (!is.null(anchors)) depths_of(anchors)
  is_anchored <- !is.null(anchors) && all(anchored > 0)
  totals <- if (are_counts) "the total counts" else "the total intensities"
  list(
    size_factors = if (is_anchored) centred_factors(anchored) else study$size_factors,
    unanchored = !is_anchored,
    source = if (has_ratios) "the median of ratios" else totals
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
