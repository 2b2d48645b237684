# The method that relabels the samples. docs/relabelling.md has its definition and proof.

# Both methods give each row's `values` and `features`, the `rule` for them, and some `facts`.
analyse_by_relabelling <- function(data, study, fits, gate, settings) {
  weights <- settings$weights
  if (data$scale == "log" && identical(weights, "auto")) {
    warn_about_spreads(fits, data$survey)
  }
  penalties <- if (!settings$equal_variances) pmax(fits$welch_ratios, 1)
  found <- core_calibration(study, settings$control, list(
    alpha = settings$alpha, draws = settings$draws, seed = settings$seed, gate = gate,
    log2_weights = row_weights(weights, fits, data, study), penalties = as.double(penalties)
  ))
  features <- relabelled_features(fits, study, gate, penalties %||% 1)
  # Raising an observed value after the calibration keeps the guarantee.
  is_out <- is.nan(fits$coefficients) & study$design$has_effect
  if (!is.null(gate)) {
    is_out <- !passes_gate(features$log2_fold_change, gate)
    if (!is.null(penalties)) {
      is_out <- is_out | !passes_gate(fold_changes(features$effect / penalties, fits, study), gate)
    }
  }
  evidence <- stats::setNames(in_all_rows(fits$unexplained, data), data$ids$labels)
  list(
    values = replace(found$scores, is_out, Inf), features = features,
    rule = c(list(name = "relabelled"), found[c("levels", "losses", "slope")]),
    facts = found["least_p"], draws = found[c("draws", "are_all")],
    scores_matched_by = check_pairing(weights, evidence)
  )
}

# As logs to base 2. An automatic weight uses its own row alone, and not the trait.
row_weights <- function(weights, fits, data, study) {
  logs <- if (is.null(weights)) {
    numeric(length(fits$spreads))
  } else if (is.list(weights)) {
    rows <- stats::setNames(in_all_rows(numeric(length(fits$spreads)), data), data$ids$labels)
    log2(score_weights(fitted_rule(weights, new_fit(extent(rows), 0.5))))
  } else if (!is.null(study$offset)) {
    -2 * log2(1 + 20 / fits$means)
  } else {
    2 * min(1.5, 0.3 + 10 / study$design$df) * log2(fits$spreads)
  }
  logs[fits$spreads == 0] <- NA
  # Whole doublings change no result, and keep the weighted p-values near the plain ones in any
  # units.
  logs - round(quick_median(present(logs)))
}

relabelled_features <- function(fits, study, gate, penalties) {
  design <- study$design
  contrasts <- ncol(design$contrasts)
  explained <- rowSums(matrix(fits$correlations^2, ncol = contrasts))
  statistic <- explained / contrasts / (fits$unexplained / design$df)
  effect <- rep(NA_real_, length(statistic))
  if (design$has_effect) {
    effect <- without_nan(fits$coefficients) / drop(design$triangle) / design$unit
    effect <- if (is.null(study$offset)) at_edge(effect, gate) else effect
    statistic <- sign(effect) * sqrt(statistic) / penalties
  }
  list(
    mean = without_nan(fits$means), effect = effect, statistic = without_nan(statistic),
    log2_fold_change = at_edge(fold_changes(effect, fits, study), gate)
  )
}
