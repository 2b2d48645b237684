test_that("any collection agrees with the definition", {
  set.seed(1)
  for (K in rep(1:6, 4)) {
    table <- 3 * random_e(2^K, 0.25)
    collection <- function(A) table[sum(2^(A - 1))]
    expected <- closure_of(collection, K, 0.25)
    expect_closure(function(...) e_closure(collection, K, 0.25, ...), expected, K)
  }
})

test_that("sixteen hypotheses work and seventeen are refused", {
  e <- c(seq(5, 200, length.out = 14), 1, 2)
  expected <- closed_ebh(e, sets = "maximal")
  expect_sets(e_closure(function(A) sum(e[A]) / length(A), 16, sets = "maximal"), expected)
  expect_refusal(e_closure(stop, 17), "too_large", "16")
  expect_refusal(closed_ebh(1:17, weights = weights_custom(stop)), "too_large", "16")
  expect_refusal(closed_ebh(1, n = 1e9, weights = weights_custom(stop)), "too_large", "16")
})

test_that("custom weights see positions in the caller's input", {
  seen <- list()
  weights <- weights_custom(function(A) {
    seen <<- c(seen, list(A))
    c(0, A / sum(A))
  })
  expect_identical(rejected(closed_ebh(c(5, NA, 30), weights = weights)), 3L)
  expect_identical(seen, list(1L, 3L, c(1L, 3L)))
})

test_that("a failing or invalid function is blamed with its subset", {
  unless_pair <- function(usual, odd) function(A) if (identical(A, 2:3)) odd() else usual(A)
  fails <- function() stop("100%s wrong")
  expect_refusal(e_closure(unless_pair(length, fails), 3), "user_function", "{2, 3}", "100%s wrong")
  for (answer in list(-1, NA_real_, "1", 1:2, NULL, list(1))) {
    expect_refusal(e_closure(unless_pair(length, function() answer), 3), "user_function", "{2, 3}")
  }
  for (answer in list(c(0.5, 0.5), c(0, 0.6, 0.6), c(-0.5, 1, 0.5), c(NA, 1, 0), c(Inf, 0, 0))) {
    weights <- weights_custom(unless_pair(symmetric_lambda(numeric(3)), function() answer))
    expect_refusal(closed_ebh(1:3, weights = weights), "user_function", "{2, 3}")
  }
})
