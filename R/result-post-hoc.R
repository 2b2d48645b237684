#' Filtered lists and pathways, with a guarantee
#'
#' * Can I keep only the genes with a large fold change? Filtering a list by hand loses its
#'   guarantee on the false discovery rate (FDR). `largest_within()` gives the largest list that
#'   passes your filter and has the guarantee.
#' * How many genes of this pathway really change? `true_discoveries()` gives a lower bound, for any
#'   set of genes.
#' * `set_summary()` answers both questions for many sets at once.
#'
#' @section Two different guarantees:
#' * **`largest_within()` limits an average.** It returns a [certified set][closedebh-glossary]. Of
#'   all the certified sets, take the one with the highest share of false discoveries: even that
#'   share is on average at most `alpha`. So you may try any number of filters after seeing the
#'   data.
#'
#'   The guarantee says nothing about the size of the true fold changes. A true discovery is a gene
#'   whose effect is not 0, and whose *estimate* passed your filter.
#' * **`true_discoveries()` is a confidence bound.** With a probability of at least `1 - alpha`,
#'   every set has at least as many real effects as its count says. That holds for all sets at once.
#'
#' Each guarantee holds by itself, under the assumption of the procedure that made `x`. Neither
#' implies the other, so the two numbers differ.
#'
#' **A count of true genes in a pathway is not an enrichment test.** If many genes change across the
#' genome, any large pathway has many too.
#'
#' @section After a gate:
#' `min_effect` and `direction` in [discover_matrix()] set a [gate][closedebh-glossary]: a filter
#' that you choose in advance. `largest_within()` is for filters that you choose afterwards.
#'
#' * The gate stays in force. `largest_within()` returns only rows that pass both the gate and your
#'   new filter.
#' * If the samples were relabelled with a gate, `true_discoveries()` **counts only rows that pass
#'   the gate**. A pathway of many small, real changes can then get a count of 0.
#'
#' @section Details:
#' A filter does not shrink the [family][closedebh-glossary]: all the tests still count. Each call
#' starts again from all the genes that were tested. So `set` need not lie inside `rejected(x)`, and
#' an earlier `largest_within()` is replaced, with a message if that matters: to apply two filters,
#' join them with `&`. [common_discoveries()] keeps each result's filter in force.
#'
#' Results of [closed_bh()] and [promoted_ebh()] cannot answer these questions. Under positive
#' dependence, use [closed_su()].
#'
#' To count true discoveries, take every group of hypotheses that could be all null, because its
#' e-value is below `1 / alpha`. Find the group that holds the most members of the set. If that is
#' 28 of 40 members, the count is 12. When [discover_matrix()] relabels, the count comes instead
#' from a Simes line (a threshold that rises in proportion to rank), which is calibrated on the same
#' relabellings.
#'
#' The count is exact, except under [weights_adjusted()]. There it may be lower than it could be,
#' and a message says so. With [weights_normalized()] or [weights_adjusted()], the largest list
#' comes from a search. If that list is not proven largest, the result or a message says so.
#'
#' @param x A [rejection_sets] object.
#' @param set The genes that pass your filter, or those of a pathway: positions, names or a logical
#'   mask, as for [is_certified()]. `true_discoveries()` also takes a list of sets. These functions
#'   are more forgiving than [is_certified()]:
#'
#'   * An `NA` in a mask counts as `FALSE`.
#'   * Names that are not in the input are dropped, with a message. It is an error if none of the
#'     names is in the input.
#'   * A name that several rows share stands for all those rows.
#' @param sets A list of such sets. `split(as.character(table$gene), table$pathway)` makes one from
#'   a table. Give numeric ids as text, or they are read as positions.
#' @inheritParams closed_ebh
#' @return
#' `largest_within()`: a [rejection_sets] object.
#'
#' `true_discoveries()`: one whole number per set.
#'
#' `set_summary()`: a data frame with a row per set, and these columns:
#'
#' * `set`: its name;
#' * `size`: its number of distinct members;
#' * `tested`: how many members have a value in the input;
#' * `largest`: the size of its largest certified subset;
#' * `true_discoveries`: at least how many members have a real effect.
#' @seealso [is_certified()] to check a list as it stands, and `vignette("genomics")` for a whole
#'   analysis. [closedebh-glossary] explains the terms.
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
  earlier <- fit$filter
  fit$filter <- unname(sets[[1]])
  result <- find_within(fit, sets[[1]], control)
  report_unknown(sets)
  outside <- if (!is.null(earlier)) sum(!result[[1]] %in% earlier)
  if (isTRUE(outside > 0)) {
    inform(
      "filter", "This filter replaces the earlier one, which ", whole(outside), " of these ",
      "discoveries do not pass. To apply both, join them with `&`."
    )
  }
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
