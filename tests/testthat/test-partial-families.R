# Which hypotheses are listed may depend on the evidence. Then nothing else may depend on that.

test_that("missing rows keep their scores", {
  weights <- weights_normalized(c(100, 1, 100, 100))
  expect_identical(rejected(closed_ebh(c(30, 5, NA, NA), weights = weights, n = 4)), integer(0))
})

test_that("the filled score and the centre come from the whole family", {
  weights <- weights_normalized(c(NA, 5, -400, -400, -400), log = TRUE)
  sets <- function(e) suppressWarnings(closed_ebh(e, weights = weights, n = 5, sets = "all"))
  expect_sets(sets(c(90, 22, NA, NA, NA)), sets(c(90, 22, 0, 0, 0)))
  expect_warning(closed_ebh(c(90, 22, NA, NA, NA), weights = weights, n = 5), "1 weight was")
})

test_that("weights that cannot be known for the whole family are refused", {
  for (rule in c(weights_normalized, weights_adjusted)) {
    run <- function(e, scores, n, ...) closed_ebh(e, weights = rule(scores, ...), n = n)
    expect_refusal(run(c(30, 5), 1:2, 4), "scores", "void the guarantee", "NA", "names")
    expect_refusal(run(c(30, NA, NA), 1:3, 2), "scores")
    expect_refusal(run(c(30, 5, NA, NA), c(100, 1, NA, NA), 4), "scores")
    expect_refusal(run(c(a = 30, b = 5), c(a = 1, b = 2, c = 3), 4), "scores")
    expect_refusal(run(c(a = 30, z = 5), c(a = 1, b = 2, c = 3), 3), "scores")
    expect_refusal(run(c(a = 30, a = 5), c(a = 1, b = 2, c = 3), 3), "scores")
    expect_identical(rejected(run(c(90, 5), 1:2, 4, gamma = 0)), 1L)
  }
  first_counts <- weights_custom(function(A) c(0, 1, numeric(length(A) - 1)))
  expect_refusal(closed_ebh(30, weights = first_counts, n = 4), "length", "NA")
})

test_that("listing only the hits keeps the exact FDR at alpha, under every rule", {
  K <- 4
  alpha <- 0.3
  scores <- c(a = 1, b = 50, c = 40, d = 30)
  favourite <- weights_custom(function(A) c(0, prop.table(scores[A])))
  by_name <- list(
    weights_mean(), weights_beta(), weights_symmetric(c(0.2, 0.6, 0.1, 0)),
    weights_normalized(scores), weights_adjusted(scores)
  )
  # The scores' smallest, which once stood in for the unlisted, is listed beside each jump.
  laws <- lapply(e_laws(K, alpha), function(law) {
    law$inputs <- lapply(law$inputs, function(e) stats::setNames(e, names(scores)))
    law
  })
  is_hit <- function(e) e > 0 | names(e) == "a"
  for (weights in c(by_name, list(favourite))) {
    with_na <- function(e) closed_ebh(replace(e, !is_hit(e), NA), alpha, weights, n = K)
    expect_lte(worst_fdr(with_na, laws), alpha * (1 + 1e-9))
  }
  for (weights in by_name) {
    hits_only <- function(e) {
      match(names(rejected(closed_ebh(e[is_hit(e)], alpha, weights, n = K))), names(e))
    }
    expect_lte(worst_fdr(hits_only, laws), alpha * (1 + 1e-9))
  }
  expect_lte(worst_fdr(function(e) ebh(replace(e, e == 0, NA), alpha, n = K), laws), alpha + 1e-9)
  # Without `n`, dropping by the evidence does void the guarantee, so the test can fail.
  expect_gt(worst_fdr(function(e) closed_ebh(replace(e, e == 0, NA), alpha), laws), 2 * alpha)
})

test_that("the top 100 of 10,000 nulls give false discoveries no more often than alpha", {
  set.seed(1)
  K <- 10000
  ids <- paste0("g", seq_len(K))
  errs <- replicate(100, {
    scores <- stats::setNames(exp(rnorm(K, 0, 2)), ids)
    z <- rnorm(K)
    top <- order(-z)[1:100]
    e <- stats::setNames(exp(3 * z - 4.5), ids)
    at_random <- replace(e, sample(K, K / 2), NA)
    results <- list(
      closed_ebh(e[top], weights = weights_normalized(scores), n = K),
      closed_ebh(e[top], weights = weights_adjusted(scores), n = K),
      closed_ebh(at_random, weights = weights_normalized(scores)),
      closed_by(pnorm(-z[top]), n = K)
    )
    lengths(lapply(results, rejected)) > 0
  })
  expect_lte(max(rowMeans(errs)), 0.05)
})

test_that("n goes up to 1e13 under the mean, eBH and closed BY", {
  res <- closed_by(c(1e-20, 1e-14, 1e-6), n = 2871359314)
  expect_identical(rejected(res), 1:2)
  expect_match(printed(res), "2 of 2871359314")
  e <- c(2e14, 1e14, 6e13)
  for (res in list(closed_ebh(e, n = 1e13), ebh(e, n = 1e13), closed_by(0.03 / e, n = 1e13))) {
    expect_identical(rejected(res), 1:2)
    expect_identical(certified_sizes(res), 1:2)
    expect_gt(certified_level(res, 1:3), 0.05)
  }
  expect_identical(witness(closed_ebh(e, n = 1e13), 3)$unlisted, 1e13 - 3)
  expect_equal(e_adjust(e, n = 1e13), c(0.05, 0.05, 1 / 18))
  expect_refusal(closed_ebh(e, n = 2e13), "too_large", "1e+13")
  expect_refusal(closed_ebh(e, weights = weights_beta(1), n = 3e9), "too_large", "2^31 - 1")
})
