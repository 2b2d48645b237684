# The names of a table's rows.

# The names of the rows of a table or a matrix, or NULL if they have none:
# * `labels`: the names;
# * `heading`: the column that they come from, or NULL for the row names;
# * `are_numbered`: whether they are numbers that may be old row numbers;
# * `are_guessed`: whether the column was picked by its values alone.
# `wanted` are names that the rows will be matched with. If there is no `id`, and the row names are
# not text, the function `find` picks the column.
describe_ids <- function(table, id, wanted = NULL, find = find_id_column) {
  if (!is.null(id)) {
    return(named_ids(table, named_column(table, id, "id")))
  }
  row_names <- table$row_names
  are_numbered <- is.integer(row_names) || (is.character(row_names) && are_row_numbers(row_names))
  own <- if (!is.null(row_names)) {
    list(labels = as.character(copied(row_names)), are_numbered = are_numbered, are_guessed = FALSE)
  }
  # Seurat makes its row names unique with a suffix, and keeps the real ones in a column.
  is_suffixed <- all(c("pvaladj", "gene") %in% table$keys)
  if (is.character(row_names) && !are_numbered && !is_suffixed) {
    return(own)
  }
  find(table, wanted, own)
}

describe_names <- function(ids) {
  source <- if (is.null(ids$heading)) "the row names" else paste("the column", quoted(ids$heading))
  if (!is.null(ids)) paste("names from", ids$source %||% source)
}

# The `find` for a matrix: its first column of labels that seldom repeat. That differs from a
# table's choice, but users' scripts rely on these names. `table` holds only the columns of labels.
leftmost_id_column <- function(table, wanted, own) {
  if (is.character(table$row_names) || length(table$columns) == 0) {
    return(own)
  }
  is_distinct <- function(column) mean(duplicated(column)) < 0.1
  column_ids(table, Position(is_distinct, table$columns, nomatch = 1))
}

named_ids <- function(table, index) {
  ids <- column_ids(table, index)
  if (is.null(ids)) {
    abort(
      "column", "`id` must name a column of text or whole numbers, and ",
      quoted(table$headings[index]), " is neither."
    )
  }
  ids
}

find_id_column <- function(table, wanted, own) {
  usual <- usual_id_columns(table)
  guesses <- guessed_id_columns(table, usual)
  lists <- Filter(function(index) are_member_lists(table$sample$values[[index]]), c(usual, guesses))
  guesses <- c(setdiff(guesses, lists), intersect(guesses, lists))
  usual <- setdiff(usual, lists)
  # A lone usual column that is also the best guess wins whether or not it is unique. So skip that
  # check, which takes a pass over all rows.
  if (is.null(wanted) && length(usual) == 1 && identical(usual, guesses[1])) {
    return(column_ids(table, usual))
  }
  first_unique_ids(table, usual) %||% guess_ids(table, guesses, wanted, own)
}

first_unique_ids <- function(table, indices) {
  for (index in indices) {
    ids <- column_ids(table, index)
    if (!is.null(ids) && are_unique(ids$labels, table$columns[[index]])) {
      return(ids)
    }
  }
}

# The first of the `guesses` that shares a name with `wanted`; the table's `own` row names are tried
# last. If none shares a name, the first guess.
guess_ids <- function(table, guesses, wanted, own) {
  ids_at <- function(index) if (is.na(index)) own else column_ids(table, index, are_guessed = TRUE)
  some <- present(spread_out(wanted, 1000))
  is_shared <- function(index) length(some) > 0 && any(ids_at(index)$labels %in% some)
  ids_at(Find(is_shared, c(guesses, NA)) %||% guesses[1]) %||% own
}

usual_id_columns <- function(table) {
  is_unnamed <- table$keys[1] %in% known_headings$unnamed && is_text(table$columns[[1]])
  c(if (is_unnamed) 1L, present(match(known_headings$id, table$keys)))
}

