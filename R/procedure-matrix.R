# The two procedures behind `discover_matrix()`, and what they say of their results.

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

model_premise <- function(fit) {
  is_gated_bh <- fit$rule$name == "positive_model" && fit$rule$is_gated
  paste(collapse = " ", c(
    table_premise(fit, "limma's"),
    if (is_gated_bh) {
      "Rows that fail the gate count as no evidence, which is proven only for independent rows."
    },
    design_premises(fit$study)
  ))
}

design_premises <- function(study) {
  c(
    if (study$has_covariates && length(study$plan$covariates) > 0) {
      "No covariate may be computed from the matrix itself, as its principal components are."
    },
    if (!is.null(study$may_be_visits)) {
      paste(
        if (study$may_be_visits == "subjects") "It takes a subject's" else "It takes a block's",
        "samples as exchangeable, which visits over time are not. For those, test a `contrast` of",
        "visits or a slope, with `(1 | subject)` in the formula."
      )
    }
  )
}

# A row that was not tested is no discovery at any level, by either method.
feature_columns <- function(fit, is_rejected) {
  adjusted <- unname(adjusted_values(fit))
  c(fit$features[c("mean", "effect", "statistic")], list(
    adjusted = replace(adjusted, is.na(adjusted), 1), rejected = is_rejected %in% TRUE,
    log2_fold_change = fit$features$log2_fold_change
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
  df <- fit$study$df
  f_value <- fit$features$statistic^if (all(is.na(fit$features$effect))) 1 else 2
  log_p <- stats::pf(f_value, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  pmax(-log_p / log(10), 0, na.rm = TRUE)
}

relabelling_premise <- function(fit) {
  study <- fit$study
  numbers <- paste0("the subjects' ", study$number, "s")
  paste0(
    "that for the features with no effect, ",
    if (isTRUE(study$is_mirrored)) {
      paste(numbers, "are independent, and symmetric about 0")
    } else {
      paste0(
        if (is.null(study$number)) "the samples" else numbers, " are exchangeable",
        if (study$blocks > 1) " within each block"
      )
    },
    if (study$has_covariates) " after the covariates",
    if (!is.null(study$size_factors)) " once normalised", ". Features may depend on each ",
    "other in any way, and no p-value has to be right.",
    if (isTRUE(study$are_factors_estimated)) {
      " With estimated size factors, this is checked by simulation and not proven."
    },
    paste(sprintf(" %s", design_premises(study)), collapse = "")
  )
}

relabelling_caveats <- function(fit) {
  study <- fit$study
  c(
    if (study$has_covariates) "With covariates the guarantee is approximate.",
    pairing_caveat(fit),
    if (study$filled > 0) {
      paste(
        counted(study$filled, "missing value was", "missing values were"), "filled with the mean",
        "of its row and block for the test; effects come from the other values. That is safe if",
        "being missing does not depend on the trait, but many gaps cost discoveries."
      )
    },
    study_caveats(study)
  )
}

model_caveats <- function(fit) {
  study <- fit$study
  untested <- length(fit$values) - fit$tested - study$uncompared - study$left_out
  c(
    if (study$df[2] <= 4) {
      "With so few samples the model's p-values are approximate, and the FDR can exceed alpha."
    },
    if (untested > 0) {
      paste(collapse = " ", c(
        counted(untested, "row was", "rows were"), "not tested, for being constant or having",
        if (study$scale == "counts" && study$filled > 0) "a missing count or",
        if (study$scale == "counts") "too few reads (a mean below 1)." else "too few values."
      ))
    },
    if (study$filled > 0 && study$scale != "counts") {
      paste(
        counted(study$filled, "missing value was", "missing values were"), "left out. That is safe",
        "if being missing does not depend on the trait, but many gaps cost discoveries."
      )
    },
    study_caveats(study)
  )
}

study_caveats <- function(study) {
  c(
    if (study$is_unanchored) {
      paste(
        "There are too few rows to tell changes that go one way from differences in depth. Give",
        "`size_factors` from control genes or from the whole study."
      )
    },
    if (study$uncompared > 0) {
      paste(
        counted(study$uncompared, "row has", "rows have"), "values in one group only, or in no",
        "block with both, and so no test. They may be worth a look: their `effect` is NA and their",
        "`mean` is not."
      )
    },
    if (isTRUE(study$missed_visits > 0)) {
      paste(
        "Where a value is missing, a slope uses the subject's other visits; with no two left, or",
        "for a change or contrast, the subject's number is missing. That is safe if being missing",
        "does not depend on the trait."
      )
    },
    if (isTRUE(study$faint > 0)) {
      paste(
        counted(study$faint, "row has", "rows have"), "a mean count below 2 in some cell, where",
        "two like changes can seem to differ, and cannot be listed. To test those, compare two",
        "cells with `contrast`, such as two arms at one visit."
      )
    },
    if (study$left_out > 0) {
      paste(counted(study$left_out, "row"), "of reads that belong to no gene went untested.")
    }
  )
}

# The ordinary p-value of each row. One over an e-value is a p-value too.
plain_p_values <- function(fit) {
  values <- unname(fit$values)
  switch(value_name(fit),
    p = values,
    e = pmin(1 / values, 1),
    log_e = pmin(exp(-values), 1),
    score = replace(10^-plain_evidence(fit), is.na(fit$features$statistic), NA)
  )
}
