# data.table changes columns in place, under anything that shares their memory.

skip_if_not_installed("data.table")
# Without this, `[` treats a data.table as a data frame inside a package's namespace.
with_data_table <- function(code) {
  eval(substitute(code), as.list(parent.frame()), globalenv())
}
snapshot <- function(x) unserialize(serialize(x, NULL))

test_that("sorting a table changes nothing that was made from it", {
  table <- data.table::data.table(
    e = c(1, 0.5, 900, 0.2, 800, 0.1), p = c(0.5, 0.4, 1e-4, 0.3, 1e-3, 0.2), gene = letters[1:6],
    row = 1:6
  )
  named <- function(column) stats::setNames(table[[column]], table$gene)
  made <- list(
    closed_ebh(table$e), ebh(named("e")), closed_by(named("p")), promoted_ebh(table$e, 0.5),
    closed_ebh(100 * table$e + 30, include = table$row), e_adjust(named("e")), e_from_p(named("p")),
    e_from_z(named("p"), g = 1), e_from_t(named("p"), 3, 1), weights_symmetric(table$p),
    weights_normalized(named("e"), log = TRUE), weights_adjusted(named("e"))
  )
  before <- snapshot(made)
  data.table::setorderv(table, "e", -1)
  expect_identical(made, before)
  expect_identical(with(as.data.frame(made[[1]]), e[rejected]), c(900, 800))
})

test_that("each group of a table keeps its own values and settings", {
  results <- with_data_table({
    table <- data.table::data.table(a = rep(c(0.05, 0.5), each = 3), e = c(1, 1, 1, 900, 800, 1))
    table[, list(r = list(closed_ebh(e, a, weights_normalized(3:1, gamma = a), n = .N))), by = a]$r
  })
  expect_identical(results[[1]], closed_ebh(c(1, 1, 1), 0.05, weights_normalized(3:1, 0.05)))
  expect_false(is_certified(results[[1]], 1:2))
  expect_true(is_certified(results[[2]], 1:2))
})

test_that("sorting what a result gave out does not change the result", {
  for (e in list(c(1, 900, 800), c(c = 1, b = 900, a = 800))) {
    res <- closed_ebh(e)
    before <- snapshot(res)
    data.table::setorderv(data.table::setDT(as.data.frame(res)), "e", -1)
    data.table::setorderv(data.table::setDT(list(row = rejected(res))), "row", -1)
    expect_identical(res, before)
  }
})
