# The sets that several results all certify, each at its share of alpha. vignette("relabelling")
# has the proof.

# `rule$parts` are the results' fits, and `rule$places` the position in each of every row.
common_procedure <- function(rule) {
  refusal <- paste(
    "The result of `common_discoveries()` has no e-collection of its own. Ask this of each result",
    "that it was made from."
  )
  new_procedure(
    "the discoveries that several results have in common",
    input = "p",
    baseline = NULL,
    premise = function(fit) common_premise(rule$parts),
    caveats = function(fit) common_caveats(rule$parts),
    columns = function(fit, is_rejected) {
      c(value_columns(fit, is_rejected), ready_columns(fit$effects))
    },
    certifies = function(problem, sets) {
      sets <- lapply(sets_from_core(sets), from_core, problem)
      Reduce(`&`, Map(part_certifies, rule$parts, rule$places, list(sets), length(rule$parts)))
    },
    within = function(fit, set, control) largest_common(rule, set, control),
    sizes = function(problem) abort("unsupported", refusal),
    refusal = refusal,
    line = NULL
  )
}

part_problem <- function(fit, count) {
  procedure_of(fit$rule)$at_level(core_problem(fit), fit$alpha / count)
}

part_certifies <- function(fit, places, sets, count) {
  problem <- part_problem(fit, count)
  core_certifies(problem, core_sets(lapply(sets, function(set) safe_sort(places[set])), problem))
}

largest_common <- function(rule, set, control) {
  problems <- lapply(rule$parts, part_problem, length(rule$parts))
  within <- function(problem, places, set) {
    found <- core_largest_within(problem, safe_sort(places[set]), control)
    list(set = set[places[set] %in% found$set], bound = found$bound)
  }
  first <- Map(within, problems, rule$places, list(set))
  set <- first[[which.min(vapply(first, function(found) length(found$set), 1))]]$set
  repeat {
    before <- length(set)
    for (part in seq_along(problems)) {
      set <- within(problems[[part]], rule$places[[part]], set)$set
    }
    if (length(set) == before) break
  }
  is_proven <- all(vapply(rule$parts, function(fit) procedure_of(fit$rule)$certifies_unions, NA))
  bound <- if (is_proven) length(set) else min(vapply(first, `[[`, 1L, "bound"))
  c(list(set = set), finished_search(bound))
}

common_premise <- function(parts) {
  premises <- vapply(parts, stated_premise, "")
  paste(
    paste(unique(premises), collapse = " It also assumes "),
    "The lists may depend on each other in any way. A discovery is false if any of them has no",
    "effect there."
  )
}

common_caveats <- function(parts) {
  each <- lapply(parts, function(fit) procedure_of(fit$rule)$caveats(fit))
  sprintf("For %s: %s", quoted(rep(names(parts), lengths(each))), unlist(each))
}
