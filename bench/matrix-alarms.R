# How often each check of discover_matrix() speaks on an ordinary study, and on one with its fault.

options(closedebh.threads = 1)
runs <- 200

# Counts with 3 to 20 samples a group and up to 30% of rows that go up. Its table has an age, and
# cages of two that make no difference.
random_study <- function() {
  size <- sample(3:20, 1)
  study <- count_study(rows = 500, samples = 2 * size, real = sample(0:3, 1) / 10, depth = 6)
  colnames(study$x) <- paste0("S", seq_len(2 * size))
  study$samples <- data.frame(
    sample = colnames(study$x), group = study$trait, age = sample(20:80, 2 * size, TRUE),
    zz = paste(study$trait, (seq_len(2 * size) - 1) %/% 4)
  )
  study
}

# The study's own rows, measured `times` for each sample.
repeated <- function(study, times) {
  columns <- rep(seq_len(ncol(study$x)), times)
  x <- matrix(rpois(500 * length(columns), study$x[, columns]), 500)
  hazard(x, cbind(study$samples[columns, 2:3], zz = columns))
}

any_times <- function(study) pmax(round(exp(rnorm(ncol(study$x), 1.2, 0.6))), 1)

# Intensities with a detection limit, whose second group had `load` times the material.
censored <- function(study, load) {
  x <- sweep(study$x + 1, 2, 1e4 * load^study$trait / plain_ratios(study$x + 1), "*")
  replace(x, x < 1.5e6, 0)
}

by_model <- function(study, load) {
  ask(study, x = censored(study, load), scale = "intensity", method = "model")
}

true_factors <- function(study) plain_ratios(study$x[!study$is_real, ])
with_column <- function(study, ...) replace(study, "samples", list(transform(study$samples, ...)))
by_subject <- function(study) ask(study, ~ group + (1 | zz))

random_pairs <- function(specimen_sd) {
  specimen_study(sample(4:12, 1), sample(2:4, 1), specimen_sd = specimen_sd)
}

as_logs <- function(ratio) {
  study <- shallow_study(rep(sample(3:20, 1), 2), ratio, 500, 1)
  ask(study, x = log_cpm(study$x))
}

with_gaps <- function(x) replace(x, runif(length(x)) < 0.05, NA)
across_sites <- function(ratio) ask(site_study(ratio, sample(3:10, 1), 300), ~ site * group)

# Subjects leave at random after 70 to 100% of the weeks; the second arm's after a `share` of that.
dropping_out <- function(share) {
  samples <- visit_table(2 * sample(5:20, 1), 0:11)
  last <- ave(samples$week, samples$id, FUN = function(own) runif(1, 0.7, 1.05) * 11)
  visit_study(samples[samples$week <= last * ifelse(samples$arm == "b", share, 1), ])
}

# All visit in the first week and the last, and in three others of each subject's or each arm's own.
visiting <- function(by_arm) {
  samples <- visit_table(2 * sample(5:20, 1), 0:12)
  any_three <- function(weeks) weeks %in% c(0, 12, sample(11, 3))
  in_arms <- samples$week %in% c(0, 12) |
    ifelse(samples$arm == "a", samples$week %in% c(1, 2, 10), samples$week %in% c(4, 6, 8))
  kept <- if (by_arm) in_arms else ave(samples$week, samples$id, FUN = any_three) > 0
  visit_study(samples[kept, ])
}

any_course <- function(visits = sample(3:8, 1)) {
  visit_study(visit_table(2 * sample(3:10, 1), seq_len(visits)))
}

# Each sample is from another animal, so the ids say nothing.
unrelated <- function(study) replace(study, "x", list(noise(200, ncol(study$x))))

mislabelled <- function(count) {
  study <- cell_study(rep(3, sample(12:40, 1)))
  study$samples$group[3 * seq_len(count)] <- "b"
  study
}

wider_contrast <- function(others) {
  text <- sprintf("a - (%s) / %d", paste(letters[1 + seq_len(others)], collapse = " + "), others)
  ask(odd_sample_study(rep(sample(3:6, 1), others + 1), 100), contrast = text)
}

