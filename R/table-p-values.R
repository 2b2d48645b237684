# A table's column of p-values.

# The `index` and `heading` of the column, and its values as `found` by `read_probabilities()`. They
# are plain p-values, even if the column holds -log10(p).
describe_p_values <- function(table, p) {
  index <- if (is.null(p)) find_p_column(table) else named_column(table, p, "p")
  heading <- table$headings[index]
  if (mentions(heading, "adjusted")) {
    abort("column", quoted(heading), " holds adjusted values. ", unadjusted_hint)
  }
  refuse_shifted_columns(table)
  list(index = index, heading = heading, found = read_p_column(table, index))
}

unadjusted_hint <- "`p` must name the unadjusted p-values."

# Values alone cannot tell p-values from allele frequencies, so an unknown heading is never taken.
find_p_column <- function(table) {
  # merge() and the readers tell repeated headings apart by a suffix.
  unsuffixed <- sub("([.]+([0-9]+|x|y)|_[0-9]+)$", "", table$headings, useBytes = TRUE)
  found <- which(column_keys(unsuffixed) %in% p_keys | is_minus_log10(table$keys))
  are_samples <- all(table$sample$kinds[found] %in% c("whole", "fraction")) &&
    !any(is_minus_log10(table$keys)) && holds_measurements(table)
  if (length(found) == 0 || are_samples) {
    hint <- if (are_samples) measurements_hint else logs_hint(table) %||% misreading_hint(table)
    abort(
      "column", "The table has no column that is recognised as unadjusted p-values. ",
      hint %||% "Name it with `p`.", " Its columns are: ", listed(table$headings), "."
    )
  }
  if (length(found) > 1) {
    abort(
      "column", "The table has several columns of p-values: ", listed(table$headings[found]),
      ". Name one with `p`. Its columns are: ", listed(table$headings), "."
    )
  }
  found
}

# Whether the table looks like an expression matrix. Its columns of samples rise and fall together
# from gene to gene, and hardly ever lie between 0 and 1 throughout.
holds_measurements <- function(table) {
  numbers <- columns_of_kind(table, "whole", "fraction")
  if (length(numbers) < 2 || length(columns_of_kind(table, "probability")) > 0) {
    return(FALSE)
  }
  last <- table$sample$values[utils::tail(numbers, 4)]
  are_counts <- all(table$sample$kinds[numbers] == "whole") &&
    all(vapply(last, function(values) min(present(values)) >= 0 && max(present(values)) > 1, NA))
  is_alike <- function(values) rank_correlation(values, last[[1]]) > 0.5
  (are_counts && length(numbers) >= length(table$columns) - 1) ||
    (length(last) == 4 && all(vapply(last[-1], is_alike, NA)))
}

logs_hint <- function(table) {
  logs <- grep("log(10|e)?p(val|value)?$", table$keys)
  index <- utils::head(intersect(logs, columns_of_kind(table, "fraction")), 1)
  if (length(index) > 0) unlogging_hint(extent(table$sample$values[[index]]), table$headings[index])
}

# A hint with the line of R that turns a column of logs back into p-values.
unlogging_hint <- function(found, heading) {
  formulas <- unlogging_formulas(found, column_code(heading), heading)
  if (!is.null(formulas)) {
    paste0(
      quoted(heading), " looks like ", names(formulas)[1], ": use `table$p <- ", formulas[1],
      "` and `p = \"p\"`. If the tool's manual says that it is ", names(formulas)[2], ", use `",
      formulas[2], "` instead."
    )
  }
}

read_p_column <- function(table, index) {
  column <- table$columns[[index]]
  label <- column_label(table, index)
  if (is_text(column)) {
    refuse_repeated_header(table, index)
    # The GWAS-SSF format's mark for a missing value.
    column <- replace(as.character(column), column %in% "#NA", NA)
  }
  column <- unname(read_numbers(column, label))
  hint <- function(found) unlogging_hint(found, table$headings[index])
  if (is_minus_log10(table$keys[index])) {
    found <- extent(column)
    if (found$lowest < 0) {
      expected <- "hold -log10(p), which is not negative"
      refuse_entries(column, column < 0, "range", label, expected, hint(found))
    }
    column <- 10^-column
  }
  read_probabilities(column, label, hint = hint)
}
