# From a fit and its rule to a result.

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

# A gate that was chosen in advance stays in force.
find_within <- function(fit, set, control) {
  settings <- list(sets = "largest", ties = "split", include = integer(0))
  fit[c(names(settings), "effort")] <- c(settings, read_control(control)$effort)
  set <- if (is.null(fit$passing)) set else set[set %in% fit$passing]
  own_way <- procedure_of(fit$rule)$within
  found <- if (is.null(own_way)) {
    core_largest_within(collection_problem(fit), set, control)
  } else {
    own_way(fit, set, control)
  }
  new_rejection_sets(list(found$set), fit, found[names(found) != "set"])
}
