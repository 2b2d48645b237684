#' A result, and how to get the list out of it
#'
#' Every procedure returns a `rejection_sets` object. `print()` shows the strongest discoveries and
#' the guarantee, [discoveries()] gives a table of them all, and `as.data.frame()` gives a row for
#' each gene or other hypothesis. `rejected()` gives the discoveries' positions.
#'
#' The object is a list of sets, usually of one, so `length()`, `[[` and `lapply()` work. Each set
#' holds ascending positions in the input, named if the input was. The object is plain R data that
#' includes the input. So it still answers [is_certified()] after [saveRDS()] or a trip to another
#' process, in this and in later releases.
#'
#' @param x,object A `rejection_sets` object.
#' @param row.names Row names for the data frame. By default the input's names, if they are unique.
#' @param name The name of a column.
#' @param i,j With `x[i]`, which sets to keep. With `x[i, j]`, rows and columns of the data frame.
#' @param optional,... Not used.
#' @return
#' `rejected()` gives the first set, or `integer(0)`. For `sets = "singletons"` it gives their
#' union, which is certified too.
#'
#' `size_bound()` gives the most members that a certified set could have, within `include`, `ties`
#' or the filter. It equals `length(rejected(x))` when that set is proven largest.
#'
#' `as.data.frame()` gives one row per input, in input order: `name` if the input had names, the
#' value (`e`, `log_e` or `p`), and `rejected`, which is `NA` for a missing value.
#' [discover_matrix()] has its own columns. `broom::tidy()` and `ggplot2::ggplot()` get this table.
#'
#' `x$name` gives one of those columns, and any other name is an error. `x$p_value` also works for
#' every result on p-values. `x$adjusted` works for a matrix, plain closed BY, and the unfiltered
#' largest set of closed BH, eBH and mean closed eBH: `x$adjusted <= alpha` is then exactly
#' `x$rejected`.
#'
#' `summary()` gives a list:
#'
#' | element | content |
#' |---|---|
#' | `procedure`, `alpha`, `K` | What was run, at which level, on how many hypotheses. |
#' | `sets`, `rejected`, `bound` | The number of sets, the size of the first, and its bound. |
#' | `baseline` | How many plain eBH, BY or BH rejects. Relabelling and gates have none. |
#' | `weakest` | The weakest rejected value. After relabelling it is a weighted p-value. |
#' | `within` | How many hypotheses [largest_within()] chose from. |
#' | `admissible` | `TRUE`, `FALSE` or `NA`, with its `reason`: see [is_admissible()]. |
#' | `caveats` | The notes that are printed. |
#' | `origin`, `premise` | For `discover()` and a matrix: what was used, and what is assumed. |
#' | `effect`, `directions` | The name of any effects, and how many discoveries go up and down. |
#' | `unit` | What a slope is counted for. |
#' | `plan`, `gate`, `size_factors` | For a matrix. `plan$method` is `"relabel"` or `"model"`. |
#'
#' @seealso [largest_within()] to filter the list, [plot.rejection_sets()] to draw it, and the
#'   [closedebh-glossary].
#' @examples
#' res <- closed_ebh(leukemia["e"])
#' head(rejected(res))
#' size_bound(res)
#' summary(res)
#' head(as.data.frame(res))
#' @name rejection_sets
NULL

new_rejection_sets <- function(sets, fit, search) {
  if (!is.null(names(fit$values))) {
    sets <- lapply(sets, with_names, fit$values)
  }
  fit$search <- search
  structure(sets, fit = fit, format_version = format_version, class = "rejection_sets")
}

with_names <- function(set, values) {
  if (length(set) == 0) integer(0) else stats::setNames(set, names(values)[set])
}

# The effect of each hypothesis, under its heading; or NULL.
effect_column <- function(fit) {
  columns <- c(fit$effects, fit$features[c("log2_fold_change", "effect")])
  if (isTRUE(fit$study$are_shares)) {
    names(columns)[1] <- "difference"
  }
  first <- Position(function(column) !all(is.na(column)), columns)
  if (!is.na(first)) columns[first]
}

#' @rdname rejection_sets
#' @export
rejected <- function(x) {
  copied(reported_set(x, fit_of(x)))
}

reported_set <- function(x, fit) {
  if (fit$sets == "singletons" || length(x) == 0) {
    with_names(safe_sort(members_of(x)), fit$values)
  } else {
    x[[1]]
  }
}

#' @rdname rejection_sets
#' @export
size_bound <- function(x) {
  fit <- fit_of(x)
  if (!is.na(fit$search$bound)) {
    return(fit$search$bound)
  }
  # Singletons need no search, so it waits until someone asks.
  control <- search_control(effort = fit$effort)
  core_largest(core_problem(fit), control, together = fit$ties == "together")$bound
}
