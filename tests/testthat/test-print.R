# What users read, word for word.

simulated_cells <- function() {
  set.seed(1)
  table <- data.frame(donor = rep(1:12, each = 20), type = rep(c("T", "B"), c(16, 4)))
  table$condition <- ifelse(table$donor > 6, "ill", "well")
  table$type[table$type == "B" & table$donor %in% c(1:3, 7:9)] <- "rare"
  table$type[1] <- "lone"
  means <- exp(rnorm(200, 1) + outer(1:200 <= 20, table$condition == "ill"))
  list(x = matrix(rpois(200 * 240, means), 200, dimnames = list(paste0("g", 1:200))), table = table)
}

test_that("a table's result shows its strongest rows, in plain words", {
  res <- discover(leukemia)
  filtered <- largest_within(res, leukemia$t < 0)
  positive <- discover(small_table(), dependence = "positive")
  expect_snapshot({
    res
    summary(res)
    filtered
    positive
  })
})

test_that("a matrix's result shows its plan, its gate and how it was read", {
  analyse <- function(...) discover_matrix(leukemia_matrix, ..., samples = leukemia_samples)
  gated <- analyse(~lineage, min_effect = 1)
  slope <- analyse(~ sex + lineage + age, draws = 100)
  expect_snapshot({
    gated
    summary(gated)
    slope
  })
})

test_that("so do a small study and cells", {
  skip_if_not_installed("limma")
  small <- discover_matrix(leukemia_matrix[, 8:13], ~lineage, samples = leukemia_samples)
  cells <- simulated_cells()
  types <- suppressMessages(
    discover_matrix(cells$x, ~ condition + (1 | donor), samples = cells$table, by = "type")
  )
  expect_snapshot({
    small
    types
    types[["T"]]
    summary(types[["T"]])$plan
  })
})

test_that("the paper's functions keep the paper's terms", {
  expect_snapshot({
    closed_ebh(leukemia["e"])
    summary(closed_by(leukemia["p"]))
    closed_ebh(c(a = 60, b = 39, c = 11), sets = "all")
  })
})

test_that("the rows shown are the strongest, whatever their order in the input", {
  res <- discover(leukemia)
  expect_match(printed(res), paste(rownames(leukemia)[order(leukemia$p)[1:6]], collapse = " .* "))
  expect_identical(unname(summary(res)$directions), as.vector(table(leukemia$t[rejected(res)] < 0)))
})
