# Calls to the core, and the conditions that its failures become.

# The core's slack on alpha, for the comparisons that are made in R.
tolerance <- 1e-10

# Passes a result through, or signals the failure it stands for.
from_call <- function(result, together = FALSE, alternatives = NULL) {
  if (!inherits(result, "core_failure")) {
    return(result)
  }
  switch(result$cause,
    stopped = resignal(result$detail),
    memory = refuse_memory(result$detail),
    no_superset = abort(
      "no_superset", "No certified set contains all of `include`",
      if (together) " and keeps ties together", "."
    ),
    budget = abort(
      "budget", "The work budget ran out. Raise `effort` in `search_control()`", alternatives, "."
    ),
    too_many_sets = abort(
      "too_many_sets", "There are more than `max_sets` = ", whole(result$detail),
      " sets. Raise it in `search_control()`", alternatives, "."
    ),
    abort("format", "This object is damaged: ", result$detail, ".")
  )
}

# `condition` can also be a jump that src/shims.c held up.
resignal <- function(condition) {
  if (!inherits(condition, "condition")) {
    .External(closedebh_resume, condition)
  }
  if (inherits(condition, "interrupt")) {
    # Only R's own interrupt runs `options(error)` and `options(interrupt)`.
    .External(closedebh_interrupt)
    abort("interrupted", "The work was interrupted, and cannot be resumed.")
  }
  stop(condition)
}

# `condition` is R's, if it was R that could not allocate.
refuse_memory <- function(condition) {
  if (!is.null(condition) && !inherits(condition, "error")) {
    resignal(condition)
  }
  detail <- if (!is.null(condition)) paste0(" (", conditionMessage(condition), ")")
  abort("memory", "There is not enough memory for this call", detail, ".")
}

core_largest <- function(problem, control, include = integer(0), together = FALSE) {
  from_call(.Call(wrap__largest, problem, control, include, together), together)
}

core_certifies <- function(problem, sets) {
  from_call(.Call(wrap__certify, problem, search_control(), sets)) == 1
}

core_sizes <- function(problem) {
  from_call(.Call(wrap__certified_sizes, problem, search_control()))
}
