# The core's passes over a matrix. A `study` holds a `matrix`, a `design` and any `size_factors`.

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
core_pool <- function(stored, pools, scale, control) {
  values <- from_call(.Call(wrap__pool, stored, pools, scale, control))
  list(rows = stored$rows, columns = seq_len(max(pools)), values = values)
}

# `stored` with only these `shares` of each column's reads, over any `excess` of each entry. A
# sparse matrix stays sparse.
core_thin <- function(stored, shares, excess, seed, control) {
  reads <- replace(stored, "offsets", list(excess))
  stored$values <- from_call(.Call(wrap__thin, reads, shares, seed, control))
  if (!is.null(stored$starts)) {
    sizes <- diff(stored$starts)[stored$columns]
    stored$entry_rows <- stored$entry_rows[sequence(sizes, stored$starts[stored$columns] + 1L)]
    stored$starts <- c(0L, cumsum(sizes))
  }
  stored$columns <- seq_along(shares)
  stored
}

core_fold_changes <- function(centres, differences, share, offset) {
  from_call(.Call(wrap__fold_changes, centres, differences, share, offset))
}

# What the level is multiplied by, to give the threshold for a list of each size.
core_threshold_shape <- function(sizes) {
  from_call(.Call(wrap__threshold_shape, as.double(sizes)))
}

# Also gives the `projections` of each row on the contrasts, in the units of the analysis.
core_fits <- function(study, control) {
  fits <- from_call(.Call(wrap__fit_rows, study, control))
  fits$projections <- matrix(fits$correlations * fits$spreads, length(fits$spreads))
  fits
}

core_calibration <- function(study, control, plan) {
  grid <- 2^(-seq_len(128 * 32) / 32)
  plan$cuts <- unexplained_at(grid, study$design)
  # Single precision cannot tell a closer fit from a perfect one.
  plan$cuts <- cummin(plan$cuts[plan$cuts >= 2^-20])
  c(from_call(.Call(wrap__calibrate, study, plan, control)), least_p = grid[length(plan$cuts)])
}

# The share of a row's squares that the trait leaves, when its t or F test has that p-value.
unexplained_at <- function(p, design) {
  stats::qbeta(p, design$df / 2, ncol(design$contrasts) / 2)
}
