# Turns a user's column into a double vector that has names or no attributes at all.

# Clean input is not copied, so anything that keeps the values must call `owned()`.
read_numbers <- function(x, arg) {
  require_argument(x, arg)
  x <- as_column(x, arg)
  if (length(x) > .Machine$integer.max) {
    abort("too_large", "`", arg, "` has ", whole(length(x)), " entries; the limit is 2^31 - 1.")
  }
  if (is_text(x)) {
    return(parse_numbers(stats::setNames(as.character(x), names(x)), arg))
  }
  if (!is_numbers(x)) {
    abort(
      "type", "`", arg, "` must be numbers, but it is ", describe(x), ".",
      if (is.null(x)) " Is the column name right?"
    )
  }
  is_clean <- is.double(x) && all(names(attributes(x)) == "names")
  if (is_clean) x else stats::setNames(as.double(x), names(x))
}

# An empty column is read from a file as logical.
is_numbers <- function(x) {
  is.numeric(x) || (is.logical(x) && all(is.na(x)))
}

as_column <- function(x, arg) {
  if (!has_columns(x)) {
    return(as_plain_vector(x, arg))
  }
  require_one_column(x, arg)
  column <- if (is_table(x)) x[[1]] else if (isS4(x)) as.vector(x) else c(x)
  column <- as_column(column, arg)
  if (is.atomic(column) && !is.null(column)) {
    names(column) <- own_row_names(x)
  }
  column
}

has_columns <- function(x) {
  length(dim(x)) >= 2 && (is.atomic(x) || is_table(x) || inherits(x, "Matrix"))
}

require_one_column <- function(x, arg) {
  columns <- prod(dim(x)[-1])
  if (columns != 1) {
    abort(
      "shape", "`", arg, "` has ", whole(columns), " columns. Pick the one you want. If every ",
      "entry is its own test, use `c(as.matrix(", arg, "))` for one family or `apply()` for one ",
      "per column. A symmetric matrix holds each test twice and none on its diagonal: use `",
      arg, "[upper.tri(", arg, ")]`."
    )
  }
}

# Unwraps the containers that hold a vector. Anything else is left for the caller to refuse.
as_plain_vector <- function(x, arg) {
  if (inherits(x, "Rle")) {
    as.vector(x)
  } else if (is_list_of_numbers(x)) {
    stats::setNames(as.double(unlist(x, use.names = FALSE)), names(x))
  } else if (is.object(x) && (is.numeric(x) || is.character(x))) {
    without_class(x, arg)
  } else {
    x
  }
}

is_list_of_numbers <- function(x) {
  is_one <- function(entry) length(entry) == 1 && !is.object(entry) && is_numbers(entry)
  is.list(x) && all(oldClass(x) == "AsIs") && all(vapply(x, is_one, NA))
}

# Converts by the class's own methods, since only they know which values are missing, and which
# numbers the stored bits stand for (as in integer64).
without_class <- function(x, arg) {
  if (inherits(x, "integer64") && !is_installed("bit64")) {
    abort("type", "`", arg, "` is of class \"integer64\", which needs the package bit64.")
  }
  plain <- if (is.character(x)) as.character(x) else as.double(x)
  plain[is.na(x)] <- NA
  stats::setNames(plain, names(x))
}

# With fewer values than this, real e-values can look like anything.
enough_to_judge_scale <- 100

# A column without the wrapping that hides its levels, or its numbers, from R's own functions.
decoded <- function(column) {
  if (inherits(column, "Rle")) {
    column <- S4Vectors::decode(column)
  }
  if (inherits(column, "AsIs")) {
    oldClass(column) <- setdiff(oldClass(column), "AsIs")
  }
  if (inherits(column, "integer64")) {
    # Ids can be too long for doubles, and are then kept apart as text.
    numbers <- suppressWarnings(without_class(column, "column"))
    is_exact <- all(abs(numbers) < 2^53, na.rm = TRUE)
    column <- if (is_exact) numbers else stats::setNames(as.character(column), names(column))
  }
  column
}

# A list of decoded columns, with one for each column of any matrix or table among them.
flattened <- function(columns) {
  parts <- Map(function(column, heading) {
    column <- decoded(column)
    # The columns of a survival time are no variables of their own.
    if (!is_table(column) && (!is.matrix(column) || inherits(column, "Surv"))) {
      return(stats::setNames(list(column), heading))
    }
    places <- seq_len(ncol(column))
    inner <- if (is_table(column)) as.list(column) else lapply(places, function(at) column[, at])
    own <- if (length(places) == 1) heading else colnames(column) %||% paste0(heading, ".", places)
    flattened(stats::setNames(inner, own))
  }, columns, names_or_blanks(columns))
  do.call(c, c(list(list()), unname(parts)))
}
