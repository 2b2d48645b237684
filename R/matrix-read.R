# Turns every container of features by samples into one plain list. No other file knows them.

# A list of:
# * `stored`: the values as the core takes them, never copied if they are numbers already;
# * `features` and `headings`: the names of the rows and of the columns in use, if any;
# * `table`: the container's own table of samples; `scale`: what it says that it holds.
read_matrix <- function(x, scale) {
  require_argument(x, "x")
  parts <- unpack_container(x, scale)
  x <- parts$values
  data <- if (is_table(x)) from_columns(x) else from_array(x)
  if (data$stored$rows == 0 || length(data$stored$columns) == 0) {
    abort("shape", "`x` has no ", if (data$stored$rows == 0) "rows" else "columns of numbers", ".")
  }
  c(data, list(table = parts$table, scale = parts$scale))
}

unpack_container <- function(x, scale) {
  # Asking an S4 object for its class loads the package that defines it.
  package <- if (isS4(x)) attr(class(x), "package")
  if (!is.null(package) && package != ".GlobalEnv" && !is_installed(package)) {
    abort("type", "`x` is of class ", quoted(class(x)[1]), ", which needs ", quoted(package), ".")
  }
  if (inherits(x, "DGEList")) {
    list(values = .subset2(x, "counts"), table = .subset2(x, "samples"), scale = "counts")
  } else if (inherits(x, "EList")) {
    list(values = .subset2(x, "E"), table = .subset2(x, "targets"), scale = "log")
  } else if (inherits(x, "ExpressionSet")) {
    list(values = Biobase::exprs(x), table = Biobase::pData(x))
  } else if (inherits(x, "SummarizedExperiment")) {
    unpack_assay(x, scale)
  } else {
    list(values = x)
  }
}

unpack_assay <- function(x, scale) {
  if (length(SummarizedExperiment::assays(x)) == 0) {
    abort("shape", "`x` has no assay.")
  }
  scales <- c(counts = "counts", logcounts = "log")
  scales <- scales[names(scales) %in% SummarizedExperiment::assayNames(x)]
  scales <- scales[order(scales != scale)]
  list(
    values = SummarizedExperiment::assay(x, if (length(scales) > 0) names(scales)[1] else 1),
    table = SummarizedExperiment::colData(x), scale = if (length(scales) > 0) scales[[1]]
  )
}

from_array <- function(x) {
  if (length(dim(x)) != 2) {
    hint <- if (is.character(x)) " Read a file first, with `read.delim()` or `read.csv()`."
    refuse_argument(x, "x", "a matrix of features by samples, or hold one", "type", hint)
  }
  stored <- list(rows = nrow(x), columns = seq_len(ncol(x)))
  # Any sparse array of Matrix or Bioconductor converts without ever being dense.
  if (isS4(x) && (inherits(x, "sparseMatrix") || is_sparse_array(x))) {
    x <- Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), x)
    stored[c("values", "entry_rows", "starts")] <- list(x@x, x@i, x@p)
  } else {
    x <- if (isS4(x)) as.matrix(x) else x
    stored$values <- stored_numbers(x, "x")
  }
  list(stored = stored, features = copied(rownames(x)), headings = colnames(x))
}

is_sparse_array <- function(x) {
  inherits(x, "DelayedArray") && DelayedArray::is_sparse(x)
}

stored_numbers <- function(values, arg) {
  if (is.logical(values)) {
    return(as.integer(values))
  }
  if (is.numeric(values) && !is.object(values)) {
    return(values)
  }
  if (is.character(values) && is.matrix(values)) {
    abort(
      "type", "`x` is a matrix of text, as `as.matrix()` makes of a table with a column of ids. ",
      "Pass the table itself."
    )
  }
  unname(read_numbers(if (is.matrix(values)) as_plain_vector(values, arg) else values, arg))
}

from_columns <- function(x) {
  headings <- as.character(names(x))
  columns <- lapply(seq_along(headings), function(index) x[[index]])
  row_names <- if (!is.data.frame(x)) rownames(x) else if (.row_names_info(x) > 0) rownames(x)
  is_text <- vapply(columns, is_annotation, NA)
  # A separator at the end of every line leaves an empty column.
  is_empty <- vapply(columns, is_empty_column, NA) & grepl("^(X|V|[.]{3})?[.0-9]*$", headings)
  used <- which(!is_text & !is_empty)
  if (length(used) == 0 && length(columns) == 1) {
    abort("shape", "`x` has one column, of text. ", separator_hint)
  }
  ids <- Find(function(column) !has_repeats(as.character(column)), columns[is_text])
  ids <- ids %||% if (any(is_text)) columns[[which(is_text)[1]]]
  # Filtering a data frame leaves its old row numbers as names.
  has_own_names <- !is.null(row_names) && (is.null(ids) || !has_row_numbers(x))
  columns[used] <- Map(stored_numbers, columns[used], quoted(headings[used], quote = ""))
  list(
    stored = list(rows = nrow(x), columns = used, values = columns),
    features = if (has_own_names) copied(row_names) else if (!is.null(ids)) copied(as.character(ids)),
    has_row_numbers = has_own_names && has_row_numbers(x), headings = headings[used]
  )
}

# Text that is mostly numbers is a sample with a bad entry, and must not be passed over.
is_annotation <- function(column) {
  if (!is_text(column)) {
    return(FALSE)
  }
  first <- as.character(utils::head(column, 200))
  first <- first[!is.na(first) & nzchar(first)]
  !isTRUE(mean(grepl("^\\s*[-+]?[0-9.,]+([eE][-+]?[0-9]+)?\\s*$", first, useBytes = TRUE)) > 0.5)
}

# Takes a data frame's first column of numbers for ids, if it is none of the `count` samples that
# the caller has, which may have the `names`.
without_numeric_ids <- function(data, count, names) {
  columns <- data$stored$columns
  if (!is.list(data$stored$values) || make.names(data$headings[1]) %in% make.names(names)) {
    return(data)
  }
  ids <- data$stored$values[[columns[1]]]
  is_called_id <- grepl("gene|entrez|probe|feature|(^|[^a-z])id$", data$headings[1], TRUE)
  is_spare <- length(columns) == count + 1 && !anyDuplicated(ids, incomparables = NA)
  if (!(is_called_id || is_spare) || any(ids != round(ids), na.rm = TRUE)) {
    return(data)
  }
  if (is_called_id && length(columns) == count && anyDuplicated(ids) > 0) {
    return(data)
  }
  if (is.null(data$features) || isTRUE(data$has_row_numbers) || columns[1] == 1) {
    data$features <- replace(sprintf("%.0f", as.double(ids)), is.na(ids), NA)
  }
  data$stored$columns <- columns[-1]
  data$headings <- data$headings[-1]
  data
}
