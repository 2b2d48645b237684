# Signs in a matrix that the guarantee may not hold, or that discoveries are being lost.

# Below a detection limit the fainter group keeps only its highest values, which no method undoes.
warn_about_gaps <- function(fits, design) {
  trend <- trend_of(fits$gaps / max(sum(!is.nan(fits$coefficients)), 1), design)
  if (isTRUE(trend$gap > 0.02 && trend$p < 0.01)) {
    warn(
      "gaps", "The share of missing values differs with the trait, by ",
      percent(round(trend$gap, 2)), " of the rows. Where low values go missing, rows that do not ",
      "change are then found, and the guarantee does not hold. Check whether one group had less ",
      "material, and keep only the rows without gaps."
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

warn_about_spreads <- function(fits, survey) {
  is_judged <- fits$spreads > 0
  # In log(x + 1), the rows that are nearly all 0 hardly vary, and deserve their small weights.
  is_high <- is_judged & fits$means >= 1
  are_logs <- min(survey$lowest) >= 0 && max(survey$highest) <= 30 && mean(is_high) >= 0.05
  spreads <- fits$spreads[if (are_logs) is_high else is_judged]
  ends <- stats::quantile(spreads, c(0.1, 0.9), names = FALSE)
  if (length(spreads) >= 10 && ends[2] > 20 * ends[1]) {
    warn(
      "scale", "Some rows of `x` vary ", format(ends[2] / ends[1], digits = 2), " times as much ",
      "as others, as proportions or mixed units do. The automatic weights then favour those rows, ",
      "and most discoveries can be lost. Use `weights = NULL`",
      if (!are_logs && min(survey$lowest) >= 0) ", or take logs of values that are not logs yet",
      "."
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

# Spike-ins can rightly leave most genes shifted, so this is no error.
warn_about_given_factors <- function(study, survey, control) {
  if (study$matrix$rows < 100 || any(survey$highest <= 0 | survey$highest > 1e100)) {
    return(invisible())
  }
  estimated <- estimated_factors(study, control)$size_factors
  shift <- trend_of(log(estimated / study$size_factors), study$design)
  if (isTRUE(shift$gap > log(1.1) && shift$p < 0.01)) {
    warn(
      "size_factors", "After the `size_factors` given, most rows still differ ",
      format(exp(shift$gap), digits = 2), "-fold with the trait, and will be found. That is right ",
      "if the factors come from spike-ins. If they leave out the depth, as edgeR's `norm.factors` ",
      "do, those discoveries are false."
    )
  }
}
