test_that("every weighted mean, eBH and a custom closure control the FDR, tightly", {
  K <- 4
  alpha <- 0.3
  scores <- c(1, 5, 2, 3)
  all_weights <- list(
    weights_mean(), weights_beta(), weights_beta(1), weights_symmetric(c(0.2, 0.6, 0.1, 0)),
    weights_normalized(scores), weights_adjusted(scores),
    weights_custom(function(A) c(0, 1, numeric(length(A) - 1)))
  )
  laws <- e_laws(K, alpha)
  for (weights in all_weights) {
    expect_tight_control(function(e) closed_ebh(e, alpha, weights, sets = "all"), laws, alpha)
  }
  expect_tight_control(function(e) ebh(e, alpha, sets = "all"), laws, alpha)
  smallest <- function(e) e_closure(function(A) min(e[A]), K, alpha, sets = "all")
  expect_tight_control(smallest, laws, alpha)
})

test_that("both promoted procedures control the FDR, tightly", {
  for (alpha in c(0.5, 0.75)) {
    expect_tight_control(function(e) promoted_ebh(e, alpha), e_laws(4, alpha), alpha)
  }
})

test_that("closed BY and its improvement control the FDR, tightly", {
  K <- 3
  alpha <- 0.2
  # The worst case for BY: with chance alpha / (h k), a random k of the nulls sit on step k.
  staircase <- function(stretch) {
    step <- stretch * alpha / (K * sum(1 / 1:K))
    sets <- all_subsets(K)[-1]
    size <- lengths(sets)
    inputs <- lapply(sets, function(set) replace(rep(1, K), set, length(set) * step))
    list(inputs = inputs, chances = K * step / size / choose(K, size), nulls = 1:K)
  }
  # One uniform null beside certain discoveries, cut at the improvement's steps.
  one_null <- function(cuts) {
    list(inputs = lapply(cuts, c, 0, 0), chances = diff(c(0, cuts)), nulls = 1)
  }
  cuts <- list(alpha, alpha * c(1 / 3, 5 / 3), alpha / 0.95)
  laws <- c(lapply(c(1, 1 / 0.95), staircase), lapply(cuts, one_null))
  for (improve in c(FALSE, TRUE)) {
    procedure <- function(p) closed_by(p, alpha, sets = "all", improve = improve)
    expect_tight_control(procedure, laws, alpha, loosen = function(p) p * 0.95)
  }
})
