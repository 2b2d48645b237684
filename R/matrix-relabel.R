# The method that relabels the samples. vignette("relabelling") has its definition and proof.

analyse_by_relabelling <- function(measured, features, gate, settings) {
  scaled <- measured$scaled
  fits <- measured$fits
  weights <- settings$weights
  penalties <- if (!settings$equal_variances) pmax(fits$welch_ratios, 1)
  found <- core_calibration(scaled, settings$control, list(
    alpha = settings$alpha, draws = settings$draws, seed = settings$seed, gate = gate,
    log2_weights = row_weights(weights, measured, features), penalties = as.double(penalties)
  ))
  columns <- relabelled_columns(measured, gate, penalties %||% 1)
  # Raising an observed value after the calibration keeps the guarantee.
  is_out <- is.nan(fits$coefficients) & scaled$design$has_effect
  if (!is.null(gate)) {
    is_out <- !passes_gate(columns$log2_fold_change, gate)
    if (!is.null(penalties)) {
      shrunk <- fold_changes(columns$effect / penalties, fits, scaled)
      is_out <- is_out | !passes_gate(shrunk, gate)
    }
  }
  new_evidence(
    replace(found$scores, is_out | (measured$is_faint %||% FALSE), Inf), columns,
    c(list(name = "relabelled"), found[c("levels", "losses", "slope")]),
    calibration = found[c("draws", "are_all", "least_p")],
    scores_matched_by = check_pairing(weights, with_ids(fits$unexplained, features))
  )
}

# As logs to base 2. An automatic weight uses its own row alone, and not the trait.
row_weights <- function(weights, measured, features) {
  scaled <- measured$scaled
  fits <- measured$fits
  logs <- if (is.null(weights)) {
    numeric(length(fits$spreads))
  } else if (is.list(weights)) {
    rows <- with_ids(numeric(length(fits$spreads)), features)
    log2(score_weights(fitted_rule(weights, new_fit(extent(rows), 0.5))))
  } else if (measured$columns$scale == "counts") {
    -2 * log2(1 + 20 / measured$means)
  } else {
    2 * spread_power(scaled$design) * log2(fits$spreads)
  }
  logs[fits$spreads == 0] <- NA
  # Whole doublings change no result, and keep the weighted p-values near the plain ones in any
  # units.
  logs - round(quick_median(present(logs)))
}

spread_power <- function(design) {
  min(1.5, 0.3 + 10 / design$df)
}

relabelled_columns <- function(measured, gate, penalties) {
  scaled <- measured$scaled
  fits <- measured$fits
  design <- scaled$design
  contrasts <- ncol(design$contrasts)
  explained <- rowSums(matrix(fits$correlations^2, ncol = contrasts))
  statistic <- explained / contrasts / (fits$unexplained / design$df)
  effect <- rep(NA_real_, length(statistic))
  if (design$has_effect) {
    effect <- without_nan(fits$coefficients) / drop(design$triangle) / design$unit
    effect <- if (scaled$scale != "counts") at_edge(effect, gate) else effect
    statistic <- sign(effect) * sqrt(statistic) / penalties
  }
  list(
    mean = without_nan(measured$means), effect = effect, statistic = without_nan(statistic),
    log2_fold_change = at_edge(fold_changes(effect, fits, scaled), gate)
  )
}
