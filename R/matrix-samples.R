# What is known of each sample: its trait, blocks, covariates, size factor and family.

# `data` with only the samples that have a value for everything, and with:
# * `values`: for the trait, any subject and each argument `given`, a list of columns in the order
#   of the matrix. A formula's `trait` has a column for each of its variables;
# * the `table` of samples, the `sheet_rows` that go with the columns, and how they were `matched`;
# * `text_variables`: which of the trait's columns were text, which has no order of its own.
with_samples <- function(data, question, given, samples) {
  sheet <- if (is.null(samples)) own_sheet(data$table) else read_sheet(samples)
  given <- c(list(trait = question$trait), Filter(function(value) length(value) > 0, given))
  sources <- Map(find_source, given, names(given), list(sheet), list(question), list(data))
  data <- with_samples_in_columns(data, sources$trait)
  labels <- unlist(lapply(sources$trait$candidates, `[[`, "labels"))
  data <- without_numeric_ids(data, sources$trait$count, labels)
  sources$samples <- if (!is.null(samples)) sheet
  # Several arguments can come from one table, which is lined up once.
  origins <- vapply(sources, `[[`, "", "arg")
  orders <- lapply(stats::setNames(sources, origins)[unique(origins)], sample_order, data)
  refuse_mixed_orders(orders, origins[vapply(sources, function(own) isTRUE(own$has_bare), NA)])
  rows <- lapply(orders, `%||%`, seq_along(data$stored$columns))
  in_order <- function(source) rows_of(source$columns, rows[[source$arg]])
  values <- lapply(sources[names(given)], in_order)
  if (!is.null(question$model)) {
    variables <- formula_variables(question, values$trait)
    values$trait <- variables[setdiff(names(variables), question$subject)]
    values$subject <- if (length(question$subject) > 0) variables[question$subject]
  }
  data$text_variables <- vapply(values$trait, is.character, NA)
  data$values <- Map(read_sample_columns, values, names(values), !is.null(question$model))
  data$table <- sheet$table
  data$sheet_rows <- rows$samples %||% seq_along(data$stored$columns)
  is_own <- is.null(samples) && origins[["trait"]] == "samples"
  data$matched <- if (is_own) "own" else attr(orders[[origins[["trait"]]]], "by") %||% "position"
  with_columns(data, complete_samples(data, !is.null(question$model)))
}

with_columns <- function(data, kept) {
  if (length(kept) < length(data$stored$columns)) {
    data$stored$columns <- data$stored$columns[kept]
    data$stored$offsets <- data$stored$offsets[, kept, drop = FALSE]
    data$values <- lapply(data$values, rows_of, kept)
    data$survey <- rows_of(data$survey, kept)
    data[c("headings", "sheet_rows")] <- rows_of(data[c("headings", "sheet_rows")], kept)
  }
  data
}

# A container's table is in the order of its columns, unless its row names say otherwise.
own_sheet <- function(table) {
  if (!is.null(table)) {
    candidates <- list(candidate(row_name_candidate(table)$labels, is_doubtful = TRUE))
    list(table = table, candidates = candidates, arg = "samples", count = nrow(table))
  }
}

read_sheet <- function(samples) {
  if (is.matrix(samples) || inherits(samples, "AnnotatedDataFrame")) {
    samples <- if (is.matrix(samples)) as.data.frame(samples) else Biobase::pData(samples)
  }
  if (!is_table(samples)) {
    refuse_argument(samples, "samples", "a data frame with a row for each sample", "type")
  }
  list(
    table = samples, candidates = table_candidates(samples), arg = "samples", count = nrow(samples)
  )
}

# An argument's `columns`, their length (`count`), `candidates` for the names of the samples, and
# the `arg` that they come from.
find_source <- function(value, arg, sheet, question, data) {
  is_formula <- arg == "trait" && !is.null(question$model)
  takes_several <- is_formula || arg %in% c("block", "covariates", "by")
  source <- if (is_formula) {
    columns <- lapply(formula_columns(question, sheet$table, length(data$stored$columns)), decoded)
    own <- if (is.null(sheet)) given_columns(columns, arg, TRUE)[c("candidates", "has_bare")]
    c(list(columns = columns), sheet[c("candidates", "arg")] %||% c(own, arg = arg))
  } else if (are_headings(value, if (takes_several) names(sheet$table))) {
    columns <- named_columns(value, paste0("`", arg, "`"), sheet$table)
    c(list(columns = flattened(columns)), sheet[c("candidates", "arg")])
  } else {
    c(given_columns(value, arg, takes_several), arg = arg)
  }
  counts <- vapply(source$columns, NROW, 1)
  if ((length(counts) != 1 && !takes_several) || length(unique(counts)) != 1) {
    expected <- if (takes_several) "columns of one length" else "one column"
    refuse_argument(value, arg, paste0(expected, ", with an entry for each sample"), "shape")
  }
  c(source, count = counts[[1]])
}

