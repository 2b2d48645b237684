# Fits and sets as the core takes them. It sees only the values that are not missing, and numbers
# them from 1 without gaps.

core_problem <- function(fit) {
  procedure <- procedure_of(fit$rule)
  positions <- procedure$positions(fit)
  problem <- list(
    values = core_values(fit, positions), positions = positions, family_size = fit$family_size,
    alpha = fit$alpha, rule = fit$rule$name, parameters = numeric(0)
  )
  # Under most rules a member with no evidence is in the worst subset anyway, and changes no count.
  if (procedure$gains_from_zeros && !is.null(positions) && length(fit$values) <= fit$family_size) {
    problem$missing_rows <- which(is.na(fit$values), useNames = FALSE)
  }
  parameters <- procedure$parameters(fit)
  procedure$prepare(replace(problem, names(parameters), lapply(parameters, as.double)))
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

# A filter of plain closed BY or of a relabelling is `within`: its outsiders get 1.
adjusted_values <- function(fit, within = fit$passing) {
  if (!is.null(within) && value_name(fit) == "score") {
    fit$values[!is.na(fit$values) & !seq_along(fit$values) %in% within] <- Inf
  }
  problem <- core_problem(fit)
  adjusted <- from_call(if (is.null(within) || problem$rule != "by") {
    .Call(wrap__adjusted_levels, problem, search_control())
  } else {
    members <- core_sets(list(within), problem)$members
    .Call(wrap__adjusted_levels_within, problem, search_control(), members)
  })
  if (!is.null(problem$positions)) {
    adjusted <- replace(rep(NA_real_, length(fit$values)), problem$positions, adjusted)
  }
  stats::setNames(adjusted, names(fit$values))
}

# Whether some values, cut at alpha, give the result's own list.
has_adjusted_column <- function(fit) {
  is_plain_by <- fit$rule$name == "by" && is.null(fit$rule$t0)
  if (!is.null(fit$features) || (is_plain_by && !is.null(fit$within))) {
    return(TRUE)
  }
  (is_plain_by || procedure_of(fit$rule)$has_adjusted_values) && is_unconstrained(fit) &&
    fit$sets == "largest"
}

# The adjusted values of the list that `is_rejected`, within any gate and filter.
adjusted_column <- function(fit, is_rejected) {
  within <- Reduce(intersect, without_nulls(fit[c("passing", "filter")]))
  adjusted <- unname(adjusted_values(fit, within))
  # A level within the tolerance of alpha could fall on the other side than its verdict.
  is_close <- abs(adjusted / fit$alpha - 1) <= 2 * tolerance
  edge <- which(is_close & (adjusted <= fit$alpha) != is_rejected)
  replace(adjusted, edge, fit$alpha * ifelse(is_rejected[edge], 1, 1 + tolerance))
}

collection_problem <- function(fit) {
  refusal <- procedure_of(fit$rule)$refusal
  if (!is.null(refusal)) {
    abort("unsupported", refusal)
  }
  core_problem(fit)
}

# `set` and the set that is found are positions in the input.
core_largest_within <- function(problem, set, control) {
  members <- core_sets(list(set), problem)$members
  found <- from_call(.Call(wrap__largest_within, problem, control, members))
  replace(found, "set", list(from_core(found$set, problem)))
}
