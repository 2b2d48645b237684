# The paper's definitions, by brute force.

all_subsets <- function(K) {
  lapply(seq_len(2^K) - 1, function(mask) which(bitwAnd(mask, 2^(seq_len(K) - 1)) > 0))
}

# The closure of `collection`, as a list of sets.
closure_of <- function(collection, K, alpha) {
  sets <- all_subsets(K)
  holds <- t(vapply(sets, function(set) seq_len(K) %in% set, logical(K)))
  dim(holds) <- c(2^K, K)
  e_values <- c(1, vapply(sets[-1], collection, numeric(1)))
  false_shares <- t(holds %*% t(holds) / pmax(lengths(sets), 1))
  sets[colSums(e_values * alpha * (1 + 1e-10) < false_shares) == 0]
}

mean_collection <- function(e, lambda) {
  function(A) if (any(e[A] == Inf)) Inf else sum(lambda(A) * c(1, e[A]))
}

by_collection <- function(p, alpha, t0 = NULL) {
  slack <- 1 + 1e-10
  function(A) {
    if (length(A) == 1 && !is.null(t0)) {
      return(((p[A] <= alpha / 3 * slack) + (p[A] <= t0 * slack)) / (2 * alpha))
    }
    scaled <- sum(1 / seq_along(A)) * p[A] / (alpha * slack)
    sum((scaled <= 1) / (alpha * pmax(ceiling(length(A) * scaled), 1)))
  }
}

symmetric_lambda <- function(constants) {
  function(A) c(constants[length(A)], rep((1 - constants[length(A)]) / length(A), length(A)))
}

beta_constants <- function(beta, K, alpha) {
  n <- seq_len(K)
  ifelse(n < beta * K, (beta * K - n) / (beta * K - alpha * n), 0)
}

# One of each rule, as the package's weights and as the paper's lambda.
random_rules <- function(K, alpha) {
  scores <- sample(exp(rnorm(K, sd = sample(c(1, 5), 1))), replace = TRUE)
  gamma <- sample(c(0.5, 1, 2), 1)
  share <- function(A) scores[A]^gamma / sum(scores[A]^gamma)
  beta <- runif(1)
  constants <- runif(K)^2 * rbinom(K, 1, 0.7)
  table <- lapply(all_subsets(K), function(A) {
    raw <- rexp(length(A) + 1) * rbinom(length(A) + 1, 1, 0.8)
    prop.table(raw + (sum(raw) == 0))
  })
  custom <- function(A) table[[sum(2^(A - 1)) + 1]]
  rule <- function(weights, lambda) list(weights = weights, lambda = lambda)
  list(
    mean = rule(weights_mean(), symmetric_lambda(numeric(K))),
    beta = rule(weights_beta(beta), symmetric_lambda(beta_constants(beta, K, alpha))),
    symmetric = rule(weights_symmetric(constants), symmetric_lambda(constants)),
    normalized = rule(weights_normalized(scores, gamma), function(A) c(0, share(A))),
    adjusted = rule(
      weights_adjusted(scores, gamma), function(A) c(0, 1 / K + (K - length(A)) / K * share(A))
    ),
    custom = rule(weights_custom(custom), custom)
  )
}

# With ties, zeros, infinities and values on a boundary.
random_e <- function(K, alpha) {
  boundaries <- sample(K, 3, replace = TRUE) / (alpha * sample(K, 3, replace = TRUE))
  sample(c(exp(rnorm(K + 3)) / alpha, boundaries, 0, Inf), K, replace = TRUE)
}

random_p <- function(K, alpha) {
  n <- sample(K, 4, replace = TRUE)
  steps <- alpha * ceiling(runif(4) * n) / (n * cumsum(1 / seq_len(K))[n])
  sample(c(alpha * runif(K)^2, steps, 0, 1, 1.5 * alpha), K, replace = TRUE)
}

random_alpha <- function() {
  sample(c(0.05, 0.1, 0.25, 1 / 3, 0.6), 1)
}

set_labels <- function(sets) {
  vapply(sets, toString, "")
}

maximal_among <- function(sets) {
  is_inside_another <- function(set) {
    any(vapply(sets, function(other) length(other) > length(set) && all(set %in% other), NA))
  }
  Filter(Negate(is_inside_another), sets)
}
