# Exact FDR on finite distributions. A distribution is a list of `inputs`, their `chances` and the
# `nulls`; with the remaining chance there is no evidence and nothing is rejected.

exact_fdr <- function(procedure, law) {
  sum(law$chances * vapply(law$inputs, function(input) fdp(procedure(input), law$nulls), 1))
}

# A random subset of the nulls, of a fixed size, jumps to `value` as often as a mean of 1 allows.
# The non-nulls are infinite.
rotating_jump <- function(value, size, nulls, K) {
  base <- replace(rep(Inf, K), nulls, 0)
  jumpers <- combn(length(nulls), size, simplify = FALSE)
  inputs <- lapply(jumpers, function(i) replace(base, nulls[i], value))
  total <- min(length(nulls) / (size * value), 1)
  list(inputs = inputs, chances = rep(total / length(inputs), length(inputs)), nulls = nulls)
}

# Jumps to each of the thresholds that a procedure can have, and to just under them.
e_laws <- function(K, alpha) {
  values <- c(outer(unique(c(outer(1:K, 1:K, "/"))) / alpha, c(1, 0.95)))
  laws <- list()
  for (nulls in list(1L, 2:3, 2:K, 1:K)) {
    for (size in seq_along(nulls)) {
      laws <- c(laws, lapply(values, rotating_jump, size, nulls, K))
    }
  }
  laws
}

worst_fdr <- function(procedure, laws) {
  max(vapply(laws, function(law) exact_fdr(procedure, law), 1))
}

expect_tight_control <- function(procedure, laws, alpha, loosen = function(e) e / 0.95) {
  expect_equal(worst_fdr(procedure, laws), alpha, tolerance = 1e-9)
  breaks <- function(law) exact_fdr(function(input) procedure(loosen(input)), law) > alpha * 1.01
  expect_false(is.null(Find(breaks, laws)))
}