new_check <- function(cause, ordinary, faulty) {
  list(cause = cause, ordinary = substitute(ordinary), faulty = substitute(faulty))
}
checks <- list(
  "samples share a subject" = new_check(
    "subjects", ask(study), ask(repeated(study, rep(3, ncol(study$x))))
  ),
  "subjects of unequal size" = new_check(
    "subjects", by_subject(repeated(study, any_times(study))),
    by_subject(repeated(study, 1 + 5 * study$trait))
  ),
  "numbered pairs" = new_check(
    "numbered", ask(study, ~ age + group),
    ask(with_column(study, age = (seq_along(age) + 1) %/% 2), ~ age + group)
  ),
  "size factors without depth" = new_check(
    "size_factors", ask(study, size_factors = true_factors(study)),
    ask(study, size_factors = true_factors(study) / 1.5^study$trait)
  ),
  "intensities taken as logs" = new_check(
    "scale", ask(study, x = log2(study$x / 10 + 1)), ask(study, x = replace(study$x + 0.5, 1, -1))
  ),
  "intensities taken as counts" = new_check(
    "scale", ask(study), ask(study, x = censored(study, 1))
  ),
  "gaps go with the trait" = new_check(
    "gaps", by_model(replace(study, "x", list(study$x[!study$is_real, ])), 1), by_model(study, 2)
  ),
  "samples by position" = new_check(
    "position", ask(with_column(study, sample = seq_along(sample))),
    ask(with_column(study, sample = 100 + seq_along(sample)))
  ),
  "replicates within pairs" = new_check(
    "subjects", paired(random_pairs(0)), paired(random_pairs(runif(1, 0.5, 1.5)))
  ),
  "the same, with no term for the pairs" = new_check(
    "subjects", ask(random_pairs(0)), ask(random_pairs(runif(1, 0.5, 1.5)))
  ),
  "logs of unfiltered counts" = new_check("depth", as_logs(1), as_logs(runif(1, 2, 4))),
  "intensities with NA" = new_check(
    "scale", ask(study, x = with_gaps(study$x)), ask(study, x = with_gaps(study$x * 97.3 + 50))
  ),
  "depth between an interaction's cells" = new_check(
    "depth", across_sites(runif(1, 0.5, 2)), across_sites(runif(1, 4, 10))
  ),
  "a gate that no share can pass" = new_check(
    "gate", ask(study, x = log2(study$x + 1), min_effect = 1),
    ask(study, x = study$x / (study$x + 400), min_effect = 1)
  ),
  "visits go with the arm" = new_check(
    "visits", arms_over_time(dropping_out(1)), arms_over_time(dropping_out(0.5))
  ),
  "the same, between the first and the last" = new_check(
    "visits", arms_over_time(visiting(FALSE)), arms_over_time(visiting(TRUE))
  ),
  "subjects as a plain term" = new_check(
    "visits", as_plain_term(any_course(2)), as_plain_term(any_course())
  ),
  "subjects only in the table" = new_check(
    "visits", ask(unrelated(any_course()), ~ arm * week), ask(any_course(), ~ arm * week)
  ),
  "skewed slopes" = new_check(
    "skew", trend(skewed_study(sort(c(0, sample(24, 4))), 0)), trend(skewed_study())
  ),
  "few subjects in both groups" = new_check(
    "few_paired", by_donor(mislabelled(0)), by_donor(mislabelled(2))
  ),
  "a lopsided model" = new_check(
    "lopsided", wider_contrast(2), wider_contrast(sample(4:8, 1))
  )
)

scope <- environment()
set.seed(1)
studies <- replicate(runs, random_study(), FALSE)
counts <- parallel::mclapply(checks, mc.cores = 2, function(check) {
  set.seed(1)
  speaks <- function(study, call) check$cause %in% conditions_of(call, study, scope)
  c(
    sum(vapply(studies, speaks, NA, check$ordinary)),
    mean(vapply(studies[1:100], speaks, NA, check$faulty))
  )
})
print_table("Checks on a matrix", Map(function(label, found) {
  check_targets(paste("False alarms per run,", label), found[1] / runs, 0.02)
  c(
    check = label, `false alarms` = paste(found[1], "of", runs),
    caught = paste0(round(100 * found[2]), "%")
  )
}, names(checks), counts))
options(closedebh.threads = NULL)
