# A bounded sample of a table's rows, and what kind of column each one is there.

# The `rows` of the sample, their `share` of the table, and each column's `values` there. A column's
# kind is "probability" (fractions from 0 to 1), "fraction", "whole", "text" or "other".
sample_columns <- function(columns, size) {
  rows <- scattered_rows(size)
  values <- lapply(columns, values_at, rows)
  list(
    rows = rows, share = length(rows) / max(size, 1), values = values,
    kinds = vapply(values, kind_of_values, "")
  )
}

# Numbers or text, with blanks as NA. NULL for any other column.
values_at <- function(column, rows) {
  if (!is_plain_column(column)) {
    return(NULL)
  }
  values <- decoded(column[rows])
  if (is.numeric(values) || is.logical(values)) {
    return(as.double(values))
  }
  text <- as.character(values)
  text[is_blank(text)] <- NA
  are_numerals <- function(text) all(is.na(text) | is_numeral(text, "exact"))
  if (are_numerals(utils::head(text, 20)) && are_numerals(text)) as.double(text) else text
}

is_plain_column <- function(column) {
  is.atomic(column) && !is.null(column) && NCOL(column) == 1 && !is.raw(column)
}

is_blank <- function(text) {
  text %in% c(NA, "", ".", "-", "---", "NA", "#NA")
}

kind_of_values <- function(values) {
  if (is.character(values)) {
    return("text")
  }
  found <- if (!is.null(values)) extent(values)
  if (is.null(values) || found$missing == length(values)) {
    "other"
  } else if (all(values == trunc(values), na.rm = TRUE)) {
    "whole"
  } else if (found$lowest >= 0 && found$highest <= 1) {
    "probability"
  } else {
    "fraction"
  }
}

columns_of_kind <- function(table, ...) {
  which(table$sample$kinds %in% c(...))
}
