# Given the null rows, each labelling is equally likely to be the real one. So a mean over all of
# them is an exact expectation.

labellings <- relabellings(rep(0:1, each = 4))

set.seed(1)
own <- matrix(rnorm(64), 8)
shared <- rep(rnorm(8), each = 8)
studies <- list(
  loose = list(nulls = (shared + own)[c(1:7, 1), ], others = 12),
  tight = list(nulls = shared + own / 20, others = 2)
)

# Of the other rows, the `real` ones fit their labels perfectly. Their small weight keeps them out
# of the other draws, so they lengthen the lists without lowering the level.
against_us <- function(study, labels, real, alpha) {
  others <- outer(seq_len(study$others) <= real, labels / 100)
  suppressWarnings(discover_matrix(rbind(study$nulls, others), labels, alpha))
}

# The worst certified set takes the strongest nulls, and as few real rows as it needs.
worst_fdp <- function(res) {
  sizes <- expand.grid(null = 1:8, real = 0:(length(observed_scores(res)) - 8))
  strongest <- order(observed_scores(res)[1:8])
  sets <- Map(function(null, real) c(strongest[1:null], 8 + seq_len(real)), sizes$null, sizes$real)
  max((sizes$null / lengths(sets))[is_certified(res, sets)], 0)
}

overclaims <- function(res) {
  scores <- observed_scores(res)
  any(true_discoveries(res, list(1:8, seq_along(scores))) > c(0, sum(scores[-(1:8)] < Inf)))
}

altered <- function(res, ...) {
  attr(res, "fit")$rule[...names()] <- list(...)
  res
}

raised <- function(res) {
  rule <- attr(res, "fit")$rule
  altered(res, levels = 4 * rule$levels, slope = 4 * rule$slope)
}

test_that("the FDR and the coverage are within alpha, and are not once the level is raised", {
  for (study in studies) {
    for (alpha in c(0.045, 0.1, 0.22)) {
      results <- lapply(labellings, function(labels) {
        lapply(c(0, 1, study$others), against_us, study = study, labels = labels, alpha = alpha)
      })
      # Whoever picks the other rows may do so for each labelling anew.
      expected <- function(loss) mean(vapply(results, function(own) max(vapply(own, loss, 1)), 1))
      expect_lte(expected(worst_fdp), alpha)
      expect_lte(expected(overclaims), alpha)
      expect_gt(expected(function(res) worst_fdp(raised(res))), alpha)
      expect_gt(expected(function(res) overclaims(raised(res))), alpha)
    }
  }
})

test_that("with a gate they are within alpha, and are not if the real labels skip it", {
  # These pass with few other labels, so they lengthen the lists without lowering the level.
  gated <- function(labels, nulls, real, alpha, ...) {
    others <- outer(seq_len(6) <= real, 1.3 * labels)
    suppressWarnings(discover_matrix(rbind(nulls, others), labels, alpha, ...))
  }
  gates <- list(list(min_effect = 1.2), list(min_effect = 0.8, direction = "up"))
  for (study in studies) {
    for (gate in gates) {
      for (alpha in c(0.045, 0.15)) {
        results <- lapply(labellings, function(labels) {
          lapply(
            c(0, 6), function(real) do.call(gated, c(list(labels, study$nulls, real, alpha), gate))
          )
        })
        expected <- function(loss) mean(vapply(results, function(own) max(vapply(own, loss, 1)), 1))
        expect_lte(expected(worst_fdp), alpha)
        expect_lte(expected(overclaims), alpha)
      }
    }
  }
  # The level of a strict gate, with the scores of none.
  leaky <- vapply(labellings, function(labels) {
    res <- gated(labels, studies$loose$nulls, 0, 0.15, min_effect = 2)
    attr(res, "fit")$values <- observed_scores(gated(labels, studies$loose$nulls, 0, 0.15))
    worst_fdp(res)
  }, 1)
  expect_gt(mean(leaky), 0.15)
})

