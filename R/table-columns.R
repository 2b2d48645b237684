# Finding the columns of a results table, whichever tool wrote it.

# By `column_keys()`.
known_columns <- list(
  p = c("pvalue", "pval", "pvals", "p"),
  minus_log10_p = c("log10p", "neglog10p", "neglog10pvalue", "xlog10p"),
  adjusted = c(
    "padj", "adjpval", "fdr", "fwer", "pvaladj", "padjust", "padjusted", "adjp", "adjpvalue",
    "adjustedpvalue", "pvalueadj", "qvalue", "qval", "fdrbh", "fdrby", "bonf", "holm",
    "pvalsadj"
  ),
  mean_count = c("basemean", "logcpm"),
  stack = c("cluster", "test"),
  id = c(
    "gene", "geneid", "genes", "ensemblgeneid", "ensemblid", "ensembl", "id", "snp", "rsid",
    "variantid", "markerid", "snpid", "marker", "probeid", "probe", "transcriptid", "feature",
    "genename", "genesymbol", "symbol", "rownames", "rowname", "rn", "row", "name"
  ),
  # What readers call a first column of row names that has no heading.
  unnamed = c("", "x", "v1", "x1", "1")
)

# Headings without case, punctuation, or a byte-order mark in any of the ways that R shows one.
column_keys <- function(headings) {
  mark <- "^(X\\.U\\.FEFF\\.|X\\.\\.\\.(?=[A-Za-z])|<U\\+FEFF>)"
  headings <- sub(mark, "", headings, perl = TRUE, useBytes = TRUE)
  tolower(gsub("[^A-Za-z0-9]", "", headings, perl = TRUE, useBytes = TRUE))
}

# A list of the `columns`, their `headings` and `keys`, the number of `rows` and any `row_names`.
read_table <- function(table) {
  require_argument(table, "table")
  if (inherits(table, c("TopTags", "DGEExact", "DGELRT"))) {
    table <- .subset2(table, "table")
  } else if (is.matrix(table) && !is.null(colnames(table))) {
    table <- as.data.frame(table)
  }
  if (!is_table(table)) {
    expected <- "a table of results, such as a data frame"
    refuse_argument(table, "table", expected, "type", not_a_table_hint(table))
  }
  headings <- as.character(names(table))
  row_names <- if (!is.data.frame(table)) {
    rownames(table)
  } else if (.row_names_info(table) > 0) {
    attr(table, "row.names")
  }
  list(
    columns = lapply(seq_along(headings), function(index) table[[index]]), headings = headings,
    keys = column_keys(headings), rows = nrow(table), row_names = row_names
  )
}

not_a_table_hint <- function(x) {
  if (is.numeric(x)) {
    " For a vector of p-values, use `closed_by()` or `closed_bh()`."
  } else if (is.character(x)) {
    " Read a file first, with `read.csv()` or `read.delim()`."
  } else {
    " From a fitted model, use `results()`, `topTable(number = Inf)` or `topTags(n = Inf)`."
  }
}

columns_of_kind <- function(table, kind) {
  which(table$keys %in% known_columns[[kind]])
}

# As the column is called in messages.
column_label <- function(table, index) {
  quoted(table$headings[index], quote = "")
}

listed_columns <- function(table, indices = seq_along(table$headings)) {
  shown <- quoted(table$headings[utils::head(indices, 25)])
  rest <- length(indices) - length(shown)
  if (length(shown) == 0) "none" else toString(c(shown, if (rest > 0) paste("and", rest, "more")))
}

p_keys <- c(known_columns$p, known_columns$minus_log10_p)

# REGENIE can number its traits, as in LOG10P.Y1.
is_minus_log10 <- function(keys) {
  sub("(y?[0-9]+|x|y)$", "", keys) %in% known_columns$minus_log10_p
}

find_p_column <- function(table, p) {
  if (!is.null(p)) {
    return(named_p_column(table, p))
  }
  # merge() and the readers tell repeated headings apart by a suffix.
  unsuffixed <- sub("([.]+([0-9]+|x|y)|_[0-9]+)$", "", table$headings, useBytes = TRUE)
  found <- which(column_keys(unsuffixed) %in% p_keys | is_minus_log10(table$keys))
  if (length(found) > 1) {
    abort(
      "column", "The table has several columns of p-values: ", listed_columns(table, found),
      ". Name one with `p`. Its columns are: ", listed_columns(table), "."
    )
  }
  if (length(found) == 0) {
    abort(
      "column", "The table has no column that is recognised as unadjusted p-values. ",
      misreading_hint(table) %||% "Name it with `p`.", " Its columns are: ", listed_columns(table),
      "."
    )
  }
  found
}

