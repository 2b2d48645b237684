# The general statements in Sun and Wang (2026), on random inputs.

test_that("more evidence never removes a certified set", {
  set.seed(1)
  for (K in rep(2:6, 6)) {
    alpha <- random_alpha()
    e <- random_e(K, alpha)
    more <- pmax(e, random_e(K, alpha))
    for (rule in random_rules(K, alpha)) {
      all_sets <- function(e) closed_ebh(e, alpha, rule$weights, sets = "all")
      expect_true(dominates(all_sets(more), all_sets(e)))
    }
    p <- random_p(K, alpha)
    all_sets <- function(p) closed_by(p, alpha, sets = "all")
    expect_true(dominates(all_sets(p * runif(K)), all_sets(p)))
  }
})

test_that("eBH's sets are always certified exactly when dominates_ebh() says so", {
  set.seed(2)
  verdicts <- NULL
  for (K in rep(2:5, 8)) {
    alpha <- random_alpha()
    proof_inputs <- lapply(seq_len(K), function(i) replace(numeric(K), i, K / alpha))
    for (rule in random_rules(K, alpha)) {
      keeps_ebh <- function(e) {
        dominates(closed_ebh(e, alpha, rule$weights, sets = "all"), ebh(e, alpha, sets = "all"))
      }
      verdict <- dominates_ebh(rule$weights, K, alpha)
      expect_identical(all(vapply(proof_inputs, keeps_ebh, NA)), verdict)
      expect_true(!verdict || all(replicate(3, keeps_ebh(random_e(K, alpha)))))
      verdicts <- c(verdicts, verdict)
    }
  }
  expect_gt(min(table(factor(verdicts, c(TRUE, FALSE)))), 50)
})

test_that("the mean holds every symmetric rule's sets exactly when alpha < 1/K", {
  set.seed(3)
  for (K in rep(2:6, 10)) {
    alpha <- runif(1, 0.5, 0.999) / K
    e <- random_e(K, alpha)
    for (rule in random_rules(K, alpha)[c("beta", "symmetric")]) {
      own <- closed_ebh(e, alpha, rule$weights, sets = "all")
      expect_true(dominates(closed_ebh(e, alpha, sets = "all"), own))
    }
  }
  e <- c(0, Inf, Inf, Inf)
  own <- closed_ebh(e, 1 / 4, weights_symmetric(c(1, 0, 0, 0)), sets = "all")
  expect_false(dominates(closed_ebh(e, 1 / 4, sets = "all"), own, "weak"))
})

test_that("beta meets the three conditions for admissibility exactly up to beta*", {
  meets_conditions <- function(beta, K, alpha) {
    lambda <- beta_constants(beta, K, alpha)
    m <- floor(1 / alpha + 1e-9)
    n <- seq_len(K)
    all(
      diff(lambda) <= 0, lambda[1] <= 1 / (alpha * (m + 1)) + 1e-12, lambda[n > K - m] < 1e-12,
      -diff(lambda) < (1 - lambda[-1]) / (n[-1] * (1 - alpha))
    )
  }
  set.seed(4)
  for (i in 1:200) {
    K <- sample(2:300, 1)
    alpha <- sample(c(random_alpha(), runif(1)), 1)
    threshold <- beta_star(K, alpha)
    for (beta in pmin(threshold * c(runif(1), 1, 1.01), 1)) {
      expected <- beta <= threshold
      expect_identical(meets_conditions(beta, K, alpha), expected)
      expect_identical(c(is_admissible(weights_beta(beta), K, alpha)), expected)
      spelled_out <- weights_symmetric(beta_constants(beta, K, alpha))
      expect_identical(c(is_admissible(spelled_out, K, alpha)), expected)
    }
  }
})

test_that("promoted_ebh() follows the proof and never loses to the mean", {
  set.seed(5)
  gains <- 0
  for (K in rep(2:6, 40)) {
    alpha <- sample(c(0.5, 0.6, (K - 1) / K, 0.9), 1)
    e <- random_e(K, alpha)
    mean_set <- rejected(closed_ebh(e, alpha))
    reaches <- function(B) {
      n <- length(B)
      n < 2 || sum(e[B]) * alpha * (1 + 1e-10) >= max(n^2 / K, n * (n - 1) / (K - 1))
    }
    expected <- if (alpha >= (K - 1) / K) {
      seq_len(K * reaches(1:K))
    } else if (all(vapply(all_subsets(K), reaches, NA))) {
      1:K
    } else {
      mean_set
    }
    res <- promoted_ebh(e, alpha)
    expect_identical(rejected(res), expected)
    expect_true(all(mean_set %in% expected))
    expect_sets(all_subsets(K)[is_certified(res, all_subsets(K))], list(expected))
    gains <- gains + (length(expected) > length(mean_set))
  }
  expect_gt(gains, 20)
  expect_refusal(promoted_ebh(1:3, 0.4), "alpha")
  expect_refusal(witness(promoted_ebh(1:3, 0.5), 1), "unsupported")
})
