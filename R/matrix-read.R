# From a matrix or table of features by samples to one plain list.

# What `unpack_container()` gives, with:
# * `stored`: the values and offsets as the core takes them, not copied if they are numbers already;
# * the `ids` of the rows, as from `describe_ids()`, and the `headings` of the columns in use;
# * the number of `rows` in `x`, and those that are `left_out` of `stored`.
read_matrix <- function(x, scale, assay, id) {
  require_argument(x, "x")
  parts <- unpack_container(x, scale, assay)
  x <- parts$values
  data <- if (is_table(x)) from_columns(x, id) else from_array(x)
  if (!is.null(id) && !is_table(x)) {
    data$ids <- describe_ids(read_table(parts$annotation %||% list2DF()), id)
  }
  data$rows <- data$stored$rows
  data$left_out <- find_tallies(if (is_table(x)) data$ids$labels else rownames(x))
  data$stored <- without_rows(data$stored, x, data$left_out)
  if (data$stored$rows == 0 || length(data$stored$columns) == 0) {
    abort("shape", "`x` has no ", if (data$stored$rows == 0) "rows" else "columns of numbers", ".")
  }
  if (!is.null(parts$offsets) && scale %in% c("auto", "counts")) {
    divisors <- offset_divisors(parts$offsets, dim(x))
    data$stored$offsets <- divisors[!seq_len(data$rows) %in% data$left_out, , drop = FALSE]
    data$offset_source <- parts$offsets$source
  }
  c(data, parts[!names(parts) %in% c("values", "offsets")])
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
  # Any sparse array of Matrix or Bioconductor converts without ever being dense.
  if (isS4(x) && is_sparse_array(x)) {
    x <- Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), x)
    stored[c("values", "entry_rows", "starts")] <- list(x@x, x@i, x@p)
  } else {
    x <- if (isS4(x)) as.matrix(x) else x
    stored$values <- stored_numbers(x, "x")
  }
  ids <- if (!is.null(rownames(x))) list(labels = copied(rownames(x)))
  list(stored = stored, ids = ids, headings = colnames(x))
}

is_sparse_array <- function(x) {
  inherits(x, c("sparseMatrix", "SparseArray")) ||
    (inherits(x, "DelayedArray") && DelayedArray::is_sparse(x))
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
  list(
    stored = list(rows = nrow(x), columns = used, values = unname(columns)),
    ids = describe_ids(labels, id, find = leftmost_id_column), headings = headings[used],
    has_given_ids = !is.null(id), has_row_numbers = has_row_numbers(x)
  )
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
    # Filtering a data frame leaves its old row numbers as names.
    is_unnamed <- is.null(data$ids) || (is.null(data$ids$heading) && data$has_row_numbers)
    if (!data$has_given_ids && length(data$left_out) == 0 && (is_unnamed || first == 1)) {
      data$ids <- list(labels = as_labels(data$stored$values[[first]]), heading = data$headings[1])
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
  is_sample <- sample_keys(data$headings) %in% sample_keys(names)
  is_spare <- is.null(data$ids) && (length(columns) == count + 1 || all(is_sample[-1]))
  is_called_id <- has_heading(column_keys(data$headings[1]), "numeric_id")
  !is_sample[1] && all(ids == round(ids), na.rm = TRUE) &&
    (is_called_id || (is_spare && looks_like_ids(data)))
}

# Unlike a sample, ids never repeat, and say nothing of how high the next sample is.
looks_like_ids <- function(data) {
  first <- data$stored$values[data$stored$columns[1:2]]
  if (anyDuplicated(first[[1]], incomparables = NA) > 0) {
    return(FALSE)
  }
  ranks <- lapply(first, function(column) rank(column) - (length(column) + 1) / 2)
  data$stored$rows >= 20 && abs(sum(ranks[[1]] * ranks[[2]])) < 0.4 * sum(ranks[[1]]^2)
}

# Turns `data` round if its rows, and not its columns, have the names of the samples of `source`.
with_samples_in_columns <- function(data, source) {
  if (!has_samples_in_rows(data, source)) {
    return(data)
  }
  stored <- data$stored
  values <- if (is.list(stored$values)) {
    do.call(rbind, stored$values[stored$columns])
  } else if (is.null(stored$starts)) {
    matrix(stored$values, ncol = stored$rows, byrow = TRUE)
  } else {
    places <- rep(stored$columns, diff(stored$starts))
    size <- c(length(stored$columns), stored$rows)
    Matrix::sparseMatrix(places, stored$entry_rows + 1L, x = stored$values, dims = size)
  }
  ids <- if (!is.null(data$headings)) list(labels = data$headings, source = "the column names")
  list(
    stored = from_array(values)$stored, ids = ids, headings = data$ids$labels, rows = nrow(values),
    is_transposed = TRUE
  )
}

# Numbers match by chance, as the row numbers of a filtered data frame do. They count only if there
# is a row for each sample, and not a column.
has_samples_in_rows <- function(data, source) {
  is_named <- function(names) {
    names_all <- function(one) {
      isFALSE(one$is_doubtful) && are_unique_labels(match_samples(one$labels, names))
    }
    length(names) > 1 && length(names) <= source$count &&
      any(vapply(source$candidates, names_all, NA))
  }
  labels <- data$ids$labels
  is_telling <- !look_like_numbers(labels) ||
    (length(labels) == source$count && length(data$stored$columns) != source$count)
  is.null(data$table) && is_telling && is_named(labels) && !is_named(data$headings)
}