test_that("the FDR and the coverage exceed alpha when the identity is left out of the draws", {
  alpha <- 0.045
  runs <- function(real) lapply(labellings, against_us, study = studies$tight, real, alpha)
  without_own_loss <- function(res) {
    rule <- attr(res, "fit")$rule
    own <- vapply(rule$levels, mean_loss, 1, scores = matrix(observed_scores(res)))
    worst_fdp(altered(res, losses = cummax(pmax(70 * rule$losses - own, 0) / 69)))
  }
  alone <- runs(0)
  expect_gt(mean(pmax(sapply(alone, without_own_loss), sapply(runs(2), without_own_loss))), alpha)

  slopes <- slopes_of(sapply(alone, observed_scores))
  without_own_slope <- function(res, own) {
    expect_identical(attr(res, "fit")$rule$slope, sort(slopes)[floor(alpha * 70) + 1])
    overclaims(altered(res, slope = sort(slopes[-own])[floor(alpha * 69) + 1]))
  }
  expect_gt(mean(mapply(without_own_slope, alone, seq_along(alone))), alpha)
})

# What the proof leaves out is simulated. bench/validity.R has the same at length.

kinds <- c("two groups", "pairs", "three groups", "a number")

expect_control <- function(make_study, runs, fewest_true = 0) {
  rates <- simulated_rates(make_study, runs)
  expect_lte(rates[["fdr"]], 0.05)
  expect_gte(rates[["true"]], fewest_true)
}

test_that("size factors keep the FDR when many genes change one way, as plain ratios do not", {
  for (kind in kinds) {
    expect_control(function() count_study(kind), 10, 20)
    expect_control(function() count_study(kind, is_heavy = TRUE), 10, 10)
    expect_control(function() count_study(kind, real = 0, is_heavy = TRUE), 60)
  }
  plain <- function(study) run_study(study, draws = 200, size_factors = plain_ratios(study$x))
  expect_gt(simulated_rates(function() count_study(samples = 60), 10, plain)[["fdr"]], 0.2)
  expect_control(function() count_study(samples = 60), 10, 100)
})

test_that("so they do when nothing is real and half of the genes vary as one", {
  expect_control(function() count_study(rows = 200, samples = 40, real = 0, has_module = TRUE), 200)
})

test_that("so they do when hardly any row is free of zeros", {
  sparse <- function() count_study(samples = 150, depth = -1)
  expect_match(printed(run_study(sparse(), draws = 200)), "total counts")
  expect_control(sparse, 10, 20)
})

test_that("covariates keep it, with heavy tails too, and leaving them out does not", {
  for (kind in kinds) {
    expect_control(function() confounded_study(kind, samples = 60, is_heavy = TRUE), 10, 10)
    expect_control(function() confounded_study(kind, real = 0, is_heavy = TRUE), 60)
  }
  unadjusted <- function(study) discover_matrix(study$x, study$trait, draws = 200)
  expect_gt(
    simulated_rates(function() confounded_study(samples = 80), 10, unadjusted)[["fdr"]], 0.2
  )
})

test_that("missing values keep it, even when the low ones go missing", {
  censored <- function() {
    x <- matrix(rnorm(400 * 20), 400) + outer(3 * (1:400 <= 100), rep(0:1, 10))
    list(x = replace(x, x < -0.7, NA), trait = rep(0:1, 10), is_real = 1:400 <= 100)
  }
  expect_control(censored, 20, 50)
})

test_that("`equal_variances = FALSE` keeps it for means when the small group varies more", {
  trait <- rep(0:1, c(30, 10))
  uneven <- function() {
    x <- matrix(rnorm(400 * 40, sd = rep(1 + trait, each = 400)), 400) +
      outer(3 * (1:400 <= 40), trait)
    list(x = x, trait = trait, is_real = 1:400 <= 40)
  }
  fdr <- function(...) {
    simulated_rates(uneven, 30, function(study) run_study(study, draws = 200, ...))[["fdr"]]
  }
  expect_gt(fdr(), 0.1)
  expect_lt(fdr(equal_variances = FALSE), 0.06)
})
