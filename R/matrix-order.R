# Which column of the matrix each sample of a vector or table is.

# Labels that may name the samples. If they are `binding`, they or others must match the matrix's.
# If they are `doubtful`, they may be row numbers or ranks, which match "X1", "X2" by chance.
candidate <- function(labels, is_binding = FALSE, is_doubtful = FALSE, is_called_id = FALSE) {
  if (length(labels) > 0) {
    list(
      labels = as.character(labels), is_binding = is_binding, is_doubtful = is_doubtful,
      is_called_id = is_called_id
    )
  }
}

look_like_numbers <- function(labels) {
  all(is_numeral(utils::head(labels, 100), "digits"))
}

name_candidate <- function(labels, is_called_id = FALSE) {
  are_names <- are_unique_labels(labels) && !look_like_numbers(labels)
  candidate(labels, are_names, is_called_id = is_called_id)
}

row_name_candidate <- function(table) {
  labels <- own_row_names(table)
  if (has_row_numbers(table)) candidate(labels, is_doubtful = TRUE) else name_candidate(labels)
}

table_candidates <- function(table) {
  of_column <- function(index, is_called_id, may_be_id) {
    column <- decoded(table[[index]])
    if (!is.null(dim(column))) {
      NULL
    } else if (is_text(column)) {
      name_candidate(as.character(column), is_called_id)
    } else if (is.numeric(column) && all(column == round(column), na.rm = TRUE)) {
      is_shuffled_id <- may_be_id && are_unique_labels(column) && is.unsorted(column)
      candidate(as_labels(column), is_shuffled_id, index > 1 && !may_be_id, is_called_id)
    }
  }
  columns <- Map(
    of_column, seq_along(table), has_heading(names(table), "sample_id"),
    has_heading(names(table), "of_samples")
  )
  c(list(row_name_candidate(table)), columns)
}

# For each column of the matrix, its entry in `source`, with what they were matched `by`. NULL if
# they go by position.
sample_order <- function(source, features) {
  candidates <- if (!is.null(features$headings)) Filter(Negate(is.null), source$candidates)
  matches <- lapply(candidates, function(one) match_samples(one$labels, features$headings))
  is_whole <- as.logical(Map(is_one_to_one, matches, candidates))
  if (any(is_whole)) {
    order <- agreed_order(matches[is_whole], candidates[is_whole], source$arg)
    return(structure(order, by = "name"))
  }
  numbered <- orders_by_number(candidates, features$headings)
  if (length(numbered$sure) == 1) {
    return(structure(numbered$sure[[1]], by = "number"))
  }
  by_word <- order_by_word(candidates, features$headings, source$arg)
  if (!is.null(by_word)) {
    return(structure(by_word, by = "word"))
  }
  refuse_transposed(source, features)
  refuse_other_names(candidates, matches, features$headings, source$arg)
  if (source$count != length(features$stored$columns)) {
    abort(
      "length", "`", source$arg, "` has ", counted(source$count, "sample"), ", but `x` has ",
      counted(length(features$stored$columns), "column"), " of numbers",
      if (!is.null(features$headings)) paste0(": ", preview(name_holder(features))),
      ". Drop any that is not a sample."
    )
  }
  if (!is.null(numbered$doubted)) {
    warn(
      "position", "Samples were matched by position, as the names in `x` (",
      listed(features$headings, 3), ") are not those in `", source$arg, "` (",
      listed(numbered$doubted, 3), "). Check the order, or give both the same names."
    )
  }
  NULL
}

# Entries that no column has are passed over, unless the labels may have matched by chance.
is_one_to_one <- function(index, one) {
  if (!are_unique_labels(index) || length(index) == length(one$labels)) {
    return(are_unique_labels(index))
  }
  !one$is_doubtful && !any(one$labels[-index] %in% one$labels[index])
}

are_made_up <- function(headings) {
  isTRUE(all(sub("^[VX]", "", headings, useBytes = TRUE) == seq_along(headings)))
}

