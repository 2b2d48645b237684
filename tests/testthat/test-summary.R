test_that("the summary holds the counts", {
  facts <- summary(closed_ebh(leukemia$e))
  expect_identical(c(facts$K, facts$rejected, facts$bound), c(12625L, 1097L, 1097L))
  expect_identical(facts$baseline, c(eBH = 932L))
  expect_identical(facts$weakest, c(e = sort(leukemia$e, decreasing = TRUE)[1097]))
  expect_length(facts$caveats, 0)
  expect_match(printed(facts), "1097 of 12625.*932")
})

test_that("each caveat is shown when it applies", {
  expect_match(printed(closed_ebh(c(30, NA))), "1 missing value")
  expect_no_match(printed(closed_ebh(c(30, NA), n = 2)), "dropped")
  expect_match(printed(closed_ebh(c(Inf, 12, 12))), "tie was split")
  expect_match(printed(closed_ebh(leukemia$p)), "p-values")
  expect_match(printed(closed_ebh(leukemia$e, log = TRUE)), "not their logs")
  expect_no_match(printed(closed_ebh(log(leukemia$e), log = TRUE)), "not their logs")
  expect_no_match(printed(closed_by(leukemia$p)), "If these are")
})

test_that("admissibility is claimed only where it is proven", {
  admissible <- function(res) c(summary(res)$admissible)
  expect_true(admissible(closed_ebh(leukemia$e)))
  expect_true(admissible(closed_ebh(1:3, 0.6, sets = "all")))
  expect_false(admissible(closed_ebh(1:3, 0.6)))
  expect_false(admissible(ebh(1:3)))
  expect_false(admissible(closed_by(c(0.1, 0.2))))
  expect_identical(admissible(closed_by(c(0.03, 0.001), sets = "singletons")), NA)
  log_e <- log(c(22 + 1:30 / 100, 1, 1))
  expect_identical(admissible(closed_ebh(log_e, log = TRUE, ties = "together")), NA)
  expect_identical(admissible(closed_ebh(c(Inf, 12, 12), ties = "together")), NA)
  expect_identical(admissible(closed_ebh(leukemia$e, weights = weights_beta())), NA)
  too_large <- closed_ebh(leukemia$e, weights = weights_beta(0.5))
  expect_match(printed(too_large), "inadmissible.*beta\\*")
})

test_that("long sets in a listing are shown by how they differ from the first", {
  e <- c(rep(Inf, 7), a = 3.1, b = 3)
  expect_match(printed(closed_ebh(e, sets = "maximal")), "less {a}, plus {b}", fixed = TRUE)
})
