# Studies in which an obvious analysis loses the FDR. Each has its `samples`, and says which rows
# are real. bench/ uses them too.

group_table <- function(sizes, levels = letters[seq_along(sizes)]) {
  data.frame(group = factor(rep(levels, sizes), levels))
}

hazard <- function(x, samples, is_real = logical(nrow(x))) {
  list(x = x, samples = samples, is_real = is_real)
}

noise <- function(rows, columns, sd = 1) {
  matrix(rnorm(rows * columns, sd = rep(sd, each = rows)), rows)
}

# Counts as shallow as pseudobulk, whose second group is sequenced `ratio` times as deeply.
shallow_study <- function(sizes = c(20, 20), ratio = 10, rows = 1000, depth = 0.3) {
  depths <- rep(c(1, ratio), sizes) * exp(rnorm(sum(sizes), 0, 0.15))
  means <- outer(exp(rnorm(rows, depth, 1.5)), depths)
  hazard(matrix(rnbinom(length(means), mu = means, size = 20), rows), group_table(sizes))
}

# The small group varies four times as much, and no mean changes but in a twentieth of the rows.
uneven_study <- function(rows = 400) {
  is_real <- seq_len(rows) <= rows / 20
  x <- noise(rows, 40, rep(c(0.3, 1.2), c(32, 8))) + outer(3 * is_real, rep(0:1, c(32, 8)))
  hazard(x, group_table(c(32, 8)), is_real)
}

# Two groups that are alike, and a third that varies less.
quiet_third_study <- function(rows = 500) {
  hazard(
    noise(rows, 12, rep(c(1, 0.3), c(6, 6))) * exp(rnorm(rows, 0, 0.3)), group_table(c(3, 3, 6))
  )
}

# `cells` of each of 12 donors, whose own means differ at random.
cell_study <- function(cells = rep(10, 12), rows = 200, donor_sd = 0.5) {
  donor <- rep(seq_along(cells), cells)
  x <- noise(rows, length(cells), donor_sd)[, donor] + noise(rows, length(donor))
  hazard(
    x, data.frame(group = c("a", "b")[1 + (donor > length(cells) / 2)], donor = paste0("d", donor))
  )
}

# Tissues that differ, and groups that do not, but one gave more of the second tissue.
mixed_tissue_study <- function(rows = 200) {
  study <- cell_study(rep(8, 12), rows, 0.2)
  second <- rep(1:8, 12) <= ifelse(study$samples$group == "a", 2, 6)
  study$samples$tissue <- c("gut", "skin")[1 + second]
  study$x <- study$x + outer(rnorm(rows, sd = 2), second)
  study
}

# The rows all follow one hidden factor, such as the mix of cells. limma takes
# the rows for independent.
tiny_study <- function(pairs = 2, rows = 600) {
  hidden <- outer(sign(rnorm(rows)), rnorm(2 * pairs, sd = 4))
  samples <- cbind(group_table(c(pairs, pairs)), pair = paste0("p", seq_len(pairs)))
  hazard((hidden + noise(rows, 2 * pairs)) * exp(rnorm(rows, 0, 0.3)), samples)
}

# Intensities that go missing below a limit. The second group had `load` times the material.
detection_study <- function(load = 2, size = 20, rows = 1000) {
  logs <- rnorm(rows, 20, 1.5) + noise(rows, 2 * size, 0.7) + rep(
    log2(c(1, load)), each = size * rows
  )
  hazard(ifelse(logs < 19.5, 0, 2^logs), group_table(c(size, size)))
}

# Counts that follow their transcripts' `lengths`, which change threefold in a tenth of the rows.
isoform_study <- function(size = 6, rows = 500, depth = 5) {
  lengths <- matrix(1000, rows, 2 * size)
  lengths[seq_len(rows / 10), size + seq_len(size)] <- 1000 * c(3, 1 / 3)
  counts <- matrix(
    rnbinom(length(lengths), mu = exp(rnorm(rows, depth, 1.5)) * lengths / 1000, size = 20), rows
  )
  study <- hazard(counts, group_table(c(size, size)))
  study$salmon <- list(counts = counts, length = lengths, countsFromAbundance = "no")
  study
}

ask <- function(study, formula = ~group, ..., x = study$x) {
  discover_matrix(x, formula, samples = study$samples, draws = 200, ...)
}