# The columns that could name the rows, best first. Text comes before numbers. Ties go to the column
# that tells most rows apart, then to a usual heading, then to the leftmost.
guessed_id_columns <- function(table, usual) {
  indices <- setdiff(columns_of_kind(table, "text", "whole"), columns_headed(table, "measure"))
  indices <- indices[vapply(table$columns[indices], function(x) is_text(x) || is.numeric(x), NA)]
  coverage <- vapply(indices, function(index) id_coverage(table, index, index %in% usual), 1)
  is_number <- table$sample$kinds[indices] == "whole" & !indices %in% usual
  ranking <- order(is_number, -round(coverage * 5), !indices %in% usual)
  indices[ranking][coverage[ranking] > 0]
}

# The share of the rows that the column tells apart, or 0 if it is no column of names.
id_coverage <- function(table, index, is_usual) {
  values <- table$sample$values[[index]]
  ids <- present(values)
  repeats <- repeat_rate(ids, table$sample$share)
  coverage <- length(ids) / length(values) * (1 - repeats)
  is_id <- if (is_usual) {
    repeats <= 0.2
  } else if (is.character(ids)) {
    all(repeats <= 0.2, coverage >= 0.25, length(ids) >= 3)
  } else {
    # The numbers that write.csv() gives to unnamed rows say nothing that positions do not.
    all(repeats <= 0.02, coverage >= 0.5, length(ids) >= 20, ids >= 0) &&
      !identical(values, as.double(table$sample$rows))
  }
  if (is_id) coverage else 0
}

# Estimates the share of the table's rows that repeat an earlier id, from a sample that holds a
# `share` of the table. If an id has two rows, the sample holds the second only that share of the
# time, so first repeats are scaled up. Further repeats of an id are not.
repeat_rate <- function(ids, share) {
  repeated <- ids[duplicated(ids)]
  twins <- length(unique(repeated))
  min((twins / share + length(repeated) - twins) / max(length(ids), 1), 1)
}

# Whether the entries are lists, such as "TP53;MDM2" for the genes of a pathway. Such lists differ
# in length, and have members in common.
are_member_lists <- function(values) {
  if (!is.character(values)) {
    return(FALSE)
  }
  members <- strsplit(spread_out(present(values), 200), "[;,/|]+", perl = TRUE, useBytes = TRUE)
  sizes <- lengths(members)
  length(unique(sizes)) > 2 && mean(sizes > 1) > 0.25 && anyDuplicated(unlist(members)) > 0
}

# NULL if the column cannot be names.
column_ids <- function(table, index, are_guessed = FALSE) {
  column <- table$columns[[index]]
  labels <- if (is.null(dim(column))) as_labels(column)
  if (!is.null(labels)) {
    list(
      labels = labels, heading = table$headings[index], are_guessed = are_guessed,
      are_numbered = are_guessed && table$keys[index] %in% known_headings$unnamed &&
        is.numeric(column)
    )
  }
}

as_labels <- function(column) {
  column <- if (is.factor(column)) as.character(column) else as_plain_vector(column, "id")
  if (!is.character(column) && !is.numeric(column)) {
    return(NULL)
  }
  if (is.double(column) && all(column == round(column) & abs(column) < 2^53, na.rm = TRUE)) {
    if (any(abs(column) > .Machine$integer.max, na.rm = TRUE)) {
      return(replace(sprintf("%.0f", column), is.na(column), NA))
    }
    column <- as.integer(column)
  }
  # R writes integers out only when they are looked at.
  if (!is.double(column)) as.character(copied(unname(column)))
}

# Blank rows of a spreadsheet have no id, and need none.
are_unique <- function(labels, column) {
  ids <- if (is.numeric(column)) as.vector(column) else labels
  if (!has_repeats(ids)) {
    return(TRUE)
  }
  ids <- if (is.numeric(ids)) present(ids) else ids[!is.na(ids) & nzchar(ids)]
  length(ids) > 0 && length(ids) < length(labels) && !has_repeats(ids)
}
