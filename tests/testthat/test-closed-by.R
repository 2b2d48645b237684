test_that("closed BY and its improvement agree with the definition", {
  set.seed(1)
  for (K in rep(2:7, 8)) {
    alpha <- random_alpha()
    p <- random_p(K, alpha)
    t0 <- alpha * sample(c(1.5, 5 / 3), 1)
    expected <- closure_of(by_collection(p, alpha), K, alpha)
    expect_closure(function(...) closed_by(p, alpha, ...), expected, K)
    expected <- closure_of(by_collection(p, alpha, t0), K, alpha)
    expect_closure(function(...) closed_by(p, alpha, improve = TRUE, t0 = t0, ...), expected, K)

    plain <- rejected(closed_by(p, alpha))
    expect_true(all(which(p.adjust(p, "BY") <= alpha) %in% plain))
    expect_true(all(plain %in% rejected(closed_by(p, alpha, improve = TRUE, t0 = t0))))
  }
})

test_that("the known counts hold", {
  res <- closed_by(leukemia$p)
  expect_proven_size(res, 1160)
  expect_identical(summary(res)$baseline, c(BY = 1123L))
  expect_proven_size(closed_by(pnorm(-plain_z(2e4))), 514)
  expect_proven_size(closed_by(pnorm(-plain_z(1e5))), 2443)
  expect_proven_size(closed_by(pnorm(-plain_z(1e6))), 22049)
})

test_that("the improvement rejects everything on the paper's region", {
  p <- c(rep(0.05 / (4 * sum(1 / 1:4)), 3), 0.05 * 5 / 3)
  expect_identical(rejected(closed_by(p)), 1:3)
  expect_identical(rejected(closed_by(p, improve = TRUE)), 1:4)
  expect_identical(rejected(closed_by(p, improve = TRUE, t0 = 0.06)), 1:3)
  expect_identical(rejected(closed_by(0.04, improve = TRUE)), 1L)
  expect_refusal(closed_by(p, improve = TRUE, t0 = 0.05), "argument", "`t0`")
  expect_refusal(closed_by(p, improve = TRUE, t0 = 0.09), "argument", "`t0`")
})

test_that("n stands for p-values of 1", {
  top <- sort(leukemia$p)[1:1500]
  expect_identical(rejected(closed_by(top, n = 12625)), rejected(closed_by(c(top, rep(1, 11125)))))
})

# `list_at(level)` is the list that the values stand for, and `probed` are the positions to check.
expect_rounded_up <- function(adjusted, list_at, alpha, probed) {
  levels <- c(0.001, 0.01, 0.025, 0.05, 0.1, 0.25, alpha)
  cuts <- lapply(levels, function(level) which(adjusted <= level))
  expect_identical(cuts, lapply(levels, list_at))
  is_in <- function(i, level) i %in% list_at(level)
  is_right <- function(i) {
    (adjusted[i] == 1 || is_in(i, adjusted[i])) && !is_in(i, adjusted[i] / 1.020000001)
  }
  expect_identical(Filter(Negate(is_right), probed), integer(0))
}

test_that("adjusted values follow the definition, in the family and within a set", {
  set.seed(2)
  for (K in rep(1:6, 4)) {
    alpha <- random_alpha()
    p <- random_p(K, alpha)
    n <- K + rbinom(1, 1, 0.3)
    first_within <- function(set) {
      ranked <- set[order(p[set])]
      function(level) {
        certified <- closure_of(by_collection(c(p, rep(1, n - K)), level), n, level)
        sort(ranked[seq_len(max(lengths(Filter(function(R) all(R %in% set), certified))))])
      }
    }
    adjusted <- p_adjust(p, "closed_by", n, alpha)
    expect_rounded_up(adjusted, first_within(seq_len(K)), alpha, which(p > 0))
    expect_true(all(adjusted <= p.adjust(p, "BY", n)))

    set <- which(runif(K) < 0.6)
    adjusted <- adjusted_values(fit_of(closed_by(p, alpha, n = n)), set)
    expect_rounded_up(adjusted, first_within(set), alpha, intersect(set, which(p > 0)))
    expect_true(all(adjusted[setdiff(seq_len(K), set)] == 1))
  }
})

test_that("adjusted values give the lists of single fits on real p-values", {
  set.seed(3)
  p <- replace(leukemia$p, sample(nrow(leukemia), 300), c(10^-runif(250, 0, 300), rep(NA, 50)))
  set <- which(runif(length(p)) < 0.5)
  for (n in list(NULL, 1e13)) {
    fit_at <- function(level) closed_by(p, level, n = n)
    probed <- order(p)[c(1, 100, 240, 500, 1500, 3000)]
    adjusted <- p_adjust(p, "closed_by", n, alpha = 0.0371)
    expect_rounded_up(adjusted, function(level) rejected(fit_at(level)), 0.0371, probed)
    expect_identical(is.na(adjusted), is.na(p))

    adjusted <- adjusted_values(fit_of(fit_at(0.0371)), set)
    list_at <- function(level) rejected(largest_within(fit_at(level), set))
    expect_rounded_up(adjusted, list_at, 0.0371, intersect(probed, set))
    expect_identical(is.na(adjusted), is.na(p))
  }
  expect_true(all(p_adjust(p, "closed_by") <= p.adjust(p, "BY"), na.rm = TRUE))
})

test_that("p_adjust() reads its method and level, and takes the ends of the range", {
  p <- c(a = 0, b = NA, c = 1e-320, d = 1)
  adjusted <- p_adjust(p, "closed_by")
  expect_identical(adjusted[-3], c(a = 0, b = NA, d = 1))
  # The subset of c and d decides: c must be on the second of its steps, 3 p / alpha <= 2.
  expect_equal(adjusted[["c"]] / 1e-320, 1.5, tolerance = 0.021)
  expect_identical(p_adjust(leukemia$p, "closed", alpha = 0.3), p_adjust(leukemia$p))
  expect_refusal(p_adjust(p, "closed_b"), "argument", "closed_by")
  expect_refusal(p_adjust(p, "closed_by", alpha = 5), "alpha", "`alpha`")
})
