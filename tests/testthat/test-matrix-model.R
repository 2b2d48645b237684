skip_if_not_installed("limma")

set.seed(1)
x <- count_study("pairs", rows = 600, samples = 8, depth = 4)$x
x[1:120, c(2, 4, 6, 8)] <- 2L * x[1:120, c(2, 4, 6, 8)]
samples <- data.frame(group = factor(c("a", "b")), pair = rep(letters[1:4], each = 2))
modelled <- function(...) discover_matrix(x, ~ pair + group, samples = samples, ...)
res <- modelled()
table <- as.data.frame(res)

test_that("counts go through voom with our size factors, and then closed BY", {
  is_tested <- rowMeans(x) >= 1
  design <- model.matrix(~ pair + group, samples)
  depths <- summary(res)$size_factors * mean(colSums(x[is_tested, ]) / summary(res)$size_factors)
  fit <- limma::eBayes(limma::lmFit(limma::voom(x[is_tested, ], design, lib.size = depths), design))
  expect_equal(table$log2_fold_change[is_tested], unname(fit$coefficients[, 5]))
  expect_equal(table$statistic[is_tested], unname(fit$t[, 5]))
  expect_gt(length(rejected(res)), 50)
  expect_identical(rejected(res), which(is_tested)[rejected(closed_by(unname(fit$p.value[, 5])))])
  expect_true(any(!is_tested) && all(is.na(table$statistic[!is_tested])))
  expect_match(printed(res), "BY alone finds.*assumes that limma's p-values are right.*not tested")
})

test_that("it gives the columns that relabelling does, and its adjusted values give its lists", {
  relabelled <- as.data.frame(discover_matrix(cbind(x, x), rep(0:1, 8), draws = 100))
  expect_identical(lapply(table, class), lapply(relabelled, class))
  expect_false(anyNA(table[c("adjusted", "rejected")]))
  for (gate in c(0, 1.5)) {
    adjusted <- as.data.frame(modelled(alpha = 0.0371, min_effect = gate))$adjusted
    for (alpha in c(0.01, 0.0371, 0.05, 0.1)) {
      expect_identical(
        which(adjusted <= alpha), rejected(modelled(alpha = alpha, min_effect = gate))
      )
    }
  }
})

test_that("its gate is `largest_within()`, and stays in force under a later filter", {
  gated <- modelled(min_effect = 1.5, direction = "up")
  expected <- largest_within(res, table$log2_fold_change >= 1.5)
  expect_identical(rejected(gated), rejected(expected))
  expect_gt(length(rejected(gated)), 10)
  expect_identical(rejected(largest_within(gated, rep(TRUE, 600))), rejected(gated))
  expect_no_match(printed(gated), "BY alone")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (type in c("ranks", "levels", "volcano")) {
    expect_gt(nrow(plot(gated, type)), 10)
  }
})

test_that("several groups get the moderated F of two fits, also in rows with gaps", {
  set.seed(1)
  groups <- group_table(c(3, 3, 3))
  logs <- noise(100, 9) * exp(rnorm(100, 0, 0.5))
  logs[1, 1:3] <- logs[2, 4] <- logs[3, 1:6] <- NA
  found <- as.data.frame(discover_matrix(logs, ~group, samples = groups))$statistic
  fit <- suppressWarnings(limma::lmFit(logs, model.matrix(~group, groups)))
  variances <- limma::eBayes(fit)$s2.post
  between <- function(row) anova(lm(logs[row, ] ~ group, groups))[1, "Mean Sq"]
  expect_equal(found[c(1, 2, 4)], vapply(c(1, 2, 4), between, 1) / variances[c(1, 2, 4)])
  expect_identical(found[3], NA_real_)
})

test_that("a row with a missing count is not tested, and the result says why", {
  res <- discover_matrix(replace(x, 1, NA), ~ pair + group, samples = samples)
  expect_identical(as.data.frame(res)$statistic[1], NA_real_)
  expect_match(printed(res), "having a missing count or too few reads")
})

test_that("without limma, the error says how to install it", {
  with_replaced("is_installed", function(package) FALSE, {
    expect_refusal(modelled(), "package", "BiocManager::install(\"limma\")")
  })
})

test_that("too few rows are a classed error", {
  one <- rbind(log1p(x[1, ]), 0)
  expect_refusal(discover_matrix(one, ~group, samples = samples), "design", "fewer than two")
})
