# The core's passes over a matrix, which is `stored` as `with_matrix` in the binding describes.

# A matrix as it is tested: counts as `log2(count / size_factor + added_count)`.
new_scaled <- function(stored, design, scale, size_factors = NULL, added_count = 5) {
  as.list(environment())
}

some_columns <- function(stored, kept) {
  if (!identical(kept, seq_along(stored$columns))) {
    stored$columns <- stored$columns[kept]
    stored$offsets <- stored$offsets[, kept, drop = FALSE]
  }
  stored
}

# Of each column: its `lowest`, `lowest_positive`, `highest` and number `missing`; and whether all
# `are_whole`.
core_survey <- function(stored, control) {
  from_call(.Call(wrap__survey, stored, control))
}

core_geometric_means <- function(stored, control) {
  from_call(.Call(wrap__geometric_means, stored, control))
}

# The `totals` and `median_ratios` of the columns, over some `rows`.
core_depths <- function(stored, rows, means, control) {
  from_call(.Call(wrap__depths, stored, rows, means, control))
}

# A dense matrix with a column for each of the `pools`: sums of counts, or means on a log scale.
# The same pass can make the `survey` of the columns, those whose pool is NA included.
core_pool <- function(stored, pools, scale, control, is_surveyed = FALSE) {
  found <- from_call(.Call(wrap__pool, stored, pools, scale, is_surveyed, control))
  c(dense_stored(found$values, stored$rows), found["survey"])
}

dense_stored <- function(values, rows) {
  list(rows = rows, columns = seq_len(length(values) / rows), values = values)
}

# The subjects' numbers as a `stored` matrix, each row's mean, and each visit's number of `gaps`.
core_subject_numbers <- function(scaled, visits, control) {
  scaled$design$blocks <- visits$subjects
  found <- from_call(.Call(wrap__subject_numbers, scaled, visits, control))
  c(list(stored = dense_stored(found$values, scaled$stored$rows)), found[c("means", "gaps")])
}

# `stored` with only these `shares` of each column's reads, over any `excess` of each entry, and
# with each row's `totals` of those. Only some `rows` are thinned, and then multiplied by each
# column's `factors`. A sparse matrix stays sparse.
core_thin <- function(stored, shares, excess, seed, control, rows = TRUE, factors = 1) {
  thinning <- list(
    shares = shares, rows = rep_len(as.integer(rows), stored$rows),
    factors = rep_len(factors, length(shares)), seed = seed
  )
  reads <- replace(stored, "offsets", list(excess))
  stored[c("values", "totals")] <- from_call(.Call(wrap__thin, reads, thinning, control))
  if (!is.null(stored$starts)) {
    sizes <- diff(stored$starts)[stored$columns]
    stored$entry_rows <- stored$entry_rows[sequence(sizes, stored$starts[stored$columns] + 1L)]
    stored$starts <- c(0L, cumsum(sizes))
  }
  stored$columns <- seq_along(shares)
  stored
}

core_fold_changes <- function(centres, differences, share, added_count) {
  from_call(.Call(wrap__fold_changes, centres, differences, share, added_count))
}

# What the level is multiplied by, to give the threshold for a list of each size.
core_threshold_shape <- function(sizes) {
  from_call(.Call(wrap__threshold_shape, as.double(sizes)))
}

# Also gives the `projections` of each row on the contrasts, in the units of the analysis.
core_fits <- function(scaled, control) {
  fits <- from_call(.Call(wrap__fit_rows, scaled, control))
  fits$projections <- matrix(fits$correlations * fits$spreads, length(fits$spreads))
  fits
}

core_calibration <- function(scaled, control, plan) {
  grid <- 2^(-seq_len(128 * 32) / 32)
  plan$cuts <- unexplained_at(grid, scaled$design)
  # Single precision cannot tell a closer fit from a perfect one.
  plan$cuts <- cummin(plan$cuts[plan$cuts >= 2^-20])
  c(from_call(.Call(wrap__calibrate, scaled, plan, control)), least_p = grid[length(plan$cuts)])
}

# The share of a row's squares that the trait leaves, when its t or F test has that p-value.
unexplained_at <- function(p, design) {
  stats::qbeta(p, design$df / 2, ncol(design$contrasts) / 2)
}
