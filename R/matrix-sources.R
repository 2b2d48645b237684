# Where each argument's values come from: the table of samples, or vectors of its own.

# Where the values of the `trait` and of each argument `given` come from.
find_sources <- function(trait, given, sheet, features) {
  given <- Filter(function(value) length(value) > 0, given)
  first <- if (is.null(trait$model)) {
    find_source(trait$given, "trait", sheet)
  } else {
    formula_source(trait, sheet, length(features$stored$columns))
  }
  c(list(trait = first), Map(find_source, given, names(given), list(sheet)))
}

# As in lm(), the table of samples can follow the formula. It then arrives as `alpha`, or as `block`
# if `alpha` is named. Blocks that held the trait itself would leave nothing to test.
with_sheet_in_place <- function(trait, alpha, block, samples, usual_alpha) {
  columns <- if (is_one_text(trait)) trait else if (is.call(trait)) all.vars(trait)
  holds_trait <- is_table(block) && length(columns) > 0 && all(columns %in% names(block))
  if (is.null(samples) && is_table(alpha)) {
    is_alpha <- is_one_number(block)
    level <- if (is_alpha) block else usual_alpha
    list(samples = alpha, alpha = level, block = if (!is_alpha) block)
  } else if (is.null(samples) && holds_trait) {
    list(samples = block, alpha = alpha, block = NULL)
  } else {
    list(samples = samples, alpha = alpha, block = block)
  }
}

# A container's table is in the order of its columns, unless its row names say otherwise.
own_sheet <- function(table) {
  if (!is.null(table)) {
    candidates <- list(candidate(row_name_candidate(table)$labels, is_doubtful = TRUE))
    new_sheet(table, candidates, is_own = TRUE)
  }
}

read_sheet <- function(samples) {
  if (is.matrix(samples) || inherits(samples, "AnnotatedDataFrame")) {
    samples <- if (is.matrix(samples)) as.data.frame(samples) else Biobase::pData(samples)
  }
  if (!is_table(samples)) {
    refuse_argument(samples, "samples", "a data frame with a row for each sample", "type")
  }
  new_sheet(samples, table_candidates(samples), is_own = FALSE)
}

new_sheet <- function(table, candidates, is_own) {
  c(as.list(environment()), arg = "samples", count = nrow(table))
}

# An argument's `columns`, their length (`count`), `candidates` for the names of the samples, and
# the `arg` that they come from.
find_source <- function(value, arg, sheet) {
  takes_several <- arg %in% c("block", "covariates", "by")
  source <- if (are_headings(value, if (takes_several) names(sheet$table))) {
    columns <- named_columns(value, paste0("`", arg, "`"), sheet$table)
    c(list(columns = flattened(columns)), sheet[c("candidates", "arg")])
  } else {
    c(given_columns(value, arg, takes_several), arg = arg)
  }
  with_count(source, value, arg, takes_several)
}

formula_source <- function(trait, sheet, samples) {
  columns <- lapply(formula_columns(trait, sheet$table, samples), decoded)
  source <- sheet[c("candidates", "arg")] %||%
    c(given_columns(columns, "trait", TRUE), arg = "trait")
  source$columns <- columns
  with_count(source, trait$given, "trait", TRUE)
}

with_count <- function(source, value, arg, takes_several) {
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
