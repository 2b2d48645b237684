# Fits and sets as the core takes them. It sees only the values that are not missing, and numbers
# them from 1 without gaps.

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
  # Under most rules a member with no evidence is in the worst subset anyway, and changes no count.
  if (procedure$gains_from_zeros && !is.null(positions) && length(fit$values) <= fit$family_size) {
    problem$missing_rows <- which(is.na(fit$values), useNames = FALSE)
  }
  parameters <- procedure$parameters(fit)
  procedure$prepare(replace(problem, names(parameters), lapply(parameters, as.double)))
}

# Logs beyond the range of doubles become the doubles at its ends, finite and in the same order.
# The large ones are lowered, which can only make a result more cautious.
exp_keeping_ranks <- function(log_e) {
  e <- exp(log_e)
  dense_rank <- function(x) match(x, safe_sort(unique(x)))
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

members_of <- function(sets) {
  as.integer(unlist(sets, use.names = FALSE))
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

# The same for counting true discoveries: the problem's missing rows stay in, numbered after the
# values.
countable_sets <- function(sets, problem, tested = core_sets(sets, problem)) {
  if (is.null(problem$missing_rows)) {
    return(tested)
  }
  rows <- c(problem$positions, problem$missing_rows)
  list(members = match(members_of(sets), rows), sizes = unname(lengths(sets)))
}

sets_from_core <- function(sets) {
  ends <- cumsum(as.double(sets$sizes))
  Map(function(end, size) sets$members[end - size + seq_len(size)], ends, sets$sizes)
}