named_p_column <- function(table, p) {
  if (!is.character(p) || length(p) != 1 || is.na(p)) {
    refuse_argument(p, "p", "the name of one column")
  }
  found <- which(table$headings == p)
  if (length(found) != 1) {
    abort(
      "column", "`p` must name one column, but the table has ", length(found), " called ",
      quoted(p), ". ", misreading_hint(table), " Its columns are: ", listed_columns(table), "."
    )
  }
  if (table$keys[found] %in% known_columns$adjusted) {
    abort("column", quoted(p), " holds adjusted values. `p` must name the unadjusted p-values.")
  }
  found
}

# The adjusted values that go with the p-values in column `p`: "a_padj" goes with "a_pvalue".
find_adjusted_column <- function(table, p) {
  key <- table$keys[p]
  adjusted <- known_columns$adjusted
  with_stem <- function(stem) {
    c(
      if (startsWith(key, stem)) paste0(adjusted, substring(key, nchar(stem) + 1)),
      if (endsWith(key, stem)) paste0(substr(key, 1, nchar(key) - nchar(stem)), adjusted)
    )
  }
  found <- match(unlist(lapply(p_keys, with_stem)), table$keys, nomatch = 0)
  found <- Filter(function(index) !all(is.na(table$columns[[index]])), setdiff(found, c(0, p)))
  if (length(found) > 0) found[1]
}

# What `read_p_values()` gives, whatever the scale of the column.
read_p_column <- function(table, index) {
  column <- table$columns[[index]]
  label <- column_label(table, index)
  if (is_text(column)) {
    refuse_repeated_header(table, index)
    # The GWAS-SSF format's mark for a missing value.
    column <- replace(as.character(column), column %in% "#NA", NA)
  }
  column <- unname(read_numbers(column, label))
  if (is_minus_log10(table$keys[index])) {
    refuse_entries(column, column < 0, "range", label, "hold -log10(p), which is not negative")
    column <- 10^-column
  }
  read_p_values(column, arg = label)
}

# The `labels` of the rows, if they have any, and the `source` of those.
find_row_labels <- function(table) {
  row_names <- table$row_names
  own <- list(labels = as.character(copied(row_names)), source = "the row names")
  is_numbered <- is.integer(row_names) || (is.character(row_names) && are_row_numbers(row_names))
  # Seurat makes its row names unique with a suffix, and keeps the real ones in a column.
  is_suffixed <- all(c("pvaladj", "gene") %in% table$keys)
  if (is.character(row_names) && !is_numbered && !is_suffixed) {
    return(own)
  }
  find_id_column(table) %||% if (!is.null(row_names)) c(own, is_numbered = is_numbered)
}

find_id_column <- function(table) {
  candidates <- match(known_columns$id, table$keys, nomatch = 0)
  if (table$keys[1] %in% known_columns$unnamed && is_text(table$columns[[1]])) {
    candidates <- c(1L, candidates)
  }
  for (index in candidates[candidates > 0]) {
    ids <- unique_ids(table$columns[[index]])
    if (!is.null(ids)) {
      source <- paste("the column", quoted(table$headings[index]))
      return(list(labels = ids, source = source, are_numbers = is.numeric(table$columns[[index]])))
    }
  }
}

# Blank rows of a spreadsheet have no id, and need none.
unique_ids <- function(column) {
  if (is.double(column) && !is.object(column)) {
    is_whole <- all(column == round(column) & abs(column) <= .Machine$integer.max, na.rm = TRUE)
    column <- if (is_whole) as.integer(column)
  }
  if (!(is_text(column) || is.integer(column)) || !is.null(dim(column))) {
    return(NULL)
  }
  ids <- copied(as.vector(column))
  is_blank <- function(ids) is.na(ids) | ids == ""
  is_unique <- !has_repeats(ids) || (!all(is_blank(ids)) && !has_repeats(ids[!is_blank(ids)]))
  # R writes integers out only when they are looked at.
  if (is_unique) as.character(ids)
}
