designs <- list(
  balanced = list(trait = rep(c("a", "b"), 4)),
  unbalanced = list(trait = rep(c("b", "a"), c(3, 6))),
  three_groups = list(trait = c("a", "b", "c", "c", "b", "a", "c")),
  number = list(trait = c(0.3, 1, 1, 2.5, 4, 9)),
  pairs = list(trait = c(rep(c("a", "b"), 6), "a"), block = c(rep(1:6, each = 2), 7)),
  batches = list(trait = c("a", "b", "b", "a", "a", "b", "a", "a", "b"), block = rep(1:2, 4:5)),
  blocked_groups = list(trait = rep(c("a", "b", "c"), 3), block = rep(1:3, each = 3)),
  blocked_number = list(trait = c(1, 2, 4, 0, 3, 3.5, 8), block = rep(1:2, 3:4)),
  covariate = list(trait = c(0.3, 1, 2, 2.5, 4, 9), covariates = c(2, 7, 1, 8, 2.5, 3)),
  # Some shuffles of the trait are the covariate itself.
  nothing_left = list(trait = rep(c("a", "b"), 4), covariates = rep(0:1, each = 4)),
  blocked_covariate = list(
    trait = c("a", "b", "c", "a", "b", "c", "b"), block = rep(1:2, 3:4), covariates = (1:7)^2 %% 5
  )
)

awkward_rows <- function(trait) {
  samples <- length(trait)
  dose <- if (is.numeric(trait)) trait / sd(trait) else 2 * as.double(factor(trait))
  noisy <- matrix(rnorm(4 * samples), 4) + outer(c(3, 2, 1, 0), dose)
  rows <- rbind(
    noisy, noisy[2, ], round(noisy[3, ]), 0.1, dose, sample(dose), rep_len(c(0, 0, 1), samples),
    replace(noisy[1, ], sample(samples, 2), NA), NA
  )
  unname(rows[sort(sample(nrow(rows), 7)), ])
}

expect_between <- function(found, low, high) {
  expect_true(all(found >= low * (1 - 1e-9) & found <= high * (1 + 1e-9)))
}

# Which rows may pass the gate in each draw, which must, and which do with the real labels. Rounding
# can move a correlation by the package's stated amount.
gate_by_definition <- function(values, fits, design, gate, are_counts) {
  effects <- effects_by_definition(values, fits$labels, design$block, design$covariates)
  passes <- function(effects) {
    changes <- effects
    if (are_counts) {
      changes <- fold_changes_by_definition(values, effects, design$trait)
    }
    passes_by_definition(round(changes, 11), gate)
  }
  is_rounded <- is.numeric(design$trait) || !is.null(design$covariates)
  error <- sqrt(fits$squares / sum(fits$labels[[1]]^2)) * if (is_rounded) 0.01 else 1e-4
  error[is.na(error)] <- 0
  is_open <- !is.null(design$covariates) & is.na(rowSums(values))
  list(
    may = passes(effects + error) | passes(effects - error) | is_open,
    must = passes(effects) | is_open,
    observed = passes(effects)[, 1]
  )
}

