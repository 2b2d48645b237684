test_that("parameters that share names with the statistics are matched by name", {
  t <- c(b = 9, a = 1)
  expect_equal(e_from_t(t, df = c(a = 60, b = 3), g = 10)[["b"]], 19.81, tolerance = 1e-3)
  calls <- list(
    function(x) e_from_t(t, x, 10), function(x) e_from_t(t, 10, x), function(x) e_from_z(t, x),
    function(x) e_from_z(t, g = x)
  )
  for (run in calls) {
    expect_identical(run(c(a = 6, other = 1, b = 3)), run(c(3, 6)))
    expect_identical(run(c(x = 3, y = 6)), run(c(3, 6)))
    expect_identical(run(c(df = 3)), run(3))
    expect_refusal(run(c(a = 6, c = 3)), "names", "\"b\"", "unname()")
    expect_refusal(run(c(a = 6)), "names", "\"b\"")
    expect_refusal(run(c(a = 6, b = 3, a = 2)), "names", "\"a\"")
  }
  expect_identical(e_from_t(c(b = NA, a = 1), c(a = 6), 1), e_from_t(c(b = NA, a = 1), 6, 1))
})

test_that("matching on what may be old row numbers is a warning with both remedies", {
  set.seed(1)
  genes <- data.frame(gene = rownames(leukemia), e = leukemia$e, s = leukemia$pilot_e)
  sorted_copy <- function() {
    table <- genes[sample(nrow(genes)), ]
    rownames(table) <- NULL
    table[order(table$gene), ]
  }
  x <- sorted_copy()
  y <- sorted_copy()
  count <- function(e, s) length(rejected(closed_ebh(e, weights = weights_normalized(s, 0.5))))
  doubt <- "closedebh_warning_row_numbers"
  expect_warning(count(x["e"], y["s"]), "old row numbers.*plain columns.*ids", class = doubt)
  expect_warning(count(as.matrix(x["e"]), as.matrix(y["s"])), class = doubt)
  expect_warning(e_from_t(x["e"], y["s"], 1, log = TRUE), class = doubt)
  expect_identical(expect_silent(count(x$e, y$s)), 1216L)
  expect_identical(expect_silent(count(x["e"], x["s"])), 1216L)
  ids <- as.character(sample(1e6, nrow(x)))
  expect_silent(count(stats::setNames(x$e, ids), rev(stats::setNames(y$s, ids))))
})

test_that("names match as in match(), whatever their encoding", {
  accented <- "g\u00e8ne"
  given <- c("b", NA, "", iconv(accented, "UTF-8", "latin1"), "a", "b", "NA", as.character(1:3))
  wanted <- c("a", "b", NA, "", accented, "\u00e9", "NA", "absent", "2")
  expect_identical(match_names(wanted, given), match(wanted, given, incomparables = c(NA, "")))
  expect_identical(match_names(as.character(3:1), as.character(1:2)), c(NA, 2L, 1L))
})
