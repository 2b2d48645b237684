# The steps of an analysis, in the words of a methods section. The result keeps them.

# The `text` of the steps, and the keys of the `papers` that it cites.
method_steps <- function(measured, features, samples, plan, evidence, settings) {
  is_relabelled <- plan$method == "relabel"
  text <- c(
    if (!is.null(samples$written)) paste0("The design was ", samples$written, "."),
    describe_subjects(plan), paste("We", describe_comparison(plan)),
    describe_values(measured, features, settings$seed), scale_step(measured, plan),
    if (is_relabelled) {
      relabelling_steps(measured, plan, evidence$calibration, settings)
    } else {
      model_steps(measured, plan, settings)
    }
  )
  papers <- c(
    if (identical(measured$factors$source, "the median of ratios")) "ratios",
    if (is_relabelled) "permutations" else c("limma", if (uses_voom(measured, plan)) "voom"),
    if (!is_relabelled && settings$is_positive) "closed_bh" else c("closure", "closed_ebh")
  )
  list(text = text, papers = papers)
}

uses_voom <- function(measured, plan) {
  plan$method == "model" && measured$scaled$scale == "counts"
}

scale_step <- function(measured, plan) {
  merged <- switch(measured$columns$scale,
    counts = "summed", log = "averaged", intensity = "averaged on the log scale"
  )
  added <- if (is.null(plan$units$visits)) measured$columns$added_count else number_added_count
  c(
    if (anyDuplicated(plan$units$pools) > 0) paste0("Merged columns were ", merged, "."),
    if (isFALSE(measured$factors$is_unanchored)) {
      paste(
        "The size factors were computed again from the third of the features nearest to the",
        "commonest effect."
      )
    },
    if (measured$columns$scale == "counts" && !uses_voom(measured, plan)) {
      paste0("Counts were analysed as log2(normalised count + ", added, ").")
    }
  )
}

relabelling_steps <- function(measured, plan, calibration, settings) {
  weights <- settings$weights
  weight <- if (is.list(weights)) {
    paste0("a weight from its own score (weights_normalized(), gamma = ", weights$gamma, ")")
  } else if (is.null(weights)) {
    NULL
  } else if (measured$columns$scale == "counts") {
    "the weight (m / (m + 20))^2, where m is its mean normalised count"
  } else {
    power <- format(spread_power(plan$design), digits = 3)
    paste("a weight: its sum of squares (after any blocks and covariates) to the power", power)
  }
  draws <- if (isTRUE(plan$units$visits$is_mirrored)) {
    paste0("flips of the signs of the subjects' ", plan$units$visits$kind, "s")
  } else {
    paste0(
      "relabellings of the ", if (is.null(plan$units$visits)) "samples" else "subjects",
      if (max(plan$design$blocks) > 1) " within blocks"
    )
  }
  c(
    paste0(
      "Each feature was ranked by the p-value of its ", test_name(plan$design),
      if (is.null(weight)) ", without weights" else paste(", divided by", weight), "."
    ),
    if (!settings$equal_variances) {
      "The observed t took the larger of the pooled and Welch standard errors."
    },
    paste0(
      "The threshold was calibrated on ", if (calibration$are_all) "all ", whole(calibration$draws),
      if (!calibration$are_all) " random", " ", draws,
      if (!calibration$are_all) paste0(" (seed ", whole(settings$seed), ")"),
      ", by the package's own procedure, which builds on Hemerik and Goeman (2018), Xu et al. ",
      "(2025) and Sun and Wang (2026)."
    )
  )
}

test_name <- function(design) {
  if (design$has_effect) "two-sided t test" else "F test"
}

model_steps <- function(measured, plan, settings) {
  are_counts <- measured$columns$scale == "counts"
  c(
    paste0(
      "Each feature", if (are_counts) " with a mean count of at least 1", " got a moderated ",
      test_name(plan$design), " from limma ", getNamespaceVersion("limma"),
      " (Ritchie et al., 2015)",
      if (uses_voom(measured, plan)) ", with the weights of voom (Law et al., 2014)",
      if (are_counts && !is.null(plan$units$visits)) ", with a trend on the mean count", "."
    ),
    if (settings$is_positive) {
      "The p-values went into closed BH (Goeman, 2026)."
    } else {
      "The p-values went into closed BY (Xu et al., 2025; Sun and Wang, 2026)."
    }
  )
}
