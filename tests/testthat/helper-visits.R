# Studies whose subjects are seen several times. bench/ uses them too.

visit_table <- function(subjects = 16, weeks = 0:7) {
  subject <- rep(seq_len(subjects), each = length(weeks))
  arm <- factor(c("a", "b")[1 + (subject > subjects / 2)])
  data.frame(id = sprintf("s%02d", subject), arm, week = weeks)
}

# Each subject has a level of its own, and noise that follows it from one visit to the next.
serial_noise <- function(rows, samples, correlation = 0.8) {
  values <- noise(rows, nrow(samples))
  for (visit in which(duplicated(samples$id))) {
    values[, visit] <- correlation * values[, visit - 1] + sqrt(1 - correlation^2) * values[, visit]
  }
  subject <- match(samples$id, unique(samples$id))
  values + noise(rows, max(subject))[, subject]
}

# The `real` share of the rows rise in the second arm.
visit_study <- function(samples = visit_table(), rows = 200, real = 0, correlation = 0.8) {
  is_real <- seq_len(rows) <= real * rows
  rise <- outer(0.6 * is_real, samples$week * (samples$arm == "b"))
  hazard(serial_noise(rows, samples, correlation) + rise, samples, is_real)
}

trend <- function(study, ...) ask(study, ~ week + (1 | id), ...)

arms_over_time <- function(study, ...) ask(study, ~ arm * week + (1 | id), ...)

# Subjects as blocks, whose visits count as independent.
without_numbers <- function(analyse) {
  function(study) with_replaced("choose_numbers", function(...) NULL, analyse(study))
}

# A batch that moves every row. Each sample is in the second with a chance that is `first` at the
# first visit, and 1 - `first` at the last.
batch_study <- function(first = 0.1, correlation = 0.5) {
  study <- visit_study(visit_table(24, 0:3), correlation = correlation)
  is_second <- runif(96) < first + (1 - 2 * first) * study$samples$week / 3
  study$samples$batch <- c("x", "y")[1 + is_second]
  study$x <- study$x + outer(rnorm(200, sd = 2), is_second)
  study
}

batch_trend <- function(study) ask(study, ~ batch + week + (1 | id))

always_subtracting <- function(study) with_replaced("most_shared_error", Inf, batch_trend(study))

# Both arms rise until week 3 and then level off alike, but are seen only in the visits that are
# `kept`.
curved_study <- function(samples, kept) {
  study <- visit_study(samples[kept, ])
  study$x <- study$x + outer(rnorm(200, sd = 2), pmin(study$samples$week, 3))
  study
}

# The second arm is followed for half as long.
short_arm_study <- function() {
  samples <- visit_table()
  curved_study(samples, samples$arm == "a" | samples$week <= 3)
}

# Two fifths of the first arm leave early, so both arms have the same median last visit.
dropout_study <- function() {
  samples <- visit_table(80, c(0, 3, 6, 9, 12))
  curved_study(samples, samples$id > "s16" | samples$week <= 6)
}

# The arms have the same first, last and mean week.
two_schedules_study <- function(first = c(0, 12), second = c(0, 3, 6, 9, 12)) {
  samples <- visit_table(40, 0:12)
  weeks <- samples$week
  curved_study(samples, ifelse(samples$arm == "a", weeks %in% first, weeks %in% second))
}

at_weeks <- function(study, weeks) {
  kept <- study$samples$week %in% weeks
  hazard(study$x[, kept], study$samples[kept, ], study$is_real)
}

until <- function(study, week) at_weeks(study, 0:week)

as_plain_term <- function(study) ask(study, ~ id + arm * week)

# Counts whose logs have these `means`, in samples of these `depths`.
visit_counts <- function(samples, means, depths = 1, is_real = logical(nrow(means))) {
  logs <- means + 0.2 * serial_noise(nrow(means), samples)
  expected <- exp(logs) * rep(depths, each = nrow(means))
  hazard(matrix(rpois(length(logs), expected), nrow(means)), samples, is_real)
}

# The last visit is a tenth as deep, in these `arms`.
shallow_visit_study <- function(arms = "b") {
  samples <- visit_table(40, 0:2)
  depths <- ifelse(samples$week == 2 & samples$arm %in% arms, 0.1, 1)
  visit_counts(samples, matrix(rnorm(600, 1.5, 1.5), 600, 120), depths)
}

# In a fifth of the rows, the arms' baselines differ `fold`-fold and both arms change as much. There
# is no interaction, but for a twentieth of the rows if there is any `real`.
baseline_study <- function(level = 3, fold = 4, real = 0) {
  samples <- visit_table(40, 0:1)
  is_moved <- seq_len(600) > 480
  is_real <- seq_len(600) <= real * 600
  means <- ifelse(is_moved, rnorm(600, level, 0.3), rnorm(600, 4)) +
    outer(log(fold) * is_moved, (samples$arm == "b") + samples$week - 1) +
    outer(is_real, (samples$arm == "b") * samples$week)
  visit_counts(samples, means, is_real = is_real)
}

faint_study <- function(real = 0) baseline_study(0.5, 8, real)

# One late visit, and counts that now and then drop out.
skewed_study <- function(weeks = c(0, 1, 2, 4, 24), dropout = 0.1) {
  samples <- visit_table(40, weeks)
  study <- visit_counts(samples, matrix(runif(1000, 3, 6), 1000, nrow(samples)))
  replace(study, "x", list(study$x * (runif(length(study$x)) > dropout)))
}

# Clusters that are all alike, with these numbers of `cells` in each of 12 donors. Their sums are
# the columns, each with some noise of its own.
cluster_study <- function(cells = rep(30, 12), rows = 400) {
  samples <- expand.grid(cluster = letters[seq_along(cells)], donor = paste0("d", 1:12))
  logs <- rnorm(rows, -1, 1.5) + noise(rows, 12, 0.3)[, samples$donor] +
    noise(rows, nrow(samples)) * runif(rows, 0, 2)
  hazard(matrix(rpois(length(logs), exp(logs) * rep(cells, each = rows)), rows), samples)
}

markers <- function(study, level = "a", ...) {
  kept <- function(contrasts) contrasts[level]
  original <- closedebh:::keyword_contrasts
  with_replaced("keyword_contrasts", function(...) kept(original(...)), {
    ask(study, ~ cluster + (1 | donor), contrast = "rest", ...)[[level]]
  })
}

summed_rest <- function(study, ...) {
  study$samples$cluster <- factor(study$samples$cluster == "a")
  ask(study, ~ cluster + (1 | donor), ...)
}

# Skewed values, as those of tumours are: now and then a row is far higher in one sample.
odd_sample_study <- function(sizes = c(3, 40), rows = 500) {
  hazard(exp(noise(rows, sum(sizes))), group_table(sizes))
}
