study <- named_study()
x <- study$x
samples <- study$samples
group <- samples$group

test_that("the columns are those of a linear model", {
  logs <- log2(x[1:30, ] + 1)
  batch <- factor(samples$batch)
  thirds <- rep(c("z", "x", "y"), 4)
  for (trait in list(group, factor(group, c("treated", "control")), rnorm(12), thirds)) {
    table <- as.data.frame(discover_matrix(logs, trait, block = batch, covariates = samples$age))
    headings <- c("name", "mean", "effect", "statistic", "adjusted", "rejected", "log2_fold_change")
    expect_named(table, c(headings, "p_value"))
    expect_identical(table$log2_fold_change, table$effect)
    expect_equal(table$mean, unname(rowMeans(logs)))
    expect_identical(table$rejected, table$adjusted <= 0.05)
    model <- lm(logs[5, ] ~ batch + samples$age + trait)
    expect_equal(table$p_value[5], anova(model)[3, "Pr(>F)"])
    two_sided <- coef(summary(model))[4, c(1, 3)]
    expected <- if (identical(trait, thirds)) c(NA, anova(model)$F[3]) else two_sided
    expect_equal(c(table$effect[5], table$statistic[5]), unname(expected))
  }
})

test_that("the units of a numeric trait change only its slope", {
  plain <- as.data.frame(discover_matrix(x, 1:12, draws = 100))
  for (unit in 2^c(-1000, 1020)) {
    scaled <- as.data.frame(discover_matrix(x, unit * 1:12, draws = 100))
    slopes <- c("effect", "log2_fold_change")
    expect_equal(replace(scaled, slopes, scaled[slopes] * unit), plain)
  }
})

test_that("counts are divided by size factors with a geometric mean of 1", {
  res <- discover_matrix(x, group, size_factors = 1:12)
  factors <- 1:12 / exp(mean(log(1:12)))
  normalised <- sweep(x, 2, factors, "/")
  expect_equal(summary(res)$size_factors, setNames(factors, colnames(x)))
  expect_equal(as.data.frame(res)$mean, unname(rowMeans(normalised)))
  logs <- discover_matrix(log2(normalised + 5), group, weights = NULL)
  counts <- discover_matrix(x, group, size_factors = 1:12, weights = NULL)
  expect_identical(observed_scores(counts), observed_scores(logs))

  # Estimated ones are the median of ratios of the rows that did not change, or of a few rows.
  estimated <- function(x) summary(discover_matrix(x, group))$size_factors
  bias <- function(factors) abs(diff(tapply(log(factors / plain_ratios(x[-(1:60), ])), group, sum)))
  expect_lt(bias(estimated(x)), bias(plain_ratios(x)) / 3)
  few <- plain_ratios(x[seq(1, 200, 20), ])
  expect_equal(estimated(x[seq(1, 200, 20), ]), few / exp(mean(log(few))))
  expect_match(printed(discover_matrix(x[seq(1, 200, 20), ], group)), "too few rows")
})

test_that("the scale is told from the values", {
  scale_of <- function(x, ...) {
    if (is.null(summary(discover_matrix(x, group, ...))$size_factors)) "log" else "counts"
  }
  expect_identical(scale_of(x %% 4 + 0), "counts")
  expect_identical(scale_of(x + 0.5), "counts")
  expect_identical(scale_of(log2(x + 1)), "log")
  expect_identical(scale_of(x %% 3), "log")
  expect_identical(scale_of(x %% 2 == 0), "log")
  expect_identical(scale_of(x %% 100 - 1), "log")
  expect_identical(scale_of(x %% 50, scale = "log"), "log")
  expect_refusal(scale_of(x - 100, scale = "counts"), "negative", "1-day a")
  expect_refusal(scale_of(x, scale = "log", size_factors = 1:12), "argument", "`size_factors`")
  expect_refusal(scale_of(x, size_factors = 0:11), "range", "1-day a")
  expect_refusal(scale_of(replace(x, col(x) == 3, 0)), "range", "Column 3", "no counts")
  expect_refusal(scale_of(log(replace(x, 201, 0))), "range", "2-day b", "infinite")
})

