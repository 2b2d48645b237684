# Ordinary studies that could get a wrong answer without a word, each with another of its kind.

skip_if_not_installed("limma")

set.seed(1)
samples <- expand.grid(
  time = c("pre", "post"), patient = 1:6, group = c("ko", "WT"), stringsAsFactors = FALSE
)
samples <- transform(
  samples, time = factor(time, c("pre", "post")), id = paste0(group, patient),
  patient = factor(patient), batch = letters[patient %% 2 + 1]
)
x <- noise(100, 24, 0.3) + outer(2 * (1:100 <= 30), samples$time == "post")
result_of <- function(..., values = x, table = samples) {
  discover_matrix(values, ..., samples = table, draws = 200)
}
table_of <- function(...) as.data.frame(result_of(...))
expect_note <- function(code, ...) {
  message <- expect_message(code, class = "closedebh_message_design")
  for (text in c(...)) expect_match(conditionMessage(message), text, fixed = TRUE)
}

test_that("replicates within pairs get the warning about subjects, whose advice holds", {
  expect_gt(hazard_fdr(specimen_study, 5, paired), 0.5)
  expect_lte(hazard_fdr(specimen_study, 40, function(study) ask(study, ~ group + (1 | pair))), 0.05)
  study <- specimen_study()
  expect_doubt(paired(study), "subjects", "(1 | pair)")
  expect_doubt(ask(specimen_study(replicates = 2), ~ pair + group, method = "model"), "subjects")
  pairs <- study$samples$pair
  expect_doubt(discover_matrix(study$x, study$samples$group, block = pairs), "subjects", "block")
  expect_silent(paired(specimen_study(specimen_sd = 0)))
  expect_silent(ask(specimen_study(specimen_sd = 0)))
})

test_that("so do cells of donors that are in both conditions, with or without that term", {
  skip_if_not_installed("Matrix")
  for (donors in c(3, 8)) {
    study <- specimen_study(donors, 60)
    cells <- Matrix::Matrix(matrix(rpois(length(study$x), exp(study$x / 2)), 300), sparse = TRUE)
    study$samples$specimen <- NULL
    for (formula in c(~group, ~ pair + group)) {
      expect_doubt(allowing("filtered", ask(study, formula, x = cells)), "subjects", "(1 | pair)")
    }
  }
})

test_that("a term that holds a lower one says so, and offers the interaction", {
  nested <- c(~ group + group:patient + group:time, ~ id + group:time, ~ group / time)
  for (formula in c(nested, ~ group + group:time + (1 | id))) {
    expect_note(res <- result_of(formula), "no term for \"time\"", "`~ group * time + (1 | id)`")
    expect_match(printed(res), "Tested the term \"group:time\".*alike in every group")
    expect_gte(length(rejected(res)), 30)
  }
  for (formula in c(~ group * time + (1 | id), ~ id + time + group:time, ~ group * time)) {
    expect_length(rejected(expect_silent(result_of(formula))), 0)
  }
  expect_note(result_of(~ batch * time + group + batch:group:time), "\"time:group\"")
})

test_that("a formula that starts with its groups, as limma's do, says what it tests", {
  expect_note(result_of(~ 0 + time + batch), "tests \"batch\"", "\"time\"", "`contrast`")
  expect_note(result_of(~ time + group - 1, contrast = "pairs"), "tests \"group\"")
  expect_silent(result_of(~ 0 + time + batch, contrast = "post - pre"))
  expect_silent(result_of(~ 0 + time))
})

test_that("an interaction names its references, and text has one order in every locale", {
  res <- result_of(~ group * time)
  expect_match(printed(res), "references are \"ko\" for \"group\" and \"pre\" for \"time\"")
  expect_match(printed(result_of(~ group * I(1:24))), "reference is \"ko\" for \"group\"")
  cells <- (samples$time == "post") * 2 - 1
  expect_equal(as.data.frame(res)$effect, c(x %*% (cells * rep(c(-1, 1), each = 12))) / 6)
  old <- Sys.getlocale("LC_COLLATE")
  on.exit(Sys.setlocale("LC_COLLATE", old))
  for (locale in c("C", "C.UTF-8", "en_US.UTF-8")) {
    suppressWarnings(Sys.setlocale("LC_COLLATE", locale))
    groups <- read_groups(c("WT", "ko", "B", "b", "a"))
    expect_identical(levels(groups), c("a", "b", "B", "ko", "WT"))
  }
})

test_that("rows that are missing in whole batches get the effects of lm()", {
  table <- data.frame(batch = rep(letters[1:4], each = 6), sex = sample(c("f", "m"), 24, TRUE))
  table$site <- c(sample(c("x", "y"), 12, TRUE), rep("x", 12))
  table$dose <- c(rnorm(12), rep(0, 12))
  table$g <- c("a", "b")
  holed <- replace(x, row(x) <= 20 & col(x) <= 12, NA)
  for (other in c("site", "dose")) {
    formula <- reformulate(c("batch", "sex", other, "g"))
    design <- model.matrix(formula, table)[13:24, ]
    expected <- unname(lm.fit(design, t(holed[1:20, 13:24]))$coefficients["gb", ])
    found <- table_of(formula, values = holed, table = table, method = "model")
    expect_equal(found$effect[1:20], expected)
  }
})

