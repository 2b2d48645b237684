# Each way in which a time course, a contrast or a lopsided design loses the FDR: that it does
# without the cure, and the cure or the warning. Visits are serially correlated.

skip_if_not_installed("limma")

expect_cured <- function(make_study, failing, cured = NULL, runs = 10, cured_runs = 40) {
  expect_gt(hazard_fdr(make_study, runs, failing), 0.1)
  if (!is.null(cured)) {
    expect_lte(hazard_fdr(make_study, cured_runs, cured), 0.05)
  }
}

test_that("visits that count as independent find false genes, and the subjects' slopes do not", {
  for (analyse in list(trend, arms_over_time)) {
    expect_cured(visit_study, without_numbers(analyse), analyse)
  }
  rates <- simulated_rates(function() visit_study(real = 0.2), 10, arms_over_time)
  expect_true(rates[["fdr"]] <= 0.05 && rates[["true"]] > 30)
  few <- function() visit_study(visit_table(6))
  expect_cured(few, without_numbers(arms_over_time), arms_over_time)
})

test_that("visits as a whole factor fail as the guarantee says, and their contrast does not", {
  whole <- function(study) ask(study, ~ factor(week) + (1 | id))
  contrast <- function(study) {
    ask(study, ~ week + (1 | id), contrast = "(week6 + week7) / 2 - (week0 + week1) / 2")
  }
  expect_cured(visit_study, whole, contrast)
})

test_that("a batch that goes with time is adjusted for, and not by a fit that all subjects share", {
  expect_cured(batch_study, trend, batch_trend)
  expect_cured(function() batch_study(0, 0), always_subtracting, batch_trend)
  expect_lte(hazard_fdr(function() batch_study(0.5, 0), 40, batch_trend), 0.05)
})

test_that("an arm that is followed for less long gets a warning, whose advice holds", {
  expect_cured(short_arm_study, arms_over_time, function(study) arms_over_time(until(study, 3)))
  expect_cured(short_arm_study, function(study) arms_over_time(study, equal_variances = FALSE))
  study <- short_arm_study()
  quietly <- function(study) allowing(c("variances", "filtered"), arms_over_time(study))
  expect_doubt(quietly(study), "visits", "\"week\" up to 3,")
  expect_silent(quietly(until(study, 3)))
  study$samples$week <- 7 - study$samples$week
  expect_doubt(quietly(study), "visits", "from 4")
})

test_that("so does an arm with dropouts, or with other visits between the first and the last", {
  quietly <- function(study) allowing(c("variances", "filtered"), arms_over_time(study))
  expect_cured(dropout_study, arms_over_time, function(study) arms_over_time(until(study, 6)), 3)
  expect_doubt(quietly(dropout_study()), "visits", "\"week\" up to 6,")
  expect_silent(quietly(until(dropout_study(), 6)))
  at_ends <- function(study) arms_over_time(at_weeks(study, c(0, 12)))
  expect_cured(two_schedules_study, arms_over_time, at_ends, 3)
  for (first in list(c(0, 12), c(0, 1, 11, 12), c(0, 1, 2, 12))) {
    expect_doubt(quietly(two_schedules_study(first)), "visits", "two visits that both arms have")
  }
  a_day_later <- visit_table(16, c(0, 28, 84))
  a_day_later$week <- a_day_later$week + (a_day_later$week > 0) * (a_day_later$arm == "b")
  expect_silent(quietly(visit_study(a_day_later)))
})

test_that("subjects that are not written as such get a warning, whose advice holds", {
  expect_cured(visit_study, as_plain_term, arms_over_time)
  study <- visit_study()
  names(study$samples)[1] <- "my id"
  spellings <- list(
    list(~ `my id` + arm * week), list(~ arm * week, block = "my id"), list(~ arm * week),
    list(~ `my id` + week + arm:week), list(~ `my id` + arm * factor(week))
  )
  for (spelling in spellings) {
    expect_doubt(do.call(ask, c(list(study), spelling)), "visits", "(1 | `my id`)")
  }
  study <- visit_study()
  expect_match(printed(allowing("visits", as_plain_term(study))), "visits over time are not")
  for (formula in c(~ id + week, ~ id + log(week + 1))) {
    note <- expect_message(ask(study, formula), class = "closedebh_message_design")
    expect_match(conditionMessage(note), "(1 | id)", fixed = TRUE)
  }
})

test_that("two visits, factorial blocks, many arms and ids of no consequence get no such warning", {
  set.seed(1)
  expect_silent(as_plain_term(visit_study(visit_table(16, 0:1))))
  expect_silent(ask(visit_study(), ~ arm * week, x = noise(200, 128)))
  unrelated <- function(samples) hazard(noise(200, nrow(samples)), samples)
  blocks <- expand.grid(genotype = c("a", "b"), drug = c("x", "y"), batch = letters[1:5])
  expect_silent(ask(unrelated(blocks), ~ batch + genotype * drug))
  cohort <- data.frame(site = rep(letters[1:4], 10), age = sample(20:80, 40))
  expect_silent(ask(unrelated(cohort), ~ site + age))
  study <- unrelated(transform(cohort, town = toupper(site)))
  study$x <- study$x + noise(200, 4, 3)[, factor(cohort$site)]
  expect_silent(ask(study, ~ site * age))
})

