# What the procedures behind `discover_matrix()` assume, and what a reader should be told.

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

model_premise <- function(fit) {
  is_gated_bh <- fit$rule$name == "positive_model" && fit$rule$is_gated
  paste(collapse = " ", c(
    p_value_premise(fit$rule$name == "positive_model", "limma's"),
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
    if (study$df[2] <= 4 || isTRUE(study$is_weak)) {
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
