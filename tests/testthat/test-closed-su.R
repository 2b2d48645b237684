test_that("closed Su agrees with the definition", {
  set.seed(1)
  for (m in rep(1:8, 6)) {
    alpha <- random_alpha()
    p <- random_positive_p(m, alpha) / sample(c(1, 1, 4), 1)
    listed <- if (runif(1) < 0.3) sample(m, 1) else m
    p[-seq_len(listed)] <- 1
    expected <- closure_of(su_collection(p, alpha), m, alpha)
    expected <- Filter(function(set) all(set <= listed), expected)
    expect_closure(function(...) closed_su(p[seq_len(listed)], alpha, n = m, ...), expected, listed)
    within_bh <- which(p.adjust(p, "BH") <= alpha / su_factor(alpha))
    expect_true(all(within_bh %in% rejected(closed_su(p, alpha))))
  }
})

test_that("closed Su answers every query, and says what it assumes", {
  res <- closed_su(leukemia$p)
  expect_match(printed(res), "Valid for independence or positive dependence among the true nulls")
  expect_identical(max(certified_sizes(res)), 1284L)
  expect_equal(certified_level(res, rejected(res)), 0.05)
  one_more <- order(leukemia$p)[1:1285]
  found <- witness(res, one_more)
  expect_equal(found$e_value, su_collection(leukemia$p, 0.05)(found$subset))
  expect_lt(found$e_value, found$needed)
  expect_identical(rejected(closed_su(c(1e-13, 1e-3), n = 2e9)), 1L)
})