by_donor <- function(study, ...) ask(study, ~ group + (1 | donor), ...)

paired <- function(study) ask(study, ~ pair + group)

hazard_fdr <- function(make_study, runs, analyse = ask) {
  simulated_rates(make_study, runs, analyse)[["fdr"]]
}

# Runs `code` with one of the package's own objects replaced, to show what a cure is for.
with_replaced <- function(name, value, code) {
  original <- get(name, asNamespace("closedebh"))
  swap <- function(value) {
    unlockBinding(name, asNamespace("closedebh"))
    assign(name, value, asNamespace("closedebh"))
    lockBinding(name, asNamespace("closedebh"))
  }
  swap(value)
  on.exit(swap(original))
  code
}

without_thinning <- function(code) {
  with_replaced("depth_limits", c(thinned = Inf, warned = 3), code)
}

# The gate on the whole effect, though the test divides it by Welch's ratio.
gate_without_welch <- function(study) {
  res <- ask(study, min_effect = 1, equal_variances = FALSE)
  scores <- attr(ask(study, equal_variances = FALSE), "fit")$values
  attr(res, "fit")$values <- replace(scores, abs(as.data.frame(res)$effect) < 1, Inf)
  largest_within(res, seq_along(scores))
}

# The contrast of the first two groups, with a variance from all three.
borrowing_contrast <- function(study) {
  closed_by(limma::eBayes(limma::lmFit(study$x, model.matrix(~group, study$samples)))$p.value[, 2])
}

# Sixteen donors with six samples each, against eight with one.
unequal_subjects_study <- function() {
  cells <- rep(c(6, 1), c(16, 8))
  study <- cell_study(cells, 400, 0.2)
  study$samples$group <- c("a", "b")[1 + (rep(cells, cells) == 1)]
  study
}

one_of_each <- function(study) {
  kept <- !duplicated(study$samples$donor)
  ask(hazard(study$x[, kept], study$samples[kept, ]))
}

without_gaps <- function(study) {
  hazard(study$x[rowSums(study$x == 0) == 0, ], study$samples)
}

# Each of so many patients gives a specimen at two times, which is measured `replicates` times.
specimen_study <- function(patients = 8, replicates = 3, rows = 300, specimen_sd = 1) {
  samples <- expand.grid(run = seq_len(replicates), group = c("a", "b"), pair = seq_len(patients))
  samples$pair <- paste0("p", samples$pair)
  samples$specimen <- paste0(samples$pair, samples$group)
  specimens <- noise(rows, 2 * patients, specimen_sd) + noise(rows, patients) %x% cbind(1, 1)
  hazard(specimens %x% rbind(rep(1, replicates)) + noise(rows, nrow(samples), 0.5), samples)
}

# Counts in two groups at two sites, of which the second is `ratio` times as deep. Every row is
# higher at one site, and there is no interaction.
site_study <- function(ratio = 0.1, size = 10, rows = 1000) {
  samples <- expand.grid(run = seq_len(size), group = c("a", "b"), site = c("x", "y"))
  depths <- ifelse(samples$site == "y", ratio, 1) * exp(rnorm(4 * size, 0, 0.15))
  moved <- outer(rnorm(rows) * (runif(rows) < 0.3), samples$group == "b")
  means <- exp(rnorm(rows, 3, 1.5) + moved) * rep(depths, each = rows)
  hazard(matrix(rnbinom(length(means), mu = means, size = 20), rows), samples)
}

log_cpm <- function(counts) {
  log2(sweep(counts + 0.5, 2, colSums(counts) + 1, "/") * 1e6)
}

# A depth that rises `ratio`-fold with the trait, in a design of that `kind`.
uneven_design_study <- function(kind, ratio = 10, rows = 1000, depth = 1, samples = 60) {
  study <- design_of(kind, samples)
  dose <- study$dose / diff(range(study$dose))
  depths <- ratio^(dose - mean(dose)) * exp(rnorm(samples, 0, 0.15))
  means <- outer(exp(rnorm(rows, depth, 1.5)), depths)
  study$x <- matrix(rnbinom(length(means), mu = means, size = 20), rows)
  c(study, list(is_real = logical(rows)))
}

replacing <- function(name, value, analyse) {
  function(study) with_replaced(name, value, analyse(study))
}
