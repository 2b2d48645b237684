# The boundary with Rust. The core sees only the values that are not missing, and numbers them
# from 1 without gaps.

# The core's slack on alpha, for the comparisons that are made in R.
tolerance <- 1e-10

# Where the core's values stand in the input; NULL when none is missing.
tested_positions <- function(fit) {
  if (fit$tested < length(fit$values)) which(!is.na(fit$values), useNames = FALSE)
}

core_values <- function(fit, positions = tested_positions(fit)) {
  values <- if (is.null(positions)) fit$values else fit$values[positions]
  if (fit$log) exp_keeping_ranks(values) else values
}

core_problem <- function(fit) {
  positions <- tested_positions(fit)
  problem <- list(
    values = core_values(fit, positions), positions = positions, family_size = fit$family_size,
    alpha = fit$alpha, rule = fit$rule$name, parameters = numeric(0)
  )
  procedure <- procedure_of(fit$rule)
  parameters <- procedure$parameters(fit)
  procedure$prepare(replace(problem, names(parameters), lapply(parameters, as.double)))
}

# Logs beyond the range of doubles become the doubles at its ends, finite and in the same order.
# The large ones are lowered, which can only make a result more cautious.
exp_keeping_ranks <- function(log_e) {
  e <- exp(log_e)
  dense_rank <- function(x) match(x, sort(unique(x)))
  large <- which(log_e > 709 & log_e < Inf)
  e[large] <- exp(709) * (1 + dense_rank(log_e[large]) * 2^-50)
  small <- which(log_e < -720 & log_e > -Inf)
  e[small] <- dense_rank(log_e[small]) * 2^-1074
  e
}

# NA for a member whose value is missing.
to_core <- function(set, problem) {
  if (is.null(problem$positions) || length(set) == 0) {
    return(set)
  }
  index <- pmax(findInterval(set, problem$positions), 1L)
  replace(index, is.na(problem$positions[index]) | problem$positions[index] != set, NA)
}

from_core <- function(set, problem) {
  if (is.null(problem$positions)) set else problem$positions[set]
}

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

# The `values`, their `lowest` and `highest`, and how many are `missing`. R's own min() would take
# a fifth of the whole call.
extent <- function(values) {
  found <- from_call(.Call(wrap__extent, values))
  found$values <- values
  found
}

# The same, with values and names in memory of their own: data.table sorts and overwrites its
# columns in place, under anything that shares them.
owned <- function(values) {
  found <- from_call(.Call(wrap__copy_with_extent, values, usual_threads()))
  if (!is.null(names(values))) {
    names(found$values) <- copied(names(values))
  }
  found
}

# `conversion` has a `name` and that formula's parameters. Gives `values`, and how many
# `overflowed`.
core_convert <- function(conversion, values, as_log = FALSE) {
  from_call(.Call(wrap__converted, conversion, values, as_log, usual_threads()))
}

# Of values that are not missing. stats::median() takes four times as long.
quick_median <- function(values) {
  if (length(values) == 0) NA_real_ else mean(from_call(.Call(wrap__middle, values)))
}

# As rank(values, na.last = "keep"), which takes several times as long.
quick_ranks <- function(values, ties = "average") {
  share <- c(average = 0.5, min = 0)[[ties]]
  from_call(.Call(wrap__ranks, values, share, usual_threads()))
}

owned_logs <- function(values) {
  stats::setNames(core_convert(list(name = "log"), values, TRUE)$values, copied(names(values)))
}

copied <- function(x) {
  c(x)
}

members_of <- function(sets) {
  as.integer(unlist(sets, use.names = FALSE))
}

core_largest <- function(problem, control, include = integer(0), together = FALSE) {
  from_call(.Call(wrap__largest, problem, control, include, together), together)
}

# Sets of input positions as the core takes them: without their members whose values are missing.
core_sets <- function(sets, problem) {
  members <- to_core(members_of(sets), problem)
  sizes <- unname(lengths(sets))
  if (anyNA(members)) {
    sizes <- tabulate(rep(seq_along(sets), sizes)[!is.na(members)], length(sets))
    members <- members[!is.na(members)]
  }
  list(members = members, sizes = sizes)
}

core_certifies <- function(problem, sets) {
  from_call(.Call(wrap__certify, problem, search_control(), sets)) == 1
}

sets_from_core <- function(sets) {
  ends <- cumsum(as.double(sets$sizes))
  Map(function(end, size) sets$members[end - size + seq_len(size)], ends, sets$sizes)
}

core_sizes <- function(problem) {
  from_call(.Call(wrap__certified_sizes, problem, search_control()))
}
