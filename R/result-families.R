#' Results for several families
#'
#' With `by`, [discover()] returns a named list that holds one [rejection_sets] result for each
#' family. Use `x[["name"]]` or `lapply()` to print, plot or query them. Like them, it is plain data
#' that [saveRDS()] keeps whole.
#'
#' **The guarantee is for each family alone.** It does not cover the union of their lists, nor the
#' one family that you pick because it has discoveries. For one guarantee over all rows, leave out
#' `by` and give the total number of tests as `n`.
#'
#' @param x,object The result of `discover()` with `by`.
#' @param row.names Row names for the data frame.
#' @param optional,... Not used.
#' @return
#' `as.data.frame()` gives one row for each row of the table, in its order: the columns of `by`,
#' `name` if the rows have names, `p`, and `rejected`, which is `NA` for a row that was not tested.
#'
#' `summary()` gives one row for each family: the columns of `by`, the number of `tests`, the number
#' of `discoveries`, and the number that plain BY or BH makes (`baseline`).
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

# `labels` has a row for each family, and `rows` its places among the `size` rows of the table.
new_families <- function(results, labels, rows, size) {
  layout <- list(labels = labels, rows = rows, size = size)
  structure(results, layout = layout, class = "closedebh_families")
}

# For the families that `x` still has, under the names that they were given.
layout_of <- function(x) {
  layout <- attr(x, "layout")
  kept <- match(names(x), names(layout$rows))
  if (!is.list(layout) || anyNA(kept) || length(kept) != length(x)) {
    abort("format", "`x` is damaged: its families are not the ones that `discover()` named.")
  }
  list(labels = layout$labels[kept, , drop = FALSE], rows = layout$rows[kept], size = layout$size)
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
  parts <- lapply(unname(x), as.data.frame)
  places <- match(seq_len(layout$size), members_of(layout$rows))
  gather <- function(column, missing) {
    values <- lapply(parts, function(part) part[[column]] %||% rep(missing, nrow(part)))
    c(missing[0], unlist(values))[places]
  }
  columns <- list(p = gather("p", NA_real_), rejected = gather("rejected", NA))
  if (any(vapply(parts, function(part) "name" %in% names(part), NA))) {
    columns <- c(list(name = gather("name", NA_character_)), columns)
  }
  family <- rep(seq_along(parts), lengths(layout$rows))[places]
  with_row_names(with_labels(lapply(layout$labels, `[`, family), columns), row.names)
}

#' @rdname closedebh_families
#' @export
summary.closedebh_families <- function(object, ...) {
  layout <- layout_of(object)
  fits <- lapply(unname(object), fit_of)
  with_labels(as.list(layout$labels), list(
    tests = vapply(fits, `[[`, 1, "family_size"),
    discoveries = lengths(lapply(unname(object), rejected)),
    baseline = lengths(lapply(fits, baseline_set))
  ))
}

#' @rdname closedebh_families
#' @export
print.closedebh_families <- function(x, ...) {
  by <- paste(quoted(names(layout_of(x)$labels)), collapse = " and ")
  heading <- paste0(counted(length(x), "family", "families"), " of tests, one for each ", by)
  if (length(x) == 0) {
    writeLines(heading)
    return(invisible(x))
  }
  fit <- fit_of(x[[1]])
  shown <- utils::head(family_lines(x, fit), 41)
  rest <- length(x) + 1 - length(shown)
  notes <- c(
    if (rest > 0) paste("... and", whole(rest), "more, which `summary()` lists."),
    family_guarantee(fit),
    paste0(
      "For one family's details and notes, print `x[[", quoted(names(x)[1]), "]]`. ",
      "`as.data.frame(x)` marks the discoveries in the rows of the table."
    )
  )
  writeLines(c(heading, shown, strwrap(notes, getOption("width"))))
  invisible(x)
}

family_lines <- function(x, fit) {
  counts <- utils::tail(as.list(summary(x)), 3)
  first <- vapply(x, function(result) {
    found <- rejected(result)
    strongest <- utils::head(found[safe_order(fit_of(result)$values[found])], 3)
    if (length(found) > 0) preview(strongest) else ""
  }, "")
  column <- function(heading, cells, side = "right") format(c(heading, cells), justify = side)
  trimws(which = "right", paste(
    "", column("family", quoted(names(x), quote = ""), "left"),
    column("tests", whole(counts$tests)), column("discoveries", whole(counts$discoveries)),
    column(paste(baseline_name(fit), "alone"), whole(counts$baseline)), c("strongest", first),
    sep = "  "
  ))
}

family_guarantee <- function(fit) {
  paste(
    "Guarantee: on average, at most", percent(fit$alpha), "of each family's discoveries are false.",
    "That holds for each list alone, not for the lists put together. It assumes", table_premise(fit)
  )
}

#' @export
rep.closedebh_families <- function(x, ...) {
  refuse_as_column()
}
