# Each entry point that takes a column, with a column that it accepts.
e_column <- c(90, 0.5, 40)
p_column <- c(0.001, 0.5, 0.004)
entry_points <- list(
  list(function(x) rejected(closed_ebh(x)), e_column),
  list(function(x) rejected(ebh(x)), e_column),
  list(function(x) rejected(promoted_ebh(x, 0.5)), e_column),
  list(e_adjust, e_column),
  list(function(x) rejected(closed_by(x)), p_column),
  list(function(x) rejected(closed_bh(x)), p_column),
  list(function(x) rejected(closed_su(x)), p_column),
  list(p_adjust, p_column),
  list(e_from_p, p_column),
  list(function(x) e_from_z(x, g = 1), p_column),
  list(function(x) e_from_t(x, 5, 1), p_column),
  list(function(x) weights_normalized(x)$log_scores, e_column),
  list(function(x) weights_adjusted(x)$log_scores, e_column)
)

test_that("every entry point reads every form of column alike", {
  for (entry in entry_points) {
    run <- entry[[1]]
    x <- entry[[2]]
    named <- stats::setNames(x, c("a", "b", "c"))
    text <- paste0(" ", x, "\u00a0")
    for (form in list(matrix(x), data.frame(x), text, factor(x), I(x), data.frame(factor(x)))) {
      expect_identical(run(form), run(x))
    }
    for (form in list(as.matrix(named), data.frame(named), as.table(named), factor(named))) {
      expect_identical(run(form), run(named))
    }
    expect_identical(run(c("", x, "NA")), run(c(NA, x, NA)))
    expect_identical(run(c(1L, 0L)), run(c(1, 0)))
    expect_length(run(numeric(0)), 0)
  }
})

test_that("every entry point refuses what is not one column of numbers", {
  for (entry in entry_points) {
    run <- entry[[1]]
    expect_refusal(run(matrix(0.5, 2, 2)), "shape", "c(", "apply()", "upper.tri(")
    expect_refusal(run(leukemia), "shape", "5 columns")
    expect_refusal(run(c("0.5", x = "1,5")), "text", "entry 2 (\"x\")", "\"1,5\"", "decimal comma")
    expect_refusal(run(factor("<2e-16")), "text", "\"<2e-16\"", "bound")
    expect_refusal(run("#N/A"), "text", "na.strings")
    expect_refusal(run("\xff1"), "text")
    expect_refusal(run(NULL), "type", "column name")
    for (x in list(TRUE, list(1:2), list("1"), closed_by(0.01), 1i, Sys.Date(), sum)) {
      expect_refusal(run(x), "type")
    }
    expect_refusal(run(seq_len(2^31)), "too_large", "2^31 - 1")
  }
})

test_that("missing values are left out, and positions refer to the input", {
  expect_identical(rejected(closed_ebh(c(NA, 40, NaN, 0))), 2L)
  expect_identical(rejected(closed_ebh(c(NA, 40, NaN, 0), n = 4)), integer(0))
  expect_identical(rejected(ebh(c(NA, 20))), 2L)
  expect_identical(rejected(closed_by(c(NA, 0.05))), 2L)
  expect_identical(rejected(promoted_ebh(c(NA, 4, 0), 0.5)), 2:3)
})

test_that("degenerate input is ordinary input", {
  for (e in list(numeric(0), 0, Inf, 25, c(NA, NA), rep(21, 5), c(0, Inf, NA))) {
    expected <- which(e >= 20)
    K <- sum(!is.na(e))
    all_weights <- list(
      weights_mean(), weights_beta(), weights_symmetric(numeric(K)),
      weights_normalized(seq_along(e)), weights_adjusted(seq_along(e)),
      weights_custom(symmetric_lambda(numeric(K)))
    )
    results <- c(
      lapply(all_weights, function(weights) closed_ebh(e, weights = weights)),
      list(ebh(e), closed_by(pmin(1 / e, 1) / 10)),
      lapply(c(closed_bh, closed_su), function(run) run(pmin(1 / e, 1)^3))
    )
    for (res in results) {
      expect_identical(rejected(res), expected)
      expect_identical(as.data.frame(res)$rejected, e >= 20)
      expect_match(printed(res), paste(length(expected), "of", K))
      expect_true(is_certified(res, expected))
    }
  }
})

