#' Results for several families
#'
#' With `by`, [discover()] and [discover_matrix()] analyse each family alone: each contrast, cluster
#' or cell type. They return a named list with one [rejection_sets] result for each. Use
#' `x[["name"]]` or `lapply()` to print, plot or query those. [saveRDS()] keeps the list whole.
#'
#' **The guarantee is for each family alone.** It does not cover the union of their lists, nor the
#' one family that you pick because it has discoveries. For one guarantee over all rows of a table,
#' leave out `by` and give the total number of tests as `n`.
#'
#' @param x,object The result of a call with `by`.
#' @param row.names Row names for the data frame.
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
    abort("format", "`x` is damaged: its families are not the ones that it was made with.")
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
  parts <- lapply(unname(x), as.data.frame)
  places <- match(seq_len(layout$size), members_of(layout$rows))
  gather <- function(column) {
    values <- lapply(parts, function(part) part[[column]] %||% rep(NA, nrow(part)))
    c(if (column == "p") numeric(0) else logical(0), unlist(values))[places]
  }
  headings <- unique(unlist(lapply(parts, names))) %||% c("p", "rejected")
  columns <- lapply(stats::setNames(nm = headings[order(headings != "name")]), gather)
  family <- rep(seq_along(parts), lengths(layout$rows))[places]
  with_row_names(with_labels(lapply(layout$labels, `[`, family), columns), row.names)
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
  reasons <- layout_of(x)$untested$reasons
  notes <- c(
    if (rest > 0) paste("... and", whole(rest), "more, which `summary()` lists."),
    sprintf("Not tested: %s. %s", quoted(names(reasons) %||% character(0)), reasons),
    family_guarantee(x),
    paste0(
      "For one family's details and notes, print `x[[", quoted(names(x)[1]), "]]`. ",
      "`as.data.frame(x)` has the rows of all."
    )
  )
  writeLines(c(heading, shown, paragraphs(notes)))
  invisible(x)
}

family_lines <- function(x, fit) {
  counts <- summary(x)[seq_along(x), ]
  first <- vapply(x, function(result) {
    toString(member_labels(utils::head(by_strength(rejected(result), fit_of(result)), 3)))
  }, "")
  columns <- lapply(counts[c("tests", "discoveries")], whole)
  if (is.null(fit$study)) {
    columns[[paste(baseline_name(fit), "alone")]] <- whole(counts$baseline)
  } else {
    columns$method <- counts$method
  }
  text_table(
    c(list(family = quoted(names(x), quote = "")), columns, list(strongest = first)), c(1, 5)
  )
}

family_guarantee <- function(x) {
  fits <- lapply(x, fit_of)
  methods <- vapply(fits, function(fit) fit$study$plan$method %||% "", "")
  premises <- vapply(
    fits[!duplicated(methods)], function(fit) procedure_of(fit$rule)$premise(fit), ""
  )
  users <- c(relabel = "Relabelling", model = "The model")[unique(methods)]
  paste(
    "Guarantee: on average, at most", percent(fits[[1]]$alpha), "of each family's discoveries are",
    "false. That holds for each list alone, not for the lists put together.",
    paste(ifelse(is.na(users), "It", users), "assumes", premises, collapse = " ")
  )
}

#' @export
rep.closedebh_families <- function(x, ...) {
  refuse_as_column()
}
