# Turns a user's sets of hypotheses into ascending positions in `values`.

is_list_of_sets <- function(x) {
  is.list(x) && !is.data.frame(x)
}

read_set <- function(set, values, arg = "set") {
  require_argument(set, arg)
  read_sets(list(set), values, arg)[[1]]
}

# `args` names each set for its error messages.
read_sets <- function(sets, values, args) {
  sets <- lapply(sets, plain_set)
  # One pass over a million names serves every set.
  wanted <- unlist(Filter(is.character, sets), use.names = FALSE)
  named <- if (length(wanted) > 0) which(names(values) %in% wanted)
  read_one <- function(set, arg) {
    if (!is_set(set)) {
      refuse_argument(set, arg, "positions, names or a logical mask", "set")
    }
    labels <- names(set)
    set <- as.vector(set)
    hint <- if (is.logical(set)) "`which()` drops the missing ones."
    refuse_entries(set, is.na(set), "set", arg, "have no missing entry", hint)
    if (is.character(set)) {
      return(positions_of_names(set, values, named, arg))
    }
    read <- if (is.logical(set)) positions_of_mask else positions_of_numbers
    positions <- read(set, length(values), arg)
    if (!is.null(labels)) {
      refuse_other_order(labels, if (is.logical(set)) seq_along(set) else abs(set), values, arg)
    }
    positions
  }
  Map(read_one, sets, args)
}

plain_set <- function(set) {
  if (is.factor(set)) as.character(set) else if (is.list(set)) set else as_plain_vector(set, "set")
}

is_set <- function(set) {
  is.null(set) || is.character(set) || is.logical(set) || is.numeric(set)
}

# A set made from a sorted copy of the table carries the right names at the wrong positions.
refuse_other_order <- function(labels, positions, values, arg) {
  differs <- which(labels != names(values)[positions] & nzchar(labels))
  first <- differs[match(TRUE, labels[differs] %in% if (length(differs) > 0) names(values))]
  if (!is.na(first)) {
    abort(
      "set", "`", arg, "` has ", quoted(labels[first]), " at position ", whole(positions[first]),
      ", where the input has ", quoted(names(values)[positions[first]]),
      ". If it comes from a table in another order, pass the names of its members."
    )
  }
}

positions_of_names <- function(set, values, named, arg) {
  known <- names(values)[named]
  hint <- if (is.null(names(values))) "The input had no names."
  refuse_entries(set, !set %in% known | !nzchar(set), "set", arg, "hold names of the input", hint)
  refuse_entries(
    set, set %in% known[duplicated(known)], "set", arg, "hold unambiguous names",
    "Several hypotheses have that name: use positions."
  )
  as.integer(named[known %in% set])
}

positions_of_mask <- function(set, size, arg) {
  if (length(set) != size) {
    abort(
      "set", "`", arg, "` is a logical mask of length ", whole(length(set)),
      ", but the input has length ", whole(size), "."
    )
  }
  which(set)
}

positions_of_numbers <- function(set, size, arg) {
  if (length(set) == 0) {
    return(integer(0))
  }
  is_bad <- set != round(set) | set == 0 | abs(set) > size
  refuse_entries(set, is_bad, "set", arg, paste("hold positions from 1 to", whole(size)))
  is_mixed <- sign(set) != sign(set[1])
  refuse_entries(set, is_mixed, "set", arg, "not mix positive and negative positions")
  if (set[1] < 0) {
    seq_len(size)[set]
  } else if (is.unsorted(set, strictly = TRUE)) {
    sort(unique(as.integer(set)))
  } else {
    as.integer(set)
  }
}
