# How far a number from a file may be from the one that was computed. This matters most for a
# p-value of 0: one that comes from rounding or permutations would be taken for certainty.

# A message if the p-values that were `found` have zeros from rounding or permutations, and those
# could change a result at `alpha`. Otherwise NULL.
doubt_about_zeros <- function(found, label, alpha, family_size) {
  if (length(found$values) - found$missing < enough_to_judge_scale || found$lowest > 0) {
    return(NULL)
  }
  positive <- found$values[which(found$values > 0, useNames = FALSE)]
  # Below BY's first step, every p-value counts as 0 does.
  first_step <- alpha / (family_size * harmonic_number(family_size))
  if (min(positive, 1) <= first_step) {
    return(NULL)
  }
  distinct <- safe_sort(unique(positive))
  if (keeps_leading_digits(distinct)) {
    return(NULL)
  }
  decimals <- count_decimals(distinct)
  step <- grid_step(distinct)
  permutations <- "For b of B permutations, use (b + 1) / (B + 1)."
  if (isTRUE(0.5 / 10^decimals > first_step)) {
    paste0(
      "`", label, "` has only ", decimals, " decimals, so its zeros may be as large as ",
      format(0.5 / 10^decimals), ". Use the unrounded p-values, or replace each 0 by that number. ",
      permutations
    )
  } else if (isTRUE(step > 2 * first_step)) {
    count <- whole(round(1 / step))
    paste0(
      "`", label, "` has zeros among multiples of 1 / ", count, ", as from about that many ",
      "permutations. Such a 0 is no valid p-value. ", permutations, " That is `(p * ", count,
      " + 1) / (", count, " + 1)`."
    )
  }
}

# Whether the values were rounded to significant digits, and not to decimals. That makes no zeros,
# and shows in small values having more decimals than large ones.
keeps_leading_digits <- function(distinct) {
  large <- spread_out(distinct[distinct >= 0.1], 200)
  length(large) >= 10 && max(significant_digits(large)) <= 4 &&
    min(rounding_error(utils::head(distinct, 20))) < min(rounding_error(large)) / 2
}

count_decimals <- function(distinct) {
  has_decimals <- function(digits) all(abs(round(distinct, digits) / distinct - 1) < 1e-12)
  if (length(distinct) >= 20) Find(has_decimals, 2:8)
}

# The largest number that the smallest values, written to five digits or more, are multiples of.
grid_step <- function(distinct) {
  smallest <- utils::head(distinct, 20)
  is_step <- function(step) {
    counts <- smallest / step
    counts <- counts[counts < 1000]
    length(counts) >= 8 && all(abs(counts - round(counts)) <= 1e-4 * counts)
  }
  Find(is_step, smallest[1] / 1:500)
}

# Half a unit in the last digit that each positive number has.
rounding_error <- function(x) {
  0.5 * 10^(floor(log10(x)) + 1 - significant_digits(x)) + 1e-11 * x
}

significant_digits <- function(x) {
  nchar(sub("0*e.*", "", sprintf("%.14e", x))) - 1
}

relative_error <- function(x) {
  rounding_error(x) / x
}
