# From any container of results to one plain list. No other code knows the containers.

# Gives a list of:
# * the `frame` that holds the results, and its `columns`;
# * the columns' `headings`, and those as `keys` from `column_keys()`;
# * the number of `rows`, and any `row_names`;
# * the `sample` of rows that the columns are judged by.
read_table <- function(table) {
  require_argument(table, "table")
  if (inherits(table, c("TopTags", "DGEExact", "DGELRT"))) {
    table <- .subset2(table, "table")
  } else if (is.matrix(table) && !is.null(colnames(table))) {
    table <- as.data.frame(table)
  }
  if (!is_table(table)) {
    expected <- "a table of results, such as a data frame"
    refuse_argument(table, "table", expected, "type", not_a_table_hint(table))
  }
  headings <- as.character(names(table))
  columns <- lapply(seq_along(headings), function(index) {
    column <- table[[index]]
    if (inherits(column, "Rle")) decoded(column) else column
  })
  list(
    frame = table, columns = columns, headings = headings, keys = column_keys(headings),
    rows = nrow(table), row_names = own_row_names(table),
    sample = sample_columns(columns, nrow(table))
  )
}

table_part <- function(table, rows) {
  read_table(table$frame[rows, , drop = FALSE])
}

not_a_table_hint <- function(x) {
  assays <- c("SummarizedExperiment", "DGEList", "EList", "EListRaw", "ExpressionSet", "Matrix")
  if (inherits(x, assays) || (is.matrix(x) && is.numeric(x) && ncol(x) > 1)) {
    paste0(" ", measurements_hint)
  } else if (is.numeric(x)) {
    " For a vector of p-values, use `closed_by()` or `closed_bh()`."
  } else if (is.character(x)) {
    " Read a file first, with `read.csv()` or `read.delim()`."
  } else {
    " From a fitted model, use `results()`, `topTable(number = Inf)` or `topTags(n = Inf)`."
  }
}

measurements_hint <- paste(
  "It seems to hold counts or other measurements of samples, and no tests yet. Give those to",
  "`discover_matrix()`, or fit a model and pass its `results()`, `topTable(number = Inf)` or",
  "`topTags(n = Inf)`."
)

# The place of the column that the argument `arg` names.
named_column <- function(table, name, arg) {
  if (!is.character(name) || length(name) != 1 || is.na(name)) {
    refuse_argument(name, arg, "the name of one column")
  }
  found <- which(table$headings == name)
  if (length(found) != 1) {
    abort(
      "column", "`", arg, "` must name one column, but the table has ", length(found), " called ",
      quoted(name), ". ", sprintf("%s ", misreading_hint(table)), "Its columns are: ",
      listed(table$headings), "."
    )
  }
  found
}

# The column as it is called in messages.
column_label <- function(table, index) {
  quoted(table$headings[index], quote = "")
}

# The column as it is written in a line of code that a message offers.
column_code <- function(heading) {
  paste0("table[[", encodeString(heading, quote = "\""), "]]")
}

headings_code <- function(headings) {
  code <- toString(encodeString(headings, quote = "\""))
  if (length(headings) == 1) code else paste0("c(", code, ")")
}

# The rows of each combination of the columns' values, in the order that split() gives. A row with a
# blank value is in none.
family_rows <- function(columns) {
  codes <- lapply(lapply(columns, decoded), function(column) {
    levels <- sorted_levels(present(unique(column)))
    match(column, levels[nzchar(as.character(levels))])
  })
  joint <- Reduce(function(first, second) {
    joint <- first + max(first, 0, na.rm = TRUE) * (second - 1)
    match(joint, safe_sort(unique(joint)))
  }, codes)
  unname(split(seq_along(joint), joint))
}

# Text in a wrong encoding cannot be sorted.
sorted_levels <- function(levels) {
  if (is.character(levels) && !all(validEnc(levels))) levels else sort(levels)
}
