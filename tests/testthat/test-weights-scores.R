test_that("leukemia gives the known counts", {
  fit <- function(weights) closed_ebh(leukemia$e, weights = weights)
  expect_proven_size(fit(weights_normalized(leukemia$pilot_e)), 1030)
  expect_proven_size(fit(weights_normalized(leukemia$pilot_e, 0.5)), 1216)
  expect_proven_size(fit(weights_normalized(leukemia$pilot_e, 0.25)), 1172)
  adjusted <- fit(weights_adjusted(leukemia$pilot_e))
  expect_gte(length(rejected(adjusted)), 1147)
  expect_lte(size_bound(adjusted), 1152)
  expect_true(is_certified(adjusted, rejected(adjusted)))
})

test_that("the simulated studies give the known counts", {
  known <- list(c(990, 568, 590), c(298, 392, 435))
  for (noisy in c(FALSE, TRUE)) {
    study <- scored(2e4, 1, noisy)
    expected <- known[[noisy + 1]]
    expect_proven_size(ebh(study$e), 226)
    expect_proven_size(closed_ebh(study$e), 322)
    expect_proven_size(closed_ebh(study$e, weights = weights_normalized(study$scores)), expected[1])
    adjusted <- closed_ebh(study$e, weights = weights_adjusted(study$scores))
    expect_gte(length(rejected(adjusted)), expected[2])
    expect_lte(size_bound(adjusted), expected[3])
    expect_true(all(rejected(ebh(study$e)) %in% rejected(adjusted)))
  }
})

test_that("gamma = 0 is the mean, and logs and scale change nothing", {
  study <- scored(2000, 1, TRUE)
  fit <- function(weights) rejected(closed_ebh(round(study$e), weights = weights))
  for (rule in c(weights_normalized, weights_adjusted)) {
    expect_identical(fit(rule(study$scores, gamma = 0)), fit(weights_mean()))
    expect_identical(fit(rule(log(study$scores) + 5000, log = TRUE)), fit(rule(study$scores)))
  }
})

test_that("equal e-values are told apart by score", {
  res <- closed_ebh(c(Inf, 12, 12), weights = weights_normalized(c(1, 1, 2)))
  expect_identical(rejected(res), c(1L, 3L))
})

test_that("scores are matched by name, and absent ones take the smallest", {
  e <- c(a = 90, b = 30, c = 12, d = 2, e = 25)
  all_sets <- function(scores) closed_ebh(e, weights = weights_normalized(scores), sets = "all")
  expected <- all_sets(c(9, 2, 50, 2, 2))
  expect_false(identical(set_labels(expected), set_labels(all_sets(rep(1, 5)))))
  expect_sets(all_sets(c(c = 50, other = 1e-9, b = 2, a = 9)), expected)
  expect_sets(all_sets(c(9, 2, 50, 0, NA)), expected)
  expect_match(printed(all_sets(c(9, 2, 50, 0, NA))), "2 scores of 0 or NA")
  expect_refusal(all_sets(c(x = 1, y = 2)), "names", "no name in common")
  expect_refusal(all_sets(c(a = 1, a = 2, b = 3)), "names", "\"a\"")
  twins <- c(a = 90, a = 1)
  expect_length(rejected(closed_ebh(twins, weights = weights_normalized(twins))), 1)
})

test_that("unusable scores are refused", {
  expect_refusal(weights_normalized(c(1, -1)), "negative", "entry 2", "log = TRUE")
  expect_refusal(weights_adjusted(c(1, Inf)), "scores", "entry 2")
  expect_refusal(weights_adjusted(c(0, NA)), "scores")
  expect_refusal(weights_adjusted(1, gamma = -1), "argument", "`gamma`")
  expect_refusal(closed_ebh(c(NA, 1), weights = weights_adjusted(c(1, 0))), "scores")
  expect_refusal(closed_ebh(1:3, weights = weights_adjusted(1:2)), "length", "`scores`")
})

test_that("extreme weights are clamped with a warning", {
  fit <- function(far) {
    weights <- weights_normalized(c(far, 0, 0, -far, 1), log = TRUE)
    closed_ebh(c(21, 1e140, 3, 1e200, 50), weights = weights, sets = "all")
  }
  expect_warning(clamped <- fit(1e4), class = "closedebh_warning_clamped")
  expect_sets(clamped, expect_silent(fit(300)))
})

test_that("a search that ends early says so, and its set cannot grow", {
  study <- scored(5000, 2, TRUE)
  hasty <- search_control(effort = 1e-4)
  res <- closed_ebh(study$e, weights = weights_adjusted(study$scores), control = hasty)
  set <- rejected(res)
  expect_gt(size_bound(res), length(set))
  expect_match(printed(res), paste("none has more than", size_bound(res)))
  expect_true(is.na(summary(res)$admissible))
  expect_true(is_certified(res, set))
  expect_false(any(is_certified(res, lapply(setdiff(which(study$e > 0.1), set), c, set))))
})

test_that("a result says when a few scores hold most of the weight", {
  pilot_p <- 2 * pt(-abs(leukemia$pilot_t), 40)
  note <- function(weights) printed(discover(leukemia, weights = weights))
  expect_match(note(weights_normalized(1 / pilot_p)), "1 score holds most of the weight")
  three <- weights_adjusted(replace(rep(1, 12625), 1:5, 1e6))
  expect_match(note(three), "3 scores hold most of the weight")
  expect_no_match(note(weights_normalized(-log(pilot_p))), "most of the weight")
  expect_no_match(note(weights_normalized(1 / pilot_p, gamma = 0)), "most of the weight")
})
