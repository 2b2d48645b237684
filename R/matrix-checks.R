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
