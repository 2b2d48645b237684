# The core's passes over a matrix, against their definitions.

skip_if_not_installed("Matrix")

forms_of <- function(values) {
  list(values, Matrix::Matrix(values, sparse = TRUE), as.data.frame(values))
}
stored_of <- function(values) read_features(values, "auto", NULL, NULL)$stored
dense_of <- function(stored) {
  matrix(
    core_pool(stored, seq_along(stored$columns), "counts", search_control())$values, stored$rows
  )
}

test_that("a survey and the merging of columns follow their definitions", {
  set.seed(1)
  for (case in 1:20) {
    values <- matrix(sample(c(0, 0, 0, 1, 2.5, 7, -3, NA), 11 * 7, TRUE), 11)
    values[1, ] <- 4
    offsets <- if (case %% 2 == 0) matrix(2^sample(-1:1, 77, TRUE), 11)
    pools <- codes_of(sample(4, 7, TRUE))
    merged <- function(merge) {
      c(
        sapply(
          split(1:7, pools),
          function(own) apply((values / (offsets %||% 1))[, own, drop = FALSE], 1, merge)
        )
      )
    }
    expected <- list(
      counts = merged(sum), log = merged(function(row) mean(row, na.rm = TRUE)),
      intensity = merged(function(row) exp(mean(log(row[which(row > 0)]))))
    )
    each <- function(statistic) apply(values, 2, function(column) statistic(column[!is.na(column)]))
    survey <- list(
      lowest = each(min), lowest_positive = each(function(own) min(own[own > 0])),
      highest = each(max),
      missing = colSums(is.na(values)), are_whole = !2.5 %in% values
    )
    for (form in forms_of(values)) {
      stored <- c(stored_of(form), list(offsets = offsets))
      expect_identical(core_survey(stored, search_control()), survey)
      pooled <- lapply(
        names(expected), function(scale) core_pool(stored, pools, scale, search_control())$values
      )
      expect_equal(pooled, unname(expected))
      without_last <- replace(pools, pools == max(pools), NA)
      some <- core_pool(stored, without_last, "log", search_control(), is_surveyed = TRUE)
      expect_identical(some$survey, survey)
      expect_null(core_pool(stored, without_last, "log", search_control())$survey)
      expect_equal(some$values, utils::head(expected$log, -11))
    }
  }
})

thinned_by <- function(values, shares, seed = 1, threads = 1, excess = NULL) {
  dense_of(core_thin(stored_of(values), shares, excess, seed, search_control(threads = threads)))
}

test_that("thinning is binomial, and independent between equal rows and between samples", {
  shares <- c(1, 0.3, 0.3, 0.9, 0.5)
  counts <- c(8, 8, 8, 400, 2.5)
  thinned <- thinned_by(matrix(counts, 20000, 5, byrow = TRUE), shares)
  expect_true(all(thinned[, 1] == 8))
  seen <- table(factor(pmin(thinned[, 2], 6), 0:6))
  expect_gt(chisq.test(seen, p = diff(c(0, pbinom(0:5, 8, 0.3), 1)))$p.value, 0.001)
  expect_equal(colMeans(thinned), counts * shares, tolerance = 0.001)
  expect_equal(var(thinned[, 4]), 36, tolerance = 0.05)
  expect_setequal(thinned[, 5], 0:5 / 2)
  expect_lt(max(abs(cor(cbind(thinned[-1, 2:4], thinned[-20000, 2]))[lower.tri(diag(4))])), 0.03)
})

test_that("it follows the seed, and not the threads, storage, order of rows or R's state", {
  set.seed(1)
  values <- matrix(rpois(3e5, rep(c(0.5, 40, 900), each = 1e5)), ncol = 12) + 0
  values[1, 2] <- NA
  shares <- rep(c(1, 0.4), 6)
  state <- .Random.seed
  expected <- thinned_by(values, shares)
  expect_identical(.Random.seed, state)
  expect_identical(is.na(expected), is.na(values))
  for (form in forms_of(values)) {
    expect_identical(thinned_by(form, shares, threads = 2), expected)
  }
  expect_identical(thinned_by(values[25000:1, ], shares)[25000:1, ], expected)
  expect_identical(
    thinned_by(values, rep(1, 12), excess = 1 / matrix(shares, 25000, 12, TRUE)), expected
  )
  expect_false(identical(thinned_by(values, shares, seed = 2), expected))
})

