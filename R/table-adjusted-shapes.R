# What adjusted values show about the family that they were computed on. Each function takes
# p-values in ascending order, with their adjusted values and without NAs.

# Whether `adjusted` keeps the order of `p`, and is at least `p` in the strongest quarter of the
# rows. Later rows are not held to that, as Storey's q-values end below their p-values. An adjusted
# value of 1 is ignored, since it may have been filled in for an NA.
follows <- function(p, adjusted) {
  is_kept <- adjusted < 1
  p <- p[is_kept]
  adjusted <- adjusted[is_kept]
  first <- seq_len(ceiling(length(p) / 4))
  length(p) > 0 && all(adjusted[first] >= p[first]) && any(adjusted > p) &&
    !is.unsorted(adjusted[order(p, adjusted)])
}

# Keeping the order is not enough: genomic control does that too, and so does making a one-sided
# test two-sided. Only a correction for many tests has one of three shapes: n p for a large n, n p /
# rank, or steps on which different p-values share one value.
is_adjustment <- function(p, adjusted) {
  follows(p, adjusted) &&
    (is_multiple(p, adjusted) || falls_with_rank(p, adjusted) || has_steps(p, adjusted))
}

is_multiple <- function(p, adjusted) {
  # Hommel's factor falls to 1 as the product grows.
  is_small <- p > 1e-300 & adjusted < 0.2
  ratios <- adjusted[is_small] / p[is_small]
  is_even <- length(unique(p[is_small])) >= 10 && min(ratios) >= max(10, max(ratios) / 2)
  is_even || isTRUE(bonferroni_size(p, adjusted) >= 10)
}

# BH's and BY's values are at most c p / rank for one factor c. Among the strongest rows, many meet
# that bound exactly.
falls_with_rank <- function(p, adjusted) {
  p <- p[adjusted < 1]
  ranks <- utils::head(which(p > 1e-300), 40)
  p <- p[ranks]
  adjusted <- adjusted[adjusted < 1][ranks]
  factors <- adjusted * ranks / p
  error <- pmin(2 * (relative_error(adjusted) + relative_error(p)), 0.01)
  length(ranks) >= 10 && sum(factors >= max(factors) * (1 - error)) >= max(5, length(ranks) / 4)
}

# Whether runs of different p-values share one adjusted value. Three look-alikes do not count: the
# lowest step, which could be a floor; steps at round numbers, which could be classes of
# significance; and one or two steps among many values, which a smooth local FDR can have.
has_steps <- function(p, adjusted) {
  is_kept <- adjusted < 1 & adjusted > min(adjusted) & p > 0
  steps <- rle(adjusted[is_kept])
  last <- cumsum(steps$lengths)[steps$lengths > 1]
  first <- last - steps$lengths[steps$lengths > 1] + 1
  p <- p[is_kept]
  error <- relative_error(steps$values[steps$lengths > 1])
  is_wide <- 1 - p[first] / p[last] > 8 * error + 2 * relative_error(p[last])
  length(p) >= 10 && sum(is_wide) >= if (length(steps$values) > 20) 3 else 1
}

# The largest n for which `adjusted` is n times `p`, allowing for rounding; NULL if there is none.
# One row alone always fits some n, so several must agree, unless the column `is_expected` to be
# Bonferroni's.
bonferroni_size <- function(p, adjusted, is_expected = FALSE) {
  rows <- which(p > 1e-300 & adjusted > 0 & adjusted < 1)
  capped <- p[adjusted == 1]
  p <- p[rows]
  adjusted <- adjusted[rows]
  highest <- floor(min((adjusted + rounding_error(adjusted)) / (p - rounding_error(p)), Inf))
  lowest <- max((adjusted - rounding_error(adjusted)) / (p + rounding_error(p)), 1)
  is_exact <- highest - lowest < 0.01
  agreeing <- length(unique(p)) + (length(capped) > 0) * (1 + is_exact)
  is_shown <- is_expected || (agreeing >= 3 && all(capped * highest >= 0.9))
  if (is_shown && highest >= lowest && highest <= largest_family) as_count(highest)
}

# The fewest tests from which BH could have given these values. BH gives rank i at most n p / i, so
# n is at least adjusted * i / p. Low `ranks` keep this bound valid, so rows may be left out, and
# p-values that rounding has tied take their lowest rank.
fewest_for_bh <- function(p, adjusted, ranks) {
  max((adjusted - rounding_error(adjusted)) * ranks / (p + rounding_error(p)), 0)
}

# The next two take only the rows whose adjusted values are below 1.

# The fewest tests from which a family-wise method could have given these values. All such methods,
# from Hommel's to Bonferroni's, multiply a p-value by at most n, and by at least the number of
# p-values above its adjusted value. Inf if some multiplier is lower than that, as BH's are.
fewest_for_fwer <- function(p, adjusted) {
  rows <- evenly_few(which(p > 1e-300 & adjusted > 0))
  error <- rounding_error(adjusted[rows])
  p_error <- rounding_error(p[rows])
  above <- length(p) - findInterval(1.01 * (adjusted[rows] + error), p)
  is_in_band <- all(adjusted[rows] + error >= 0.99 * above * (p[rows] - p_error))
  if (is_in_band) max((adjusted[rows] - error) / (p[rows] + p_error), 0) else Inf
}

# The range of c for which `adjusted` is the running minimum of c p / rank, or NULL. For BH c is n,
# and for BY it is n times the harmonic number.
step_up_factor <- function(p, adjusted) {
  shape <- rev(cummin(rev(p / seq_along(p))))
  rows <- spread_out(which(p > 1e-300 & adjusted > 0), 500)
  factors <- adjusted[rows] / shape[rows]
  error <- relative_error(adjusted[rows]) + relative_error(p[rows])
  is_near <- abs(factors / stats::median(factors) - 1) <= 0.01 + 2 * error
  if (length(rows) > 0 && mean(is_near) >= 0.95) {
    c(stats::median(factors * (1 - error)), stats::median(factors * (1 + error)))
  }
}
