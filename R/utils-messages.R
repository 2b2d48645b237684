# Messages are pasted together, never used as formats, so users' text stays text.

abort <- function(cause, ...) {
  classes <- c(paste0("closedebh_error_", cause), "closedebh_error")
  stop(errorCondition(paste0(...), class = classes))
}

warn <- function(cause, ...) {
  classes <- c(paste0("closedebh_warning_", cause), "closedebh_warning")
  warning(warningCondition(paste0(...), class = classes))
}

# R's own error for a failed allocation has no class.
is_out_of_memory <- function(error) {
  grepl("allocate", conditionMessage(error))
}

# Errors about one entry of a vector: the first for which `is_bad` holds.
refuse_entries <- function(x, is_bad, cause, arg, expected, hint = NULL) {
  first <- match(TRUE, is_bad)
  if (!is.na(first)) {
    abort(
      cause, "`", arg, "` must ", expected, ", but ", entry_label(x, first), " is ",
      describe(x[[first]]), ".", if (!is.null(hint)) " ", hint
    )
  }
}

entry_label <- function(x, position) {
  name <- names(x)[position]
  is_named <- length(name) == 1 && !is.na(name) && nzchar(name)
  paste0("entry ", whole(position), if (is_named) paste0(" (", quoted(name), ")"))
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (!is.atomic(x) || length(x) != 1 || is.object(x)) {
    paste0("of class ", quoted(class(x)[1]), " and length ", whole(length(unclass_quietly(x))))
  } else if (is.character(x)) {
    quoted(x)
  } else {
    format(x[[1]], digits = 15)
  }
}

# A broken length() method must not turn one error into another.
unclass_quietly <- function(x) {
  if (is.atomic(x) || is.list(x)) unclass(x) else NA
}

# Paths differ at their ends, so long text is cut in the middle.
quoted <- function(text, quote = "\"") {
  text <- encodeString(unname(text), quote = quote)
  size <- nchar(text)
  ifelse(size > 60, paste0(substr(text, 1, 28), "...", substring(text, size - 28)), text)
}

whole <- function(count) {
  format(count, scientific = FALSE, trim = TRUE)
}

counted <- function(count, one, many = paste0(one, "s")) {
  paste(whole(count), if (count == 1) one else many)
}

inform <- function(cause, ...) {
  classes <- c(paste0("closedebh_message_", cause), "closedebh_message", "message", "condition")
  message(structure(list(message = paste0(..., "\n"), call = NULL), class = classes))
}

percent <- function(share) {
  paste0(format(100 * share), "%")
}

paragraphs <- function(text) {
  strwrap(text, width = getOption("width"), exdent = 2)
}

# "eBH" keeps its spelling.
capitalised <- function(title) {
  sub("^([^e])", "\\U\\1", title, perl = TRUE)
}

previewed <- 6

# By name where they have one, else by position.
member_labels <- function(set) {
  labels <- whole(unname(set))
  has_name <- !is.na(names(set)) & nzchar(names(set))
  replace(labels, has_name, quoted(as.character(names(set)[has_name]), quote = ""))
}

preview <- function(set) {
  rest <- length(set) - previewed
  toString(
    c(member_labels(utils::head(set, previewed)), if (rest > 0) paste("and", whole(rest), "more"))
  )
}

# Lines of aligned `columns` under their names. Those at the places `left` are text.
text_table <- function(columns, left = 1) {
  sides <- ifelse(seq_along(columns) %in% left, "left", "right")
  aligned <- function(heading, cells, side) format(c(heading, trimws(cells)), justify = side)
  cells <- Map(aligned, quoted(names(columns), quote = ""), columns, sides)
  trimws(do.call(paste, c("", unname(cells), sep = "  ")), "right")
}

listed <- function(labels, most = 25) {
  shown <- quoted(as.character(utils::head(labels, most)))
  rest <- length(labels) - length(shown)
  if (length(shown) == 0) "none" else toString(c(shown, if (rest > 0) paste("and", rest, "more")))
}
