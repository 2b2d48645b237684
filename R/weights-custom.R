# Custom weights become a table of merged values, so a saved result holds no function.

custom_procedure <- function(rule) {
  new_weighted_procedure(
    "closed eBH with custom weights",
    parameters = function(fit) list(parameters = rule$table),
    fit_weights = function(fit) custom_rule(rule$fun, fit),
    traits = function(K) rule$traits,
    gains_from_zeros = TRUE
  )
}

custom_rule <- function(fun, fit) {
  K <- fit$family_size
  require_small_family(K)
  is_missing <- is.na(fit$values)
  members <- c(which(!is_missing), which(is_missing), length(is_missing) + seq_len(K))
  members <- unname(members[seq_len(K)])
  e <- numeric(max(members, 0))
  e[members[seq_len(fit$tested)]] <- fitted_e_values(fit)

  summarise <- function(weights, subset) {
    weights <- read_simplex(weights, subset)
    is_infinite <- any(e[subset] == Inf)
    merged <- if (is_infinite) Inf else min(sum(weights * c(1, e[subset])), .Machine$double.xmax)
    c(merged, length(subset), weights[1], min(weights[-1]))
  }
  facts <- matrix(as.double(unlist(over_subsets(fun, "fun", members, summarise))), nrow = 4)
  traits <- custom_traits(size = facts[2, ], constant = facts[3, ], smallest = facts[4, ], fit)
  if (has_unplaced_hypotheses(fit) && is.null(traits$constants)) {
    abort(
      "length", "With `n` = ", whole(K), ", weights that depend on position need the position of ",
      "every hypothesis in the family: if which ones are listed depends on the evidence, so would ",
      "their weights. Give all ", whole(K), " rows, with NA where there is no value."
    )
  }
  list(name = "custom", table = c(1, facts[1, ]), traits = traits)
}

read_simplex <- function(weights, subset) {
  expected <- paste(length(subset) + 1, "non-negative weights that sum to 1, the constant first")
  if (!is.numeric(weights) || length(weights) != length(subset) + 1) {
    refuse_answer("fun", subset, describe(weights), expected)
  }
  # Weights such as 1 - 0.7 - 0.3 miss the simplex by rounding.
  rounding <- 1e-8
  weights <- as.double(weights)
  if (!all(is.finite(weights)) || min(weights) < -rounding || abs(sum(weights) - 1) > rounding) {
    refuse_answer("fun", subset, paste0("(", toString(signif(weights, 9)), ")"), expected)
  }
  weights[weights < 0] <- 0
  weights / sum(weights)
}

# What the paper's theorems ask about, from the size, constant and smallest weight of each subset.
custom_traits <- function(size, constant, smallest, fit) {
  K <- fit$family_size
  constants <- constant[match(seq_len(K), size)]
  is_symmetric <- all(abs(constant - constants[size]) <= tolerance) &&
    all(abs(smallest * size + constant - 1) <= tolerance)
  list(
    constants = if (is_symmetric) constants,
    is_constant_free = all(constant == 0),
    is_positive = all(smallest > 0),
    dominates_ebh = all(protects_ebh(constant, smallest, K, fit$alpha))
  )
}
