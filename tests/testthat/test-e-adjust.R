test_that("cutting the adjusted values gives the reported set", {
  set.seed(1)
  inputs <- c(
    list(leukemia$e, round(plain_e(5000)), c(10000, rep(19, 4999)), rep(20, 100)),
    lapply(sample(40, 40), function(K) c(random_e(K, 0.1), NA)[sample(K + 1)])
  )
  for (e in inputs) {
    n <- if (runif(1) < 0.3) length(e) + 5
    for (method in c("closed", "ebh")) {
      adjusted <- e_adjust(e, method, n = n)
      procedure <- if (method == "closed") closed_ebh else ebh
      attained <- adjusted[which(adjusted > 0 & adjusted < 1)]
      levels <- c(0.01, 0.05, 0.1, 0.5, head(attained[sample.int(length(attained))], 8))
      expect_identical(
        lapply(levels, function(alpha) which(adjusted <= alpha)),
        lapply(levels, function(alpha) rejected(procedure(e, alpha, n = n)))
      )
    }
  }
})

test_that("eBH's adjusted values are BH's for 1 / e", {
  expect_equal(e_adjust(leukemia$e, "ebh"), pmin(p.adjust(1 / leukemia$e, "BH"), 1))
})

test_that("names and missing values are kept", {
  expect_equal(e_adjust(c(a = 40, b = NA, c = 0, d = Inf)), c(a = 0.025, b = NA, c = 1, d = 0))
  expect_identical(e_adjust(numeric(0)), numeric(0))
  expect_equal(log(e_adjust(c(600, 0), log = TRUE)), c(log(2) - 600, log(0.5)))
})
