# Each question about repeated measures, against the same analysis of ready-made numbers.

skip_if_not_installed("limma")

set.seed(1)
study <- visit_study(visit_table(16, c(0, 1, 2, 4)), rows = 100, real = 0.3)
x <- study$x
samples <- transform(study$samples, visit = paste0("v", week), sex = rep(c("f", "m"), each = 4))
subjects <- samples[!duplicated(samples$id), ]
result_of <- function(formula, ..., values = x, table = samples) {
  discover_matrix(values, formula, ..., samples = table, draws = 200)
}
tested <- function(result) as.data.frame(result)[c("effect", "statistic", "adjusted", "rejected")]
numbers_of <- function(weights, values = x) values %*% (diag(16) %x% weights)
slope_weights <- (c(0, 1, 2, 4) - 1.75) / 8.75
slopes <- numbers_of(slope_weights)
by_signs <- function(numbers, ...) {
  sides <- data.frame(id = factor(rep(seq_len(ncol(numbers)), each = 2)), side = 0:1)
  result_of(~ id + side, ..., values = numbers %x% cbind(-0.5, 0.5), table = sides)
}
by_arms <- function(numbers, formula = ~arm, ...) {
  result_of(formula, ..., values = numbers, table = subjects)
}
expect_same <- function(result, expected) expect_equal(tested(result), tested(expected))

test_that("a trend flips the sign of each subject's slope", {
  res <- expect_silent(result_of(~ week + (1 | id)))
  expect_same(res, by_signs(slopes))
  expect_equal(as.data.frame(res)$log2_fold_change, rowMeans(slopes))
  expect_equal(as.data.frame(res)$mean, rowMeans(x))
  expect_match(printed(res), "its slope on \"week\".* in 16 subjects.*symmetric about 0")
  expect_same(result_of(~ sex + arm + week + (1 | id)), res)
})

test_that("an interaction with time is relabelled between the subjects' slopes or changes", {
  res <- expect_silent(result_of(~ arm * week + (1 | id)))
  expect_same(res, by_arms(slopes))
  expect_gt(length(rejected(res)), 15)
  expect_match(printed(res), "higher slope in \"b\".*reference is \"a\".*slopes are exchangeable")
  expect_same(result_of(~ week * arm + (1 | id)), res)
  for (formula in c(~ sex + arm * week + (1 | id), ~ sex * week + arm * week + (1 | id))) {
    expect_same(result_of(formula), by_arms(slopes, ~ sex + arm))
  }
  expect_same(result_of(~ arm * week + (1 | id), block = "sex"), by_arms(slopes, ~ sex + arm))
  expect_same(result_of(~ sex * arm * week + (1 | id)), by_arms(slopes, ~ sex * arm))
  ends <- samples$week %in% c(0, 4)
  for (formula in c(~ arm * visit + (1 | id), ~ arm * week + (1 | id))) {
    res <- result_of(formula, values = x[, ends], table = samples[ends, ])
    expect_same(res, by_arms(numbers_of(c(-1, 0, 0, 1))))
  }
  expect_match(printed(res), "its change from \"0\" to \"4\"")
})

test_that("the order of the columns, replicates and the units of time change no list", {
  expected <- result_of(~ arm * week + (1 | id))
  columns <- c(seq(1, 64, 4), sample(rep(1:64, 2)))
  res <- result_of(~ arm * week + (1 | id), values = x[, columns], table = samples[columns, ])
  expect_same(res, expected)
  for (unit in c(1e-200, 86400, 1e200)) {
    res <- result_of(~ arm * week + (1 | id), table = transform(samples, week = week * unit))
    expect_equal(tested(res)$effect * unit, tested(expected)$effect)
    expect_identical(rejected(res), rejected(expected))
  }
})

test_that("a contrast of visits, or of that between arms, is each subject's own", {
  late <- numbers_of(c(-1, 0, 0.5, 0.5))
  res <- result_of(~ visit + (1 | id), contrast = "(v2 + v4) / 2 - v0")
  expect_same(res, by_signs(late))
  text <- "((b.v2 + b.v4) / 2 - b.v0) - ((a.v2 + a.v4) / 2 - a.v0)"
  expect_same(result_of(~ arm * visit + (1 | id), contrast = text), by_arms(late))
  samples$group <- paste(samples$arm, samples$visit, sep = ".")
  expect_same(result_of(~ group + (1 | id), contrast = text, table = samples), by_arms(late))
  cells <- function(text) result_of(~ arm * visit + (1 | id), contrast = text)
  expect_same(cells("2 * (b.v4 - b.v0) - 2 * (a.v4 - a.v0)"), by_arms(numbers_of(c(-2, 0, 0, 2))))
  expect_same(cells("(b.v0 + b.v4 - a.v0 - a.v4) / 2"), by_arms(numbers_of(c(0.5, 0, 0, 0.5))))
  uneven <- cells("(b.v2 + b.v4) / 2 - a.v4")
  expect_identical(summary(uneven)$plan$method, "model")
  means <- x %*% ((samples$arm == "b") * c(0, 0, 0.5, 0.5) - (samples$arm == "a") * c(0, 0, 0, 1))
  expect_equal(tested(uneven)$effect, c(means) / 8)
  expect_refusal(cells("(b.v4 - b.v0) + (a.v4 - a.v0)"), "design", "leave the arm out")
})

