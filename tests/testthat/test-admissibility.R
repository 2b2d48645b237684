verdict_of <- function(...) c(is_admissible(...))

test_that("beta* is exact where 1 / alpha is whole", {
  expect_identical(beta_star(5000, 0.05), 0.004)
  expect_true(verdict_of(weights_beta(0.004), 5000, 0.05))
  expect_false(verdict_of(weights_beta(0.00401), 5000, 0.05))
  expect_equal(beta_star(100, 0.3), 0.3 * 3 / (0.3 * 4 - 1) / 100)
  expect_equal(beta_star(25, 0.05), 6 / 25)
  expect_equal(beta_star(10, 1e-320), 1 / 10)
})

test_that("collections follow the theorems", {
  for (weights in list(weights_mean(), weights_normalized(1:5), weights_adjusted(1:5))) {
    expect_true(verdict_of(weights, 5, 0.9))
  }
  expect_true(verdict_of(weights_symmetric(c(0.3, 0.2, 0, 0, 0, 0)), 6, 0.25))
  expect_identical(verdict_of(weights_symmetric(c(0.2, 0.3, 0, 0, 0, 0)), 6, 0.25), NA)
  expect_identical(verdict_of(weights_symmetric(c(0.3, 0.2, 0.1, 0, 0, 0)), 6, 0.25), NA)
  expect_identical(verdict_of(weights_symmetric(c(0.75, 0, 0, 0, 0, 0)), 6, 0.25), NA)
  expect_false(verdict_of(weights_custom(symmetric_lambda(beta_constants(1, 5, 0.1))), 5, 0.1))
  lopsided <- weights_custom(function(A) prop.table(c(1, A)))
  expect_identical(verdict_of(lopsided, 4, 0.1), NA)
  expect_identical(verdict_of(weights_mean(), 1, 0.1), NA)
  expect_false(verdict_of(weights_beta(1), 2e9, 0.05))
})

test_that("single sets follow the theorems", {
  point <- function(weights, K, alpha) verdict_of(weights, K, alpha, point = TRUE)
  expect_true(point(weights_mean(), 5, 0.49))
  expect_false(point(weights_mean(), 5, 0.5))
  expect_true(point(weights_normalized(1:5), 5, 0.49))
  expect_identical(point(weights_normalized(1:5), 5, 0.5), NA)
  expect_identical(point(weights_beta(), 500, 0.05), NA)
  # These are the mean under other names.
  expect_false(point(weights_normalized(1:5, gamma = 0), 5, 0.5))
  expect_false(point(weights_adjusted(1:2), 2, 0.5))
  expect_false(point(weights_beta(0.2), 5, 0.5))
  expect_false(point(weights_custom(symmetric_lambda(numeric(3))), 3, 0.5))
})

test_that("the reason says when the mean is the largest symmetric procedure", {
  reason <- function(K) attr(is_admissible(weights_mean(), K, 0.05), "reason")
  expect_match(reason(19), "largest symmetric")
  expect_no_match(reason(20), "largest symmetric")
})

test_that("weights must fit K", {
  expect_refusal(is_admissible(weights_normalized(1:5), 4, 0.05), "length")
  expect_refusal(dominates_ebh(weights_symmetric(c(0, 0)), 3, 0.05), "length")
  expect_refusal(closed_ebh(1:3, weights = weights_mean), "argument", "parentheses")
  expect_refusal(weights_beta(2), "argument")
  expect_refusal(weights_symmetric(c(0, NA)), "range", "entry 2")
})
