test_that("witnesses block and levels are exact, under every rule", {
  set.seed(1)
  for (K in rep(2:6, 5)) {
    alpha <- random_alpha()
    e <- random_e(K, alpha)
    subsets <- all_subsets(K)[-1]
    for (rule in random_rules(K, alpha)) {
      res <- closed_ebh(e, alpha, rule$weights)
      collection <- mean_collection(e, rule$lambda)
      set <- sample(subsets, 1)[[1]]
      shares <- vapply(subsets, function(A) mean(set %in% A), 1)
      level <- max((shares / vapply(subsets, collection, 1))[shares > 0])
      expect_equal(certified_level(res, set), level)
      found <- witness(res, set)
      expect_identical(is.null(found), level <= alpha * (1 + 1e-10))
      if (!is.null(found)) {
        needed <- mean(set %in% found$subset) / alpha
        expect_equal(found[-1], list(e_value = collection(found$subset), needed = needed))
        expect_lt(found$e_value, found$needed)
      }
    }
  }
})

test_that("the certified level is the first that certifies", {
  panel <- order(-leukemia$e)[seq(1, 1500, by = 3)]
  scores <- leukemia$pilot_e
  rules <- list(weights_mean(), weights_normalized(scores, 0.25), weights_adjusted(scores))
  for (weights in rules) {
    level <- certified_level(closed_ebh(leukemia$e, weights = weights), panel)
    at <- function(alpha) is_certified(closed_ebh(leukemia$e, alpha, weights, "singletons"), panel)
    expect_identical(c(at(level), at(level * (1 - 1e-8))), c(TRUE, FALSE))
  }
  # The collection stays as fitted, so a p-value above alpha never counts.
  res <- closed_by(c(0.001, 0.06))
  expect_equal(certified_level(res, list(1, 2, NULL)), c(0.05, Inf, 0))
})

test_that("certified sizes can have gaps", {
  expect_identical(certified_sizes(closed_ebh(c(30, 30, 30, 1))), 2:3)
  expect_identical(certified_sizes(closed_ebh(c(rep(1, 9), 200, 100))), 1:2)
  expect_identical(certified_sizes(ebh(c(100, 30, 25, 25, 1e-3))), c(1L, 4L))
  expect_identical(max(certified_sizes(closed_by(leukemia$p))), 1160L)
})

test_that("a set can be given in any form", {
  res <- closed_ebh(c(a = 100, b = 60, c = NA, d = 0.1))
  forms <- list(1:2, c(2, 1, 2), -(3:4), c("b", "a"), factor(c("a", "b")), 1:4 < 3, NULL)
  expect_identical(is_certified(res, forms), rep(TRUE, 7))
  expect_identical(is_certified(res, list(x = "d", y = 1)), c(x = FALSE, y = TRUE))
  expect_identical(is_certified(res, list()), logical(0))
  expect_identical(witness(res, c(1, 4))$subset, c(d = 4L))
})

test_that("a member with a missing value is never certified", {
  res <- closed_ebh(c(NA, 1e9, NA))
  expect_identical(is_certified(res, list(1:2, 2, 3)), c(FALSE, TRUE, FALSE))
  expect_identical(witness(res, 2:3), list(subset = 3L, e_value = 0, needed = 10))
  expect_identical(certified_level(res, 1), Inf)
  expect_false(is_certified(closed_ebh(NA), 1))
})

test_that("a witness counts the hypotheses that n adds", {
  found <- witness(closed_ebh(100, n = 10), 1)
  expect_identical(found, list(subset = 1L, e_value = 10, needed = 20, unlisted = 9L))
})

test_that("a set that does not pick out hypotheses is refused", {
  res <- closed_ebh(c(a = 100, a = 60, b = 1, 5))
  expect_refusal(is_certified(res, "z"), "set", "\"z\"")
  expect_refusal(is_certified(res, list(1, "a")), "set", "set[[2]]", "\"a\"")
  bad <- list("", 0, 5, -5, 1.5, c(1, -2), c(1, NA), NA_character_, TRUE, c(NA, 1:3 > 1), sum, iris)
  for (set in bad) {
    for (query in c(is_certified, witness, certified_level)) {
      expect_refusal(query(res, set), "set")
    }
  }
  expect_refusal(is_certified(closed_ebh(1:2), "a"), "set", "no names")
  expect_refusal(is_certified(list(1), 1), "argument", "`x`")
})

test_that("a set from a table in another order is refused, not misread", {
  e <- c(a = 1, b = 100, c = 90)
  res <- closed_ebh(e)
  sorted <- sort(e, decreasing = TRUE)
  for (set in list(sorted > 50, which(sorted > 50), -which(sorted < 50))) {
    expect_refusal(is_certified(res, set), "set", "another order")
  }
  expect_refusal(dominates(res, ebh(sorted)), "set", "another order")
  expect_identical(is_certified(res, list(e > 50, which(e > 50), c(own_label = 2))), rep(TRUE, 3))
})
