test_that("a result is a list of named, ascending positions", {
  res <- closed_ebh(c(a = 39, b = NA, c = 60), sets = "all")
  expect_identical(lapply(res, identity), list(c(a = 1L, c = 3L), c(c = 3L), c(a = 1L), integer(0)))
  expect_length(closed_ebh(c(1, 2), sets = "singletons"), 0)
  expect_identical(rejected(closed_ebh(c(a = 1), sets = "singletons")), integer(0))
  expect_identical(rejected(closed_ebh(c(a = 39, c = 60), sets = "singletons")), c(a = 1L, c = 2L))
})

test_that("the data frame has one row per input, in order", {
  e <- c(b = 0, a = NA, c = 60)
  expected <- data.frame(name = names(e), e = e, rejected = c(FALSE, NA, TRUE))
  expect_identical(as.data.frame(closed_ebh(e)), expected)
  expect_named(as.data.frame(closed_by(0.5)), c("p", "rejected"))
  expect_named(as.data.frame(ebh(0.5, log = TRUE)), c("log_e", "rejected"))
})

test_that("results saved in every format version open whole", {
  saved <- lapply(test_path("fixtures", paste0("format-", 1:5, ".rds")), readRDS)
  expect_identical(lengths(saved), c(12L, 19L, 21L, 25L, 28L))
  for (entry in unlist(saved, recursive = FALSE)) {
    res <- entry$result
    expect_identical(rejected(res), entry$rejected)
    expect_identical(size_bound(res), entry$size_bound)
    expect_identical(is_certified(res, all_subsets(7)), entry$is_certified)
    expect_identical(certified_sizes(res), entry$certified_sizes)
    # A filtered result's adjusted values once ignored its filter.
    kept <- setdiff(names(entry$table), if (!is.null(summary(res)$within)) "adjusted")
    expect_equal(as.data.frame(res)[kept], entry$table[kept], tolerance = 1e-10)
    expect_match(printed(res), "alpha = ")
    if (!is.null(entry$set_summary)) {
      expect_identical(set_summary(res, all_subsets(7)), entry$set_summary)
    }
  }
  families <- unlist(lapply(saved, function(own) attributes(own)[c("by", "by_matrix")]), FALSE)
  for (by in Filter(Negate(is.null), families)) {
    expect_equal(as.data.frame(by$families)[names(by$table)], by$table, tolerance = 1e-10)
    expect_identical(summary(by$families), by$summary)
    expect_match(printed(by$families), "of tests, one for each")
  }
  common <- attr(saved[[5]], "common")
  expect_identical(as.data.frame(common$result), common$table)
  expect_true(is_certified(common$result, rejected(common$result)))
})

test_that("a matrix's result from format version 3 has fold changes only if it held logs", {
  saved <- lapply(readRDS(test_path("fixtures", "format-3.rds"))[20:21], `[[`, "result")
  tables <- lapply(saved, as.data.frame)
  expect_identical(tables[[1]]$log2_fold_change, rep(NA_real_, 7))
  expect_identical(tables[[2]]$log2_fold_change, tables[[2]]$effect)
  expect_match(printed(saved[[1]]), "strongest effect adjusted.*Compared")
})

test_that("a result saved in format version 1 answers the queries that came later", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))[[1]]$result
  fresh <- closed_ebh(c(a = 300, b = 45, c = NA, d = 18, e = 18, f = 2, g = Inf))
  expect_identical(set_summary(saved, all_subsets(7)), set_summary(fresh, all_subsets(7)))
  expect_identical(printed(largest_within(saved, -1)), printed(largest_within(fresh, -1)))
})

test_that("a result from a later release, or a damaged one, is refused", {
  res <- closed_ebh(1:3)
  expect_refusal(rejected(structure(res, format_version = 99L)), "format", "99")
  expect_refusal(rejected(structure(res, fit = NULL)), "format")
})

test_that("a saved result answers queries in a new process", {
  skip_on_os("windows")
  path <- tempfile(fileext = ".rds")
  scores <- c(3, 1, 2)
  custom <- weights_custom(function(A) c(0, prop.table(scores[A])))
  saveRDS(list(closed_ebh(leukemia["e"]), closed_ebh(c(40, 1, 1), weights = custom)), path)
  output <- in_new_process(bquote({
    saved <- readRDS(.(path))
    genes <- names(rejected(saved[[1]]))
    cat(length(genes), is_certified(saved[[1]], genes), is_certified(saved[[2]], list(1, 2)))
  }))
  expect_identical(output, "1097 TRUE TRUE FALSE")
})

test_that("a result is not a column", {
  table <- data.frame(p = c(0.001, 0.5, 0.9))
  expect_refusal(table$q <- closed_by(table$p), "unsupported", "as.data.frame()")
  expect_refusal(table[["q"]] <- closed_by(table$p), "unsupported")
  expect_refusal(closed_by(table$p) < 0.05, "unsupported", "as.data.frame()")
})

test_that("a saved result whose weights depended on the listing opens whole, and says so", {
  for (entry in readRDS(test_path("fixtures", "format-1-void.rds"))) {
    res <- entry$result
    expect_warning(set <- rejected(res), "does not hold", class = "closedebh_warning_void")
    expect_identical(set, entry$rejected)
    suppressWarnings({
      expect_identical(is_certified(res, all_subsets(2)), entry$is_certified)
      expect_match(printed(res), "Not valid.*guarantee does not hold")
    })
  }
})