# read.delim() and its like change the names of columns that are not valid in R code.
match_samples <- function(labels, headings) {
  if (identical(labels, headings)) {
    return(seq_along(labels))
  }
  index <- match(headings, labels)
  if (anyNA(index)) {
    keys <- lapply(list(headings, labels), sample_keys)
    is_renumbered <- identical(keys[[1]], make.unique(keys[[2]]))
    mangled <- if (is_renumbered) seq_along(labels) else match(keys[[1]], keys[[2]])
    index <- ifelse(is.na(index), mangled, index)
  }
  index
}

sample_keys <- function(labels) {
  distinct <- unique(labels)
  sub("^X0+([0-9]+)$", "X\\1", make.names(trimws(valid_text(distinct))))[match(labels, distinct)]
}

agreed_order <- function(orders, candidates, arg) {
  is_chance <- vapply(candidates, function(one) one$is_doubtful && are_row_numbers(one$labels), NA)
  by_position <- list(seq_along(orders[[1]]))
  orders <- unique(if (all(is_chance)) c(orders, by_position) else orders[!is_chance])
  if (length(orders) > 1) {
    abort(
      "names", "The rows, row names and columns of `", arg, "` could put the samples in different ",
      "orders. Keep one column of their names, and call it \"sample\"."
    )
  }
  orders[[1]]
}

refuse_transposed <- function(source, features) {
  stored <- features$stored
  ids <- features$ids$labels
  names_rows <- function(one) isTRUE(one$is_binding) && mean(one$labels %in% ids) > 0.5
  fits_rows <- source$count == stored$rows && source$count != length(stored$columns)
  is_named_so <- stored$rows < 2 * source$count && !is.null(Find(names_rows, source$candidates))
  if (fits_rows || is_named_so) {
    abort(
      "shape", "`x` seems to be transposed: `", source$arg, "` has an entry for each of its rows. ",
      "Features must be in the rows and samples in the columns, as `t(x)` would have them."
    )
  }
}

# Going by position is safe only if nothing suggests that the names were meant to match.
refuse_other_names <- function(candidates, matches, headings, arg) {
  shared <- vapply(matches, function(index) mean(!is.na(index)), 1)
  is_made_up <- are_made_up(headings)
  is_meant <- function(one, shared) {
    (one$is_binding && !is_made_up) || (shared > 0.5 && !(one$is_doubtful && is_made_up))
  }
  meant <- which(as.logical(mapply(is_meant, candidates, shared)))
  if (length(meant) == 0) {
    return(invisible())
  }
  best <- meant[which.max(shared[meant])]
  labels <- candidates[[best]]$labels
  some <- function(start, names) {
    if (length(names) > 0) paste0(" ", start, " ", listed(names, 3), ".")
  }
  abort(
    "names", "The names of the samples do not match: `x` has ", whole(length(headings)), " and `",
    arg, "` has ", whole(length(labels)), ".",
    some("Only `x` has", headings[is.na(matches[[best]])]),
    some(paste0("Only `", arg, "` has"), setdiff(labels, labels[matches[[best]]])),
    some("Repeated:", unique(c(headings[duplicated(headings)], labels[duplicated(labels)]))),
    " Give both the same samples and no other columns of numbers.",
    " Vectors without names go by position."
  )
}

# A bare vector could be in the order of either side. Those `with_bare` hold one among several.
refuse_mixed_orders <- function(orders, with_bare) {
  is_bare <- vapply(orders, is.null, NA) | names(orders) %in% with_bare
  is_moved <- vapply(orders, is.unsorted, NA)
  if (any(is_bare) && any(is_moved)) {
    abort(
      "names", "`", names(orders)[is_moved][1], "` is in another order than the columns of `x`, ",
      "so it is unclear which of them a vector without names in `", names(orders)[is_bare][1],
      "` follows. Name its entries, or make it a column of `samples` and give that column's name."
    )
  }
}

# Something whose names are those of the samples, as messages about entries want.
name_holder <- function(features) {
  stats::setNames(features$stored$columns, features$headings)
}
