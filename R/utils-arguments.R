# Checks of single settings.

require_argument <- function(x, arg) {
  if (missing(x)) {
    abort("argument", "`", arg, "` is missing, with no default.")
  }
}

refuse_argument <- function(x, arg, expected, cause = "argument", hint = NULL) {
  abort(cause, "`", arg, "` must be ", expected, ", but it is ", describe(x), ".", hint)
}

is_one_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

read_number <- function(x, arg, expected, is_valid) {
  require_argument(x, arg)
  if (!is_one_number(x) || !is_valid(as.double(x))) {
    refuse_argument(x, arg, expected)
  }
  copied(as.double(x))
}

read_alpha <- function(alpha) {
  require_argument(alpha, "alpha")
  level <- if (is_one_number(alpha)) as.double(alpha) else -1
  if (level <= 0 || level >= 1) {
    hint <- c(
      if (level >= 1 && level < 100) paste0(" Did you mean ", format(level / 100), "?"),
      if (inherits(alpha, "closedebh_weights")) " Weights go in the argument `weights`."
    )
    refuse_argument(alpha, "alpha", "one number between 0 and 1", "alpha", hint)
  }
  copied(level)
}

read_count <- function(x, arg, lowest = 1, highest = .Machine$integer.max) {
  expected <- paste("a whole number, at least", lowest)
  count <- read_number(x, arg, expected, function(x) x >= lowest && x == floor(x))
  if (count > highest) {
    limit <- if (highest == .Machine$integer.max) "2^31 - 1" else format(highest)
    abort("too_large", "`", arg, "` is ", describe(count), "; the limit is ", limit, ".")
  }
  as_count(count)
}

# An integer where it fits, as from length().
as_count <- function(count) {
  if (count <= .Machine$integer.max) as.integer(count) else count
}

read_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    refuse_argument(x, arg, "TRUE or FALSE")
  }
  isTRUE(x)
}

# As match.arg(), with a classed error. A caller may pass on the default of an earlier release,
# which had fewer choices.
read_choice <- function(x, arg, choices) {
  if (is.character(x) && length(x) > 0 && identical(x, choices[seq_along(x)])) {
    return(choices[1])
  }
  # Text in a wrong encoding must not reach pmatch().
  is_word <- is.character(x) && length(x) == 1 && grepl("^[a-z._]+$", x, useBytes = TRUE)
  index <- if (is_word) pmatch(x, choices) else NA
  if (is.na(index)) {
    refuse_argument(x, arg, paste("one of", toString(quoted(choices))))
  }
  choices[index]
}

read_function <- function(x, arg) {
  require_argument(x, arg)
  if (!is.function(x)) {
    refuse_argument(x, arg, "a function")
  }
  x
}

read_object <- function(x, arg, class, expected) {
  require_argument(x, arg)
  if (!inherits(x, class) || !is.list(x)) {
    hint <- if (is.function(x)) {
      " Are the parentheses missing?"
    } else if (inherits(x, "closedebh_families")) {
      " It holds one result per family: pick one with `[[`, or use `lapply()`."
    }
    refuse_argument(x, arg, expected, hint = hint)
  }
  x
}

require_length <- function(x, arg, size, per) {
  if (length(x) != size) {
    abort(
      "length", "`", arg, "` must have one entry per ", per, ", which makes ", whole(size),
      ", but it has ", whole(length(x)), "."
    )
  }
}
