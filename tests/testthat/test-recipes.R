# What the documentation recommends, on simulated studies whose nulls are known.

# 200 genes in four blocks with correlation 0.9, of which the first 10 may differ between groups.
correlated_study <- function(size, effect) {
  K <- 200
  group <- rep(0:1, each = size)
  shared <- matrix(rnorm(4 * 2 * size), 4)[rep_len(1:4, K), ]
  noise <- sqrt(0.9) * shared + sqrt(0.1) * rnorm(K * 2 * size)
  spread <- sqrt(8 / rchisq(K, 8))
  values <- rnorm(K, sd = 0.3) + spread * (noise + outer(effect * (1:K <= 10), group))
  means <- cbind(rowMeans(values[, group == 0]), rowMeans(values[, group == 1]))
  df <- 2 * size - 2
  variance <- rowSums((values - means[, group + 1])^2) / df
  p_for <- function(variance, df) {
    2 * pt(-abs(means[, 2] - means[, 1]) / sqrt(2 * variance / size), df)
  }
  list(
    ordinary = p_for(variance, df),
    # limma's moderated t, with the prior that the variances really have.
    moderated = p_for((8 + df * variance) / (8 + df), df + 8),
    mean = rowMeans(values), total_variance = rowMeans((values - rowMeans(values))^2)
  )
}

# How many standard errors the FDR of each recipe lies above `alpha`.
excess_fdr <- function(recipes, size, effect, alpha, runs = 300) {
  nulls <- if (effect == 0) 1:200 else 11:200
  shares <- replicate(runs, {
    study <- correlated_study(size, effect)
    study$pilot <- correlated_study(size, effect)$ordinary
    vapply(recipes, function(recipe) {
      input <- recipe(study)
      weights <- weights_normalized(input$scores)
      fdp(discover(list2DF(input["p"]), alpha, weights = weights, n = 200), nulls)
    }, 1)
  })
  (rowMeans(shares) - alpha) / sqrt(alpha * (1 - alpha) / runs)
}

test_that("each recommended score controls the FDR among strongly correlated genes", {
  set.seed(1)
  valid <- list(
    function(study) list(p = study$ordinary, scores = rank(study$mean)),
    # These variances do not follow the means.
    function(study) list(p = study$moderated, scores = rank(study$mean)),
    function(study) list(p = study$ordinary, scores = study$total_variance),
    function(study) list(p = study$moderated, scores = -log(study$pilot)),
    function(study) list(p = study$moderated, scores = log1p(e_from_p(study$pilot)))
  )
  circular <- function(study) list(p = study$moderated, scores = study$moderated^-6)
  for (effect in c(0, 5)) {
    excess <- excess_fdr(c(valid, circular), size = 3, effect, alpha = 0.3)
    expect_lt(max(excess[seq_along(valid)]), 0)
    if (effect == 0) {
      expect_gt(excess[length(excess)], 3)
    }
  }
})

test_that("total variance keeps a merged e-value valid with the ordinary t, and only with that", {
  set.seed(1)
  merged <- replicate(1500, {
    study <- correlated_study(3, 0)
    # A bounded e-value, so that the mean settles.
    merge <- function(p) weighted.mean(20 * (p <= 0.05), study$total_variance)
    c(merge(study$ordinary), merge(study$moderated))
  })
  excess <- (rowMeans(merged) - 1) / (apply(merged, 1, sd) / sqrt(1500))
  expect_lt(abs(excess[1]), 2.5)
  expect_gt(excess[2], 4)
})

test_that("rare variants give no false hits by their p-values, as they do by beta / se", {
  set.seed(1)
  has_hits <- replicate(20, {
    # 20 carriers of each variant, and 1% of the people are cases.
    cases <- rbinom(1e5, 20, 0.01)
    p <- pbinom(0:20 - 1, 20, 0.01, lower.tail = FALSE)[cases + 1]
    z <- (cases - 0.2) / sqrt(20 * 0.01 * 0.99)
    lengths(c(discover(data.frame(P = p)), closed_ebh(e_from_z(z, g = 9)))) > 0
  })
  expect_lte(sum(has_hits[1, ]), 1)
  expect_identical(sum(has_hits[2, ]), 20L)
})

test_that("correlated counts give few false genes, with DESeq2's fold-change threshold too", {
  skip_if_not_installed("DESeq2")
  set.seed(1)
  samples <- data.frame(group = factor(rep(1:2, each = 8)))
  shares <- replicate(8, {
    shared <- matrix(rnorm(20 * 16), 20)[rep_len(1:20, 400), ]
    # Of the genes that change, only the first 20 pass a twofold threshold.
    change <- outer(rep(c(1.6, -1.6, 0.6, -0.6, 0), c(10, 10, 20, 20, 340)), samples$group == 2)
    means <- exp(rnorm(400, 4, 1.5) + change + 0.3 * (0.9 * shared + 0.44 * rnorm(400 * 16)))
    counts <- DESeq2::DESeqDataSetFromMatrix(matrix(rpois(400 * 16, means), 400), samples, ~group)
    fitted <- DESeq2::DESeq(counts, fitType = "mean", quiet = TRUE)
    plain <- discover(DESeq2::results(fitted))
    beyond <- discover(DESeq2::results(fitted, lfcThreshold = 1))
    expect_gt(min(lengths(c(plain, beyond))), 5)
    c(fdp(plain, 61:400), fdp(beyond, 21:400))
  })
  expect_lt(max(rowMeans(shares)), 0.05)
})