test_that("threads, the order of rows and the names of groups change nothing, nor R's seed", {
  set.seed(1)
  big <- count_study("three groups", rows = 3000)
  rownames(big$x) <- paste0("g", 1:3000)
  table_of <- function(x = big$x, trait = big$trait, threads = 2) {
    res <- discover_matrix(x, trait, draws = 3000, control = search_control(threads = threads))
    list(as.data.frame(res)[rownames(big$x), ], attr(res, "fit")$rule)
  }
  state <- .Random.seed
  expected <- table_of()
  expect_identical(.Random.seed, state)
  expect_gt(sum(expected[[1]]$rejected), 100)
  expect_identical(table_of(threads = 1), expected)
  expect_identical(table_of(threads = 9), expected)
  expect_identical(table_of(big$x[sample(3000), ]), expected)
  expect_identical(table_of(trait = factor(big$trait, c("c", "a", "b"))), expected)
})

test_that("the shipped study gives the list that the manual quotes", {
  res <- expect_silent(discover_matrix(leukemia_matrix, "lineage", samples = leukemia_samples))
  expect_length(rejected(res), 432)
  expect_match(printed(res), "^Discoveries: 432 of 12625.*\"T\" \\(10\\) with \"B\".*exchangeable")
  expect_match(printed(res), "10000 relabellings, from seed 1.*as logs")
  expect_lt(object.size(res), object.size(leukemia_matrix))
  expect_identical(unserialize(serialize(res, NULL)), res)
})

test_that("its result answers the queries", {
  res <- discover_matrix(leukemia_matrix, leukemia_samples$lineage, draws = 1000)
  table <- as.data.frame(res)
  is_up <- table$effect > 0
  up <- largest_within(res, is_up)
  expect_true(all(is_up[rejected(up)]) && is_certified(res, rejected(up)))
  by_hand <- which(table$rejected & is_up)
  expect_lt(length(rejected(up)), length(by_hand))
  expect_gt(certified_level(res, by_hand), 0.05)
  blocker <- witness(res, by_hand)
  expect_lt(blocker$e_value, blocker$needed)
  expect_identical(max(certified_sizes(res)), size_bound(res))
  counts <- set_summary(res, list(up = table$name[is_up]))
  expect_identical(counts$largest, length(rejected(up)))
  expect_identical(counts$true_discoveries, true_discoveries(res, is_up))
  expect_identical(which(as.data.frame(up)$adjusted <= 0.05), unname(rejected(up)))
})

test_that("`equal_variances = FALSE` takes the larger standard error, for the observed t only", {
  set.seed(1)
  trait <- rep(0:1, c(9, 4))
  logs <- matrix(rnorm(50 * 13), 50) + outer(rep(c(4, 0), 25), trait)
  pooled <- suppressWarnings(discover_matrix(logs, trait, weights = NULL))
  res <- discover_matrix(logs, trait, weights = NULL, equal_variances = FALSE)
  t_of <- function(...) apply(logs, 1, function(row) -t.test(row ~ trait, ...)$statistic)
  expected <- sign(t_of()) * pmin(abs(t_of()), abs(t_of(var.equal = TRUE)))
  expect_equal(as.data.frame(res)$statistic, expected)
  excess <- observed_scores(res) / (2 * pt(-abs(expected), 11))
  expect_true(all(excess > 0.9999 & excess < 1.05))
  expect_true(all(observed_scores(res) >= observed_scores(pooled)))
  expect_identical(attr(res, "fit")$rule, attr(pooled, "fit")$rule)
  expect_refusal(discover_matrix(logs, 1:13, equal_variances = FALSE), "argument", "two groups")
})

test_that("a pilot's weights divide the scores, and go by name", {
  plain <- observed_scores(discover_matrix(x, group, weights = NULL))
  scores <- setNames(rep(c(1, 8, 64), length.out = 200), rownames(x))
  weighted <- discover_matrix(x, group, weights = weights_normalized(rev(scores)))
  expect_equal(observed_scores(weighted), unname(plain * 8 / scores))
  expect_match(printed(weighted), "Scores were matched by name")
  sorted <- weights_normalized(200:1)
  expect_warning(discover_matrix(x, group, weights = sorted), class = "closedebh_warning_position")
  expect_refusal(
    discover_matrix(x, group, weights = weights_adjusted(scores)), "argument", "`weights`"
  )
})

