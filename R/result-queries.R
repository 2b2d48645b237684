#' Ask about sets of your own
#'
#' The false discovery rate is controlled for all certified sets at once. So you may pick a list
#' after seeing the data, by fold change or by pathway, and report it if it is certified. **A subset
#' of a certified set need not be certified**, since its false discoveries are a larger share of it.
#' [largest_within()] finds the part that is.
#'
#' The answers are about the procedure that made `x`, whatever `sets`, `include` and `ties` were. A
#' set with a member whose value is missing is not certified. Every answer is exact.
#'
#' [closed_bh()] certifies only sets of its own size and [promoted_ebh()] only its own set, so they
#' have no witnesses or levels.
#'
#' @inheritSection e_adjust Choosing alpha after seeing the data
#' @param x A [rejection_sets] object.
#' @param set Positions, negative positions, names or a logical mask. A repeated member counts
#'   once, and the empty set is always certified. Numeric ids must be given as text, or they are
#'   read as positions. `is_certified()` and `certified_level()` also take a list of sets.
#' @return
#' `is_certified()`: one logical per set.
#'
#' `witness()`: `NULL` for a certified set. Otherwise an intersection hypothesis that blocks it: a
#' list of the `subset`, its merged `e_value` and the larger value that the set `needed` of it. If
#' the subset also holds hypotheses that `n` added, `unlisted` counts them. A missing value is shown
#' as an e-value of 0. For [ebh()] a subset merges to its sum over \eqn{K}.
#'
#' `certified_level()`: for each set, the smallest `alpha` that certifies it, with the e-collection
#' held as it was fitted. A value of 1 or more means that no level does.
#'
#' `certified_sizes()`: every \eqn{k \ge 1} for which the \eqn{k} hypotheses with the strongest
#' evidence are certified. There can be gaps.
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
