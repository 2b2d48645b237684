# What is known of each sample: its trait, blocks, covariates and size factor.

# `data` with only the samples that have a value for everything, and with those values: the `trait`,
# lists of `block` and `covariates` columns, and any `size_factors`.
with_samples <- function(data, given, samples) {
  sheet <- if (is.null(samples)) own_sheet(data$table) else read_sheet(samples)
  given <- Filter(function(value) length(value) > 0, given)
  sources <- Map(find_source, given, names(given), list(sheet))
  labels <- unlist(lapply(sources$trait$candidates, `[[`, "labels"))
  data <- without_numeric_ids(data, sources$trait$count, labels)
  orders <- lapply(c(sources, if (!is.null(samples)) list(samples = sheet)), sample_order, data)
  refuse_mixed_orders(orders)
  in_order <- function(source, order) rows_of(source$columns, order %||% seq_len(source$count))
  values <- Map(in_order, sources, orders[names(sources)])
  kept <- complete_samples(values[names(values) != "size_factors"], data)
  values <- lapply(values, rows_of, kept)
  data$stored$columns <- data$stored$columns[kept]
  data$headings <- data$headings[kept]
  c(data, list(
    trait = values$trait[[1]], trait_name = names(values$trait), block = values$block,
    covariates = values$covariates, size_factors = values$size_factors[[1]],
    is_by_position = is.null(orders$trait)
  ))
}

rows_of <- function(columns, rows) {
  lapply(columns, `[`, rows)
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

# An argument's `columns`, their length (`count`), and `candidates` for the names of the samples.
find_source <- function(value, arg, sheet) {
  takes_several <- arg %in% c("block", "covariates")
  are_headings <- is.character(value) && is.null(dim(value)) &&
    (length(value) == 1 || (takes_several && any(value %in% names(sheet$table))))
  source <- if (are_headings) {
    refuse_unknown_headings(value, arg, sheet$table)
    columns <- lapply(stats::setNames(nm = value), function(heading) sheet$table[[heading]])
    c(list(columns = columns), sheet[c("candidates", "arg")])
  } else {
    c(given_columns(value, takes_several), arg = arg)
  }
  counts <- vapply(source$columns, NROW, 1)
  if ((length(counts) != 1 && !takes_several) || length(unique(counts)) != 1) {
    expected <- if (takes_several) "columns of one length" else "one column"
    refuse_argument(value, arg, paste0(expected, ", with an entry for each sample"), "shape")
  }
  source$columns <- lapply(source$columns, read_sample_column, arg)
  c(source, count = counts[[1]])
}

refuse_unknown_headings <- function(headings, arg, table) {
  unknown <- setdiff(headings, names(table))
  if (length(unknown) > 0) {
    known <- toString(quoted(utils::head(as.character(names(table)), 25)))
    abort(
      "column", "`", arg, "` names the column ", quoted(unknown[1]), ", but ",
      if (is.null(table)) "there is no table of samples: give one as `samples`.",
      if (!is.null(table)) paste0("the table of samples has only: ", known, ".")
    )
  }
}

given_columns <- function(value, takes_several) {
  if (is.matrix(value) && !is.object(value)) {
    columns <- lapply(seq_len(ncol(value)), function(index) value[, index])
    return(list(columns = columns, candidates = list(name_candidate(rownames(value)))))
  }
  if (is_table(value)) {
    return(list(columns = as.list(value), candidates = list(row_name_candidate(value))))
  }
  columns <- if (takes_several && is.list(value) && !is.object(value)) value else list(value)
  list(columns = columns, candidates = lapply(lapply(columns, names), name_candidate))
}

read_sample_column <- function(column, arg) {
  column <- if (inherits(column, "Rle")) as.vector(column) else column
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
  arg == "block" || !is_mostly_numbers(column) || length(unique(column)) <= length(column) / 2
}

read_groups <- function(column) {
  if (is.character(column)) {
    column <- ifelse(validEnc(column), column, encodeString(column))
  }
  groups <- if (is.factor(column)) column else factor(c(column))
  # A stray blank in a spreadsheet would make a group of its own.
  trimmed <- trimws(enc2utf8(levels(groups)))
  factor(trimmed[groups], setdiff(trimmed, c("", NA)))
}

complete_samples <- function(values, data) {
  lacks <- lapply(values, function(columns) Reduce(`|`, lapply(columns, is.na)))
  is_dropped <- Reduce(`|`, lacks)
  args <- paste0("`", names(Filter(any, lacks)), "`", collapse = " or ")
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
