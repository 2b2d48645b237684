skip_if_not_installed("limma")

expect_text <- function(res, present, absent = NULL) {
  text <- methods_text(res)
  expect_length(text, 1)
  for (part in present) expect_match(text, part, fixed = TRUE)
  for (part in absent) expect_no_match(text, part, fixed = TRUE)
}

set.seed(1)
study <- shallow_study(c(8, 8), 4, 300, 4)
study$samples$batch <- c("x", "y")

test_that("a relabelled matrix gives its design, scale, weights, gate, seed and versions", {
  res <- ask(study, ~ batch + group, min_effect = 1, direction = "up", seed = 7, alpha = 0.1)
  expect_text(res, absent = c("limma", "voom", "largest_within"), c(
    paste("closedebh", packageVersion("closedebh")), paste("R", getRversion()), "~batch + group",
    "\"b\" (8) with \"a\" (8)", "median of ratios", "thinned at random, from seed 7", "count + 5",
    "(m / (m + 20))^2", "200 random relabellings of the samples within blocks (seed 7)",
    "at least 1 in size and positive", "rate of 10%", "Hemerik and Goeman (2018), TEST"
  ))
  expect_text(largest_within(res, 1:50), "chosen set of 50")
  res <- ask(study, weights = NULL, equal_variances = FALSE, size_factors = rep(c(1, 4), each = 8))
  expect_text(res, c("without weights", "Welch", "size factors given"), "Anders")
  expect_output(print(methods_text(res)), "^We used")
})

test_that("the model names limma, voom and its procedure", {
  model <- function(...) allowing(c("depth", "filtered"), ask(study, method = "model", ...))
  limma <- paste("limma", packageVersion("limma"))
  expect_text(model(), c(limma, "voom", "closed BY", "Law et al."), c("seed", "closed BH"))
  expect_text(model(dependence = "positive", min_effect = 1), c("closed BH", "no evidence"), "BY")
  expect_text(model(x = log2(study$x + 1)), "taken as logs", "voom")
})

test_that("a time course says what each subject gave", {
  visits <- visit_study()
  expect_text(trend(visits), c("its slope on \"week\"", "flips of the signs", "to the power"))
  expect_text(arms_over_time(visits), c("relabellings of the subjects", "slopes are exchangeable"))
  few <- visit_counts(visit_table(6), matrix(4, 200, 48))
  expect_text(arms_over_time(few), c("count + 0.5", "trend on the mean count"), "voom")
})

test_that("tables, closed procedures, families and overlaps have their own", {
  expect_text(discover(leukemia), c("P-values from \"p\"", "closed BY", "1160 of the 12625"))
  expect_text(closed_bh(leukemia$p), c("positively dependent", "Goeman (2026)"), "Sun and Wang")
  expect_text(closed_ebh(leukemia$e), c("mean closed eBH", "e-values are valid", "Sun and Wang"))
  three <- hazard(`rownames<-`(noise(50, 18), 1:50), group_table(c(6, 6, 6)))
  families <- ask(three, contrast = "reference")
  expect_text(families, c("2 families", "For \"b - a\": We compared \"b\"", "within each"))
  expect_length(gregexpr("We used", methods_text(families))[[1]], 1)
  expect_text(common_discoveries(families), c("2 lists", "alpha / 2", "For \"c - a\""))
})

test_that("a saved result is given no version or step that it did not record", {
  for (entry in saved_entries(1:4)) {
    expect_text(entry$result, "before 0.5.0", c("under R", "voom"))
  }
})
