# Signs in a matrix that the guarantee may not hold, or that discoveries are being lost.

# One mistyped label turns a comparison of two groups into a test of three.
warn_about_lone_sample <- function(design) {
  lone <- if (length(design$levels) > 2) design$levels[tabulate(design$groups) == 1]
  if (length(lone) > 0) {
    warn(
      "groups", "`trait` has ", length(design$levels), " groups, and ", quoted(lone[1]),
      " has one sample. If that label is mistyped, correct it: all the groups are tested together."
    )
  }
}

# After the blocks and covariates: a deeper batch is harmless once it is a block.
warn_about_depth <- function(size_factors, design) {
  slopes <- backsolve(design$triangle, crossprod(design$contrasts, log(size_factors)))
  fitted <- drop(design$columns %*% slopes)
  if (is.null(design$groups)) {
    fitted <- stats::ave(fitted, design$trait > mean(design$trait))
  }
  ratio <- exp(diff(range(fitted)))
  if (ratio > 3) {
    warn(
      "depth", "Sequencing depth differs ", format(ratio, digits = 2), "-fold with the trait. Low ",
      "counts then differ in their zeros and their spread even for genes that do not change, and ",
      "such genes can be found. Downsample the deeper samples, or keep only rows with high counts."
    )
  }
}

warn_about_variances <- function(welch_ratios, found) {
  ratio <- if (length(welch_ratios) > 0) stats::median(welch_ratios[found])
  if (isTRUE(ratio > 1.1)) {
    warn(
      "variances", "Among the discoveries, the smaller group varies more: Welch's standard error ",
      "is typically ", format(ratio, digits = 3), " times the pooled one. Some may differ only in ",
      "spread. For differences in the mean, use `equal_variances = FALSE`."
    )
  }
}

warn_about_spreads <- function(spreads) {
  spreads <- spreads[spreads > 0]
  ends <- stats::quantile(spreads, c(0.1, 0.9), names = FALSE)
  if (length(spreads) >= 10 && ends[2] > 20 * ends[1]) {
    warn(
      "scale", "Some rows of `x` vary ", format(ends[2] / ends[1], digits = 2), " times as much ",
      "as others, as proportions or mixed units do. The automatic weights then favour those rows, ",
      "and most discoveries can be lost. Take logs, or use `weights = NULL`."
    )
  }
}

# Even where most rows change, some change little, and half of those have a p-value above 0.5.
warn_about_filter <- function(unexplained, design) {
  unexplained <- unexplained[!is.na(unexplained)]
  share_above <- function(p) mean(unexplained > unexplained_at(p, design))
  rows <- length(unexplained)
  if ((rows >= 10 && share_above(0.1) == 0) || (rows >= 100 && share_above(0.5) < 0.01)) {
    warn(
      "filtered", "`x` looks filtered: nearly every row differs with the trait. If its rows were ",
      "chosen by their results, the guarantee does not hold. Pass the whole matrix, and filter ",
      "the result with `largest_within()`."
    )
  }
}
