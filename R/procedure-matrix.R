# The procedures behind `discover_matrix()`.

relabelled_procedure <- function(rule) {
  new_procedure(
    "thresholds calibrated by relabelling",
    input = "score",
    baseline = NULL,
    parameters = function(fit) list(parameters = c(rule$slope, rule$levels, rule$losses)),
    assumption = "samples that are exchangeable",
    premise = relabelling_premise,
    caveats = relabelling_caveats,
    columns = feature_columns,
    evidence = score_evidence,
    line = function(fit, ranks) -log10(calibrated_level(fit) * core_threshold_shape(ranks)),
    certifies_unions = TRUE,
    has_adjusted_values = TRUE
  )
}

model_procedure <- function(rule) {
  new_procedure(
    "closed BY on limma's p-values",
    input = "p",
    # BY's list has no guarantee after a filter, so it is no fair comparison.
    baseline = if (!rule$is_gated) "BY",
    prepare = function(problem) replace(problem, "rule", "by"),
    premise = model_premise,
    caveats = model_caveats,
    columns = feature_columns,
    line = function(fit, ranks) baseline_line(fit, ranks, "BY"),
    has_adjusted_values = TRUE
  )
}

positive_model_procedure <- function(rule) {
  changes <- list(
    title = "closed BH on limma's p-values",
    baseline = if (!rule$is_gated) "BH",
    # A row that fails the gate has no evidence. With a p-value of 1, a long list could take it.
    positions = function(fit) {
      if (rule$is_gated) fit$passing[!is.na(fit$values[fit$passing])] else tested_positions(fit)
    },
    prepare = function(problem) replace(problem, "rule", "bh"),
    premise = model_premise,
    caveats = model_caveats,
    columns = feature_columns,
    line = function(fit, ranks) baseline_line(fit, ranks, "BH")
  )
  list2env(changes, bh_procedure(rule))
}

# A row that was not tested is no discovery at any level, by either method.
feature_columns <- function(fit, is_rejected) {
  c(ready_columns(fit$features[c("mean", "effect", "statistic")]), list(
    adjusted = function() {
      adjusted <- adjusted_column(fit, is_rejected)
      replace(adjusted, is.na(adjusted), 1)
    },
    rejected = function() is_rejected %in% TRUE,
    log2_fold_change = function() fit$features$log2_fold_change,
    p_value = function() plain_p_values(fit)
  ))
}

calibrated_level <- function(fit) {
  max(fit$rule$levels[fit$rule$losses <= fit$alpha * (1 + tolerance)], 0)
}

# The grid of weighted p-values has an end, where the strongest would all be drawn at one height.
score_evidence <- function(fit) {
  beyond <- pmax(log10(fit$study$least_p) + plain_evidence(fit), 0)
  replace(beyond - log10(unname(fit$values)), which(fit$values == Inf), -Inf)
}

plain_evidence <- function(fit) {
  pmax(-relabelled_p_values(fit, log.p = TRUE) / log(10), 0, na.rm = TRUE)
}

relabelled_p_values <- function(fit, ...) {
  df <- fit$study$df
  f_value <- fit$features$statistic^if (all(is.na(fit$features$effect))) 1 else 2
  stats::pf(f_value, df[1], df[2], lower.tail = FALSE, ...)
}

# The ordinary p-value of each row. One over an e-value is a p-value too.
plain_p_values <- function(fit) {
  values <- unname(fit$values)
  switch(value_name(fit),
    p = values,
    e = pmin(1 / values, 1),
    log_e = pmin(exp(-values), 1),
    score = relabelled_p_values(fit)
  )
}
