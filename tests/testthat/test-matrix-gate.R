study <- named_study()
x <- study$x
samples <- transform(study$samples, group = factor(group))

test_that("every discovery passes the gate, which finds more than a filter afterwards", {
  ask_for <- function(...) {
    discover_matrix(leukemia_matrix, ~lineage, samples = leukemia_samples, draws = 1000, ...)
  }
  plain <- ask_for()
  changes <- as.data.frame(plain)$log2_fold_change
  for (direction in c("both", "up", "down")) {
    passes <- passes_by_definition(round(changes, 11), list(min_effect = 1, direction = direction))
    res <- ask_for(min_effect = 1, direction = direction)
    table <- as.data.frame(res)
    expect_true(all(passes[rejected(res)]))
    expect_gt(length(rejected(res)), 1.2 * length(rejected(largest_within(plain, passes))))
    expect_identical(table$rejected, table$adjusted <= 0.05)
    expect_true(all(table$adjusted[!passes] == 1))
    expect_identical(true_discoveries(res, !passes), 0L)
  }
  expect_match(printed(res), "one direction \\(down\\).* higher in \"B\"")
  expect_no_match(printed(res), "higher in \"T\"")
})

test_that("where no row passes in most draws, all that pass are found and no other", {
  set.seed(1)
  trait <- rep(0:1, 8)
  values <- matrix(rnorm(40 * 16, sd = 0.01), 40) + outer(c(5, 5.2, 4.8, numeric(37)), trait)
  values[2, ] <- values[2, ] + rep(c(0.5, -0.5), each = 8)
  res <- discover_matrix(values, trait, 0.5, min_effect = 4.9)
  expect_identical(rejected(res), 1:2)
  expect_lt(max(as.data.frame(res)$adjusted[1:2]), 0.001)
  expect_identical(true_discoveries(res, 1:40), 2L)
  expect_identical(certified_level(res, 1:3), Inf)
  expect_length(rejected(discover_matrix(values, trait, min_effect = 1e300)), 0)
})

test_that("a change of exactly `min_effect` passes, and one just below does not", {
  trait <- rep(0:1, each = 7)
  values <- outer(c(0.3, 0.3 - 1e-9, -0.3), trait) + rep(rep(1:7 / 100, 2), each = 3)
  res <- allowing("filtered", discover_matrix(values, trait, min_effect = 0.3))
  expect_identical(rejected(res), c(1L, 3L))
  expect_identical(as.data.frame(res)$log2_fold_change[-2], c(0.3, -0.3))
})

test_that("the fold changes of counts and of TPM are near the true ones", {
  set.seed(1)
  means <- outer(exp(rnorm(2000, 2.3, 1)), rep(1, 40))
  means[1:200, 21:40] <- means[1:200, 21:40] * c(2, 1 / 2)
  counts <- matrix(rnbinom(80000, mu = 20 * means, size = 50), 2000)
  for (values in list(counts, counts / 20)) {
    table <- as.data.frame(discover_matrix(values, rep(0:1, each = 20), draws = 100))
    expect_equal(median(abs(table$log2_fold_change[1:200])), 1, tolerance = 0.08)
  }
  expect_lt(median(abs(table$effect[1:200])), 0.7)
})

test_that("the effect of a row with gaps is that of its other values, and the gate sees it", {
  set.seed(1)
  trait <- rep(0:1, each = 12)
  logs <- matrix(rnorm(300 * 24, sd = 0.3), 300) + outer(2 * (1:300 <= 30), trait)
  logs[t(replicate(300, c(sample(12), sample(12)) <= 6))] <- NA
  logs[300, trait == 1] <- NA
  logs[299, ] <- NA
  age <- rnorm(24)
  batch <- rep(1:2, 12)
  for (covariates in list(NULL, age)) {
    res <- discover_matrix(
      logs, trait, block = batch, covariates = covariates, min_effect = 1.5, draws = 1000
    )
    expected <- effects_by_definition(logs, list(trait, trait), batch, covariates)[, 1]
    expect_equal(as.data.frame(res)$effect, expected)
    expect_gt(length(rejected(res)), 15)
    expect_match(printed(res), "1 row has values in one group only")
  }
  expect_identical(expected[299:300], c(NA_real_, NA_real_))
  expect_match(printed(res), "many gaps cost discoveries")
})

test_that("a gate needs one effect, and a direction needs an order that the user gave", {
  samples$text <- as.character(samples$group)
  ask_for <- function(...) discover_matrix(x, ..., samples = samples, draws = 100)
  expect_refusal(ask_for(~text, direction = "up"), "argument", "alphabet", "contrast")
  expect_refusal(ask_for("text", direction = "down"), "argument", "alphabet")
  expected <- rejected(ask_for(~group, direction = "up"))
  expect_gt(length(expected), 10)
  expect_identical(rejected(ask_for(~ I(text == "treated"), direction = "up")), expected)
  turned <- ask_for(~text, contrast = c("text", "control", "treated"), direction = "down")
  expect_identical(rejected(turned), expected)
  expect_match(printed(turned), "higher in \"treated\"")
  expect_no_error(ask_for(~text, min_effect = 1))
  expect_refusal(discover_matrix(x, rep(letters[1:3], 4), min_effect = 1), "argument", "`contrast")
  for (size in list(-1, NA, Inf, "1", 1:2)) {
    expect_refusal(ask_for(~group, min_effect = size), "argument", "`min_effect`")
  }
})

test_that("the mirror image of the labels does not tie with them in one direction", {
  values <- rbind(c(0, 0.1, 0.2, 3, 3.1, 3.2), c(1, 2, 3, 1, 2, 3))
  res <- allowing("small", discover_matrix(values, rep(0:1, each = 3), direction = "up"))
  expect_identical(rejected(res), 1L)
})

test_that("a gate on many rows, loose or strict, gives the calibration of its definition", {
  set.seed(1)
  trait <- rep(0:1, c(4, 6))
  values <- matrix(rnorm(613 * 10), 613) + outer(3 * (1:613 %% 9 == 0), trait)
  values[cbind(sample(613, 100), sample(10, 100, TRUE))] <- NA
  fits <- fits_by_definition(values, factor(trait))
  effects <- effects_by_definition(values, fits$labels)
  gates <- list(list(min_effect = 0, direction = "up"), list(min_effect = 2, direction = "both"))
  for (gate in gates) {
    res <- do.call(discover_matrix, c(list(values, trait, weights = NULL), gate))
    rule <- attr(res, "fit")$rule
    places <- round(seq(1, length(rule$levels), length.out = 12))
    losses <- lapply(c(1, -1), function(side) {
      scores <- scores_by_definition(fits, 1, side, FALSE)
      scores[!passes_by_definition(effects, gate)] <- Inf
      vapply(rule$levels[places], mean_loss, 1, scores = scores)
    })
    expect_true(all(rule$losses[places] > 0.999 * losses[[1]]))
    expect_true(all(rule$losses[places] < 1.001 * losses[[2]]))
    expect_lt(max(losses[[2]] - losses[[1]]), 0.01)
  }
})
