# Rows that hold the same test again, as a join with an annotation leaves them.

# NULL if no rows are copies. Otherwise:
# * `count`: how many are;
# * `headings`: the id and p-value columns that show the copies;
# * `is_certain`: whether the adjusted column proves that the tool counted each test once.
describe_repeats <- function(table, p_values, ids, adjusted) {
  p <- p_values$found$values
  is_doubted <- isFALSE(adjusted$is_explained)
  # One copy is enough to upset an adjusted column, so then no row may be missed.
  rows <- if (is_doubted) seq_along(p) else table$sample$rows
  # Genes with the same counts have the same results. So if the adjusted column counts every row, a
  # few copies are no sign of a join.
  fewest <- if (isTRUE(adjusted$is_explained)) 0.05 * table$rows else 0
  for (key in unique(c(match(ids$heading, table$headings), key_columns(table, ids)))) {
    copies <- copied_rows(table, key, p, rows)
    if (length(copies) > fewest && (!is_doubted || explains_without(table, p, adjusted, copies))) {
      headings <- table$headings[c(key, p_values$index)]
      return(list(count = length(copies), headings = headings, is_certain = is_doubted))
    }
  }
}

copied_rows <- function(table, key, p, rows) {
  is_varied <- length(unique(table$sample$values[[key]])) > length(table$sample$rows) / 100
  if (is_varied && shows_copies(table, key, p, rows)) {
    which(duplicated(joint_codes(values_at(table$columns[[key]], seq_along(p)), p)) & !is.na(p))
  }
}

# Whether most of the `rows` that repeat an id also repeat all that id's results. A p-value that
# another id has too is no evidence, as discrete or rounded p-values agree by chance.
shows_copies <- function(table, key, p, rows) {
  is_sample <- length(rows) == length(table$sample$rows)
  ids <- if (is_sample) table$sample$values[[key]] else values_at(table$columns[[key]], rows)
  p <- p[rows]
  repeated <- which(duplicated(ids) & !is.na(ids) & p < 1)
  first <- match(ids[repeated], ids)
  is_copy <- (p[repeated] == p[first]) %in% TRUE
  if (sum(is_copy) <= length(repeated) / 2) {
    return(FALSE)
  }
  for (column in table$columns[columns_of_kind(table, "fraction")]) {
    differs <- values_at(column, rows[repeated]) != values_at(column, rows[first])
    is_copy[which(differs)] <- FALSE
  }
  shared <- p[which(ids != ids[match(p, p)])]
  mean(is_copy & !p[repeated] %in% shared) > 0.5
}

explains_without <- function(table, p, adjusted, copies) {
  column <- values_at(table$columns[[match(adjusted$heading, table$headings)]], seq_along(p))
  explains_adjusted(tool_family(extent(p[-copies]), extent(column[-copies])))
}