test_that("an interaction within subjects is each subject's own coefficient", {
  samples <- transform(samples, drug = week %in% c(1, 4), late = week >= 2)
  res <- result_of(~ drug * late + (1 | id), table = samples)
  expect_same(res, by_signs(numbers_of(c(1, -1, -1, 1))))
})

test_that("two levels stay pairs, and a whole factor says what it takes for granted", {
  res <- result_of(~ visit + (1 | id), contrast = "v4 - v0")
  expect_same(res, result_of(~ id + visit, contrast = c("visit", "v4", "v0")))
  expect_no_match(printed(res), "visits over time")
  res <- expect_silent(result_of(~ visit + (1 | id)))
  expect_same(res, result_of(~ id + visit))
  expect_match(printed(res), "a subject's samples as exchangeable, which visits.*`contrast`.*slope")
  expect_match(printed(result_of(~ arm * visit + (1 | id))), "which visits over time are not")
  expect_match(printed(result_of(~ id + week)), "a block's samples as exchangeable")
  expect_no_match(printed(result_of(~ sex + week)), "visits over time")
  expect_doubt(result_of(~ poly(week, 2) + (1 | id)), "visits", "Test a slope")
})

test_that("with few subjects the model runs on their numbers", {
  few <- c(1:3, 9:11)
  kept <- samples$id %in% subjects$id[few]
  limma_t <- function(design) limma::eBayes(limma::lmFit(slopes[, few], design))$t[, ncol(design)]
  ask_few <- function(formula) result_of(formula, values = x[, kept], table = samples[kept, ])
  expect_equal(tested(ask_few(~ week + (1 | id)))$statistic, limma_t(matrix(1, 6)))
  expect_equal(tested(ask_few(~ arm * week + (1 | id)))$statistic, limma_t(cbind(1, few > 8)))
  any_arm <- limma::eBayes(limma::lmFit(slopes[, few], cbind(few <= 8, few > 8) + 0))
  nested <- suppressMessages(ask_few(~ arm + arm:week + (1 | id)))
  expect_equal(tested(nested)$statistic, any_arm$F)
})

test_that("the gate is on the slope", {
  gated <- function(ask, ...) ask(..., min_effect = 0.5, direction = "up")
  res <- gated(result_of, ~ arm * week + (1 | id))
  expect_same(res, gated(by_arms, slopes))
  expect_true(length(rejected(res)) > 5 && all(tested(res)$effect[rejected(res)] >= 0.5))
  expect_same(gated(result_of, ~ week + (1 | id)), gated(by_signs, slopes))
})

test_that("counts give their numbers from log2(count + 0.5), and keep their weights", {
  counts <- matrix(rpois(6400, exp(x / 2 + rnorm(100, 5))), 100)
  factors <- exp(rep_len(c(0.1, -0.1), 64))
  normalised <- sweep(counts, 2, factors, "/")
  res <- allowing(
    "size_factors", result_of(~ week + (1 | id), values = counts, size_factors = factors)
  )
  plain <- by_signs(numbers_of(slope_weights, log2(normalised + 0.5)), weights = NULL)
  expect_equal(tested(res)[1:2], tested(plain)[1:2])
  weights <- log2(observed_scores(plain) / observed_scores(res))
  expect_lt(diff(range(weights + 2 * log2(1 + 20 / rowMeans(normalised)))), 1 / 31)
})

test_that("a number that varies mostly between subjects is compared between their means", {
  samples$age <- rep(sample(20:80, 16), each = 4) + samples$week
  samples$tray <- c("p", "q", "p", "p", "q", "q", "p", "q")
  subjects <- data.frame(age = colMeans(matrix(samples$age, 4)), q = c(0.25, 0.75))
  means <- numbers_of(rep(0.25, 4))
  res <- expect_silent(result_of(~ age + (1 | id), table = samples))
  expect_same(res, result_of(~age, values = means, table = subjects))
  expect_match(printed(res), "varies mostly between subjects, their means are compared")
  expect_same(
    result_of(~ tray + age + (1 | id), table = samples),
    result_of(~age, covariates = "q", values = means, table = subjects)
  )
  expect_same(
    result_of(~ age * week + (1 | id), table = samples),
    result_of(~age, values = slopes, table = subjects)
  )
})

test_that("a few subjects in both groups get a warning that names them", {
  samples$arm[1] <- "b"
  expect_refusal(result_of(~ arm + (1 | id), table = samples), "design", "1 of the 16", "\"s01\"")
  samples$arm[c(1, 5, 64)] <- c("b", "b", "a")
  expect_doubt(
    allowing(c("subjects", "replicates"), result_of(~ arm + (1 | id), table = samples)),
    "few_paired", "3 of the 16", "\"s01\", \"s02\", \"s16\"", "between subjects", "within them"
  )
  samples$arm[9] <- "b"
  expect_silent(allowing("subjects", result_of(~ arm + (1 | id), table = samples)))
})

