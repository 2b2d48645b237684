# The core's passes over a matrix. A `study` holds a `matrix`, a `design` and any `size_factors`.

# Of each column: its `lowest`, `highest` and number `missing`; and whether all `are_whole`.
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

# Also gives the `projections` of each row on the contrasts, in the units of the analysis.
core_fits <- function(study, control) {
  fits <- from_call(.Call(wrap__fit_rows, study, control))
  fits$projections <- matrix(fits$correlations * fits$spreads, length(fits$spreads))
  fits
}

core_calibration <- function(study, plan, control) {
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
