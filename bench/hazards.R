# The FDR at alpha = 0.05 where an obvious analysis loses it, and with what the package does
# instead.

options(closedebh.threads = 1)
gated <- function(...) function(study) ask(study, min_effect = 1, ...)
unthinned <- function(analyse) function(study) without_thinning(analyse(study))
intensities <- function(method, ...) {
  function(study) ask(study, scale = "intensity", method = method, ...)
}
complete <- function(...) function(study) intensities(...)(without_gaps(study))
gated_salmon <- function(study) ask(study, x = study$salmon, min_effect = 1)
threefold <- function() shallow_study(c(14, 6), 3, depth = -0.7)

two_by_two <- function(study) ask(study, ~ arm * week)
uneven <- function(kind) {
  analyse <- function(study) run_study(study, draws = 200)
  list(function() uneven_design_study(kind, 30), unthinned(analyse), analyse)
}

# The study, the analysis that fails, and the one that is used or advised.
hazards <- list(
  "depth differs tenfold" = list(shallow_study, unthinned(ask), ask),
  "the same, twofold gate" = list(shallow_study, unthinned(gated()), gated()),
  "depth differs threefold, gate towards the deeper" = list(
    threefold, unthinned(gated(direction = "up")), gated(direction = "up")
  ),
  "depth differs 1.4-fold, the same gate" = list(
    function() shallow_study(ratio = 1.4, depth = -0.7), NULL, gated(direction = "up")
  ),
  "unequal variances, gate" = list(
    uneven_study, gate_without_welch, gated(equal_variances = FALSE)
  ),
  "a quieter third group" = list(
    quiet_third_study, borrowing_contrast,
    function(study) ask(study, contrast = c("group", "b", "a"))
  ),
  "ten cells of each donor" = list(cell_study, ask, by_donor),
  "an uneven mix of tissues" = list(
    mixed_tissue_study, by_donor, function(study) by_donor(study, by = "tissue")$gut
  ),
  "six samples a subject against one" = list(unequal_subjects_study, by_donor, one_of_each),
  "a detection limit, the model" = list(detection_study, intensities("model"), complete("model")),
  "a detection limit, relabelling with a gate" = list(
    detection_study, intensities("relabel", min_effect = 1), complete("relabel", min_effect = 1)
  ),
  "a detection limit, relabelling 50 + 50" = list(
    function() detection_study(size = 50), intensities("relabel"), complete("relabel")
  ),
  "lengths change, 6 + 6" = list(isoform_study, ask, function(study) ask(study, x = study$salmon)),
  "lengths change, 3 + 3" = list(
    function() isoform_study(3), ask, function(study) ask(study, x = study$salmon)
  ),
  "lengths change, low counts, 20 + 20, gate" = list(
    function() isoform_study(20, 1000, 2.5), unthinned(gated_salmon), gated_salmon
  ),
  "one hidden factor, 2 + 2" = list(tiny_study, ask, NULL),
  "one hidden factor, 3 + 3" = list(function() tiny_study(3), ask, NULL),
  "one hidden factor, 4 pairs" = list(function() tiny_study(4), paired, NULL),
  "one hidden factor, 9 pairs" = list(function() tiny_study(9), NULL, paired)
)

# These studies are larger, and get fewer runs.
larger_hazards <- list(
  "depth tenfold, 5 + 35" = list(
    function() shallow_study(c(5, 35), depth = 2), unthinned(ask), ask
  ),
  "depth 30-fold, pairs" = uneven("pairs"),
  "depth 30-fold, three groups" = uneven("three groups"),
  "depth 30-fold, a number" = uneven("a number"),
  "replicates within pairs" = list(
    specimen_study, paired, function(study) ask(study, ~ group + (1 | pair))
  ),
  "a trend" = list(visit_study, without_numbers(trend), trend),
  "its interaction with the arm" = list(
    visit_study, without_numbers(arms_over_time), arms_over_time
  ),
  "the same, with the subject as a plain term" = list(visit_study, as_plain_term, arms_over_time),
  "all visits as a factor" = list(
    visit_study, function(study) ask(study, ~ factor(week) + (1 | id)),
    function(study) ask(study, ~ week + (1 | id), contrast = "week7 - (week0 + week1) / 2")
  ),
  "a batch that goes with time, dropped" = list(batch_study, trend, batch_trend),
  "the same, subtracted" = list(function() batch_study(0, 0), always_subtracting, batch_trend),
  "a shorter arm" = list(
    short_arm_study, arms_over_time, function(study) arms_over_time(until(study, 3))
  ),
  "dropouts in one arm" = list(
    dropout_study, arms_over_time, function(study) arms_over_time(until(study, 6))
  ),
  "other visits in between" = list(
    two_schedules_study, arms_over_time, function(study) arms_over_time(at_weeks(study, c(0, 12)))
  ),
  "a shallow last visit in one arm" = list(
    shallow_visit_study, unthinned(arms_over_time), arms_over_time
  ),
  "baselines differ" = list(
    baseline_study, replacing("number_added_count", 5, arms_over_time), arms_over_time
  ),
  "the same, low counts" = list(
    faint_study, replacing("least_cell_count", 0, arms_over_time), arms_over_time
  ),
  "the same, between subjects" = list(
    faint_study, replacing("least_cell_count", 0, two_by_two), two_by_two
  ),
  "skewed slopes" = list(skewed_study, trend, function(study) ask(study, ~ rank(week) + (1 | id))),
  "a cluster against the rest" = list(cluster_study, summed_rest, markers)
)

hazard_rows <- function(hazards, runs) {
  rates <- parallel::mclapply(hazards, mc.cores = 2, function(one) {
    lapply(one[2:3], function(run) if (!is.null(run)) simulated_rates(one[[1]], runs, run))
  })
  cell <- function(rate) {
    if (is.null(rate)) "" else sprintf("%.3f (%.3f)", rate[["fdr"]], rate[["se"]])
  }
  Map(function(label, pair) {
    if (!is.null(pair[[2]])) {
      check_targets(paste("FDR:", label), pair[[2]][["fdr"]], 0.05)
    }
    c(study = label, without = cell(pair[[1]]), with = cell(pair[[2]]))
  }, names(rates), rates)
}
print_table("Hazards", hazard_rows(hazards, 200))
print_table("Time courses, contrasts and other designs", hazard_rows(larger_hazards, 50))

# Real repeated samples: the second column of their table is the trait, and the third the subject.
for (path in grep("-proportions", files, value = TRUE)) {
  x <- read.delim(path)
  samples <- setNames(read_samples(path)[1:3], c("sample", "group", "donor"))
  firsts <- samples[!duplicated(samples$donor), ]
  finds_any <- simplify2array(parallel::mclapply(1:200, mc.cores = 2, function(seed) {
    set.seed(seed)
    samples$group <- sample(firsts$group)[match(samples$donor, firsts$donor)]
    vapply(c(~group, ~ group + (1 | donor)), function(formula) {
      found(suppressWarnings(discover_matrix(x, formula, samples = samples, draws = 2000))) > 0
    }, NA)
  }))
  check_targets(
    paste("% of shuffles that find any,", study_name(path)), mean(100 * finds_any[2, ]), 5
  )
  counts <- setNames(paste(rowSums(finds_any), "of 200"), c("without the subject", "with it"))
  print_table(
    "Runs that find any, with labels shuffled among subjects",
    list(c(study = study_name(path), counts))
  )
}
options(closedebh.threads = NULL)
