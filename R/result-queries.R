#' Ask about sets of your own
#'
#' @description
#' Can I report this list instead of the one that I was given? `is_certified()` says whether the
#' guarantee covers it. The false discovery rate is controlled for all
#' [certified sets][closedebh-glossary] at once. So you may pick a list after seeing the data, by
#' fold change or by pathway, and report it if it is certified.
#'
#' * `witness()` shows why a list is not certified.
#' * `certified_level()` gives the lowest `alpha` at which a list would be certified.
#' * `certified_sizes()` says which top lists are certified: the top 10, the top 11, and so on.
#'
#' @details
#' **A subset of a certified set need not be certified.** Five false genes are 5% of a list of 100,
#' but half of the 10 that a filter might keep. [largest_within()] finds the largest part of your
#' list that is certified.
#'
#' Every answer is exact, and is about the procedure that made `x`. The arguments `sets`, `include`
#' and `ties` of that call make no difference. A set is not certified if the value of one of its
#' members is missing.
#'
#' [closed_bh()] certifies only sets of the size that it reports, and [promoted_ebh()] only the set
#' that it reports. So their results have no witnesses or levels.
#'
#' @inheritSection e_adjust Choosing alpha after seeing the data
#' @param x A [rejection_sets] object.
#' @param set Positions, negative positions (to leave rows out), names or a logical mask. A repeated
#'   member counts once, and the empty set is always certified. Give numeric ids as text, or they
#'   are read as positions. `is_certified()` and `certified_level()` also take a list of sets.
#' @return
#' `is_certified()`: one logical per set.
#'
#' `witness()`: `NULL` for a certified set. Otherwise a group of hypotheses that blocks the set,
#' because the evidence that the group is not all null is too weak. The answer is a list of:
#'
#' * `subset`: the members of the group;
#' * `e_value`: the group's merged e-value. A missing value is shown as an e-value of 0. For
#'   [ebh()], the merged e-value is the group's sum divided by the size of the family;
#' * `needed`: the larger e-value that the group would need for the set to be certified;
#' * `unlisted`: how many of the hypotheses that `n` added are also in the group, if any are.
#'
#' `certified_level()`: for each set, the smallest `alpha` that certifies it. The
#' [e-collection][closedebh-glossary] stays as it was fitted, and is not rebuilt for the new level.
#' A value of 1 or more means that no level certifies the set.
#'
#' `certified_sizes()`: every \eqn{k \ge 1}{k >= 1} for which the \eqn{k} hypotheses with the
#' strongest evidence are certified. There can be gaps: the top 12 may be certified when the top 11
#' are not.
#' @seealso [largest_within()] and [true_discoveries()] for filters and pathways.
#'   [closedebh-glossary] explains the terms.
#' @examples
#' res <- closed_ebh(leukemia["e"])
#' up <- intersect(rejected(res), which(leukemia$t > 0))
#' is_certified(res, list(up = up, top_100 = order(-leukemia$e)[1:100]))
#' str(witness(res, up))
#' certified_level(res, up)
#' range(certified_sizes(res))
#' @export
is_certified <- function(x, set) {
  fit <- fit_of(x)
  sets <- read_set_or_sets(set, fit)
  verdicts_on(sets, fit)
}

verdicts_on <- function(sets, fit) {
  problem <- core_problem(fit)
  tested <- core_sets(sets, problem)
  lengths(sets) == tested$sizes & procedure_of(fit$rule)$certifies(problem, tested)
}

#' @rdname is_certified
#' @export
witness <- function(x, set) {
  fit <- fit_of(x)
  set <- read_set(set, fit$values)
  if (!is.null(procedure_of(fit$rule)$refusal) && verdicts_on(list(set), fit)) {
    return(NULL)
  }
  problem <- collection_problem(fit)
  members <- to_core(set, problem)
  if (anyNA(members)) {
    found <- list(subset = set[is.na(members)][1], e_value = 0, share = 1 / length(set))
  } else {
    found <- from_call(.Call(wrap__witness, problem, search_control(), members))
    if (is.null(found)) {
      return(NULL)
    }
    found$subset <- from_core(found$subset, problem)
  }
  c(
    list(
      subset = with_names(found$subset, fit$values), e_value = found$e_value,
      needed = found$share / fit$alpha
    ),
    if (isTRUE(found$unlisted > 0)) list(unlisted = as_count(found$unlisted))
  )
}

#' @rdname is_certified
#' @export
certified_level <- function(x, set) {
  fit <- fit_of(x)
  sets <- read_set_or_sets(set, fit)
  problem <- collection_problem(fit)
  tested <- core_sets(sets, problem)
  levels <- from_call(.Call(wrap__certified_levels, problem, search_control(), tested))
  stats::setNames(replace(levels, tested$sizes < lengths(sets), Inf), names(sets))
}

#' @rdname is_certified
#' @export
certified_sizes <- function(x) {
  fit <- fit_of(x)
  procedure_of(fit$rule)$sizes(core_problem(fit))
}

read_set_or_sets <- function(set, fit, arg = "set", ...) {
  require_argument(set, arg)
  if (is_list_of_sets(set)) {
    read_sets(set, fit$values, paste0(arg, "[[", seq_along(set), "]]"), ...)
  } else {
    read_sets(list(set), fit$values, arg, ...)
  }
}