test_that("values out of range are refused with the entry", {
  for (run in c(closed_ebh, ebh, e_adjust, function(e) promoted_ebh(e, 0.5))) {
    expect_refusal(run(c(1, NA, b = -2)), "negative", "`e`", "entry 3 (\"b\")", "-2", "log = TRUE")
  }
  for (run in c(closed_by, closed_bh, closed_su, p_adjust, e_from_p)) {
    expect_refusal(run(c(0.5, 1.0001)), "range", "`p`", "entry 2", "1.0001")
    expect_refusal(run(-1e-20), "range")
  }
  expect_identical(as.data.frame(closed_by(1 + 1e-8))$p, 1)
})

test_that("alpha must be one number between 0 and 1, everywhere", {
  with_alpha <- c(
    function(alpha) closed_ebh(1, alpha), function(alpha) ebh(1, alpha),
    function(alpha) closed_by(1, alpha), function(alpha) e_closure(length, 1, alpha),
    function(alpha) promoted_ebh(1, alpha), function(alpha) beta_star(1, alpha),
    function(alpha) is_admissible(weights_mean(), 2, alpha),
    function(alpha) dominates_ebh(weights_mean(), 2, alpha)
  )
  for (run in with_alpha) {
    expect_refusal(run(5), "alpha", "0.05")
    for (alpha in list(0, 1, NA, c(0.6, 0.7), "0.6", NULL)) {
      expect_refusal(run(alpha), "alpha")
    }
  }
})

test_that("every entry point reads the containers that p.adjust() does", {
  for (package in c("S4Vectors", "Matrix", "haven", "bit64")) {
    skip_if_not_installed(package)
  }
  for (entry in entry_points) {
    run <- entry[[1]]
    x <- entry[[2]]
    for (form in list(S4Vectors::Rle(x), Matrix::Matrix(x), as.list(x))) {
      expect_identical(run(form), run(x))
    }
    coded <- haven::labelled_spss(c(x, 999), na_values = 999)
    expect_identical(run(coded), run(c(x, NA)))
    expect_identical(run(data.frame(coded)), run(c(x, NA)))
    expect_identical(run(bit64::as.integer64(c(1, 0, NA))), run(c(1, 0, NA)))
    expect_refusal(run(Matrix::Matrix(0.5, 2, 2)), "shape")
  }
  res <- closed_ebh(c(1, 900, 800))
  sets <- list(
    bit64::as.integer64(2:3), S4Vectors::Rle(c(FALSE, TRUE, TRUE)), bit64::as.integer64(1)
  )
  expect_identical(is_certified(res, sets), c(TRUE, TRUE, FALSE))
  expect_identical(fdp(2:3, bit64::as.integer64(3)), 0.5)
  expect_refusal(is_certified(res, haven::labelled_spss(2:3, na_values = 3)), "set", "missing")
})

test_that("a clear mistake of scale is a warning, from every procedure", {
  procedures <- c(closed_ebh, ebh, e_adjust, function(e, ...) promoted_ebh(e, 0.5, ...))
  set.seed(1)
  for (run in procedures) {
    expect_warning(run(leukemia$p), "p-values", class = "closedebh_warning_scale")
    expect_warning(run(leukemia$e, log = TRUE), "logs", class = "closedebh_warning_scale")
    expect_warning(run(1 / leukemia$p), "1/p", class = "closedebh_warning_scale")
    expect_silent(run(log(leukemia$e), log = TRUE))
    expect_silent(run(e_from_z(rnorm(1000), shift = 10)))
    expect_silent(run(runif(10)))
  }
  expect_silent(closed_ebh(sort(log(leukemia$e), TRUE)[1:2000], n = 12625, log = TRUE))
})

test_that("the hint for a p-value out of range fits its scale", {
  message_for <- function(...) conditionMessage(expect_error(e_from_p(...)))
  expect_match(message_for(c(0.3, 7.2)), "-log10")
  expect_match(message_for(c(-0.3, -7.2)), "natural logs.*log_p = TRUE")
  expect_match(message_for(c(0.3, 0.01), log_p = TRUE), "leave out")
  expect_no_match(message_for(c(0.3, -3e-7)), "log")
  expect_no_match(message_for(c(0.3, 1.0001)), "log")
})

test_that("text beyond the range of doubles keeps its value, however it is spelled", {
  zeros <- strrep("0", 399)
  spellings <- c(paste0(c("0.", ".", "+00."), zeros, "1"), "1e-400", "1000E-403", "0.001e-397")
  expect_equal(e_from_p(spellings, log = TRUE), rep(907.383, 6), tolerance = 1e-6)
  expect_identical(e_from_p(c("0", "0.0e-5", "-0")), rep(Inf, 3))
  expect_refusal(closed_by("-1e-400"), "range")
  expect_warning(closed_ebh("1e400"), class = "closedebh_warning_overflow")
})