test_that("depth is judged between the cells of an interaction, and the advice holds", {
  interaction <- function(study) ask(study, ~ site * group)
  advised <- function(study) interaction(hazard(study$x[rowMeans(study$x) >= 180, ], study$samples))
  deep <- function() site_study(rows = 3000)
  expect_gt(hazard_fdr(deep, 20, interaction), 0.05)
  expect_lte(hazard_fdr(deep, 40, advised), 0.05)
  expect_doubt(interaction(site_study()), "depth", "mean count of at least")
  expect_doubt(ask(site_study(5), ~ site * group, contrast = "y.b - y.a - x.b + x.a"), "depth")
  expect_silent(interaction(site_study(0.5)))
})

test_that("the model's warning about depth gives advice that applies", {
  small <- function() shallow_study(c(3, 3), 10, 2000, 2)
  warning <- expect_warning(ask(small()), class = "closedebh_warning_depth")
  expect_no_match(conditionMessage(warning), "formula")
  expect_match(conditionMessage(warning), "mean count of at least [12][0-9][0-9],")
  large <- function() shallow_study(rows = 2000, depth = 2)
  by_model <- function(study, least = 0) {
    ask(study, x = study$x[rowMeans(study$x) >= least, ], method = "model")
  }
  expect_gt(hazard_fdr(large, 10, by_model), 0.1)
  expect_lte(hazard_fdr(large, 40, function(study) by_model(study, 180)), 0.05)
})

test_that("logs of unfiltered counts get a warning if one group is deeper", {
  deeper <- function() shallow_study(c(8, 8), 2, 1000, 0)
  as_logs <- function(study) ask(study, x = log_cpm(study$x))
  expect_gt(hazard_fdr(deeper, 10, as_logs), 0.5)
  study <- deeper()
  expect_doubt(as_logs(study), "depth", "Pass the counts")
  expect_doubt(ask(study, x = limma::voom(study$x)), "depth", "Pass the counts")
  expect_silent(ask(study))
  expect_silent(ask(study, x = limma::voom(study$x[rowMeans(study$x) > 10, ])))
  expect_silent(as_logs(shallow_study(c(8, 8), 1, 1000, 0)))
})

test_that("with covariates, the guarantee says that they must not come from the matrix", {
  samples$pc <- prcomp(t(x))$x[, 2]
  for (method in c("relabel", "model")) {
    res <- result_of(~ pc + time, table = samples, method = method)
    expect_match(printed(res), "No covariate may be computed from the matrix")
    expect_no_match(printed(result_of(~time, method = method)), "No covariate")
  }
})

test_that("with `by`, a number stays a slope in a family that has two of its values", {
  samples$dose <- c(rep(c(0, 10), 6), rep(c(0, 5, 10), 4))
  values <- noise(100, 24, 0.01) + outer(0.2 * (1:100 <= 30), samples$dose)
  slopes <- function(formula) {
    res <- result_of(formula, by = "group", values = values, table = samples, weights = NULL)
    unname(vapply(res, function(family) as.data.frame(family)$log2_fold_change[1], 1))
  }
  expect_equal(slopes(~dose), c(0.2, 0.2), tolerance = 0.02)
  samples$id <- rep(letters[1:10], c(rep(2, 6), rep(3, 4)))
  expect_equal(slopes(~ dose + (1 | id)), c(0.2, 0.2), tolerance = 0.02)
})

test_that("with `by`, a family that lacks the reference is not tested", {
  samples$arm <- factor(c(rep(1:2, 6), rep(2:3, 6)), labels = c("none", "low", "high"))
  for (formula in c(~arm, ~ factor(batch) * arm)) {
    res <- suppressMessages(result_of(formula, by = "group", table = samples, direction = "up"))
    expect_named(res, "ko")
    expect_match(summary(res)$not_tested[2], "reference level \"none\"")
  }
})

test_that("values between 0 and 1 have differences, and a gate that none can pass is doubted", {
  betas <- runif(2400, 0.1, 0.15) + outer(0.3 * (1:100 <= 30), samples$time == "post")
  for (method in c("relabel", "model")) {
    res <- expect_silent(result_of(~time, values = betas, min_effect = 0.2, method = method))
    expect_identical(rejected(res), 1:30)
    expect_match(printed(res), "at least 0.2 \\(.*strongest difference.*plain differences")
    expect_no_match(printed(res), "-fold")
  }
  expect_doubt(result_of(~time, values = betas, min_effect = 1), "gate", "min_effect = 0.2")
  expect_match(printed(result_of(~time, min_effect = 1)), "2-fold")
})

