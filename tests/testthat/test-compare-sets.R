test_that("dominance follows its definition", {
  set.seed(1)
  lower_closure <- function(sets) {
    set_labels(Filter(function(B) any(vapply(sets, function(A) all(B %in% A), NA)), all_subsets(3)))
  }
  for (i in 1:200) {
    x <- sample(all_subsets(3), sample(0:5, 1))
    y <- sample(all_subsets(3), sample(0:3, 1))
    is_strong <- all(set_labels(y) %in% set_labels(x))
    is_wider <- all(lower_closure(y) %in% lower_closure(x)) &&
      length(lower_closure(x)) > length(lower_closure(y))
    expect_identical(c(dominates(x, y), dominates(x, y, "weak")), is_strong | c(FALSE, is_wider))
  }
  expect_true(dominates(list(c(2, 1, 1)), list(1:2)))
  expect_true(dominates(list(c("b", "a")), closed_ebh(c(a = 90, b = 90, c = 0))))
})

test_that("the false discovery proportion takes any form of set", {
  res <- closed_ebh(c(a = 60, b = 39, c = 11))
  for (nulls in list(3, "c", c(FALSE, FALSE, TRUE), -(1:2))) {
    expect_equal(fdp(res, nulls), 1 / 3)
  }
  expect_equal(fdp(rejected(res), "c"), 1 / 3)
  expect_equal(fdp(list(1:4, c(2, 2, 5), integer(0)), 2), 1 / 2)
  expect_identical(fdp(integer(0), 1:3), 0)
  expect_identical(fdp(list(), 1:3), 0)
  expect_refusal(fdp(1:2, "a"), "set", "without names")
  expect_refusal(fdp(res, "typo"), "set", "\"typo\"")
  expect_refusal(fdp(res, c(TRUE, FALSE)), "set", "length 2")
  expect_refusal(fdp(c(1, NA), 1), "set")
})
