# Turns a user's sets of hypotheses into ascending positions in `values`.

is_list_of_sets <- function(x) {
  is.list(x) && !is.data.frame(x)
}

read_set <- function(set, values, arg = "set") {
  require_argument(set, arg)
  read_sets(list(set), values, arg)[[1]]
}

# `args` names each set in error messages. If `is_lenient`:
# * an NA in a mask is FALSE;
# * names that are not in the input are dropped, and counted in the attribute `unknown`;
# * a name that several hypotheses share stands for them all.
read_sets <- function(sets, values, args, is_lenient = FALSE) {
  sets <- lapply(sets, plain_set)
  is_named <- vapply(sets, is.character, NA, USE.NAMES = FALSE)
  args <- rep_len(args, length(sets))
  others <- which(!is_named)
  warn_about_numeric_ids(sets[others], values, args[others])
  sets[others] <- Map(positions_of_set, sets[others], args[others], list(values), is_lenient)
  found <- positions_of_names(sets[is_named], values, args[is_named], is_lenient)
  sets[is_named] <- found$sets
  if (is_lenient) {
    attr(sets, "unknown") <- replace(integer(length(sets)), is_named, found$unknown)
  }
  sets
}

positions_of_set <- function(set, arg, values, is_lenient) {
  if (!is_set(set)) {
    refuse_argument(set, arg, "positions, names or a logical mask", "set")
  }
  labels <- names(set)
  set <- as.vector(set)
  if (!is_lenient || !is.logical(set)) {
    hint <- if (is.logical(set)) "`which()` drops the missing ones."
    refuse_entries(set, is.na(set), "set", arg, "have no missing entry", hint)
  }
  read <- if (is.logical(set)) positions_of_mask else positions_of_numbers
  positions <- read(set, length(values), arg)
  if (!is.null(labels)) {
    refuse_other_order(labels, if (is.logical(set)) seq_along(set) else abs(set), values, arg)
  }
  positions
}

plain_set <- function(set) {
  if (is.factor(set)) as.character(set) else if (is.list(set)) set else as_plain_vector(set, "set")
}

is_set <- function(set) {
  is.null(set) || is.logical(set) || is.numeric(set)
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

# One pass over a million names serves every set.
positions_of_names <- function(sets, values, args, is_lenient) {
  wanted <- as.character(unlist(sets, use.names = FALSE))
  owner <- rep(seq_along(sets), lengths(sets))
  named <- if (length(wanted) > 0) which(names(values) %in% wanted) else integer(0)
  known <- names(values)[named]
  index <- match(wanted, known, incomparables = c(NA, ""))
  refuse <- function(is_bad, expected, hint = NULL) {
    first <- owner[match(TRUE, is_bad)]
    if (!is.na(first)) {
      own <- owner == first
      refuse_entries(wanted[own], is_bad[own], "set", args[first], expected, hint)
    }
  }
  if (!is_lenient) {
    refuse(is.na(wanted), "have no missing entry")
  }
  unknown <- unique(wanted[is.na(index)])
  matched <- length(unique(known))
  if (!is_lenient || all(is.na(index))) {
    refuse(is.na(index), "hold names of the input", unknown_names_hint(values, unknown, index))
  }
  warn_about_spelling(unknown, names(values), matched, sub("[[].*", "", args[1]))
  by_set <- function(x, owner) {
    groups <- structure(owner, levels = as.character(seq_along(sets)), class = "factor")
    lapply(split(x, groups), unique)
  }
  found <- which(!is.na(index))
  members <- list(index = index[found], owner = owner[found])
  if (matched < length(known)) {
    refuse(
      !is_lenient & known[index] %in% known[duplicated(known)] & !is.na(index),
      "hold unambiguous names", "Several hypotheses have that name: use positions."
    )
    twins <- split(seq_along(known), factor(match(known, known), seq_along(known)))[members$index]
    members <- list(index = members_of(twins), owner = rep(members$owner, lengths(twins)))
  }
  ascending <- safe_order(members$index)
  list(
    sets = by_set(named[members$index[ascending]], members$owner[ascending]),
    unknown = lengths(by_set(wanted[is.na(index)], owner[is.na(index)]))
  )
}

unknown_names_hint <- function(values, unknown, index) {
  if (is.null(names(values))) {
    return("The input had no names.")
  }
  hints <- c(
    if (all(is.na(index))) {
      paste0("They have no name in common: the input's start with ", quoted(names(values)[1]), ".")
    },
    spelling_hint(unknown, names(values), matched = 0)
  )
  if (length(hints) > 0) paste(hints, collapse = " ")
}

positions_of_mask <- function(set, size, arg) {
  if (length(set) != size) {
    abort(
      "set", "`", arg, "` is a logical mask of length ", whole(length(set)),
      ", but the input has length ", whole(size), "."
    )
  }
  which(set, useNames = FALSE)
}

positions_of_numbers <- function(set, size, arg) {
  if (length(set) == 0) {
    return(integer(0))
  }
  is_bad <- set != round(set) | set == 0 | abs(set) > size
  hint <- if (max(set) > size) "If these are ids, give them as text."
  refuse_entries(set, is_bad, "set", arg, paste("hold positions from 1 to", whole(size)), hint)
  is_mixed <- sign(set) != sign(set[1])
  refuse_entries(set, is_mixed, "set", arg, "not mix positive and negative positions")
  if (set[1] < 0) {
    seq_len(size)[set]
  } else if (is.unsorted(set, strictly = TRUE)) {
    safe_sort(unique(as.integer(set)))
  } else {
    as.integer(set)
  }
}

# If the rows are named by numbers, such as Entrez ids, a set of numbers may be meant as ids. It is
# read as positions all the same.
warn_about_numeric_ids <- function(sets, values, args) {
  is_bare <- vapply(sets, function(set) is.numeric(set) && is.null(names(set)), NA)
  numbers <- unlist(sets[is_bare], use.names = FALSE)
  if (length(numbers) == 0 || is.null(names(values))) {
    return(invisible())
  }
  ids <- names(values)
  if (mean(is_numeral(spread_out(ids, 100), "digits")) < 0.5) {
    return(invisible())
  }
  places <- match(numbers, as.double(replace(ids, !is_numeral(ids, "digits"), NA)))
  if (mean(!is.na(places)) > 0.9 && any(places != numbers, na.rm = TRUE)) {
    warn(
      "numeric_ids", "`", sub("[[].*", "", args[1]), "` is read as positions, but its numbers are ",
      "also names of the input. For ids, use `as.character()`; for positions, a logical mask ",
      "avoids this warning."
    )
  }
}
