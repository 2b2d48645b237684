# The procedure behind `discover_matrix()`, and what its results say of their study.

relabelled_procedure <- function(rule) {
  new_procedure(
    "thresholds calibrated by relabelling",
    input = "score",
    baseline = NULL,
    parameters = function(fit) list(parameters = c(rule$slope, rule$levels, rule$losses)),
    assumption = "samples that are exchangeable",
    premise = relabelling_premise,
    caveats = relabelling_caveats,
    columns = function(fit) c(fit$features, list(adjusted = unname(adjusted_values(fit)))),
    evidence = score_evidence,
    line = function(fit, ranks) -log10(calibrated_level(fit) * ranks * (ranks + 3) / (ranks + 30)),
    has_adjusted_values = TRUE
  )
}

calibrated_level <- function(fit) {
  max(fit$rule$levels[fit$rule$losses <= fit$alpha * (1 + tolerance)], 0)
}

# The grid of scores has an end, where the strongest would all be drawn at one height.
score_evidence <- function(fit) {
  df <- fit$study$df
  f_value <- if (anyNA(fit$features$effect)) fit$features$statistic else fit$features$statistic^2
  log_p <- stats::pf(f_value, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  beyond <- pmax(log10(fit$study$least_p) - log_p / log(10), 0, na.rm = TRUE)
  beyond - log10(unname(fit$values))
}

relabelling_premise <- function(fit) {
  study <- fit$study
  paste0(
    "that for the features with no effect, the samples are exchangeable",
    if (study$blocks > 1) " within each block", if (study$has_covariates) " after the covariates",
    if (!is.null(study$size_factors)) " once normalised", ". Features may depend on each ",
    "other in any way, and no p-value has to be right."
  )
}

relabelling_caveats <- function(fit) {
  study <- fit$study
  c(
    if (study$has_covariates) "With covariates the guarantee is approximate.",
    pairing_caveat(fit),
    if (study$is_unanchored) {
      paste(
        "There are too few rows to tell changes that go one way from differences in depth. Give",
        "`size_factors` from control genes or from the whole study."
      )
    },
    if (study$filled > 0) {
      paste(
        counted(study$filled, "missing value (NA) was", "missing values (NA) were"), "filled with",
        "the mean of its row and block. That is safe if being missing does not depend on the trait."
      )
    }
  )
}
