# What only the samples' names can tell of a matrix: that it is turned, or starts with ids.

# Takes a data frame's first column of numbers for ids, unless it may be a sample of `source`.
without_numeric_ids <- function(features, source) {
  names <- as.character(unlist(lapply(source$candidates, `[[`, "labels")))
  if (!has_numeric_ids(features, source$count, names)) {
    return(features)
  }
  stored <- features$stored
  ids <- features$ids
  if (features$has_weak_ids) {
    labels <- as_labels(stored$values[[stored$columns[1]]])
    ids <- list(labels = labels, heading = features$headings[1])
  }
  headings <- features$headings[-1]
  new_features(some_columns(stored, -1), ids, headings, features$left_out, features$container)
}

has_numeric_ids <- function(features, count, names) {
  columns <- features$stored$columns
  if (!is.list(features$stored$values) || length(columns) < 3) {
    return(FALSE)
  }
  ids <- features$stored$values[[columns[1]]]
  is_sample <- sample_keys(features$headings) %in% sample_keys(names)
  is_spare <- is.null(features$ids) && (length(columns) == count + 1 || all(is_sample[-1]))
  is_called_id <- has_heading(column_keys(features$headings[1]), "numeric_id")
  !is_sample[1] && all(ids == round(ids), na.rm = TRUE) &&
    (is_called_id || (is_spare && looks_like_ids(features)))
}

# Unlike a sample, ids never repeat, and say nothing of how high the next sample is.
looks_like_ids <- function(features) {
  first <- features$stored$values[features$stored$columns[1:2]]
  if (anyDuplicated(first[[1]], incomparables = NA) > 0) {
    return(FALSE)
  }
  ranks <- lapply(first, function(column) rank(column) - (length(column) + 1) / 2)
  features$stored$rows >= 20 && abs(sum(ranks[[1]] * ranks[[2]])) < 0.4 * sum(ranks[[1]]^2)
}

# Turns `features` round if its rows, and not its columns, have the names of the samples of
# `source`.
with_samples_in_columns <- function(features, source) {
  if (!has_samples_in_rows(features, source)) {
    return(features)
  }
  stored <- features$stored
  values <- if (is.list(stored$values)) {
    do.call(rbind, stored$values[stored$columns])
  } else if (!is.null(stored$delayed)) {
    DelayedArray::t(stored$delayed)
  } else if (is.null(stored$starts)) {
    matrix(stored$values, ncol = stored$rows, byrow = TRUE)
  } else {
    places <- rep(stored$columns, diff(stored$starts))
    size <- c(length(stored$columns), stored$rows)
    Matrix::sparseMatrix(places, stored$entry_rows + 1L, x = stored$values, dims = size)
  }
  headings <- features$headings
  ids <- if (!is.null(headings)) list(labels = headings, source = "the column names")
  new_features(from_array(values)$stored, ids, features$ids$labels, is_transposed = TRUE)
}

# Numbers match by chance, as the row numbers of a filtered data frame do. They count only if there
# is a row for each sample, and not a column.
has_samples_in_rows <- function(features, source) {
  is_named <- function(names) {
    names_all <- function(one) {
      isFALSE(one$is_doubtful) && are_unique_labels(match_samples(one$labels, names))
    }
    length(names) > 1 && length(names) <= source$count &&
      any(vapply(source$candidates, names_all, NA))
  }
  labels <- features$ids$labels
  is_telling <- !look_like_numbers(labels) ||
    (length(labels) == source$count && length(features$stored$columns) != source$count)
  has_table <- !is.null(features$container$table)
  !has_table && is_telling && is_named(labels) && !is_named(features$headings)
}
