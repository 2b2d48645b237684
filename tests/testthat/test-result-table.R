skip_if_not_installed("limma")

# One result of each kind that has adjusted values, on tied and boundary values.
random_results <- function(alpha) {
  x <- round(noise(40, 12) + outer(sample(c(0, 2, 4), 40, TRUE), rep(0:1, 6)))
  x[1:2, ] <- c(1, NA)
  p <- sample(c(0, alpha * sample(40, 20) / 40 / harmonic_number(40), alpha / 4, runif(16), 1, NA))
  of_matrix <- function(...) suppressWarnings(discover_matrix(x, rep(0:1, 6), alpha, ...))
  filterable <- list(
    of_matrix(), of_matrix(min_effect = 2), of_matrix(method = "model"),
    of_matrix(method = "model", direction = "up", min_effect = 3), closed_by(p, alpha)
  )
  c(filterable, lapply(filterable, largest_within, runif(40) < 0.6), list(
    of_matrix(method = "model", dependence = "positive"),
    of_matrix(method = "model", dependence = "positive", min_effect = 3),
    closed_bh(p, alpha), closed_ebh(0.1 / p, alpha), ebh(1 / p, alpha, n = 50),
    discover(data.frame(p), alpha, n = 40), discover(data.frame(p), alpha, "positive", n = 40)
  ))
}

expect_cut_gives_list <- function(res) {
  expect_identical(which(res$adjusted <= summary(res)$alpha), unname(rejected(res)))
}

test_that("`adjusted <= alpha` is exactly `rejected`, in every kind of result", {
  set.seed(1)
  sizes <- NULL
  for (alpha in rep(c(0.01, 0.05, 0.0371, 0.2), 3)) {
    for (res in random_results(alpha)) {
      expect_cut_gives_list(res)
      sizes <- c(sizes, length(rejected(res)))
    }
  }
  expect_gt(length(unique(sizes)), 15)
})

test_that("so it is in saved results, and a result that has no such values says so", {
  has_values <- vapply(saved_entries(1:5), function(entry) {
    found <- tryCatch(entry$result$adjusted, closedebh_error_column = conditionMessage)
    if (is.character(found)) {
      expect_match(found, "No adjusted values give its list")
    } else {
      expect_cut_gives_list(entry$result)
    }
    is.numeric(found)
  }, NA)
  expect_true(sum(has_values) > 30 && !all(has_values))
})

relabelled <- discover_matrix(leukemia_matrix, ~ sex + lineage, leukemia_samples, draws = 500)
modelled <- discover_matrix(leukemia_matrix, ~lineage, leukemia_samples, method = "model")
families <- allowing(
  "replicates",
  discover_matrix(leukemia_matrix, ~lineage, leukemia_samples, by = "sex", draws = 500)
)
stacked <- discover(by = "part", data.frame(
  part = c("x", "y", "z"), gene = rownames(leukemia)[1:6000], leukemia[1:6000, c("t", "p")],
  row.names = NULL
))
results <- list(relabelled, discover(leukemia), closed_ebh(leukemia["e"]))

test_that("`<` cuts the same list as `<=`, though closed BY's values are rounded up", {
  for (adjusted in list(modelled$adjusted, p_adjust(leukemia$p, "closed_by"))) {
    expect_true(any(signif(adjusted, 9) %in% c(0.01, 0.05, 0.1)))
    for (level in c(0.01, 0.05, 0.1)) {
      expect_identical(adjusted < level, adjusted <= level)
    }
  }
})

test_that("`$` gives a column, and an unknown name is an error that lists them", {
  for (res in c(results, list(families, stacked))) {
    table <- as.data.frame(res)
    expect_identical(res$rejected, table$rejected)
    expect_identical(sum(res$adjusted < 0.05), sum(table$rejected))
    expect_refusal(res$padj, "column", "\"padj\"", "\"rejected\"", "is `adjusted`")
    expect_refusal(res$`%s`, "column", "\"%s\"")
  }
  expect_identical(results[[2]]$p_value, leukemia$p)
  expect_identical(stacked$p_value, leukemia$p[1:6000])
  expect_identical(families$M, families[["M"]])
  expect_identical(utils::.DollarNames(relabelled, "^m"), "mean")
  table <- cbind(leukemia_samples, part = c("x", rep("yes", 19)))
  res <- suppressMessages(discover_matrix(leukemia_matrix[1:99, ], ~lineage, table, by = "part"))
  expect_refusal(res$x, "column", "was not tested")
  expect_identical(res$ye, res[["yes"]])
})