# Gives the share of levels for which the definition left no room at all.
check_against_definition <- function(x, design, alpha, scale, weights, gate = NULL) {
  factors <- if (scale == "counts") exp(scale(rnorm(ncol(x)), scale = FALSE)[, 1] / 4)
  res <- without_thinning(suppressWarnings(discover_matrix(
    x, if (is.numeric(design$trait)) design$trait else factor(design$trait), alpha, design$block,
    design$covariates,
    scale = scale, size_factors = factors, weights = weights, min_effect = gate$min_effect %||% 0,
    direction = gate$direction %||% "both"
  )))
  normalised <- if (scale == "counts") sweep(x, 2, factors, "/") else x
  values <- if (scale == "counts") log2(normalised + 5) else x
  fits <- fits_by_definition(values, design$trait, design$block, design$covariates)
  expect_match(printed(res), paste("all", ncol(fits$unexplained), "relabellings"))
  weights <- if (is.null(weights)) {
    fits$squares^0
  } else if (scale == "counts") {
    (rowMeans(normalised, na.rm = TRUE) / (rowMeans(normalised, na.rm = TRUE) + 20))^2
  } else {
    fits$squares^min(1.5, 0.3 + 10 / fits$df[2])
  }
  weights <- weights / 2^round(median(log2(weights[!is.na(fits$squares)])))
  is_rounded <- is.numeric(design$trait) || !is.null(design$covariates)
  least <- scores_by_definition(fits, weights, -1, is_rounded)
  most <- scores_by_definition(fits, weights, 1, is_rounded)
  observed <- observed_scores(res)
  is_in <- if (fits$df[1] == 1) {
    !is.na(effects_by_definition(values, fits$labels[1:2], design$block, design$covariates)[, 1])
  } else {
    TRUE
  }
  if (!is.null(gate)) {
    passes <- gate_by_definition(values, fits, design, gate, scale == "counts")
    is_in <- passes$observed
    # A draw with nothing left keeps its scores of 0.
    least[!passes$may & least > 0] <- Inf
    most[!passes$must & most > 0] <- Inf
    expect_identical(passes_by_definition(as.data.frame(res)$log2_fold_change, gate), is_in)
  }
  expect_between(observed, replace(least[, 1], !is_in, Inf), replace(most[, 1], !is_in, Inf))

  sets <- all_subsets(nrow(x))[-1]
  low <- vapply(sets, level_by_definition, 1, observed, most)
  high <- vapply(sets, level_by_definition, 1, observed, least)
  levels <- certified_level(res, sets)
  expect_between(levels, low, high)
  expect_identical(is_certified(res, sets), levels <= alpha)
  expect_setequal(rejected(res), unique(as.integer(unlist(sets[levels <= alpha]))))
  lowest_with <- function(row) min(levels[vapply(sets, function(set) row %in% set, NA)], 1)
  expect_equal(as.data.frame(res)$adjusted, vapply(seq_len(nrow(x)), lowest_with, 1))
  bounds <- lapply(list(least * (1 - 1e-12), most * (1 + 1e-12)), function(scores) {
    vapply(sets, true_by_definition, 1, observed, slopes_of(scores), alpha)
  })
  expect_between(true_discoveries(res, sets), bounds[[1]], bounds[[2]])
  c(
    sharp = mean(low >= high * 0.99), same = mean(bounds[[1]] == bounds[[2]]),
    found = max(bounds[[1]])
  )
}

for (name in names(designs)) {
  test_that(paste("levels, sets, adjusted values and counts follow the definition:", name), {
    set.seed(1)
    design <- designs[[name]]
    outcomes <- sapply(1:6, function(case) {
      x <- awkward_rows(design$trait)
      scale <- if (case > 4) "counts" else "log"
      x <- if (scale == "counts") round(2^(x / 2 + 3)) else x
      check_against_definition(x, design, c(0.1, 0.25)[1 + case %% 2], scale, if (case > 2) "auto")
    })
    # The bounds must be close enough, and the studies strong enough, for those checks to bite.
    expect_gt(min(rowMeans(outcomes[1:2, ])), 0.5)
    expect_gt(max(outcomes["found", ]), 1)
  })
}

for (name in names(Filter(function(design) !"c" %in% design$trait, designs))) {
  test_that(paste("so they do with a gate, at its edges too:", name), {
    set.seed(1)
    design <- designs[[name]]
    outcomes <- sapply(1:9, function(case) {
      x <- awkward_rows(design$trait)
      scale <- if (case > 6) "counts" else "log"
      # Whole numbers put many draws' effects exactly on the edge.
      x <- if (scale == "counts") round(2^(x / 2 + case - 7)) else if (case > 3) round(x) else x
      gate <- list(
        min_effect = c(2, 0, 1)[1 + case %% 3] / if (is.numeric(design$trait)) 4 else 1,
        direction = c("both", "up", "both", "down", "up", "both", "both", "up", "both")[case]
      )
      gate$min_effect <- max(gate$min_effect, 0.5 * (gate$direction == "both"))
      x <- if (gate$direction == "down") -x else x
      check_against_definition(x, design, c(0.1, 0.25)[1 + case %% 2], scale, "auto", gate)
    })
    expect_gt(min(rowMeans(outcomes[1:2, ])), 0.5)
    expect_gt(max(outcomes["found", ]), 1)
  })
}

