# The forms of `contrast`, read without the table of samples. Text is parsed, and never evaluated.

contrast_keywords <- c("pairs", "reference", "rest")

new_written_contrasts <- function(
    # For each, under its name: the `weights` of some names, and for a triple its `column`.
    each = list(),
    # Or the word that stands for several. Whether the result is a list of families.
    keyword = NULL, are_families = TRUE) {
  as.list(environment())
}

# `columns` are the names that a triple could start with.
read_contrasts <- function(contrast, columns) {
  if (is.null(contrast)) {
    return(NULL)
  }
  if (is_one_text(contrast) && contrast %in% contrast_keywords) {
    return(new_written_contrasts(keyword = unname(contrast)))
  }
  is_single <- is_triple(contrast, columns) || (is.numeric(contrast) && !is.matrix(contrast)) ||
    (is_one_text(contrast) && is.null(names(contrast)))
  items <- if (is_single) list(contrast) else contrast_items(contrast)
  each <- lapply(items, read_one_contrast, columns)
  labels <- names_or_blanks(items)
  names(each) <- ifelse(is.na(labels) | !nzchar(labels), vapply(each, `[[`, "", "text"), labels)
  if (anyDuplicated(names(each)) > 0) {
    refuse_contrast(names(each)[duplicated(names(each))][1], "it is there twice.")
  }
  new_written_contrasts(each, are_families = !is_single)
}

is_one_text <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

# "pre-op" is both a level and a difference, so a known column decides.
is_triple <- function(x, columns) {
  is.character(x) && length(x) == 3 &&
    (x[1] %in% columns || !grepl("-", x[1], fixed = TRUE, useBytes = TRUE))
}

contrast_items <- function(contrast) {
  if (is.matrix(contrast) && is.numeric(contrast)) {
    column <- function(at) stats::setNames(contrast[, at], rownames(contrast))
    contrast <- lapply(stats::setNames(seq_len(ncol(contrast)), colnames(contrast)), column)
  }
  if (length(contrast) == 0 || !(is.character(contrast) || is.list(contrast))) {
    refuse_contrast_form(contrast)
  }
  as.list(contrast)
}

refuse_contrast_form <- function(contrast) {
  expected <- paste(
    "text such as \"treated - control\"; a column and two of its levels, as in",
    "c(\"group\", \"treated\", \"control\"); several of those; a matrix with the levels as row",
    "names; or one of", toString(quoted(contrast_keywords))
  )
  refuse_argument(contrast, "contrast", expected)
}

refuse_contrast <- function(text, ...) {
  abort("argument", "The `contrast` ", quoted(text), " cannot be used: ", ...)
}

read_one_contrast <- function(item, columns) {
  if (is_triple(item, columns)) {
    return(read_triple(item))
  }
  are_weights <- is.numeric(item) && all(is.finite(item)) && are_unique_labels(names(item))
  if (!are_weights && !is_one_text(item)) {
    refuse_contrast_form(item)
  }
  weights <- if (are_weights) c(item) else parsed_weights(item)
  weights <- weights[abs(weights) > 1e-12 * max(abs(weights))]
  text <- if (are_weights) contrast_text(weights) else unname(item)
  if (length(weights) == 0 || abs(sum(weights)) > 1e-9 * sum(abs(weights))) {
    refuse_contrast(
      text, "its weights must sum to 0, and not all be 0, but their sum is ", format(sum(weights)),
      ". Name both sides, as in \"treated - control\" or \"A - (B + C) / 2\". Put a name that ",
      "has a sign in backticks: \"`post-op` - control\"."
    )
  }
  list(weights = weights, text = text)
}

read_triple <- function(triple) {
  levels <- read_groups(unname(triple[3:2]))
  if (nlevels(levels) != 2 || !isTRUE(nzchar(triple[1], keepNA = TRUE))) {
    refuse_contrast_form(triple)
  }
  weights <- stats::setNames(c(-1, 1), levels)
  list(weights = weights, column = triple[[1]], text = contrast_text(weights))
}

contrast_text <- function(weights) {
  weights <- weights[order(weights < 0)]
  factors <- ifelse(abs(weights) == 1, "", paste(signif(abs(weights), 3), "* "))
  signs <- ifelse(weights < 0, " - ", ifelse(seq_along(weights) > 1, " + ", ""))
  paste0(signs, factors, names(weights), collapse = "")
}

parsed_weights <- function(text) {
  weights <- tryCatch(suppressWarnings(weights_of(str2lang(text))), error = function(error) NULL)
  if (is.null(names(weights)) || !all(is.finite(weights))) {
    refuse_contrast(
      text, "it can only add and subtract levels, and multiply or divide them by numbers. Put a ",
      "name that starts with a digit, or has a blank or a sign, in backticks: \"`day 2` - `0`\"."
    )
  }
  weights
}

# Levels have names, and a plain number has none. NULL for code that is not linear in the levels.
weights_of <- function(code) {
  if (is.name(code)) {
    return(stats::setNames(1, as.character(code)))
  }
  if (!is.call(code)) {
    return(if (is.numeric(code)) code)
  }
  parts <- lapply(as.list(code)[-1], weights_of)
  kinds <- vapply(parts, function(part) if (is.null(names(part))) "number" else "levels", "")
  if (any(lengths(parts) == 0)) {
    return(NULL)
  }
  switch(paste(c(deparse1(code[[1]]), kinds), collapse = " "),
    `( number` = , `( levels` = , `+ number` = , `+ levels` = parts[[1]],
    `- number` = , `- levels` = -parts[[1]],
    `+ number number` = parts[[1]] + parts[[2]],
    `- number number` = parts[[1]] - parts[[2]],
    `+ levels levels` = summed_by_name(c(parts[[1]], parts[[2]])),
    `- levels levels` = summed_by_name(c(parts[[1]], -parts[[2]])),
    `* number number` = , `* number levels` = , `* levels number` = parts[[1]] * parts[[2]],
    `/ number number` = , `/ levels number` = parts[[1]] / parts[[2]]
  )
}

summed_by_name <- function(weights) {
  vapply(split(weights, factor(names(weights), unique(names(weights)))), sum, 1)
}
