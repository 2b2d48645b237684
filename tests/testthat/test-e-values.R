# The mean of exp(log_e(x)) under a null with the given log density.
null_mean <- function(log_e, log_density, lower = -Inf, upper = Inf) {
  integrate(function(x) exp(log_e(x) + log_density(x)), lower, upper, rel.tol = 1e-9)$value
}

test_that("each e-value has mean 1 under its null", {
  normal <- function(z) dnorm(z, log = TRUE)
  for (alternative in c("two.sided", "greater", "less")) {
    for (size in c(0.3, 3)) {
      from_z <- function(...) function(z) e_from_z(z, ..., alternative = alternative, log = TRUE)
      expect_equal(null_mean(from_z(shift = size), normal), 1)
      expect_equal(null_mean(from_z(g = size^2), normal), 1)
    }
  }
  for (df in c(1, 4, 84, Inf)) {
    from_t <- function(t) e_from_t(t, df, g = 5, log = TRUE)
    expect_equal(null_mean(from_t, function(t) dt(t, df, log = TRUE)), 1)
  }
  for (method in c("mixture", "power", "sqrt")) {
    from_p <- function(log_p) e_from_p(log_p, method, kappa = 0.2, log_p = TRUE, log = TRUE)
    expect_equal(null_mean(from_p, identity, upper = 0), 1, tolerance = 1e-6)
  }
})

test_that("ordinary values follow the formulas", {
  z <- c(-2, 0, 0.5, 3)
  expect_equal(e_from_z(z, shift = 2, alternative = "greater"), exp(2 * z - 2))
  expect_equal(e_from_z(z, shift = 2, alternative = "less"), exp(-2 * z - 2))
  expect_equal(e_from_z(z, shift = 2), cosh(2 * z) * exp(-2))
  expect_equal(e_from_z(z, g = 3), dnorm(z, sd = 2) / dnorm(z))
  expect_equal(e_from_t(z, 7, 3), dt(z / 2, 7) / 2 / dt(z, 7))
  expect_equal(e_from_t(leukemia$t, 84, 64 * 22 / 86), leukemia$e)
  p <- c(1e-12, 0.01, 0.6, 0.61, 0.9)
  expect_equal(e_from_p(p) * p * log(p)^2, 1 - p + p * log(p), tolerance = 1e-13)
  expect_equal(e_from_p(p, "power", 0.3) / p^-0.7, rep(0.3, 5))
  expect_equal(e_from_p(p, "sqrt") / (p^-0.5 - 1), rep(1, 5))
})

test_that("extreme values stay accurate", {
  expect_equal(e_from_z(c(60, -60), shift = 30, log = TRUE), rep(1350 - log(2), 2))
  expect_equal(e_from_z(60, g = 3, log = TRUE), 1350 - log(2))
  one_sided <- function(z) e_from_z(z, g = 3, alternative = "greater", log = TRUE)
  expect_equal(one_sided(60), 1350)
  for (z in c(-60, -200, -1e9)) {
    # The likelihood ratio averaged over the prior, with the mean in units of 1 / |z|.
    ratio <- function(x) exp(-x - x^2 / (2 * z^2)) * 2 * dnorm(x / z, sd = sqrt(3)) / -z
    expect_equal(one_sided(z), log(integrate(ratio, 0, 50, rel.tol = 1e-12)$value))
  }
  expect_identical(one_sided(c(-Inf, Inf)), c(-Inf, Inf))
  expect_equal(e_from_t(c(0, 60), Inf, 3, log = TRUE), e_from_z(c(0, 60), g = 3, log = TRUE))
  expect_equal(e_from_t(5, 1e15, 3), e_from_z(5, g = 3))
  expect_equal(e_from_t(c(1e200, -Inf), 4, 3), c(16, 16))
  expect_equal(e_from_p(-1000, log_p = TRUE, log = TRUE), 1000 - 2 * log(1000))
  expect_equal(e_from_p(" 1e-434", "sqrt", log = TRUE), 217 * log(10))
  expect_equal((e_from_p(1 - 2^-20) - 0.5) * 6 * 2^20, 1, tolerance = 1e-5)
  expect_equal(e_from_p(1 - 2^-50, "sqrt") * 2^51, 1)
  expect_equal(e_from_p(c(0, 1, 1 + 1e-9)), c(Inf, 0.5, 0.5))
  expect_warning(e_from_z(60, g = 3), class = "closedebh_warning_overflow")
})

test_that("names and missing values are kept, and parameters can vary", {
  x <- c(a = 0.5, b = NA, c = NaN)
  for (e in list(e_from_z(x, 1), e_from_z(x, g = 1), e_from_t(x, c(3, 0, NA), 1), e_from_p(x))) {
    expect_identical(is.na(e), c(a = FALSE, b = TRUE, c = TRUE))
  }
  expect_equal(e_from_t(c(2, 2), c(5, Inf), 1:2), c(e_from_t(2, 5, 1), e_from_z(2, g = 2)))
})

