# How counts and intensities are normalised. These are the only numbers that one row's test takes
# from the others.

new_factors <- function(
    # One for each column, and where they are from.
    values, source,
    # For estimated ones, whether they are from all rows, as too few could pick the unchanged.
    is_unanchored = NULL) {
  values <- centred_factors(values)
  as.list(environment())
}

# NULL for logs.
find_factors <- function(stored, design, scale, given, survey, refuse, control) {
  if (scale == "log") {
    return(NULL)
  }
  if (!is.null(given)) {
    return(new_factors(given, "the size factors given"))
  }
  nothing <- if (scale == "counts") "has no counts at all" else "has no positive value"
  refuse(survey$highest <= 0, "range", paste0(nothing, ". Leave that sample out"))
  refuse(survey$highest > 1e100, "range", "is too large to hold counts")
  estimated_factors(stored, design, scale, control)
}

# The user's size factors for the plan's units, merged as their columns are.
given_factors <- function(samples, plan, headings, scale, control) {
  if (length(samples$size_factors) == 0) {
    return(NULL)
  }
  given <- read_numbers(samples$table[[samples$size_factors]][plan$rows], "size_factors")
  is_bad <- is.na(given) | given <= 1e-100 | given >= 1e100
  refuse_entries(stats::setNames(given, headings), is_bad, "range", "size_factors", "be positive")
  as_row <- list(rows = 1, columns = seq_along(given), values = given)
  pools <- plan$units$pools
  if (is.null(pools)) given else core_pool(as_row, pools, scale, control)$values
}

refuse_norm_factors <- function(size_factors, features, samples) {
  own <- features$container$norm_factors[samples$sheet_rows]
  given <- unlist(samples$table[samples$size_factors], use.names = FALSE)
  are_own <- length(unique(own)) > 1 && identical(given, own)
  if (identical(size_factors, "norm.factors") || are_own) {
    abort(
      "argument", "edgeR's `norm.factors` are no size factors: they leave out the depth. Give ",
      "`lib.size * norm.factors`, or leave out `size_factors` to have them estimated."
    )
  }
}

estimated_factors <- function(stored, design, scale, control) {
  means <- core_geometric_means(stored, control)
  has_ratios <- sum(!is.na(means)) >= min(50, length(means) / 2)
  depths_of <- function(rows) {
    core_depths(stored, rows, means, control)[[if (has_ratios) "median_ratios" else "totals"]]
  }
  first <- depths_of(seq_along(means))
  # With nothing added, only the rows of counts without zeros have a fit.
  scaled <- new_scaled(stored, design, scale, centred_factors(first), 0.5 * !has_ratios)
  fits <- core_fits(scaled, control)
  fits$spreads[is.na(means) & has_ratios & scale != "counts"] <- 0
  anchors <- unchanged_rows(fits, share = if (has_ratios) 1 else 0.25)
  anchored <- if (!is.null(anchors)) depths_of(anchors)
  is_anchored <- !is.null(anchors) && all(anchored > 0)
  totals <- if (scale == "counts") "the total counts" else "the total intensities"
  source <- if (has_ratios) "the median of ratios" else totals
  new_factors(if (is_anchored) anchored else first, source, is_unanchored = !is_anchored)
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
