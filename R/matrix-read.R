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
  row_names <- if (!is.null(own_row_names(x))) rownames(x)
  is_label <- vapply(columns, function(column) is_text(column) && !is_mostly_numbers(column), NA)
  # A separator at the end of every line leaves an empty column.
  is_empty <- vapply(columns, is_empty_column, NA) & has_heading(headings, "[xv]?[.0-9]*")
  is_position <- has_heading(headings, "chr(om(osome)?)?|start|end|strand|(gene.?)?length|width")
  used <- which(!is_label & !is_empty & !is_position)
  if (length(used) == 0 && length(columns) == 1) {
    abort("shape", "`x` has one column, of text. ", separator_hint)
  }
  labels <- columns[is_label & !is_position]
  ids <- Find(function(column) mean(duplicated(column)) < 0.1, labels) %||% labels[1][[1]]
  # Filtering a data frame leaves its old row numbers as names.
  has_own_names <- !is.null(row_names) && (is.null(ids) || !has_row_numbers(x))
  columns[used] <- Map(stored_numbers, columns[used], quoted(headings[used], quote = ""))
  list(
    stored = list(rows = nrow(x), columns = used, values = columns),
    features = if (has_own_names) copied(row_names) else if (!is.null(ids)) as_labels(ids),
    has_row_numbers = has_own_names && has_row_numbers(x), headings = headings[used]
  )
}

has_heading <- function(headings, pattern) {
  grepl(paste0("^(", pattern, ")$"), headings, ignore.case = TRUE, useBytes = TRUE)
}

# Such text is numbers with a bad entry, and must not be passed over as a label.
is_mostly_numbers <- function(text) {
  first <- as.character(utils::head(text, 200))
  isTRUE(mean(is_numeral(first[!is.na(first) & nzchar(first)], "loose")) > 0.5)
}

# Takes a data frame's first column of numbers for ids, unless it may be one of the `count` samples
# that the caller has, or has one of their `names`.
without_numeric_ids <- function(data, count, names) {
  if (has_numeric_ids(data, count, as.character(names))) {
    first <- data$stored$columns[1]
    if (is.null(data$features) || data$has_row_numbers || first == 1) {
      data$features <- as_labels(data$stored$values[[first]])
    }
    data$stored$columns <- data$stored$columns[-1]
    data$headings <- data$headings[-1]
  }
  data
}

has_numeric_ids <- function(data, count, names) {
  columns <- data$stored$columns
  if (!is.list(data$stored$values) || length(columns) < 3) {
    return(FALSE)
  }
  ids <- data$stored$values[[columns[1]]]
  usual <- "x?|id|.*entrez.*|(ncbi|gene|probe|feature)(gene)?(id)?"
  !sample_keys(data$headings[1]) %in% sample_keys(names) && all(ids == round(ids), na.rm = TRUE) &&
    (has_heading(column_keys(data$headings[1]), usual) || looks_like_ids(data, count))
}

# Unlike a sample, ids never repeat, and say nothing of how high the next sample is.
looks_like_ids <- function(data, count) {
  first <- data$stored$values[data$stored$columns[1:2]]
  is_spare <- length(data$stored$columns) == count + 1 && is.null(data$features)
  if (!is_spare || anyDuplicated(first[[1]], incomparables = NA) > 0) {
    return(FALSE)
  }
  ranks <- lapply(first, function(column) rank(column) - (length(column) + 1) / 2)
  data$stored$rows >= 20 && abs(sum(ranks[[1]] * ranks[[2]])) < 0.4 * sum(ranks[[1]]^2)
}