test_that("a shallow visit is thinned for, in one arm or both", {
  unthinned <- function(analyse) function(study) without_thinning(analyse(study))
  expect_cured(shallow_visit_study, unthinned(arms_over_time), arms_over_time, 20)
  expect_cured(function() shallow_visit_study(c("a", "b")), unthinned(trend), trend)
})

test_that("baselines that differ make no interaction, at ordinary counts or low ones", {
  expect_cured(baseline_study, replacing("number_added_count", 5, arms_over_time), arms_over_time)
  between <- function(study) ask(study, ~ arm * week)
  cells <- function(study) ask(study, ~ arm * week, contrast = "(b.1 - b.0) - (a.1 - a.0)")
  for (analyse in list(arms_over_time, between, cells)) {
    expect_cured(faint_study, replacing("least_cell_count", 0, analyse), analyse, 3)
    expect_gt(simulated_rates(function() faint_study(0.05), 2, analyse)[["true"]], 27)
  }
  res <- arms_over_time(faint_study(0.05))
  expect_match(printed(res), "12. rows have a mean count below 2.*at one visit")
  expect_false(any(rejected(largest_within(res, 1:600)) > 480))
})

test_that("the rest keeps a column for each level, as their sum is less noisy", {
  for (method in c("relabel", "model")) {
    summed <- function(study) summed_rest(study, method = method)
    expect_cured(cluster_study, summed, function(study) markers(study, method = method))
  }
  expect_lte(hazard_fdr(function() cluster_study(c(30, 3, 3, 100, 300)), 40, markers), 0.05)
})

test_that("lopsided groups are relabelled, as the model fails on them", {
  by_model <- function(study) ask(study, method = "model")
  for (sizes in list(c(3, 40), c(24, 24, 2), c(2, 12))) {
    expect_cured(function() odd_sample_study(sizes), by_model, ask, 20, 100)
  }
})

test_that("a lopsided design that only the model takes gets a warning, and one sample an error", {
  text <- paste0("a - (", paste(letters[2:10], collapse = " + "), ") / 9")
  against_nine <- function(study) ask(study, contrast = text)
  expect_cured(function() odd_sample_study(rep(4, 10)), against_nine, runs = 20)
  expect_doubt(against_nine(odd_sample_study(rep(4, 10))), "lopsided", "4 with 36")
  expect_silent(ask(odd_sample_study(rep(4, 10)), contrast = "a - (b + c) / 2"))
  by_model <- function(study) ask(study, method = "model")
  lone <- function() odd_sample_study(c(1, 18))
  expect_cured(lone, by_model, runs = 20)
  expect_refusal(ask(lone()), "too_few", "\"a\" has one sample, against 18", "method = \"model\"")
  expect_doubt(allowing("replicates", by_model(lone())), "lopsided", "1 with 18")
})

test_that("closed BH on a small study says that its FDR can exceed alpha, as it does", {
  positive <- function(study) ask(study, dependence = "positive")
  expect_cured(function() tiny_study(3), positive, runs = 40)
  expect_match(printed(allowing("filtered", positive(tiny_study(3)))), "FDR can exceed alpha")
})

test_that("a number that drifts within subjects keeps its own effect out of its interaction", {
  drifting <- function() {
    study <- visit_study(visit_table(30, 0:3))
    start <- rep(seq(22, 42, length.out = 30), each = 4)
    study$samples$bmi <- start - (start - 20) * study$samples$week / 15 + rnorm(120, 0, 0.7)
    study$x <- study$x + outer(1:200 <= 50, study$samples$bmi)
    study
  }
  by_mean <- function(study) ask(study, ~ ave(bmi, id) * week + (1 | id))
  expect_cured(drifting, by_mean, function(study) ask(study, ~ bmi * week + (1 | id)))
  expect_match(printed(ask(drifting(), ~ bmi * week + (1 | id))), "Its mean of \"bmi\" is used")
})

test_that("skewed slopes get a warning, whose advice holds", {
  expect_cured(skewed_study, trend, function(study) ask(study, ~ rank(week) + (1 | id)), 20)
  expect_doubt(trend(skewed_study()), "skew", "more even scale")
  expect_silent(trend(skewed_study(dropout = 0)))
  expect_silent(trend(skewed_study(0:4)))
})

test_that("a row that is faint only where its effect is clear on any scale stays in the list", {
  set.seed(1)
  study <- shallow_study(c(12, 12), 1, 300, 4)
  study$samples <- group_table(rep(6, 4))
  study$x[1:30, ] <- rpois(720, rep(c(0.3, 100), each = 360))
  expect_identical(rejected(ask(study, contrast = "(c + d) / 2 - (a + b) / 2")), 1:30)
})
