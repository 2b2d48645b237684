#' A result, and how to get the list out of it
#'
#' Every procedure returns a `rejection_sets` object. `print()` shows the strongest discoveries and
#' the guarantee, `rejected()` gives the whole list, and `as.data.frame()` gives a row for each gene
#' or other hypothesis.
#'
#' The object is a list of sets, usually of one, so `length()`, `[[` and `lapply()` work. Each set
#' holds ascending positions in the input, named if the input was. The object is plain R data that
#' includes the input. So it still answers [is_certified()] after [saveRDS()] or a trip to another
#' process, in this and in later releases.
#'
#' @param x,object A `rejection_sets` object.
#' @param row.names Row names for the data frame. By default the input's names, if they are unique.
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
#' [discover_matrix()] has its own columns.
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
#' | `directions` | How many discoveries go up and down, if there are effects. |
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

format_version <- 5L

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

# Every use of a result goes through here, so this is where an older format is migrated.
fit_of <- function(x, arg = "x") {
  read_object(x, arg, "rejection_sets", "the result of `closed_ebh()` or another procedure")
  version <- attr(x, "format_version")
  if (!is_one_number(version) || !is.list(attr(x, "fit"))) {
    abort("format", "`", arg, "` is damaged: it has lost the data it was computed from.")
  }
  if (version > format_version) {
    abort(
      "format", "`", arg, "` has format version ", version, ", and this release reads up to ",
      format_version, ". Update closedebh."
    )
  }
  fit <- attr(x, "fit")
  if (version == 1) {
    fit <- from_version_1(fit)
  }
  if (version <= 3) {
    fit <- from_version_3(fit)
  }
  if (version <= 4) {
    fit <- from_version_4(fit, x)
  }
  if (isTRUE(fit$is_void)) {
    warn("void", void_notice)
  }
  fit
}

# Each version is the next without its optional fields. But with `n`, version 1 let weights depend
# on which hypotheses were listed.
from_version_1 <- function(fit) {
  rule <- fit$rule
  lacks_scores <- isTRUE(rule$gamma > 0) && fit$family_size > fit$tested
  lacks_places <- !is.null(rule$traits) && is.null(rule$traits$constants) &&
    has_unplaced_hypotheses(fit)
  if (lacks_scores || lacks_places) {
    fit$is_void <- TRUE
  }
  fit
}

# Its sentences had no labels. It did not keep the means of the logs, which the fold changes of
# counts would need.
from_version_3 <- function(fit) {
  if (!is.null(fit$origin)) {
    fit$origin <- c(Details = paste(fit$origin, collapse = " "))
  }
  if (!is.null(fit$study)) {
    effect <- fit$features$effect
    fit$features$log2_fold_change <- if (is.null(fit$study$size_factors)) effect else NA * effect
    fit$study[c("uncompared", "left_out")] <- 0
  }
  fit
}

# It did not keep the set given to `largest_within()`. The reported set is all that is known of it.
from_version_4 <- function(fit, sets) {
  if (!is.null(fit$within)) {
    fit$filter <- members_of(sets)
  }
  fit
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

void_notice <- paste(
  "The guarantee does not hold for this result. An earlier release made it with `n` and weights",
  "that depended on which hypotheses were listed. Run the procedure again."
)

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

#' @rdname rejection_sets
#' @export
as.data.frame.rejection_sets <- function(x,
                                         row.names = NULL, # nolint: object_name_linter.
                                         optional = FALSE, ...) {
  fit <- fit_of(x)
  labels <- names(fit$values)
  is_rejected <- logical(length(fit$values))
  is_rejected[is.na(fit$values)] <- NA
  is_rejected[reported_set(x, fit)] <- TRUE
  columns <- c(list(name = labels), procedure_of(fit$rule)$columns(fit, is_rejected))
  table <- list2DF(lapply(Filter(Negate(is.null), columns), copied))
  with_row_names(table, row.names %||% if (are_row_names(labels, nrow(table))) copied(labels))
}

with_row_names <- function(table, labels) {
  if (!is.null(labels) && !are_row_names(labels, nrow(table))) {
    refuse_argument(labels, "row.names", "one unique name per row")
  }
  `rownames<-`(table, labels)
}

# `table$q <- result` would recycle the list, and `table$q < 0.05` would then compare positions.
refuse_as_column <- function() {
  abort(
    "unsupported", "A result holds sets of hypotheses, not one value per row. For columns, use ",
    "`as.data.frame()`; for the discoveries, `rejected()`."
  )
}

#' @export
rep.rejection_sets <- function(x, ...) {
  refuse_as_column()
}

#' @export
Ops.rejection_sets <- function(e1, e2) {
  refuse_as_column()
}