test_that("two indices take rows and columns of the table, and a mask of rows needs its comma", {
  for (res in c(results, list(families))) {
    table <- as.data.frame(res)
    expect_identical(res[res$adjusted < 0.05, ], table[table$rejected, ])
    expect_identical(res[, "name"], table$name)
    expect_identical(res[1:2, "name", drop = FALSE], table[1:2, "name", drop = FALSE])
    expect_refusal(res[res$rejected], "length", "x[mask, ]")
  }
  expect_identical(relabelled[1], list(rejected(relabelled)))
})

test_that("a result is still a list of sets to `[[`, lapply(), str() and names()", {
  for (res in results) {
    expect_identical(lapply(res, identity), list(rejected(res)))
    expect_identical(res[[1]], rejected(res))
    expect_null(names(res))
    expect_null(res[["adjusted"]])
    expect_match(capture.output(str(res))[1], "List of 1")
    expect_true(all.equal(res, res))
  }
  expect_named(lapply(families, identity), c("F", "M"))
  expect_match(capture.output(str(families))[1], "List of 2")
})

test_that("`discoveries()` gives the hits alone, strongest first, with their names", {
  for (res in results) {
    found <- discoveries(res)
    expect_setequal(found$name, names(rejected(res)))
    expect_identical(found[names(as.data.frame(res))], as.data.frame(res)[found$name, ])
    expect_false(is.unsorted(found$adjusted %||% found$p %||% -found$e))
  }
  expect_identical(discoveries(results[[2]])$t, leukemia[discoveries(results[[2]])$name, "t"])
  expect_match(printed(relabelled), "in `discoveries\\(\\)`")
  expect_identical(rownames(discoveries(closed_by(c(0.9, 1e-3, 1e-9)))), c("3", "2"))
  expect_identical(nrow(discoveries(closed_by(0.9))), 0L)
  found <- discoveries(stacked)
  expect_identical(found$name[found$part == "y"], discoveries(stacked[["y"]])$name)
  expect_identical(nrow(discoveries(families)), sum(families$rejected))
  expect_refusal(discoveries(1:3), "argument", "`x`")
})

test_that("`p_value` ranks the rows that fail a gate too, and is NA for the untested", {
  x <- rbind(leukemia_matrix[1:500, ], flat = 1)
  for (method in c("relabel", "model")) {
    run <- function(...) discover_matrix(x, ~lineage, leukemia_samples, method = method, ...)
    expect_identical(run(min_effect = 3)$p_value, run()$p_value)
    expect_identical(which(is.na(run()$p_value)), 501L)
    expect_identical(utils::tail(names(as.data.frame(run())), 1), "p_value")
  }
})

test_that("`[` keeps families as families", {
  for (res in list(families, stacked)) {
    part <- res[names(res)[2]]
    expect_s3_class(part, "closedebh_families")
    expect_identical(part, res[2])
    table <- as.data.frame(res)
    expected <- `rownames<-`(table[table[[1]] == names(res)[2], ], NULL)
    expect_identical(as.data.frame(part), expected)
    expect_match(printed(part), "^1 family of tests")
    expect_identical(as.data.frame(rev(res)), table)
    expect_identical(res[c(1, 1)], unclass(res)[c(1, 1)])
  }
})

test_that("families print what they share once, then what differs, and their ups and downs", {
  set.seed(1)
  x <- noise(200, 18) + outer(c(rep(6, 30), rep(-6, 10), rep(0, 160)), rep(0:1, 9))
  table <- data.frame(group = c("a. x", "b"), type = rep(c("big", "small"), c(12, 6)))
  text <- printed(discover_matrix(x, ~group, table, by = "type", min_effect = 2))
  expect_match(text, "at least 4-fold.*up down.*big 200 40 30 10 relabel.*small 200 40 30 10 model")
  expect_match(text, "For \"big\": Compared \"b\" \\(6\\) with \"a. x\" \\(6\\).*higher in \"b\"")
  expect_match(text, "For \"small\": Compared.*FDR can exceed alpha")
  expect_length(gregexpr("taken as logs", text)[[1]], 1)
  expect_match(printed(stacked), "up down BY alone.*Method: Closed BY")
})

test_that("broom and ggplot2 get the table", {
  skip_if_not_installed("generics")
  skip_if_not_installed("ggplot2")
  for (res in c(results, list(families))) {
    expect_identical(generics::tidy(res), `rownames<-`(as.data.frame(res), NULL))
    expect_identical(ggplot2::ggplot(res)$data, as.data.frame(res))
  }
})
