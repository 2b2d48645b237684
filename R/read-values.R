# Turns a user's column into a double vector that has names or no attributes at all. Clean input is
# not copied.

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

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

# An empty column is read from a file as logical.
is_numbers <- function(x) {
  is.numeric(x) || (is.logical(x) && all(is.na(x)))
}

as_column <- function(x, arg) {
  # Bioconductor's DataFrame works like a data frame here.
  is_table <- is.data.frame(x) || inherits(x, "DataFrame")
  if (length(dim(x)) < 2 || !(is.atomic(x) || is_table)) {
    return(x)
  }
  columns <- prod(dim(x)[-1])
  if (columns != 1) {
    abort(
      "shape", "`", arg, "` has ", whole(columns), " columns. Pick the one you want. If all hold ",
      "tests, use `c(as.matrix(", arg, "))` for one family or `apply()` for one per column."
    )
  }
  has_names <- !is.data.frame(x) || .row_names_info(x) > 0
  column <- if (is_table) as_column(x[[1]], arg) else c(x)
  stats::setNames(column, if (has_names) rownames(x))
}

# Bytes, not characters: text in a wrong encoding must reach our own error.
trim_blanks <- function(text) {
  blank <- "(?:\\s|\\xc2\\xa0)+"
  gsub(paste0("^", blank, "|", blank, "$"), "", text, perl = TRUE, useBytes = TRUE)
}

parse_numbers <- function(text, arg) {
  trimmed <- trim_blanks(text)
  trimmed[trimmed %in% c("", "NA")] <- NA
  number <- "^[-+]?((\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?|inf|infinity|nan)$"
  is_number <- grepl(number, trimmed, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
  is_bad <- !is_number & !is.na(trimmed)
  cause <- text_cause(trimmed[is_bad][1])
  refuse_entries(text, is_bad, "text", arg, "be numbers", cause)
  stats::setNames(as.double(trimmed), names(text))
}

text_cause <- function(entry) {
  looks_like <- function(pattern) grepl(pattern, entry, perl = TRUE, useBytes = TRUE)
  if (looks_like("^[-+]?[\\d.]*,\\d")) {
    "That looks like a decimal comma: read the file with `dec = \",\"` or `read.csv2()`."
  } else if (looks_like("^(<|>|\\xe2\\x89[\\xa4\\xa5])")) {
    "That is a bound, not a value: use the unrounded numbers, or the test statistics."
  } else if (looks_like("\\xe2\\x88\\x92")) {
    "That has a typographic minus sign: replace it with \"-\"."
  } else if (looks_like("\\d")) {
    "Remove anything that is not part of the number."
  } else {
    "If that marks a missing value, read the file with it among the `na.strings`."
  }
}

refuse_negative_e <- function(e) {
  refuse_entries(
    e, e < 0, "negative", "e", "not be negative", paste(
      "If these are log e-values, use `log = TRUE`.",
      "If they are test statistics, convert them with `e_from_z()` or `e_from_t()`."
    )
  )
}

read_p_values <- function(p, log = FALSE) {
  p <- read_numbers(p, "p")
  limits <- if (log) c(-Inf, 0) else c(0, 1)
  found <- extent(p)
  if (found$lowest >= limits[1] && found$highest <= limits[2]) {
    return(p)
  }
  expected <- if (log) "be natural logs of p-values, at most 0" else "lie between 0 and 1"
  # Sums of tail areas can overshoot 1 by rounding.
  is_bad <- p < limits[1] | p > limits[2] + 1e-8
  hint <- "For a column of -log10(p), use `e_from_p(-column * log(10), log_p = TRUE)`."
  refuse_entries(p, is_bad, "range", "p", expected, hint)
  pmin(p, limits[2])
}

# The size of the family: the values that are not missing, unless `n` says there are more.
read_family_size <- function(n, tested) {
  if (is.null(n)) {
    return(tested)
  }
  n <- read_count(n, "n", lowest = 0)
  if (n < tested) {
    abort(
      "range", "`n` must be at least the number of values that are not missing, ", whole(tested),
      ", but it is ", whole(n), "."
    )
  }
  n
}
