test_that("every rule and listing agrees with the definition", {
  set.seed(1)
  for (K in rep(1:8, c(2, 5, 5, 5, 5, 3, 1, 1))) {
    alpha <- random_alpha()
    e <- random_e(K, alpha)
    for (rule in random_rules(K, alpha)) {
      expected <- closure_of(mean_collection(e, rule$lambda), K, alpha)
      expect_closure(function(...) closed_ebh(e, alpha, rule$weights, ...), expected, K)
    }
    is_self_consistent <- function(set) all(e[set] * alpha * (1 + 1e-10) >= K / length(set))
    expected <- Filter(is_self_consistent, all_subsets(K))
    expect_closure(function(...) ebh(e, alpha, ...), expected, K)
  }
})

test_that("the edge cases come out as known", {
  expect_identical(rejected(closed_ebh(rep(19, 50000))), integer(0))
  expect_identical(rejected(closed_ebh(rep(20, 50000))), 1:50000)
  expect_false(is_certified(closed_ebh(c(Inf, 0.5, 0.1)), 2))
  expect_identical(rejected(closed_ebh(c(1, 1, 1, NaN))), integer(0))
  expect_refusal(closed_ebh(c(-5, 450, 0.1)), "negative", "entry 1", "-5", "log = TRUE")
  expect_identical(rejected(ebh(c(60, 39, 11))), 1:2)
  expect_identical(rejected(closed_ebh(c(60, 39, 11))), 1:3)
})

test_that("real and simulated data give the known counts", {
  expect_proven_size(ebh(leukemia$e), 932)
  expect_proven_size(closed_ebh(leukemia$e), 1097)
  expect_proven_size(closed_ebh(plain_e(2e4)), 543)
  expect_proven_size(closed_ebh(plain_e(1e5)), 2753)
  expect_proven_size(closed_ebh(plain_e(1e6)), 27626)
})

test_that("ties go to earlier positions, or stay together", {
  e <- c(19, 10000, rep(19, 4998))
  expect_identical(rejected(closed_ebh(e)), 1:20)
  expect_identical(rejected(closed_ebh(e, ties = "together")), 2L)
  # The pair does not fit, but the weaker hypothesis after it does.
  expect_identical(rejected(closed_ebh(c(Inf, 12, 12, 11), ties = "together")), c(1L, 4L))
})

test_that("with ties together the order of the rows does not matter", {
  set.seed(2)
  for (i in 1:20) {
    e <- stats::setNames(sample(c(rep(1000, 3), 15:19), 60, replace = TRUE), paste0("g", 1:60))
    scores <- stats::setNames(sample(2, 60, replace = TRUE), names(e))
    for (weights in list(weights_mean(), weights_normalized(scores), weights_adjusted(scores))) {
      genes <- function(e) names(rejected(closed_ebh(e, 0.02, weights, ties = "together")))
      expect_identical(sort(genes(e)), sort(genes(sample(e))))
    }
  }
})

test_that("include gives the largest certified superset, or an error", {
  e <- c(a = Inf, b = 12, c = 11, d = NA)
  expect_named(rejected(closed_ebh(e)), c("a", "b"))
  expect_named(rejected(closed_ebh(e, include = "c")), c("a", "c"))
  expect_sets(closed_ebh(e, include = 3, sets = "all"), list(c(1, 3)))
  expect_refusal(closed_ebh(e, include = 2:3), "no_superset")
  expect_refusal(closed_ebh(e, include = "d"), "no_superset", "\"d\"")
  expect_refusal(closed_ebh(e, include = 1, sets = "singletons"), "argument")
})

test_that("n counts the absent hypotheses as no evidence, under every rule", {
  set.seed(3)
  for (i in 1:20) {
    e <- stats::setNames(3 * random_e(9, 0.1), letters[1:9])
    absent <- sample(9, 3)
    same <- function(weights, input) {
      zeros <- closed_ebh(replace(e, absent, 0), 0.1, weights, sets = "all")
      expected <- Filter(function(set) !any(set %in% absent), zeros)
      actual <- closed_ebh(input, 0.1, weights, sets = "all", n = 9)
      expect_sets(lapply(actual, names), lapply(expected, names))
    }
    scores <- stats::setNames(sample(c(rexp(8)^3, NA)), names(e))[sample(9)]
    by_name <- list(weights_normalized(scores), weights_adjusted(scores))
    for (weights in c(by_name, lapply(random_rules(9, 0.1), `[[`, "weights"))) {
      same(weights, replace(e, absent, NA))
    }
    alike <- list(weights_beta(0.7), weights_custom(symmetric_lambda(9:1 / 20)))
    for (weights in c(by_name, alike)) {
      same(weights, e[-absent])
    }
  }
  expect_identical(rejected(ebh(c(4e10, NA, 1e10), n = 2e9)), 1L)
  expect_refusal(closed_ebh(1:3, n = 2), "range", "`n`")
})

test_that("logs beyond the range of doubles stay finite and keep their rank", {
  expect_identical(closed_ebh(log(leukemia$e), log = TRUE)[[1]], closed_ebh(leukemia$e)[[1]])
  res <- closed_ebh(c(800, 5000, 900, Inf, 0), log = TRUE, sets = "singletons")
  expect_identical(unlist(res), c(4L, 2L, 3L, 1L))
  # At weight 0 only a truly infinite e-value counts.
  ignore_all <- weights_symmetric(1)
  expect_length(rejected(closed_ebh(5000, weights = ignore_all, log = TRUE)), 0)
  expect_length(rejected(closed_ebh(Inf, weights = ignore_all, log = TRUE)), 1)
  one_more <- weights_symmetric(c(0.9, 0.9, 0, 0))
  res <- closed_ebh(c(9, 9, -2000, -1000), 0.4, one_more, log = TRUE)
  expect_identical(rejected(res), c(1L, 2L, 4L))
})

test_that("listings come largest first, then by e-value, and are whole or an error", {
  res <- closed_ebh(c(50, 70, 60), sets = "all")
  expect_identical(set_labels(res), c("1, 2, 3", "2, 3", "1, 2", "1, 3", "2", "3", "1", ""))
  expect_refusal(closed_ebh(rep(1e3, 16), sets = "all"), "too_many_sets", "10000", "is_certified")
  patient <- search_control(effort = 1e-9, max_sets = 2^16)
  expect_length(closed_ebh(rep(1e3, 16), sets = "all", control = patient), 2^16)
  hasty <- search_control(effort = 0.01, max_sets = Inf)
  expect_refusal(closed_ebh(leukemia$e, sets = "all", control = hasty), "budget", "singletons")
  expect_sets(closed_ebh(c(rep(1e9, 500), numeric(1e5)), sets = "maximal"), list(1:500))
  expect_sets(ebh(leukemia$e, sets = "maximal"), ebh(leukemia$e))
})

test_that("singletons work at any size, and their union is certified", {
  few <- search_control(max_sets = 1)
  for (weights in list(weights_mean(), weights_adjusted(leukemia$pilot_e))) {
    res <- closed_ebh(leukemia$e, weights = weights, sets = "singletons", control = few)
    expect_identical(rejected(res), which(is_certified(res, as.list(seq_len(12625)))))
    expect_gt(length(res), 100)
    expect_true(is_certified(res, rejected(res)))
  }
  expect_identical(size_bound(closed_ebh(leukemia$e, sets = "singletons")), 1097L)
})
