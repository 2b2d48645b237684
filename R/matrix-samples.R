# Lines up what is known of each sample with the columns of the matrix.

# `data` with only the samples that have a value for everything, and with those values: the `trait`,
# lists of `block` and `covariates` columns, and any `size_factors`.
with_samples <- function(data, given, samples) {
  table <- if (is.null(samples)) data$table else read_sample_table(samples)
  sources <- Map(find_source, given, names(given), list(table), list(!is.null(samples)))
  sources <- Filter(Negate(is.null), sources)
  trait <- sources$trait
  data <- without_numeric_ids(data, trait$count, unlist(trait$names, use.names = FALSE))
  orders <- lapply(sources, sample_order, data)
  if (!is.null(samples)) {
    orders$samples <- sample_order(table_source(table, "samples"), data)
  }
  refuse_mixed_orders(orders)
  in_order <- function(source, order) if (is.null(order)) source$columns else rows_of(source$columns, order)
  values <- Map(in_order, sources, orders[names(sources)])
  kept <- complete_samples(values[names(values) != "size_factors"], data)
  values <- lapply(values, rows_of, kept)
  data$stored$columns <- data$stored$columns[kept]
  data$headings <- data$headings[kept]
  c(data, list(
    trait = values$trait[[1]], trait_name = names(values$trait), block = values$block,
    covariates = values$covariates, size_factors = values$size_factors[[1]]
  ))
}

rows_of <- function(columns, rows) {
  lapply(columns, `[`, rows)
}

read_sample_table <- function(samples) {
  if (is.matrix(samples) || inherits(samples, "AnnotatedDataFrame")) {
    samples <- if (is.matrix(samples)) as.data.frame(samples) else Biobase::pData(samples)
  }
  if (!is_table(samples)) {
    refuse_argument(samples, "samples", "a data frame with a row for each sample", "type")
  }
  samples
}

