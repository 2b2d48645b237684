# Signs in a matrix that the guarantee may not hold, or that discoveries are being lost.

check_measurements <- function(measured, features, samples, plan, settings) {
  if (!is.null(measured$thinning) && is.null(measured$thinning$rows)) {
    warn_about_depth(measured$thinning)
  }
  if (length(samples$size_factors) > 0) {
    warn_about_given_factors(measured$columns, measured$survey, settings$control)
  }
  warn_about_filter(measured$fits$unexplained, plan$design)
  warn_about_gaps(gap_trends(measured, plan))
  if (is.null(plan$units$subjects)) {
    warn_about_replicates(measured, features, samples, plan, settings$control)
  }
  if (measured$columns$scale == "log") {
    warn_about_floors(measured, settings$control)
    warn_about_closed_gate(measured, settings$gate)
  }
  if (isTRUE(plan$units$visits$is_mirrored)) {
    warn_about_skew(measured, plan$units$visits)
  }
  is_weighted <- plan$method == "relabel" && identical(settings$weights, "auto")
  if (is_weighted && measured$columns$scale == "log") {
    warn_about_spreads(measured$fits$spreads, measured$means, measured$survey)
  }
}

# No log reaches the hundreds, and real counts have small values between their zeros and the rest.
warn_about_guessed_scale <- function(scale, survey) {
  lowest <- min(survey$lowest)
  highest <- max(survey$highest)
  least_seen <- min(survey$lowest_positive)
  has_gaps <- any(survey$missing > 0)
  doubt <- if (scale == "log" && highest > 100) {
    paste0(
      "logs", if (lowest < 0) paste0(", as it has a negative value (", format(lowest), ")"),
      ", but it reaches ", format(highest, digits = 3), ". Logs are not normalised, so brighter ",
      "samples would make every row differ."
    )
  } else if (scale == "counts" && has_gaps && lowest > 0 && (lowest >= 100 || !survey$are_whole)) {
    "counts, but it has missing values and no zeros."
  } else if (scale == "counts" && all(lowest == 0, least_seen >= 100, least_seen < Inf)) {
    paste0(
      "counts, but it has zeros and nothing else below ", format(least_seen, digits = 3),
      ". Such zeros usually mean \"not seen\"."
    )
  }
  if (!is.null(doubt)) {
    warn(
      "scale", "`x` was taken as ", doubt, " For intensities, use `scale = \"intensity\"`. If ",
      "the guess is right, say so with `scale = \"", scale, "\"`."
    )
  }
}

warn_about_depth <- function(thinning) {
  if (thinning$is_wanted || thinning$ratio > depth_limits[["warned"]]) {
    advice <- if (thinning$is_wanted) {
      paste(
        "The deeper samples are thinned for you, but only if `x` holds reads. Round estimated",
        "counts, and never TPM."
      )
    } else {
      paste0(
        "The model thins nothing. Keep only the rows with a mean count of at least ",
        whole(ceiling(thinning$limit)), ", or downsample the deeper samples."
      )
    }
    warn(
      "depth", "Sequencing depth differs ", format(thinning$ratio, digits = 2), "-fold with the ",
      "trait. Low counts then differ in their zeros and their spread even for genes that do not ",
      "change, and such genes can be found. ", advice
    )
  }
}

# How the share of gaps goes with the trait, and for visits also with the subjects' arms.
gap_trends <- function(measured, plan) {
  rows <- max(sum(!is.nan(measured$fits$coefficients)), 1)
  visits <- plan$units$visits
  if (is.null(visits)) {
    return(list(trend_of(measured$fits$gaps / rows, plan$design)))
  }
  shares <- measured$gaps / length(measured$means)
  c(
    list(trend_of(shares, plan$column_design)),
    if (!visits$is_mirrored) list(trend_of(c(tapply(shares, visits$subjects, mean)), plan$design))
  )
}

# Below a detection limit the fainter group keeps only its highest values, which no method undoes.
warn_about_gaps <- function(trends) {
  trend <- Find(function(trend) isTRUE(trend$gap > 0.02 && trend$p < 0.01), trends)
  if (!is.null(trend)) {
    warn(
      "gaps", "The share of missing values differs with the trait, by ",
      percent(round(trend$gap, 2)), " of the rows. Where low values go missing, rows that do not ",
      "change are then found, and the guarantee does not hold. Check whether one group had less ",
      "material, and keep only the rows without gaps."
    )
  }
}

# In logs of counts per million, as from voom, a count of 0 has a value that follows the depth.
warn_about_floors <- function(measured, control) {
  stored <- measured$columns$stored
  lowest <- measured$survey$lowest
  trend <- trend_of(lowest / unit_of(lowest), measured$columns$design)
  gap <- trend$gap * unit_of(lowest)
  if (!isTRUE(gap > log2(1.5) || (gap > log2(1.1) && trend$p < 0.01))) {
    return(invisible())
  }
  shallowest <- which.max(lowest)
  values <- core_pool(some_columns(stored, shallowest), 1L, "log", control)$values
  if (sum(values == lowest[shallowest], na.rm = TRUE) >= max(10, stored$rows / 50)) {
    warn(
      "depth", "Many rows of `x` lie at their sample's lowest value, and that value differs with ",
      "the trait, as in logs of unfiltered counts when one group is deeper. Such rows are then ",
      "found for the depth alone. Pass the counts themselves."
    )
  }
}

warn_about_closed_gate <- function(measured, gate) {
  if (are_shares(measured) && isTRUE(gate$min_effect >= 1)) {
    warn(
      "gate", "The values of `x` lie between 0 and 1, so `min_effect` is a difference and no fold ",
      "change. No two values differ by more than 1. For 20 points in 100, use `min_effect = 0.2`."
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

warn_about_spreads <- function(spreads, means, survey) {
  is_judged <- spreads > 0
  # In log(x + 1), the rows that are nearly all 0 hardly vary, and deserve their small weights.
  is_high <- is_judged & means >= 1
  are_logs <- min(survey$lowest) >= 0 && max(survey$highest) <= 30 && mean(is_high) >= 0.05
  spreads <- spreads[if (are_logs) is_high else is_judged]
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
warn_about_given_factors <- function(scaled, survey, control) {
  if (scaled$stored$rows < 100 || any(survey$highest <= 0 | survey$highest > 1e100)) {
    return(invisible())
  }
  estimated <- estimated_factors(scaled$stored, scaled$design, scaled$scale, control)$values
  shift <- trend_of(log(estimated / scaled$size_factors), scaled$design)
  if (isTRUE(shift$gap > log(1.1) && shift$p < 0.01)) {
    warn(
      "size_factors", "After the `size_factors` given, most rows still differ ",
      format(exp(shift$gap), digits = 2), "-fold with the trait, and will be found. That is right ",
      "if the factors come from spike-ins. If they leave out the depth, as edgeR's `norm.factors` ",
      "do, those discoveries are false."
    )
  }
}
