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

test_that("its random stream is the one that earlier lists were made with", {
  thinned <- thinned_by(cbind(c(3, 20, 5000, 1e9), 77), c(0.5, 0.25))
  expect_identical(c(thinned), c(1, 11, 2481, 499986765, 17, 21, 20, 14))
})