test_that("designs that can find nothing are errors that say what would do", {
  refuse <- function(trait, cause, text, ...) {
    expect_refusal(discover_matrix(x[, seq_along(trait)], trait, ...), cause, text)
  }
  refuse(rep(1:2, 3), "too_few", c("20 ways", "2 groups of 4 or 6 pairs", "discover()"))
  refuse(rep(1:2, 3), "too_few", "below 0.1", covariates = samples$age[1:6])
  refuse(rep(c("a", "b", "c"), 2), "too_few", c("90 ways, of which 6", "3 groups of 3"))
  refuse(rep(1:2, 5), "too_few", "32 ways", block = rep(1:5, each = 2))
  refuse(c(rep(1:2, 5), 1), "too_few", "32 ways, of which 2", block = c(rep(1:5, each = 2), 6))
  refuse(1:4, "too_few", c("24 ways, of which 2", "5 samples"))
  refuse(group, "too_few", c("`draws` = 19", "20", "discover()"), draws = 19)
  refuse(group, "design", "(1 | subject)", block = rep(1:4, 3))
  refuse(group, "design", "explain all", covariates = group)
  refuse(rep("a", 12), "design", "fewer than two")
  refuse(letters[1:12], "design", "such as an id")
  expect_doubt(discover_matrix(x[, 1:7], c(1, 1, 1, 2, 2, 2, 2)), "small", "formula")
  expect_doubt(discover_matrix(x[, 1:6], rep(1:2, 3), alpha = 0.1), "small")
  expect_doubt(discover_matrix(x[, 1:4], c(1, 2, 3, 9)), "small")
  refuse(1:2, "design", "needs replicates")
  expect_refusal(discover_matrix(x, group, seed = 0.5), "argument", "`seed`")
  expect_refusal(discover_matrix(x), "argument", "`trait`")
  expect_refusal(discover_matrix(x, samples$absent), "type", "column name")
})

test_that("each warning has its case, and the ordinary forms of that case are quiet", {
  relabelled <- function(...) allowing("small", discover_matrix(...))
  expect_doubt(relabelled(x, replace(group, 1, "Control")), "groups", "\"Control\"")
  expect_silent(relabelled(x, replace(group, c(1, 3), "other")))

  deeper <- function(which, times) sweep(x, 2, ifelse(which, times, 1), "*")
  rates <- function(...) deeper(...) / 7
  expect_doubt(discover_matrix(rates(group == "treated", 4), group), "depth", "-fold")
  expect_doubt(discover_matrix(rates(1:12 > 6, 9), 1:12), "depth", "-fold")
  expect_silent(discover_matrix(deeper(group == "control", 4), group))
  skewed <- rep(c(0, 1, 0, 1), c(5, 1, 1, 5))
  expect_silent(relabelled(rates(1:12 > 6, 20), skewed, block = samples$batch))

  set.seed(1)
  trait <- rep(0:1, c(30, 10))
  noise <- matrix(rnorm(300 * 40), 300)
  signal <- outer(4 * (1:300 <= 40), trait)
  expect_doubt(
    discover_matrix(sweep(noise, 2, 1 + trait, "*") + signal, trait), "variances", "FALSE"
  )
  expect_silent(res <- discover_matrix(noise + signal, trait))

  mixed <- noise * rep(c(0.1, 5), 150)
  expect_doubt(discover_matrix(mixed, trait), "scale", "weights = NULL")
  expect_silent(discover_matrix(mixed, trait, weights = NULL))

  expect_doubt(
    discover_matrix((noise + signal)[rejected(res), ], trait), "filtered", "whole matrix"
  )
  expect_silent(discover_matrix(noise + outer(rnorm(300, sd = 2), trait), trait))
})

test_that("the result says what is approximate or filled in", {
  expect_match(printed(discover_matrix(x, group, covariates = samples$age)), "approximate")
  expect_match(printed(discover_matrix(replace(x, 1:2, NA), group)), "2 missing values")
  expect_no_match(printed(discover_matrix(x, group, block = samples$batch)), "Note")
})
