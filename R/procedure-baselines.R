# The plain procedures that a result is compared with.

# Each is eBH on the evidence divided by a penalty, where the evidence of a p-value is 1 / p.
baselines <- list(
  eBH = function(K) 1,
  BH = function(K) 1,
  BY = function(K) harmonic_number(K)
)

baseline_name <- function(fit) {
  procedure_of(fit$rule)$baseline
}

baseline_penalty <- function(fit) {
  baselines[[baseline_name(fit)]](fit$family_size)
}

baseline_fit <- function(fit) {
  if (holds_p_values(fit)) {
    fit$values <- 1 / (abs(fit$values) * baseline_penalty(fit))
  }
  fit$rule <- ebh_rule
  fit
}

baseline_set <- function(fit) {
  if (is.null(baseline_name(fit))) {
    return(integer(0))
  }
  problem <- core_problem(baseline_fit(fit))
  from_core(core_largest(problem, search_control())$set, problem)
}

baseline_line <- function(fit, ranks, name = baseline_name(fit)) {
  log10(fit$family_size * baselines[[name]](fit$family_size) / ranks) - log10(fit$alpha)
}