# An argument's `columns`, their length (`count`), and any `names` that they give the samples.
find_source <- function(value, arg, table, is_table_apart) {
  if (is.null(value)) {
    return(NULL)
  }
  takes_several <- arg %in% c("block", "covariates")
  are_headings <- is.character(value) && is.null(dim(value)) &&
    (length(value) == 1 || (takes_several && !is.null(table) && any(value %in% names(table))))
  source <- if (are_headings) {
    refuse_unknown_headings(value, arg, table)
    named <- if (is_table_apart) table_source(table, "samples")
    columns <- lapply(stats::setNames(nm = value), function(heading) table[[heading]])
    c(list(columns = columns, arg = named$arg %||% arg), named[c("names", "numbers")])
  } else {
    given_source(value, arg)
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

given_source <- function(value, arg) {
  if (is.matrix(value) && !is.object(value)) {
    value <- data.frame(value, check.names = FALSE)
  }
  if (is_table(value)) {
    return(c(list(columns = as.list(value), arg = arg), names_in(list(row_labels(value)))))
  }
  if (is.list(value) && !is.object(value) && arg %in% c("block", "covariates")) {
    return(c(list(columns = value, arg = arg), names_in(lapply(value, names))))
  }
  c(list(columns = list(value), arg = arg), names_in(list(names(value))))
}

row_labels <- function(table) {
  if (!is.data.frame(table) || .row_names_info(table) > 0) rownames(table)
}

# Any column with a different entry in every row may name the samples.
table_source <- function(table, arg) {
  columns <- lapply(seq_along(table), function(index) table[[index]])
  may_be_ids <- seq_along(table) == 1 | grepl("sample|id$", names(table), ignore.case = TRUE)
  is_whole <- function(column) is.numeric(column) && isTRUE(all(column == round(column)))
  numbers <- lapply(Filter(is_whole, columns[may_be_ids]), whole)
  found <- names_in(c(list(row_labels(table)), Filter(is_text, columns)))
  found$numbers <- c(found$numbers, Filter(are_distinct, numbers))
  c(found, arg = arg, count = nrow(table))
}

# `names` must match the matrix's. `numbers` may be no more than row numbers, so they only can.
names_in <- function(candidates) {
  candidates <- Filter(are_distinct, lapply(candidates, as.character))
  are_numbers <- vapply(candidates, function(x) all(grepl("^[0-9]+$", x, useBytes = TRUE)), NA)
  # The row numbers that sorting leaves behind say nothing of the matrix.
  numbers <- Filter(Negate(are_row_numbers), candidates[are_numbers])
  list(names = candidates[!are_numbers], numbers = numbers)
}

are_distinct <- function(labels) {
  length(labels) > 0 && !anyNA(labels) && !anyDuplicated(labels)
}

read_sample_column <- function(column, arg) {
  column <- if (inherits(column, "Rle")) as.vector(column) else column
  if (!is_text(column) && !is.logical(column)) {
    is_date <- inherits(column, c("Date", "POSIXct", "difftime"))
    column <- if (is_date) as.double(column) else column
    if (!is.numeric(column) || NCOL(column) != 1) {
      refuse_argument(column, arg, "groups or numbers, or the name of such a column", "type")
    }
    column <- unname(read_numbers(column, arg))
    refuse_entries(column, is.infinite(column), "range", arg, "be finite")
    return(column)
  }
  groups <- if (is.factor(column)) column else factor(c(column))
  # A stray blank in a spreadsheet would make a group of its own.
  trimmed <- trimws(enc2utf8(levels(groups)))
  factor(trimmed[groups], setdiff(trimmed, c("", NA)))
}

# For each column of the matrix, its entry in `source`. NULL if they go by position.
sample_order <- function(source, data) {
  headings <- data$headings
  candidates <- if (are_distinct(headings)) c(source$names, source$numbers)
  matches <- lapply(candidates, match_samples, headings)
  is_whole <- vapply(matches, function(index) !anyNA(index) && length(index) == source$count, NA)
  orders <- unique(matches[is_whole])
  if (length(orders) > 1) {
    abort("names", "Several columns of `", source$arg, "` name the samples, in different orders.")
  }
  if (length(orders) == 1) {
    return(orders[[1]])
  }
  refuse_transposed(source, data)
  shared <- vapply(matches, function(index) sum(!is.na(index)), 1)
  is_made_up <- all(grepl("^[VX]?[0-9]+$", headings, useBytes = TRUE))
  if (length(candidates) > 0 && (max(shared) > 0 || length(source$names) > 0) && !is_made_up) {
    best <- which.max(shared)
    refuse_other_names(candidates[[best]], matches[[best]], headings, source$arg)
  }
  if (source$count != length(data$stored$columns)) {
    abort(
      "length", "`", source$arg, "` has ", counted(source$count, "sample"), ", but `x` has ",
      counted(length(data$stored$columns), "column"), " of numbers. Each column must be a sample."
    )
  }
  NULL
}

# read.delim() and its like change the names of columns that are not valid in R code.
match_samples <- function(labels, headings) {
  index <- match(headings, labels)
  if (anyNA(index) && all(validEnc(c(labels, headings)))) {
    mangled <- lapply(list(headings, trimws(labels)), make.names)
    if (!anyDuplicated(mangled[[1]]) && !anyDuplicated(mangled[[2]])) {
      index <- match(mangled[[1]], mangled[[2]])
    }
  }
  index
}

refuse_transposed <- function(source, data) {
  names_rows <- function(labels) mean(labels %in% data$features) > 0.5
  fits_rows <- source$count == data$stored$rows && source$count != length(data$stored$columns)
  is_named_so <- !is.null(Find(names_rows, source$names)) && data$stored$rows < 2 * source$count
  if (fits_rows || is_named_so) {
    abort(
      "shape", "`x` seems to be transposed: `", source$arg, "` has an entry for each of its rows. ",
      "Features must be in the rows and samples in the columns, as `t(x)` would have them."
    )
  }
}

refuse_other_names <- function(labels, index, headings, arg) {
  listed <- function(names, where) {
    if (length(names) > 0) {
      shown <- toString(quoted(utils::head(names, 3)))
      paste0(" Only ", where, " has ", shown, if (length(names) > 3) " and more", ".")
    }
  }
  abort(
    "names", "The names of the samples do not match: `x` has ", whole(length(headings)), " and `",
    arg, "` has ", whole(length(labels)), ".", listed(headings[is.na(index)], "`x`"),
    listed(labels[!seq_along(labels) %in% index], paste0("`", arg, "`")),
    " Give both the same samples, or pass vectors without names to go by position."
  )
}

# A bare vector could be in the order of either side.
refuse_mixed_orders <- function(orders) {
  is_bare <- vapply(orders, is.null, NA)
  is_moved <- vapply(orders, is.unsorted, NA)
  if (any(is_bare) && any(is_moved)) {
    abort(
      "names", "`", names(orders)[is_moved][1], "` is in another order than the columns of `x`, ",
      "so it is unclear which of them `", names(orders)[is_bare][1], "` follows. Name its ",
      "entries, or make it a column of `samples` and give that column's name."
    )
  }
}

complete_samples <- function(values, data) {
  lacks <- lapply(values, function(columns) Reduce(`|`, lapply(columns, is.na)))
  is_dropped <- Reduce(`|`, lacks)
  if (any(is_dropped)) {
    args <- paste0("`", names(Filter(any, lacks)), "`", collapse = " or ")
    inform(
      "dropped", counted(sum(is_dropped), "sample was", "samples were"), " dropped for a missing ",
      "value in ", args, ": ", preview(with_names(which(is_dropped), name_holder(data))), "."
    )
  }
  which(!is_dropped)
}

# Something whose names are those of the samples, as messages about entries want.
name_holder <- function(data) {
  stats::setNames(data$stored$columns, data$headings)
}
