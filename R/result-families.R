#' Results for several families
#'
#' With `by` or several contrasts, [discover()] and [discover_matrix()] analyse each family alone.
#' They return a named list with one [rejection_sets] result for each. `x[["name"]]` is one result,
#' and `x[1:3]` some of the families. [discoveries()], [methods_text()] and `plot()` take them all
#' at once. [saveRDS()] keeps the list whole.
#'
#' **The guarantee is for each family alone.** It does not cover the union of their lists, nor the
#' one family that you pick because it has discoveries. For one guarantee over all rows of a table,
#' leave out `by` and give the total number of tests as `n`. For the genes that are in every list,
#' use [common_discoveries()].
#'
#' @param x,object The result of a call with `by`.
#' @param row.names Row names for the data frame.
#' @param i,j With `x[i]`, which families to keep. With `x[i, j]`, rows and columns of the data
#'   frame.
#' @param name The name of a family, or of a column of the data frame.
#' @param optional,... Not used.
#' @return
#' `as.data.frame()` gives one row for each row of the table, in its order: the columns of `by`,
#' `name` if the rows have names, `p`, and `rejected`, which is `NA` for a row that was not tested.
#' For a matrix it stacks the families' own data frames, after the columns of `by`.
#'
#' `summary()` gives one row for each family: the columns of `by`, the number of `tests`, the number
#' of `discoveries`, and the number that plain BY or BH makes (`baseline`). A matrix has the
#' `method` in place of that, and a row for each family that was `not_tested`, with the reason.
#' @examples
#' both <- data.frame(
#'   study = rep(c("main", "pilot"), each = nrow(leukemia)), probe = rownames(leukemia),
#'   p = c(leukemia$p, 2 * pt(-abs(leukemia$pilot_t), 40))
#' )
#' res <- discover(both, by = "study")
#' res
#' head(rejected(res[["pilot"]]))
#' head(as.data.frame(res))
#' @name closedebh_families
NULL

# `labels` has a row for each family, and `rows` its places among the `size` rows of the data frame.
# Those of a matrix that went `untested` have `labels` and `reasons` of their own.
new_families <- function(results, labels, rows, size, untested = NULL) {
  layout <- list(labels = labels, rows = rows, size = size, untested = untested)
  structure(results, layout = layout, class = "closedebh_families")
}

# For the families that `x` still has, under the names that they were given.
layout_of <- function(x) {
  layout <- attr(x, "layout")
  kept <- match(names(x), names(layout$rows))
  if (!is.list(layout) || anyNA(kept) || length(kept) != length(x)) {
    abort(
      "format", "`x` is damaged: its families are not the ones that it was made with. To name ",
      "them, name the entries of `contrast` or the values of `by`."
    )
  }
  replace(layout, c("labels", "rows"), list(layout$labels[kept, , drop = FALSE], layout$rows[kept]))
}

# The package's columns keep their names, whatever the columns of `by` are called.
with_labels <- function(labels, columns) {
  names(labels) <- utils::tail(make.unique(c(names(columns), names(labels))), length(labels))
  list2DF(c(labels, columns))
}

#' @rdname closedebh_families
#' @export
as.data.frame.closedebh_families <- function(x,
                                             row.names = NULL, # nolint: object_name_linter.
                                             optional = FALSE, ...) {
  layout <- layout_of(x)
  parts <- lapply(unname(x), function(result) result_table(result, fit_of(result)))
  places <- table_places(layout)
  columns <- rows_of(stacked_columns(parts), places)
  family <- rep(seq_along(parts), lengths(layout$rows))[places]
  with_row_names(with_labels(lapply(layout$labels, `[`, family), columns), row.names)
}

# For each row of the data frame, its place among the families' rows, taken one after another.
table_places <- function(layout) {
  match(seq_len(layout$size), members_of(layout$rows))
}

stacked_columns <- function(tables) {
  gather <- function(column) {
    values <- lapply(tables, function(table) table[[column]] %||% rep(NA, nrow(table)))
    c(if (column == "p") numeric(0) else logical(0), unlist(values))
  }
  headings <- unique(unlist(lapply(tables, names))) %||% c("p", "rejected")
  lapply(stats::setNames(nm = headings[order(headings != "name")]), gather)
}

#' @rdname closedebh_families
#' @export
`[.closedebh_families` <- function(x, i, j, ...) {
  if (nargs() > 2) {
    return(as.data.frame(x)[i, j, ...])
  }
  if (missing(i)) {
    return(x)
  }
  refuse_row_mask(i, x)
  kept <- unclass(x)[i]
  # Families that are unknown or repeated can only make a plain list.
  if (length(kept) > 0 && !are_unique_labels(names(kept))) {
    return(kept)
  }
  layout <- layout_of(x)
  places <- match(names(kept), names(x))
  rows <- layout$rows[places]
  all_rows <- safe_sort(members_of(rows))
  untested <- layout$untested
  if (!is.null(untested)) {
    untested <- list(labels = untested$labels[0, , drop = FALSE], reasons = character(0))
  }
  labels <- layout$labels[places, , drop = FALSE]
  new_families(kept, labels, lapply(rows, findInterval, all_rows), length(all_rows), untested)
}

#' @rdname closedebh_families
#' @export
`$.closedebh_families` <- function(x, name) {
  if (name %in% names(x)) {
    return(x[[name]])
  }
  reasons <- layout_of(x)$untested$reasons
  if (name %in% names(reasons)) {
    abort("column", "The family ", quoted(name), " was not tested. ", reasons[[name]])
  }
  columns <- lapply(unname(x), function(result) all_columns(result, fit_of(result)))
  shared <- Reduce(intersect, lapply(columns, names))
  if (name %in% shared) {
    return(unlist(lapply(columns, function(own) own[[name]]()))[table_places(layout_of(x))])
  }
  table <- as.data.frame(x)
  # As in any list, the start of a name will do.
  table[[name]] %||% unclass(x)[[name, exact = FALSE]] %||%
    refuse_column(name, c(names(x), union(names(table), shared)), "family or column")
}

#' @rdname closedebh_families
#' @export
summary.closedebh_families <- function(object, ...) {
  layout <- layout_of(object)
  fits <- lapply(unname(object), fit_of)
  columns <- list(
    tests = vapply(fits, `[[`, 1, "family_size"),
    discoveries = lengths(lapply(unname(object), rejected))
  )
  untested <- layout$untested
  if (is.null(untested)) {
    columns$baseline <- lengths(lapply(fits, baseline_set))
  } else {
    columns$method <- vapply(fits, function(fit) fit$study$plan$method, "")
    columns <- lapply(columns, c, rep(NA, length(untested$reasons)))
    columns$not_tested <- c(rep(NA_character_, length(fits)), unname(untested$reasons))
  }
  with_labels(as.list(rbind(layout$labels, untested$labels)), columns)
}

#' @export
rep.closedebh_families <- function(x, ...) {
  refuse_as_column()
}