test_that("a subject with one visit or only close ones is left out, and counted", {
  samples$week[1:4] <- c(2, 2.01, 2.02, 2.03)
  samples$week[5:8] <- 1
  res <- result_of(~ week + (1 | id), table = samples)
  expect_same(res, by_signs(slopes[, -(1:2)]))
  expect_match(printed(res), "2 of the 16 subjects were left out")
  kept <- with_replaced("least_time_spread", 0, result_of(~ week + (1 | id), table = samples))
  expect_lt(length(rejected(kept)), length(rejected(res)))
  res <- result_of(
    ~ visit + (1 | id), contrast = "v4 - (v0 + v1) / 2", values = x[, -1], table = samples[-1, ]
  )
  expect_same(res, by_signs(numbers_of(c(-0.5, -0.5, 0, 1))[, -1]))
  expect_match(printed(res), "1 of the 16 subjects was left out")
})

test_that("a row's slope uses the visits that it has, and gaps with the trait are doubted", {
  holed <- replace(x, sample(6400, 320), NA)
  slope <- function(values) {
    if (sum(!is.na(values)) > 1) coef(lm(values ~ c(0, 1, 2, 4)))[[2]] else NA
  }
  own <- function(row) vapply(split(row, samples$id), slope, 1)
  res <- expect_silent(result_of(~ arm * week + (1 | id), values = holed))
  expect_same(res, by_arms(unname(t(apply(holed, 1, own)))))
  expect_gt(length(rejected(res)), 15)
  expect_match(printed(res), "a slope uses the subject's other visits")
  for (is_holed in list(samples$week == 4, TRUE)) {
    is_gap <- outer(1:100, is_holed & samples$arm == "b") > 0 & runif(6400) < 0.3
    expect_doubt(result_of(~ arm * week + (1 | id), values = replace(x, is_gap, NA)), "gaps")
  }
})

test_that("a term that varies within subjects is taken out, or else is an error", {
  samples$batch <- xor(samples$week %in% 1:2, seq_len(64) %% 12 > 8)
  samples$drift <- samples$week + rnorm(64) / 2
  for (name in c("batch", "drift")) {
    moved <- x + outer(rnorm(100, sd = 5), samples[[name]])
    for (term in c("week", "arm * week")) {
      formula <- reformulate(c(name, term, "(1 | id)"))
      res <- result_of(formula, values = moved, table = samples)
      expect_equal(tested(res)[1:2], tested(result_of(formula, table = samples))[1:2])
      expect_match(printed(res), paste0("adjusted for \"", name, "\".*approximate"))
    }
  }
  samples$half <- samples$week > 1
  expect_refusal(result_of(~ half + week + (1 | id), table = samples), "design", "\"half\"")
})

test_that("beside a lower power of time, each subject gives its own coefficient", {
  weights <- qr.solve(outer(c(0, 1, 2, 4), 0:2, `^`), diag(4))[3, ]
  expect_same(result_of(~ week + I(week^2) + (1 | id)), by_signs(numbers_of(weights)))
  expect_same(result_of(~ arm * week + arm * I(week^2) + (1 | id)), by_arms(numbers_of(weights)))
})

test_that("a third time that only a left-out subject has, or a tiny arm, is no obstacle", {
  kept <- samples$week %in% c(0, 4) & samples$id != "s01" | seq_len(64) == 2
  res <- result_of(~ arm * week + (1 | id), values = x[, kept], table = samples[kept, ])
  changes <- numbers_of(c(-1, 0, 0, 1) / 4)[, -1]
  expect_same(res, result_of(~arm, values = changes, table = subjects[-1, ]))
  kept <- samples$id %in% subjects$id[7:10]
  res <- allowing("replicates", result_of(
    ~ arm * visit + (1 | id), contrast = "b.v4 - a.v4", values = x[, kept], table = samples[kept, ]
  ))
  expect_equal(tested(res)$effect, c(x[, 4 * 7:10] %*% c(-1, -1, 1, 1)) / 2)
  res <- result_of(~ arm * visit + (1 | id), contrast = "rest")
  expect_match(printed(res[["a.v4"]]), "8 of the 16 subjects inform")
})

test_that("the result says what a slope is counted for", {
  res <- result_of(~ arm * week + (1 | id), min_effect = 1)
  expect_match(c(printed(res), methods_text(res)), "changes for each unit of \"week\"")
  samples$date <- as.Date("2024-01-01") + 7 * samples$week
  expect_match(printed(result_of(~ date + (1 | id), table = samples)), "each day of \"date\"")
  res <- result_of(~ factor(week) + (1 | id), contrast = "week4 - week0")
  expect_no_match(printed(res), "each unit")
})