test_that("bad parameters are refused", {
  expect_refusal(e_from_z(1), "argument", "exactly one")
  expect_refusal(e_from_z(1, shift = 1, g = 1), "argument", "exactly one")
  expect_refusal(e_from_z(1, shift = 1, alternative = "up"), "argument", "\"up\"")
  expect_refusal(e_from_t(1, 5), "argument", "`g`")
  expect_refusal(e_from_t(1:2, c(5, 0), 1), "range", "`df`", "entry 2")
  expect_refusal(e_from_t(1:3, 1:2, 1), "length", "`df`")
  expect_refusal(e_from_p(0.5, "power", kappa = 1), "argument", "`kappa`")
  expect_refusal(e_from_p(0.5, log_p = TRUE), "range")
})

test_that("one-sided values for t have mean 1, and average to the two-sided one", {
  expect_equal(e_from_t(c(3, -1), 10, 2, alternative = "greater"), c(9.097077, 0.3399571),
    tolerance = 1e-6
  )
  t <- c(a = -Inf, b = -7, c = 0, d = NA, e = 0.3, f = 1e200)
  for (df in c(1, 4, 84)) {
    side <- function(t, alternative, ...) e_from_t(t, df, 5, ..., alternative = alternative)
    expect_equal(null_mean(function(t) side(t, "less", TRUE), function(t) dt(t, df, log = TRUE)), 1)
    expect_equal((side(t, "greater") + side(t, "less")) / 2, side(t, "two.sided"))
  }
  expect_equal(
    e_from_t(c(2, 2), c(5, Inf), 1:2, alternative = "less"),
    c(e_from_t(-2, 5, 1, alternative = "greater"), e_from_z(2, g = 2, alternative = "less"))
  )
})

test_that("eBH on BY's e-values is BY, to the last bit of a p-value on a step", {
  set.seed(1)
  for (i in 1:400) {
    K <- sample(c(1:12, 200), 1)
    n <- K + sample(c(0, 0, 3, 1000), 1)
    alpha <- random_alpha()
    steps <- alpha * sort(sample(K, replace = TRUE)) / (n * sum(1 / 1:n))
    p <- steps * (1 + sample(-2:2, K, replace = TRUE) * 2^-52)
    p <- sample(c(NA, replace(p, runif(K) < 0.1, sample(c(0, 1, runif(1)), 1))))
    e <- suppressWarnings(e_from_p(p, "by", alpha = alpha, n = n), "closedebh_warning_rounded")
    expect_identical(rejected(ebh(e, alpha, n = n)), which(p.adjust(p, "BY", n) <= alpha))
  }
})

test_that("BY's e-values have mean 1 and the known counts, on either scale", {
  K <- 7
  middles <- 0.1 * (1:K - 0.5) / (K * sum(1 / 1:K))
  e <- e_from_p(middles, "by", alpha = 0.1)
  expect_equal(e, K / (0.1 * 1:K))
  expect_equal(sum(e) * diff(middles)[1], 1)
  expect_equal(e_from_p(log(middles), "by", log_p = TRUE, log = TRUE, alpha = 0.1), log(e))
  expect_identical(e_from_p(c(a = 0, b = NA, c = 0.04), "by"), c(a = 40, b = NA, c = 0))
  expect_equal(e_from_p(1e-20, "by", n = 1e12), 2e13)
  expect_refusal(e_from_p(c(0.1, 0.2), "by", n = 1), "range", "`n`")

  e <- e_from_p(leukemia$p, "by")
  expect_proven_size(ebh(e), 1123)
  expect_proven_size(closed_ebh(e), 1156)
  scores <- -log(2 * pt(-abs(leukemia$pilot_t), 40))
  expect_length(rejected(closed_ebh(e, weights = weights_normalized(scores))), 1264)
})

test_that("both scales agree, on any number of threads, and old defaults can be passed on", {
  set.seed(1)
  p <- c(runif(3e5)^8, 1 - runif(1000)^8, 1e-300)
  for (method in c("mixture", "power", "sqrt", "by")) {
    e <- e_from_p(p, method)
    expect_equal(log(e), e_from_p(log(p), method, log_p = TRUE, log = TRUE), tolerance = 1e-13)
    old <- options(closedebh.threads = 1)
    expect_identical(e_from_p(p, method), e)
    options(old)
  }
  df <- rep_len(1:7, length(p))
  expect_equal(e_from_t(p, df, 3), dt(p / 2, df) / 2 / dt(p, df))
  expect_warning(e_from_p(5e-324), class = "closedebh_warning_overflow")
  expect_identical(e_from_p(0.1, c("mixture", "power", "sqrt")), e_from_p(0.1))
})
