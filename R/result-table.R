# A result as a table, and its columns.

#' @rdname rejection_sets
#' @export
as.data.frame.rejection_sets <- function(x,
                                         row.names = NULL, # nolint: object_name_linter.
                                         optional = FALSE, ...) {
  fit <- fit_of(x)
  with_row_names(result_table(x, fit), row.names %||% own_row_labels(fit))
}

result_table <- function(x, fit) {
  list2DF(lapply(table_columns(x, fit), function(make) copied(make())))
}

# For each column, a function that makes it.
table_columns <- function(x, fit) {
  labels <- without_nulls(list(name = names(fit$values)))
  c(ready_columns(labels), procedure_of(fit$rule)$columns(fit, verdicts(x, fit)))
}

# A matrix's table has two columns that other results give only through `$`.
all_columns <- function(x, fit) {
  columns <- table_columns(x, fit)
  if (is.null(columns$adjusted) && has_adjusted_column(fit)) {
    columns$adjusted <- function() adjusted_column(fit, verdicts(x, fit))
  }
  if (is.null(columns$p_value) && holds_p_values(fit)) {
    columns$p_value <- function() plain_p_values(fit)
  }
  columns
}

own_row_labels <- function(fit) {
  labels <- names(fit$values)
  if (are_row_names(labels, length(fit$values))) copied(labels)
}

# NA for a missing value.
verdicts <- function(x, fit) {
  is_rejected <- logical(length(fit$values))
  is_rejected[is.na(fit$values)] <- NA
  replace(is_rejected, reported_set(x, fit), TRUE)
}

with_row_names <- function(table, labels) {
  if (!is.null(labels) && !are_row_names(labels, nrow(table))) {
    refuse_argument(labels, "row.names", "one unique name per row")
  }
  `rownames<-`(table, labels)
}

#' The discoveries, as a table
#'
#' Gives a row for each discovery and no others, the strongest first. This is the table to publish,
#' and its column `name` is the list to give to a pathway tool. ([rejected()] gives positions, which
#' such a tool can mistake for numeric ids.)
#'
#' @param x A [rejection_sets] result, or the [families][closedebh_families] of several.
#' @return A data frame with the columns of `as.data.frame(x)`, and for [discover()] any column of
#'   effects. If the input had no names, the row names are the positions in it. Families are
#'   stacked, after the columns that tell them apart.
#' @examples
#' res <- discover_matrix(leukemia_matrix, ~ sex + lineage, leukemia_samples, min_effect = 1)
#' head(discoveries(res))
#' @export
discoveries <- function(x) {
  require_argument(x, "x")
  if (inherits(x, "closedebh_families")) {
    return(stacked_discoveries(x))
  }
  fit <- fit_of(x)
  table <- with_row_names(result_table(x, fit), own_row_labels(fit))
  effects <- fit$effects[!names(fit$effects) %in% names(table)]
  table[names(effects)] <- lapply(effects, unname)
  table[unname(by_strength(reported_set(x, fit), fit)), , drop = FALSE]
}

stacked_discoveries <- function(x) {
  parts <- lapply(unname(x), discoveries)
  family <- rep(seq_along(parts), vapply(parts, nrow, 1L))
  with_labels(lapply(layout_of(x)$labels, `[`, family), stacked_columns(parts))
}

#' @rdname rejection_sets
#' @export
`$.rejection_sets` <- function(x, name) {
  if (name %in% names(x)) {
    return(x[[name]])
  }
  fit <- fit_of(x)
  columns <- all_columns(x, fit)
  make <- columns[[name]] %||% refuse_column(name, names(columns))
  copied(make())
}

#' @rdname rejection_sets
#' @export
`[.rejection_sets` <- function(x, i, j, ...) {
  if (nargs() > 2) {
    return(as.data.frame(x)[i, j, ...])
  }
  if (!missing(i)) {
    refuse_row_mask(i, x)
  }
  NextMethod()
}

refuse_row_mask <- function(i, x) {
  if (is.logical(i) && length(i) > max(length(x), 1)) {
    abort("length", "That mask is longer than the list. For rows of the table, write `x[mask, ]`.")
  }
}

refuse_column <- function(name, known, what = "column") {
  means_adjusted <- grepl("adj|fdr|^q.?val", name, ignore.case = TRUE, useBytes = TRUE)
  abort(
    "column", "This result has no ", what, " ", quoted(name), ". It has: ", listed(known), ".",
    if (means_adjusted && "adjusted" %in% known) " The column like `padj` is `adjusted`.",
    if (means_adjusted && !"adjusted" %in% known) {
      " No adjusted values give its list, so use `rejected`."
    }
  )
}

#' @rawNamespace S3method(utils::.DollarNames, rejection_sets, column_completions)
column_completions <- function(x, pattern = "") {
  grep(pattern, names(all_columns(x, fit_of(x))), value = TRUE)
}

#' @rawNamespace S3method(generics::tidy, rejection_sets, as_tidy_table)
#' @rawNamespace S3method(generics::tidy, closedebh_families, as_tidy_table)
as_tidy_table <- function(x, ...) {
  if (inherits(x, "closedebh_families")) as.data.frame(x) else result_table(x, fit_of(x))
}

#' @rawNamespace S3method(ggplot2::fortify, rejection_sets, as_plot_table)
#' @rawNamespace S3method(ggplot2::fortify, closedebh_families, as_plot_table)
as_plot_table <- function(model, data, ...) {
  as.data.frame(model)
}

# `table$q <- result` would recycle the list, and `table$q < 0.05` would then compare positions.
refuse_as_column <- function() {
  abort(
    "unsupported", "A result holds sets of hypotheses, not one value per row. For columns, use ",
    "`as.data.frame()`; for the discoveries, `discoveries()`."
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