test_that("intensities with NA for their gaps are not taken for counts without a word", {
  for (level in c(5, 20)) {
    intensities <- replace(2^(x + level + rnorm(100, 0, 2)), sample(2400, 200), NA)
    expect_doubt(result_of(~time, values = intensities), "scale", "no zeros", "\"intensity\"")
    expect_silent(result_of(~time, values = intensities, scale = "intensity"))
  }
  expect_silent(result_of(~time, values = replace(matrix(rpois(2400, 50), 100), 1:5, NA)))
})

test_that("ids are matched as whole words of longer names, which are cut in the middle", {
  ids <- c(paste0("A", 1:12), paste0("wt_", 1:12))
  table <- cbind(samples, sample = ids)[24:1, ]
  folder <- "/project/sequencing/run_2024_03/alignments/star/second_pass/"
  for (long in list(paste0(folder, ids, ".sorted.bam"), paste("LFQ intensity", ids))) {
    named <- `colnames<-`(x, long)
    for (values in list(named, data.frame(named))) {
      res <- result_of(~time, values = values, table = table)
      expect_identical(as.data.frame(res), table_of(~time))
    }
    expect_match(printed(res), "whole words")
    turned <- transform(table, sample = rev(long))
    short <- `colnames<-`(x, ids)
    expect_identical(table_of(~time, values = short, table = turned), table_of(~time))
  }
  twice <- `colnames<-`(x, paste0(folder, ids, "_A1.bam"))
  expect_refusal(result_of(~time, values = twice, table = table), "names", "/A2_A1.bam\"")
})

test_that("the table of samples may follow the formula", {
  expected <- as.data.frame(discover_matrix(x, ~time, samples = samples))
  expect_identical(as.data.frame(discover_matrix(x, ~time, samples)), expected)
  expect_identical(as.data.frame(discover_matrix(x, "time", samples)), expected)
  expect_refusal(discover_matrix(x, ~time, samples, samples = samples), "alpha")
  at_tenth <- discover_matrix(x, ~time, samples = samples, alpha = 0.1)
  expect_identical(discover_matrix(x, ~time, samples, alpha = 0.1), at_tenth)
  expect_identical(discover_matrix(x, ~time, samples, 0.1), at_tenth)
  expect_identical(discover_matrix(x, "time", samples, alpha = 0.1)$adjusted, at_tenth$adjusted)
  blocked <- discover_matrix(x, samples$time, 0.1, samples["id"])
  expect_identical(summary(blocked)$plan$blocks, "id")
})

test_that("times that are text are said to be groups, and a stray label is named in any term", {
  study <- visit_study(visit_table(16, c(0, 1.5, 4)))
  with_columns <- function(...) replace(study, "samples", list(transform(study$samples, ...)))
  as_text <- with_columns(week = as.character(week))
  expect_note(arms_over_time(as_text), "\"week\" is text", "3 groups")
  expect_note(trend(with_columns(week = chartr(".", ",", week))), "\"1,5\"")
  expect_silent(ask(as_text, ~ factor(week) + (1 | id)))
  expect_silent(ask(as_text, ~ week + (1 | id), contrast = c("week", "4", "0")))
  mistyped <- with_columns(arm = replace(as.character(arm), 1, "A"))
  expect_doubt(allowing("lopsided", arms_over_time(mistyped)), "groups", "\"arm\" has 3", "\"A\"")
  stray <- with_columns(week = replace(week, 1, "n/a"))
  expect_doubt(
    allowing("lopsided", suppressMessages(arms_over_time(stray))), "groups", "\"n/a\" has one"
  )
})

test_that("a formula with a power ends in its interaction, as one with a product does", {
  expect_identical(table_of(~ (group + time)^2), table_of(~ group * time))
  expect_identical(table_of(~ (time + group)^2 + (1 | id)), table_of(~ time * group + (1 | id)))
  expect_identical(summary(result_of(~ (batch + group)^2 + time))$plan$tested, "time")
})

test_that("the hints about a gate on an interaction name only what it takes", {
  error <- expect_error(result_of(~ group * time, direction = "up"), "Make the column a factor")
  expect_false(grepl("contrast", conditionMessage(error)))
  expect_refusal(result_of(~ patient * time, min_effect = 1), "argument", "of its cells")
  expect_refusal(result_of(~time, contrast = "post-op - pre"), "argument", "backticks")
})

test_that("the hint about subjects names the finer factor, and times are no batches", {
  expect_refusal(result_of(~ group * time + id), "design", "(1 | id)", "last term")
  expect_refusal(result_of(~ id + group), "design", "(1 | id)")
  study <- visit_study(visit_table(16, 0:5), correlation = 0)
  expect_silent(arms_over_time(study))
  expect_silent(ask(study, ~ arm * week, x = noise(100, 96)))
})