test_that("its random stream is pinned, as another would change lists", {
  thinned <- thinned_by(cbind(c(3, 20, 5000, 1e9), 77), c(0.5, 0.25))
  expect_identical(c(thinned), c(1, 6, 2503, 500000973, 23, 19, 16, 30))
})

test_that("only the rows that are asked for are thinned and scaled, and their reads are counted", {
  set.seed(1)
  values <- matrix(rpois(600, 3), 100) + 0
  shares <- rep(c(1, 0.4), 3)
  rows <- runif(100) < 0.5
  reads <- values
  reads[rows, ] <- thinned_by(values, shares)[rows, ]
  for (form in forms_of(values)) {
    thinned <- core_thin(stored_of(form), shares, NULL, 1, search_control(), rows, 1:6 / 2)
    expect_identical(dense_of(thinned), reads * outer(rows, 1:6 / 2, function(is, by) by^is))
    expect_identical(thinned$totals, rowSums(reads))
  }
})

# Each subject's slope by lm(), after the `patterns`, whose probes see a gap on its subject's line.
numbers_by_definition <- function(row, times, visits) {
  subjects <- split(seq_along(row), visits$subjects)
  line_of <- function(row, own) {
    seen <- own[!is.na(row[own])]
    if (length(seen) > 0) unname(coef(lm(row[seen] ~ times[seen]))) else c(0, NA)
  }
  filled <- row
  for (own in subjects) {
    line <- line_of(row, own)
    on_line <- line[1] + times[own] * replace(line[2], is.na(line[2]), 0)
    filled[own] <- ifelse(is.na(row[own]), on_line, row[own])
  }
  row <- row - c(visits$patterns %*% crossprod(visits$probes, filled))
  unname(vapply(subjects, function(own) {
    if (visits$is_slope) line_of(row, own)[2] else sum(row[own] * visits$weights[own])
  }, 1))
}

test_that("the subjects' numbers follow their definition, with gaps, zeros and constant rows", {
  set.seed(1)
  for (case in 1:12) {
    subjects <- codes_of(sample(rep(1:4, 2:5)))
    times <- sample(40, 14) / 3
    values <- matrix(sample(c(0, 0, 1, 2.5, 70, NA), 6 * 14, TRUE), 6)
    values[1:2, ] <- c(3.3, NA)
    columns <- function() noise(14, 2)[, seq_len(2 * (case %% 3 == 0))]
    centred <- times - ave(times, subjects)
    visits <- list(
      subjects = subjects, weights = centred / ave(centred^2, subjects, FUN = sum),
      is_slope = case %% 4 > 0, is_mirrored = case %% 2 == 0,
      patterns = columns(), probes = less_block_means(columns(), subjects)
    )
    factors <- exp(rnorm(14) * (case > 6))
    logs <- log2(sweep(values, 2, factors, "/") + 0.5)
    expected <- t(apply(logs, 1, numbers_by_definition, times, visits))
    if (visits$is_mirrored) expected <- expected %x% cbind(-0.5, 0.5)
    for (form in forms_of(values)) {
      scaled <- new_scaled(stored_of(form), new_design(times, NULL, NULL), "counts", factors, 0.5)
      found <- core_subject_numbers(scaled, visits, search_control())
      expect_equal(without_nan(dense_of(found$stored)), expected)
      expect_equal(found$means, rowMeans(sweep(values, 2, factors, "/"), na.rm = TRUE))
      expect_identical(found$gaps, colSums(is.na(values)))
      expect_true(case > 6 || all(dense_of(found$stored)[1, ] == 0))
    }
  }
})
