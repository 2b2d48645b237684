# Lining up a second column (scores, degrees of freedom) with the first, by name where both have
# names.

# For each of `values`, its position in `x` or NA. NULL if they go by position: the names are the
# same, or one side has none. `is_numbered` says that either side's names may be row numbers.
match_by_name <- function(values, x, arg, is_numbered) {
  wanted <- names(values)
  given <- names(x)
  if (is.null(wanted) || is.null(given) || identical(wanted, given)) {
    return(NULL)
  }
  index <- match_names(wanted, given)
  refuse_twins(given, index, arg)
  if ((is_numbered || are_row_numbers(given)) && any(index != seq_along(index), na.rm = TRUE)) {
    warn(
      "row_numbers", "`", arg, "` was matched by row names that are whole numbers. These may be ",
      "old row numbers, which sorting or filtering a data frame leaves behind. If the rows are ",
      "already in the same order, pass plain columns (`table$column`). If the numbers are ids, ",
      "make them text that is not just a number, such as `paste0(\"id\", id)`, on both sides."
    )
  }
  index
}

# Refuses a name that is wanted and occurs twice in `given`. Matching finds only its first place, so
# such a name is among both the used and the unused entries.
refuse_twins <- function(given, index, arg) {
  uses <- tabulate(index, length(given))
  twins <- if (min(uses, 1) == 0) intersect(given[uses == 0], given[uses > 0])
  if (length(twins) > 0) {
    abort(
      "names", "Several entries of `", arg, "` have the name ", quoted(twins[1]),
      ". Make the names unique, or use `unname()` to match by position."
    )
  }
}

# As match(wanted, given, incomparables = c(NA, "")), in a third of the time on a million names.
match_names <- function(wanted, given) {
  index <- from_call(.Call(wrap__match_addresses, wanted, given, usual_threads()))
  if (anyNA(index)) {
    # Only text beyond ASCII can be equal in another encoding.
    unmatched <- which(is.na(index))
    foreign <- unmatched[grepl("[\\x80-\\xff]", wanted[unmatched], perl = TRUE, useBytes = TRUE)]
    index[foreign] <- if (length(foreign) > 0) match(wanted[foreign], given) else integer(0)
  }
  if (anyNA(wanted) || !all(nzchar(wanted))) {
    index[is.na(wanted) | !nzchar(wanted)] <- NA
  }
  index
}

# Text in two encodings counts as different, which is harmless in a choice of names.
has_repeats <- function(x) {
  if (is.character(x)) {
    from_call(.Call(wrap__repeats_address, x, usual_threads()))
  } else {
    anyDuplicated(x) > 0
  }
}

warn_about_spelling <- function(unknown, known, matched, arg) {
  hint <- spelling_hint(unknown, known, matched)
  if (!is.null(hint)) {
    warn("spelling", "Only ", counted(matched, "name"), " of `", arg, "` matched. ", hint)
  }
}

# A hint if many `unknown` names would be `known` but for their case or a version suffix: over twice
# as many as the number that `matched`. Otherwise NULL.
spelling_hint <- function(unknown, known, matched) {
  if (length(unknown) <= 2 * matched) {
    return(NULL)
  }
  loose <- function(names) {
    names <- sub("[.][0-9]+$", "", names, perl = TRUE, useBytes = TRUE)
    gsub("([a-z]+)", "\\U\\1", names, perl = TRUE, useBytes = TRUE)
  }
  index <- match(loose(unknown), loose(known), incomparables = c(NA, ""))
  first <- match(TRUE, !is.na(index))
  if (sum(!is.na(index)) > 2 * matched) {
    paste0(
      whole(sum(!is.na(index))), " more would match but for their case or a version suffix, as ",
      quoted(unknown[first]), " would ", quoted(known[index[first]]), ". Spell both alike, or map ",
      "orthologues if they are from two species."
    )
  }
}

# Whether `labels` are row numbers as text, as as.matrix() leaves them. The first few labels settle
# that for most input.
are_row_numbers <- function(labels) {
  fit <- function(some) {
    all(is_numeral(some, "digits") & !startsWith(some, "0")) &&
      all(as.double(some) <= length(labels))
  }
  fit(utils::head(labels, 20)) && fit(labels)
}
