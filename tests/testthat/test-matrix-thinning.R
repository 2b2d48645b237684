test_that("only rows with few reads are thinned, and those left with under ten go untested", {
  set.seed(1)
  study <- shallow_study(c(5, 15), 4, 600, 2)
  factors <- rep(c(1, 4), c(5, 15))
  thinned <- function(seed) {
    allowing("size_factors", ask(study, size_factors = factors, seed = seed))
  }
  tables <- list(thinned(1), thinned(2), without_thinning(suppressWarnings(thinned(1))))
  expect_match(printed(tables[[2]]), "4-fold.*from seed 2, in the .* mean count below 180\\.")
  tables <- lapply(tables, as.data.frame)
  is_high <- rowMeans(study$x) >= 20 * (4 - 1) * 3
  expect_true(any(is_high))
  for (table in tables[1:2]) {
    expect_identical(table$statistic[is_high], tables[[3]]$statistic[is_high])
    reads <- round(table$mean[!is_high] * 20)
    expect_identical(is.na(table$statistic[!is_high]), reads < 10)
  }
  expect_gt(mean(tables[[1]]$statistic != tables[[2]]$statistic, na.rm = TRUE), 0.5)
})

test_that("it holds the FDR with blocks, a number, three groups and unequal sizes", {
  gated <- function(study) {
    run_study(study, draws = 200, min_effect = if (is.character(study$trait)) 0 else 0.5)
  }
  for (kind in c("pairs", "a number", "three groups")) {
    uneven <- function() uneven_design_study(kind, if (kind == "a number") 300 else 30)
    expect_gt(without_thinning(hazard_fdr(uneven, 10, gated)), 0.1)
    expect_lte(hazard_fdr(uneven, 40, gated), 0.05)
  }
  expect_lte(hazard_fdr(function() shallow_study(c(5, 35), depth = 2), 40, ask), 0.05)
})

test_that("two spellings give one list, and two seeds nearly so", {
  set.seed(1)
  study <- count_study("pairs", rows = 1000, depth = 6)
  study$x[] <- rbinom(24000, study$x, rep(c(0.4, 1), each = 1000))
  study$samples <- data.frame(group = study$trait, pair = paste0("p", study$block))
  lists <- lapply(1:2, function(seed) rejected(run_study(study, seed = seed, draws = 2000)))
  res <- discover_matrix(study$x, ~ pair + group, samples = study$samples, draws = 2000)
  expect_match(printed(res), "thinned")
  expect_identical(rejected(res), lists[[1]])
  expect_gt(length(Reduce(intersect, lists)) / length(Reduce(union, lists)), 0.9)
})
