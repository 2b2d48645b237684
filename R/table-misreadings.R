# Signs that a table was read from its file in the wrong way.

# Why no heading was recognised, if the table shows it.
misreading_hint <- function(table) {
  has <- function(text, pattern) any(grepl(pattern, text, perl = TRUE, useBytes = TRUE))
  cells <- unlist(lapply(utils::head(table$columns, 50), function(column) {
    if (is.atomic(column)) as.character(utils::head(column, 20))
  }))
  cells <- c(cells, as.character(utils::head(table$row_names, 20)))
  # Without a header, the names of the columns are made from numbers.
  is_headless <- mean(grepl("^[xv]?[0-9]+(e[0-9]+)?$", table$keys)) > 0.5
  words <- unlist(strsplit(table$headings, "[^A-Za-z0-9]+", perl = TRUE, useBytes = TRUE))
  are_fields_joined <- has(cells, "[;\t|]|(,.*,.*,)|\\S +\\S+ +\\S") || length(table$keys) == 1
  if (has(table$headings[1], "^(X[.]*)?(\\xff\\xfe|\\xfe\\xff|\\xc3\\xbf\\xc3\\xbe|ff[.]+fe)")) {
    "The file looks like UTF-16: read it with `fileEncoding = \"UTF-16\"`."
  } else if (any(column_keys(cells) %in% p_keys)) {
    "The headings seem to be in a later row: read the file with `header = TRUE`, or with `skip`."
  } else if (are_fields_joined && any(tolower(words) %in% p_keys) && length(words) > 1) {
    separator_hint
  } else if (isTRUE(is_headless)) {
    paste(
      "The header row seems to be missing: read the file with `header = TRUE`, and with",
      "`comment.char = \"\"` if that row starts with \"#\"."
    )
  } else if (length(table$keys) == 1 && are_fields_joined) {
    paste(separator_hint, "If there are lines above the header, `skip` them.")
  }
}

separator_hint <- paste(
  "The file seems to have been read with the wrong separator: use `read.delim()` for tabs,",
  "`read.csv2()` for semicolons, or set `sep`."
)

# With one field more in the rows than in the header, R takes the first for row names.
refuse_shifted_columns <- function(table) {
  last <- length(table$columns)
  is_always_filled <- table$keys[last] %in% c(p_keys, known_headings$adjusted, "b")
  has_taken_first <- !is.null(table$row_names) || identical(table$keys[1], "rownames")
  if (last > 1 && has_taken_first && is_always_filled && is_empty_column(table$columns[[last]])) {
    abort(
      "column", "The last column, ", quoted(table$headings[last]), ", is empty, so the columns ",
      "seem to be shifted against their headings. That happens when each row of a file ends in a ",
      "separator and the header does not. Remove those, or drop the column if it is really empty."
    )
  }
}

is_empty_column <- function(column) {
  is.logical(column) && length(column) > 0 && all(is.na(column))
}

refuse_repeated_header <- function(table, index) {
  column <- as.character(table$columns[[index]])
  words <- which(!grepl("[0-9]", column, useBytes = TRUE) | column == table$headings[index])
  row <- words[match(table$keys[index], column_keys(column[words]))]
  if (!is.na(row) && nzchar(table$keys[index])) {
    abort(
      "text", "Row ", whole(row), " repeats the header, as when files are joined end to end. ",
      "Remove such rows, or analyse each file alone."
    )
  }
}
