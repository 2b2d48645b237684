# The procedures that take no weights.

ebh_rule <- list(name = "self_consistent")

ebh_procedure <- function(rule) {
  new_procedure(
    "eBH",
    admissibility = function(fit, size) {
      verdict(FALSE, "`closed_ebh()` certifies these sets and more.")
    },
    most_hypotheses = largest_family,
    certifies_unions = TRUE,
    has_adjusted_values = TRUE
  )
}

collection_procedure <- function(rule) {
  new_procedure(
    "closed eBH with a custom e-collection",
    parameters = function(fit) list(parameters = rule$table)
  )
}

promoted_procedure <- function(rule) {
  new_procedure(
    "promoted closed eBH",
    largest = promote,
    certifies = function(problem, sets) {
      vapply(sets_from_core(sets), identical, NA, promote(problem)$set)
    },
    sizes = own_size(promote),
    refusal = paste(
      "`promoted_ebh()` certifies only its own set,", "and has no e-collection to ask about others."
    ),
    lowest_level = 0.5
  )
}

promote <- function(problem, control = search_control(), ...) {
  K <- problem$family_size
  alpha <- problem$alpha * (1 + tolerance)
  is_all_or_nothing <- alpha * K >= K - 1
  # The paper's other threshold, n (n - 1) / (alpha (K - 1)), is never the larger one.
  passes <- cumsum(safe_sort(problem$values)) >= seq_len(K)^2 / (alpha * K)
  if (all(passes[if (is_all_or_nothing) K else -1])) {
    c(list(set = seq_len(K)), finished_search(K))
  } else if (is_all_or_nothing) {
    c(list(set = integer(0)), finished_search(0L))
  } else {
    problem$rule <- "mean"
    core_largest(problem, control)
  }
}

by_procedure <- function(rule) {
  new_procedure(
    if (is.null(rule$t0)) "closed BY" else "improved closed BY",
    input = "p",
    baseline = "BY",
    parameters = function(fit) list(parameters = rule$t0),
    admissibility = function(fit, size) {
      if (is.null(rule$t0) && fit$sets == "largest") {
        verdict(FALSE, "`closed_by(improve = TRUE)` never finds less, and rarely finds more.")
      } else {
        undecided_admissibility()
      }
    },
    most_hypotheses = largest_family,
    at_level = function(problem, alpha) {
      problem$parameters <- problem$parameters * (alpha / problem$alpha)
      with_level(problem, alpha)
    }
  )
}

bh_rule <- list(name = "bh")

bh_procedure <- function(rule) {
  new_procedure(
    "closed BH",
    input = "p",
    baseline = "BH",
    assumption = "independent or positively dependent p-values (PRDS), as BH is",
    sizes = own_size(core_largest),
    refusal = paste(
      "Closed BH certifies only sets of its own size, so it has no useful answer to this. Run",
      "the call again with `dependence = \"any\"`, or use `closed_by()`. Under positive",
      "dependence, `closed_su()` answers every query."
    ),
    has_adjusted_values = TRUE
  )
}

su_procedure <- function(rule) {
  new_procedure(
    "closed Su",
    input = "p",
    baseline = "BH",
    assumption = "independence or positive dependence among the true nulls"
  )
}
