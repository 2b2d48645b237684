# What the procedures share. A `fit` is everything needed to ask the core a question again; it is
# saved with each result, so its fields are a file format (see docs/development.md).

# `found` is from `owned()`.
new_fit <- function(found, alpha, n = NULL, log = FALSE) {
  tested <- length(found$values) - found$missing
  list(
    values = found$values, log = log, tested = tested, family_size = read_family_size(n, tested),
    alpha = read_alpha(alpha)
  )
}

read_e_fit <- function(e, alpha, n, log) {
  log <- read_flag(log, "log")
  found <- read_e_values(e, log)
  fit <- new_fit(found, alpha, n, log)
  warn_about_scale(fit, found)
  fit
}

# Whether `n` makes the family exactly the rows of the input, the missing ones included.
is_family_of_rows <- function(fit) {
  fit$family_size == length(fit$values)
}

with_rule <- function(fit, rule) {
  if (fit$family_size > procedure_of(rule)$most_hypotheses) {
    abort(
      "too_large", "`n` is ", whole(fit$family_size), "; the limit is 2^31 - 1, except under the ",
      "mean, eBH and closed BY."
    )
  }
  fit$rule <- rule
  fit
}

is_unconstrained <- function(fit) {
  fit$ties == "split" && length(fit$include) == 0 && is.null(fit$within)
}

find_sets <- function(fit, rule, sets, control, include = NULL, ties = "split") {
  fit$sets <- read_choice(sets, "sets", c("largest", "maximal", "all", "singletons"))
  fit$ties <- read_choice(ties, "ties", c("split", "together"))
  fit$include <- copied(read_set(include, fit$values, "include"))
  fit$effort <- read_control(control)$effort
  fit <- with_rule(fit, rule)
  problem <- core_problem(fit)
  include <- to_core(fit$include, problem)
  if (anyNA(include)) {
    abort(
      "no_superset", "No certified set contains all of `include`: ",
      entry_label(fit$values, fit$include[is.na(include)][1]), " of the input is missing."
    )
  }
  find <- switch(fit$sets, largest = find_largest, singletons = find_singletons, find_listing)
  found <- find(fit, problem, control, include)
  new_rejection_sets(lapply(found$sets, from_core, problem), fit, found$search)
}

find_largest <- function(fit, problem, control, include) {
  found <- procedure_of(fit$rule)$largest(problem, control, include, fit$ties == "together")
  list(sets = list(found$set), search = found[c("bound", "is_first", "splits_tie")])
}

find_singletons <- function(fit, problem, control, include) {
  if (length(include) > 0) {
    abort("argument", "`include` cannot be used with `sets = \"singletons\"`.")
  }
  singletons <- from_call(.Call(wrap__singletons, problem, control))
  list(sets = as.list(singletons), search = finished_search(NA_integer_))
}

find_listing <- function(fit, problem, control, include) {
  alternatives <- paste0(
    "; use ", if (fit$sets == "all") "`sets = \"maximal\"`, ",
    "`sets = \"largest\"` or `sets = \"singletons\"`; or ask `is_certified()` about your own sets"
  )
  together <- fit$ties == "together"
  found <- .Call(wrap__list_sets, problem, control, include, together, fit$sets == "maximal")
  found <- from_call(found, together, alternatives)
  list(sets = sets_from_core(found), search = finished_search(found$sizes[1]))
}

finished_search <- function(bound) {
  list(bound = bound, is_first = TRUE, splits_tie = FALSE)
}

adjusted_values <- function(fit) {
  problem <- core_problem(fit)
  adjusted <- from_call(.Call(wrap__adjusted_levels, problem, search_control()))
  if (!is.null(problem$positions)) {
    adjusted <- replace(rep(NA_real_, length(fit$values)), problem$positions, adjusted)
  }
  stats::setNames(adjusted, names(fit$values))
}
