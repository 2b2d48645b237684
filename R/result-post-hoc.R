#' Filtered lists and pathways, with a guarantee
#'
#' A list cut by fold change after the correction has no FDR guarantee. `largest_within()` gives the
#' largest list inside your filter that has one. `true_discoveries()` says at least how many members
#' of any set are not null, and `set_summary()` gives both for many sets.
#'
#' @section Two different guarantees:
#' * **`largest_within()`** returns a certified set. The worst false discovery proportion among all
#'   certified sets has a *mean* of at most `alpha`, so you may try any number of filters after
#'   seeing the data. It says nothing about the fold changes themselves: a discovery is a gene whose
#'   effect is not 0, and whose estimate passed your filter.
#' * **`true_discoveries()`** is a confidence bound. With *probability* at least `1 - alpha`, every
#'   set has at least that many non-nulls, all sets at once.
#'
#' Each holds by itself, and both under the assumption of the procedure that made `x`. Neither
#' implies the other, so the two numbers differ. **A count of true genes in a pathway is not an
#' enrichment test**: a large pathway has many whenever the genome does.
#'
#' @section Details:
#' The family stays whole, and the answers are about the procedure that made `x`: `set` need not lie
#' inside `rejected(x)`, and an earlier filter does not carry over. [closed_bh()] and
#' [promoted_ebh()] have no answer; under positive dependence, use [closed_su()].
#'
#' The count of true discoveries is the size of the set, less the most of its members in any subset
#' whose e-value is below `1 / alpha`. It is exact, except that under [weights_adjusted()] it may be
#' cautious, with a message. Under both score rules the largest subset is searched for, and when it
#' is not proven largest the result or a message says so. For [discover_matrix()] the count comes
#' from a Simes line that the same draws calibrate.
#'
#' @param x A [rejection_sets] object.
#' @param set Positions, names or a logical mask, as for [is_certified()]. But an `NA` in a mask is
#'   `FALSE`, and names that are not in the input are dropped, with a message. If no name is in the
#'   input, that is an error. A name that several rows share stands for them all.
#'   `true_discoveries()` also takes a list of sets.
#' @param sets A list of such sets. `split(as.character(table$gene), table$pathway)` makes one from
#'   a table. Numeric ids must be given as text, or they are read as positions.
#' @inheritParams closed_ebh
#' @return
#' `largest_within()`: a [rejection_sets] object.
#'
#' `true_discoveries()`: one whole number per set.
#'
#' `set_summary()`: a data frame with a row per set: its name (`set`), its number of distinct
#' members (`size`), how many of them have a value in the input (`tested`), the size of its
#' `largest` certified subset, and its `true_discoveries`.
#' @examples
#' res <- discover(leukemia)
#' largest_within(res, leukemia$t < 0)
#' true_discoveries(res, leukemia$t < 0)
#'
#' probes <- rownames(leukemia)
#' set_summary(res, list(first = probes[1:1000], other = c(probes[2001:2200], "not measured")))
#' @export
largest_within <- function(x, set, control = search_control()) {
  fit <- fit_of(x)
  require_argument(set, "set")
  sets <- read_sets(list(set), fit$values, "set", is_lenient = TRUE)
  fit$within <- sum(!is.na(fit$values[sets[[1]]]))
  result <- find_within(fit, sets[[1]], control)
  report_unknown(sets)
  result
}

#' @rdname largest_within
#' @export
true_discoveries <- function(x, set) {
  fit <- fit_of(x)
  sets <- read_set_or_sets(set, fit, is_lenient = TRUE)
  problem <- collection_problem(fit)
  report_unknown(sets)
  members <- countable_sets(sets, problem)
  found <- from_call(.Call(wrap__true_discoveries, problem, search_control(), members))
  stats::setNames(reported_bounds(found), names(sets))
}

#' @rdname largest_within
#' @export
set_summary <- function(x, sets) {
  fit <- fit_of(x)
  sets <- read_set_or_sets(sets, fit, "sets", is_lenient = TRUE)
  problem <- collection_problem(fit)
  tested <- core_sets(sets, problem)
  members <- countable_sets(sets, problem, tested)
  found <- from_call(.Call(wrap__summarise, problem, search_control(effort = fit$effort), members))
  if (found$largest$inexact > 0) {
    inform(
      "unproven", "For ", counted(found$largest$inexact, "set"), ", `largest` is the size of a ",
      "certified subset that is not proven largest. `largest_within()` gives a bound."
    )
  }
  bounds <- reported_bounds(found$true_discoveries)
  labels <- as.character(seq_along(sets))
  is_named <- which(nzchar(names(sets), keepNA = TRUE))
  data.frame(
    set = replace(labels, is_named, names(sets)[is_named]),
    size = unname(lengths(sets)) + attr(sets, "unknown"), tested = tested$sizes,
    largest = found$largest$counts, true_discoveries = bounds
  )
}

reported_bounds <- function(found) {
  if (found$inexact > 0) {
    inform(
      "cautious", "For ", counted(found$inexact, "set"), ", the count of true discoveries may be ",
      "cautious: it is a valid bound, but the adjusted rule might allow a higher one."
    )
  }
  found$counts
}

report_unknown <- function(sets) {
  unknown <- sum(attr(sets, "unknown"))
  if (unknown > 0) {
    inform(
      "dropped", counted(unknown, "name that is", "names that are"), " not in the input ",
      if (unknown == 1) "was" else "were", " dropped."
    )
  }
}