are_headings <- function(value, known) {
  is.character(value) && is.null(dim(value)) && (length(value) == 1 || any(value %in% known))
}

named_columns <- function(headings, user, table) {
  unknown <- setdiff(headings, names(table))
  if (length(unknown) > 0) {
    abort(
      "column", capitalised(user), " names the column ", quoted(unknown[1]), ", but ",
      if (is.null(table)) "there is no table of samples: give one as `samples`.",
      if (!is.null(table)) paste0("the table of samples has only: ", listed(names(table)), ".")
    )
  }
  lapply(stats::setNames(nm = headings), function(heading) table[[heading]])
}

given_columns <- function(value, arg, takes_several) {
  value <- decoded(value)
  if (is_table(value) || is.matrix(value)) {
    columns <- flattened(if (is_table(value)) as.list(value) else list(value))
    return(list(columns = columns, candidates = list(row_name_candidate(value))))
  }
  columns <- if (takes_several && is.list(value) && !is.object(value)) value else list(value)
  if (any(vapply(columns, typeof, "") %in% c("closure", "builtin", "language", "environment"))) {
    refuse_argument(value, arg, "groups or numbers, or the name of such a column", "type")
  }
  labels <- lapply(columns, function(own) if (is.matrix(own)) rownames(own) else names(own))
  list(
    columns = lapply(columns, decoded), candidates = lapply(labels, name_candidate),
    has_bare = any(lengths(labels) == 0)
  )
}

# Only a formula's variables, such as a spline, stay matrices.
read_sample_columns <- function(columns, arg, has_formula) {
  if (arg != "trait" || !has_formula) {
    return(lapply(flattened(columns), read_sample_column, arg))
  }
  Map(function(variable, label) {
    parts <- lapply(flattened(list(variable)), read_sample_column, quoted(label, quote = ""))
    if (length(parts) == 1) parts[[1]] else unname(do.call(cbind, parts))
  }, columns, names(columns))
}

read_sample_column <- function(column, arg) {
  if (are_groups(column, arg)) {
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
are_groups <- function(column, arg) {
  if (!is.character(column)) {
    return(is.factor(column) || is.logical(column))
  }
  arg %in% c("block", "subject", "by") || !is_mostly_numbers(column) ||
    length(unique(column)) <= length(column) / 2
}

read_groups <- function(column) {
  if (is.character(column) && !all(validEnc(column))) {
    column <- ifelse(validEnc(column), column, encodeString(column))
  }
  groups <- if (is.factor(column)) column else factor(c(column))
  # A stray blank in a spreadsheet would make a group of its own, or change which comes first.
  trimmed <- trimws(enc2utf8(levels(groups)))
  kept <- setdiff(trimmed, c("", NA))
  factor(trimmed[groups], if (is.character(column)) kept[order(kept)] else kept)
}

complete_samples <- function(data, has_formula) {
  values <- data$values[names(data$values) != "size_factors"]
  if (has_formula) {
    own <- names(values) %in% c("trait", "subject")
    values <- c(lapply(c(values$trait, values$subject), list), values[!own])
  }
  lacks <- lapply(values, function(columns) !do.call(stats::complete.cases, unname(columns)))
  is_dropped <- Reduce(`|`, lacks)
  args <- paste(quoted(as.character(names(Filter(any, lacks))), "`"), collapse = " or ")
  if (all(is_dropped)) {
    abort("design", "Every sample has a missing value in ", args, ".")
  }
  if (any(is_dropped)) {
    inform(
      "dropped", counted(sum(is_dropped), "sample was", "samples were"), " dropped for a missing ",
      "value in ", args, ": ", preview(name_holder(data)[is_dropped]), "."
    )
  }
  which(!is_dropped)
}
