# The first stage: from a matrix or table of features by samples to their values and names.

new_features <- function(
    # The values and any offsets, as the core takes them, or a `delayed` matrix. None is copied.
    stored,
    # The names of the rows, as from `describe_ids()`, and of the columns in use.
    ids, headings,
    # The rows of `x` that `stored` lacks, and what the container says of itself.
    left_out = integer(0), container = new_container(),
    # Whether a first column of numbers would name the rows better, and whether `x` was turned.
    has_weak_ids = FALSE, is_transposed = FALSE) {
  c(as.list(environment()), rows = stored$rows + length(left_out))
}

read_features <- function(x, scale, assay, id) {
  require_argument(x, "x")
  container <- unpack_container(x, scale, assay)
  x <- container$values
  found <- if (is_table(x)) from_columns(x, id) else from_array(x)
  ids <- found$ids
  if (!is.null(id) && !is_table(x)) {
    ids <- describe_ids(read_table(container$annotation %||% list2DF()), id)
  }
  left_out <- find_tallies(if (is_table(x)) ids$labels else rownames(x))
  stored <- without_rows(found$stored, x, left_out)
  if (stored$rows == 0 || length(stored$columns) == 0) {
    abort("shape", "`x` has no ", if (stored$rows == 0) "rows" else "columns of numbers", ".")
  }
  if (!is.null(container$offsets) && scale %in% c("auto", "counts")) {
    divisors <- offset_divisors(container$offsets, dim(x))
    stored$offsets <- divisors[!seq_len(nrow(x)) %in% left_out, , drop = FALSE]
  }
  has_weak_ids <- isTRUE(found$has_weak_ids) && length(left_out) == 0
  new_features(stored, ids, found$headings, left_out, container, has_weak_ids)
}

# Rows that were left out keep their places, so that a mask made from `x` still fits.
in_all_rows <- function(values, features) {
  if (length(features$left_out) == 0 || length(values) == 0) {
    return(values)
  }
  values[match(seq_len(features$rows), seq_len(features$rows)[-features$left_out])]
}

with_ids <- function(values, features) {
  stats::setNames(in_all_rows(values, features), features$ids$labels)
}

# HTSeq and STAR list the reads that they gave to no gene as if those were genes.
tally_names <- local({
  htseq <- c("no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique")
  star <- c("unmapped", "multimapping", "noFeature", "ambiguous")
  # read.delim() and data.frame() can put an X before an underscore.
  c(outer(c("", "__", "X__"), htseq, paste0), paste0("N_", star))
})

find_tallies <- function(labels) {
  rows <- which(labels %in% tally_names)
  if (length(rows) > 0) {
    inform(
      "dropped", counted(length(rows), "row counts", "rows count"), " reads that belong to no ",
      "gene, and will not be tested: ", listed(labels[rows]), "."
    )
  }
  rows
}

without_rows <- function(stored, x, rows) {
  if (length(rows) == 0) {
    stored
  } else if (is_table(x)) {
    values <- rows_of(stored$values, -rows)
    list(rows = stored$rows - length(rows), columns = stored$columns, values = values)
  } else {
    from_array(x[-rows, , drop = FALSE])$stored
  }
}

from_array <- function(x) {
  if (length(dim(x)) != 2) {
    hint <- if (is.character(x)) " Read a file first, with `read.delim()` or `read.csv()`."
    refuse_argument(x, "x", "a matrix of features by samples, or hold one", "type", hint)
  }
  stored <- list(rows = nrow(x), columns = seq_len(ncol(x)))
  if (inherits(x, "DelayedArray")) {
    stored$delayed <- x
    # Even its names can be on disk.
    reading(dimnames(x))
  } else if (inherits(x, c("sparseMatrix", "SparseArray", "SparseArraySeed"))) {
    stored[c("values", "entry_rows", "starts")] <- sparse_entries(x)
  } else {
    stored$values <- stored_numbers(if (isS4(x)) dense_matrix(x) else x, "x")
  }
  ids <- if (!is.null(rownames(x))) list(labels = copied(rownames(x)))
  list(stored = stored, ids = ids, headings = colnames(x))
}

# Any sparse array of Matrix or Bioconductor converts without ever being dense.
sparse_entries <- function(x) {
  x <- Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), x)
  list(x@x, x@i, x@p)
}

dense_matrix <- function(x) {
  tryCatch(as.matrix(x), error = function(error) {
    hint <- paste0(" It did not become a matrix: ", conditionMessage(error))
    refuse_argument(x, "x", "a matrix of features by samples, or hold one", "type", hint)
  })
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

from_columns <- function(x, id) {
  columns <- lapply(stats::setNames(seq_along(names(x)), names(x)), function(index) x[[index]])
  columns <- flattened(columns)
  headings <- as.character(names(columns))
  is_label <- vapply(columns, function(column) {
    is_text(column) && (!is_mostly_numbers(column) || any(column %in% tally_names))
  }, NA)
  # A separator at the end of every line leaves an empty column.
  is_empty <- vapply(columns, is_empty_column, NA) & has_heading(headings, "blank")
  is_position <- has_heading(headings, "position")
  is_id <- headings %in% id
  used <- unname(which(!is_label & !is_empty & !is_position & !is_id))
  if (length(used) == 0 && length(columns) == 1) {
    abort("shape", "`x` has one column, of text. ", separator_hint)
  }
  labels <- read_table(list2DF(columns[(is_label & !is_position) | is_id], nrow(x)))
  labels["row_names"] <- list(own_row_names(x))
  columns[used] <- Map(stored_numbers, columns[used], quoted(headings[used], quote = ""))
  ids <- describe_ids(labels, id, find = leftmost_id_column)
  # Filtering a data frame leaves its old row numbers as names.
  is_unnamed <- is.null(ids) || (is.null(ids$heading) && has_row_numbers(x))
  list(
    stored = list(rows = nrow(x), columns = used, values = unname(columns)), ids = ids,
    headings = headings[used], has_weak_ids = is.null(id) && (is_unnamed || 1 %in% used)
  )
}

# Such text is numbers with a bad entry, and must not be passed over as a label.
is_mostly_numbers <- function(text) {
  first <- as.character(utils::head(text, 200))
  isTRUE(mean(is_numeral(first[!is.na(first) & nzchar(first)], "loose")) > 0.5)
}