known <- rbind(
  a = c(1.0, 1.2, 0.9, 1.1, 3.0, 3.3, 2.8, 3.1), b = c(2.0, 2.6, 1.8, 2.3, 3.2, 2.9, 3.6, 2.5),
  c = c(5.1, 4.2, 4.8, 5.5, 4.9, 5.3, 4.4, 5.0), d = c(0.3, 1.9, 1.1, 0.6, 2.2, 1.4, 2.9, 1.8),
  e = 2
)
halves <- rep(c("first", "last"), each = 4)

small_matrix <- function(...) allowing("small", discover_matrix(...))

test_that("the known answers hold, in any units", {
  for (unit in c(1, -1e-200, 1e200)) {
    res <- small_matrix(known * unit, halves, scale = "log", weights = NULL)
    adjusted <- as.data.frame(res)$adjusted
    expect_equal(adjusted[c(1, 3, 5)], c(2 / 70, 1, 1))
    expect_lt(max(abs(adjusted[c(2, 4)] - c(0.108, 0.147))), 0.001)
    expect_identical(rejected(res), c(a = 1L))
  }
  expect_identical(rejected(small_matrix(known, halves, 2 / 70)), c(a = 1L))
})

test_that("rows of 0s and 1s that fit wrong labels perfectly leave nothing to certify", {
  rows <- do.call(rbind, relabellings(rep(0:1, each = 4))[c(1, 5, 9)])
  res <- small_matrix(rows, halves)
  expect_equal(as.data.frame(res)$adjusted[1], 6 / 70)
  expect_identical(c(length(rejected(res)), true_discoveries(res, 1:3)), c(0L, 0L))
  flat <- small_matrix(rbind(0, 0.1 + 0.2 * c(1, 1 + 2^-50), NA)[, rep(1:2, each = 4)], halves)
  expect_identical(as.data.frame(flat)$adjusted, c(1, 1, 1))
})

test_that("random draws estimate what all the relabellings give, and hold the identity", {
  set.seed(1)
  trait <- rep(0:1, 8)
  x <- matrix(rnorm(60 * 16), 60) + outer(c(20, rep(1.5, 9), numeric(50)), trait)
  adjusted <- function(...) as.data.frame(discover_matrix(x, trait, ...))$adjusted
  exact <- adjusted(draws = choose(16, 8))
  expect_identical(adjusted(draws = 1e5, seed = 7), exact)
  expect_lt(max(abs(adjusted(draws = 12000) - exact)), 0.015)
  expect_false(identical(adjusted(draws = 12000), adjusted(draws = 12000, seed = 2)))
  expect_equal(adjusted(draws = 20)[1], 1 / 20)
})

test_that("a matrix that is read in several panels, for several batches, gives the same", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  trait <- rep(0:1, 10)
  x <- matrix(rnorm(30 * 20), 30) + outer(rep(c(3, 0), 15), trait)
  placed <- function(rows) {
    sparse <- Matrix::sparseMatrix(rows[row(x)], col(x), x = c(x), dims = c(2e6, 20))
    res <- discover_matrix(sparse, trait, draws = 40000)
    list(observed_scores(res)[rows], attr(res, "fit")$rule)
  }
  scattered <- placed(round(seq(1, 2e6, length.out = 30)))
  expect_identical(scattered, placed(1:30))
  alone <- discover_matrix(x, trait, draws = 40000)
  expect_identical(scattered[[1]], observed_scores(alone))
  expect_identical(scattered[[2]]$slope, attr(alone, "fit")$rule$slope)
})
