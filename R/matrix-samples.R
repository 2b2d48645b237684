# The second stage: one table of all that the call says of each sample, in the order of the matrix.

new_samples <- function(
    # A row for each sample that has a value for everything, and its column among the features'.
    table, columns,
    # The design, and the columns of `table` that were given as `by` and `size_factors`.
    formula, by, size_factors,
    # The user's own table, the samples' rows in it, and what the two were matched by.
    sheet, sheet_rows, matched,
    # Any formula as it was written, and the units of any dates and times, under their labels.
    written, time_units) {
  as.list(environment())
}

read_samples <- function(trait, sources, sheet, features) {
  all <- c(sources, if (isFALSE(sheet$is_own)) list(sheet))
  # Several arguments can come from one table, which is lined up once.
  origins <- vapply(all, `[[`, "", "arg")
  orders <- lapply(stats::setNames(all, origins)[unique(origins)], sample_order, features)
  refuse_mixed_orders(orders, origins[vapply(all, function(own) isTRUE(own$has_bare), NA)])
  rows_in <- function(origin) orders[[origin]] %||% seq_along(features$stored$columns)
  values <- lapply(sources, function(source) rows_of(source$columns, rows_in(source$arg)))
  variables <- read_variables(trait, values)
  kept <- complete_samples(variables, features)
  keys_for <- function(arg) names(variables$columns)[variables$args == arg]
  own <- keys_for("trait")
  code <- stats::setNames(as.list(trait$code), own[seq_along(trait$code)])
  formula <- new_formula(
    lapply(trait$terms, function(term) own[term]), keys_for("block"), keys_for("covariates"),
    own[trait$subject], variables$labels, code, variables$unordered
  )
  is_own <- isTRUE(sheet$is_own) && origins[[1]] == "samples"
  new_samples(
    table_of_rows(variables$columns, kept), kept, formula, keys_for("by"), keys_for("size_factors"),
    sheet$table, rows_in("samples")[kept],
    if (is_own) "own" else attr(orders[[origins[[1]]]], "by") %||% "position",
    written = if (!is.null(trait$model)) deparse1(trait$given), time_units = variables$time_units
  )
}

# The `columns` of all arguments, under names that suit a formula. Each has the one of the `args`
# that it is from, its user's `labels`, and what messages call it (`mentions`).
read_variables <- function(trait, values) {
  if (!is.null(trait$model)) {
    values$trait <- formula_variables(trait, values$trait)
  }
  values[-1] <- lapply(values[-1], flattened)
  args <- rep(names(values), lengths(values))
  given <- do.call(c, unname(values))
  labels <- names_or_blanks(given)
  mentions <- replace(args, seq_along(trait$code), labels[seq_along(trait$code)])
  are_labels <- args %in% c("block", "by") | seq_along(args) %in% trait$subject
  columns <- Map(read_variable, given, quoted(mentions, quote = ""), are_labels)
  names(columns) <- names(labels) <- paste0(args, sequence(lengths(values)))
  is_unordered <- vapply(given, is.character, NA) & vapply(columns, is.factor, NA)
  is_unused <- args == "trait" & !seq_along(args) %in% c(unlist(trait$terms), trait$subject)
  list(
    columns = columns, args = args, labels = labels, unordered = names(columns)[is_unordered],
    mentions = replace(mentions, is_unused | args == "size_factors", NA),
    time_units = stats::setNames(vapply(given, time_unit, ""), labels)
  )
}

time_unit <- function(variable) {
  switch(class(variable)[1],
    Date = "day", POSIXct = "second", difftime = sub("s$", "", units(variable)), NA_character_
  )
}

# A formula's variable, such as a spline, can have several columns.
read_variable <- function(variable, arg, are_labels) {
  parts <- lapply(flattened(list(variable)), read_sample_column, arg, are_labels)
  if (length(parts) == 1) parts[[1]] else unname(do.call(cbind, parts))
}

read_sample_column <- function(column, arg, are_labels) {
  if (are_groups(column, are_labels)) {
    return(read_groups(column))
  }
  column <- if (inherits(column, c("Date", "POSIXct", "difftime"))) as.double(column) else column
  if (!(is.numeric(column) || is.character(column)) || NCOL(column) != 1) {
    refuse_argument(column, arg, "groups or numbers, or the name of such a column", "type")
  }
  column <- unname(read_numbers(column, arg))
  refuse_entries(column, is.infinite(column), "range", arg, "be finite")
  column
}

# Many different numbers are no groups, even if one word among them, such as "n/a", made them text.
are_groups <- function(column, are_labels) {
  if (!is.character(column)) {
    return(is.factor(column) || is.logical(column))
  }
  are_labels || !is_mostly_numbers(column) || length(unique(column)) <= length(column) / 2
}

read_groups <- function(column) {
  if (is.character(column) && !all(validEnc(column))) {
    column <- valid_text(column)
  }
  groups <- if (is.factor(column)) column else factor(c(column))
  # A stray blank in a spreadsheet would make a group of its own, or change which comes first.
  trimmed <- trimws(enc2utf8(levels(groups)))
  kept <- setdiff(trimmed, c("", NA))
  factor(trimmed[groups], if (is.character(column)) kept[alphabetical_order(kept)] else kept)
}

# The same in every locale, as the first level gives an effect its sign: "ko" comes before "WT".
alphabetical_order <- function(text) {
  keys <- list(chartr("A-Z", "a-z", text), chartr("A-Za-z", "a-zA-Z", text))
  order(keys[[1]], keys[[2]], method = "radix")
}

complete_samples <- function(variables, features) {
  is_needed <- !is.na(variables$mentions)
  lacks <- lapply(variables$columns[is_needed], Negate(stats::complete.cases))
  is_dropped <- Reduce(`|`, lacks)
  args <- unique(variables$mentions[is_needed][vapply(lacks, any, NA)])
  args <- paste(quoted(args, "`"), collapse = " or ")
  if (all(is_dropped)) {
    abort("design", "Every sample has a missing value in ", args, ".")
  }
  if (any(is_dropped)) {
    inform(
      "dropped", counted(sum(is_dropped), "sample was", "samples were"), " dropped for a missing ",
      "value in ", args, ": ", preview(name_holder(features)[is_dropped]), "."
    )
  }
  which(!is_dropped)
}
