# The concrete claims in Sun and Wang (2026).

# Custom weights that are the mean except on the subsets named in `...`.
mean_except <- function(...) {
  exceptions <- list(...)
  weights_custom(function(A) {
    special <- exceptions[[paste(A, collapse = "")]]
    if (is.null(special)) c(0, rep(1 / length(A), length(A))) else special
  })
}

grid_of <- function(values, K) {
  lapply(asplit(as.matrix(expand.grid(rep(list(values), K))), 1), as.vector)
}

test_that("different weights can give the same procedure", {
  for (pair in list(c(1, 0, 0), c(0, 1, 0))) {
    weights <- mean_except("1" = c(1, 0), "2" = c(1, 0), "12" = pair)
    for (e in grid_of(c(0, 2, 4, 1e6, Inf), 2)) {
      expected <- Filter(function(set) all(e[set] == Inf), all_subsets(2))
      expect_sets(closed_ebh(e, 1 / 4, weights, sets = "all"), expected)
    }
  }
})

test_that("a maximal set need not contain eBH's, even when the weights protect it", {
  weights <- mean_except("4" = c(0.5, 0.5), "24" = c(0.3, 0.2, 0.5))
  e <- c(4, 2, 4, 0)
  expect_true(dominates_ebh(weights, 4, 2 / 3))
  expect_identical(rejected(ebh(e, 2 / 3)), 1:3)
  expected <- list(integer(0), 1, 3, c(1, 3), 1:3, c(1, 3, 4))
  expect_sets(closed_ebh(e, 2 / 3, weights, sets = "all"), expected)
  expect_sets(closed_ebh(e, 2 / 3, weights, sets = "maximal"), expected[5:6])
})

test_that("from alpha = 1/2, one set can beat eBH without that protection", {
  for (alpha in c(0.5, 0.7)) {
    weights <- weights_symmetric(c(max(1 / (2 * alpha), 1.01 / (2 - alpha)), 0))
    expect_false(dominates_ebh(weights, 2, alpha))
    for (e in grid_of(c(0, 0.5, 1, 1.5, 2) / alpha, 2)) {
      res <- closed_ebh(e, alpha, weights, sets = "maximal")
      expect_sets(res, list(if (sum(e) * alpha >= 2 - 1e-12) 1:2 else integer(0)))
      expect_true(dominates(res, ebh(e, alpha), "weak"))
    }
    expect_identical(rejected(ebh(c(2 / alpha, 0), alpha)), 1L)
  }
})

test_that("zero weights leave room to improve one set", {
  weights <- mean_except("12" = c(0, 0, 1), "13" = c(0, 0, 1), "123" = c(0, 0, 0.5, 0.5))
  alpha <- 0.4
  res <- closed_ebh(c(0, 1, 1) / alpha, alpha, weights)
  expect_identical(is_certified(res, list(2:3, 1:3)), c(TRUE, FALSE))
  expect_true(is_admissible(weights, 3, alpha))
  expect_true(is.na(is_admissible(weights, 3, alpha, point = TRUE)))
  # The example's lemma: whenever a set with hypothesis 1 is certified, so is {2, 3} or everything.
  for (e in grid_of(c(0, 0.5, 1, 2) / alpha, 3)) {
    verdicts <- is_certified(closed_ebh(e, alpha, weights), list(1, 1:2, c(1, 3), 2:3, 1:3))
    expect_true(!any(verdicts[1:3]) || any(verdicts[4:5]))
  }
})

test_that("infinity counts even at weight zero", {
  weights <- mean_except("12" = c(0, 1, 0))
  expect_true(is_certified(closed_ebh(c(20, 0), weights = weights), 1))
  expect_true(is_certified(closed_ebh(c(0, Inf), weights = weights), 2))
  expect_false(is_certified(closed_ebh(c(0, 1e308), weights = weights), 2))
  without_convention <- e_closure(function(A) c(0, Inf)[A[1]], 2)
  expect_false(is_certified(without_convention, 2))
})

test_that("no symmetric choice of a maximal set exists at a tie", {
  x <- 0.6 / 0.05
  expect_identical(rejected(closed_ebh(c(x + 0.01, x, Inf))), c(1L, 3L))
  expect_identical(rejected(closed_ebh(c(x, x + 0.01, Inf))), 2:3)
  expect_sets(closed_ebh(c(x, x, Inf), sets = "maximal"), list(c(1, 3), 2:3))
  expect_identical(rejected(closed_ebh(c(x, x, Inf), ties = "together")), 3L)
})

test_that("keeping ties together costs monotonicity", {
  lower <- c(13, 11, Inf)
  higher <- c(13, 13, Inf)
  for (e in list(lower, higher)) {
    expect_sets(closed_ebh(e, sets = "all"), list(integer(0), 3, c(1, 3), 2:3))
  }
  expect_sets(closed_ebh(lower, sets = "maximal", ties = "together"), list(c(1, 3), 2:3))
  expect_sets(closed_ebh(higher, sets = "maximal", ties = "together"), list(3))
})

test_that("neither the mean nor beta* dominates the other", {
  one_giant <- c(10000, rep(19, 4999))
  ten_zeros <- c(rep(21, 4990), rep(0, 10))
  expect_identical(rejected(closed_ebh(one_giant)), 1:20)
  expect_identical(rejected(closed_ebh(ten_zeros)), 1:4990)
  for (weights in list(weights_beta(0.004), weights_beta())) {
    expect_identical(rejected(closed_ebh(one_giant, weights = weights)), 1L)
    expect_identical(rejected(closed_ebh(ten_zeros, weights = weights)), 1:5000)
  }
})
