test_that("the summary holds the counts", {
  facts <- summary(closed_ebh(leukemia$e))
  expect_identical(facts[c("K", "rejected", "bound")], list(K = 12625L, rejected = 1097L, bound = 1097L))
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
  expect_no_match(printed(closed_by(leukemia$p)), "If these are")
})

test_that("admissibility is claimed only where it is proven", {
  admissible <- function(res) c(summary(res)$admissible)
  expect_true(admissible(closed_ebh(leukemia$e)))
  expect_true(admissible(closed_ebh(1:3, 0.6, sets = "all")))
  expect_false(admissible(closed_ebh(1:3, 0.6)))
  expect_false(admissible(ebh(1:3)))
  expect_false(admissible(closed_by(c(0.1, 0.2))))
  expect_identical(admissible(closed_ebh(c(Inf, 12, 12), ties = "together")), NA)
  expect_identical(admissible(closed_ebh(leukemia$e, weights = weights_beta())), NA)
  expect_match(printed(closed_ebh(leukemia$e, weights = weights_beta(0.5))), "Inadmissible.*beta\\*")
})
