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
