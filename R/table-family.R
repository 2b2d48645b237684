# Whether a results table holds one whole family of tests.

# The family's size `n`, if it is not just the rows, and whether the table `is_whole`. `adjusted`
# has the `values` and `heading` of the table's own adjusted column, if it has one.
table_family <- function(table, found, adjusted, n) {
  tested <- length(found$values) - found$missing
  is_seurat <- identical(column_keys(adjusted$heading), "pvaladj")
  stack <- find_stack(table, is_seurat)
  implied <- if (is_seurat) bonferroni_size(found$values, adjusted$values)
  if (!is.null(n)) {
    n <- read_family_size(n, tested)
    is_enough <- is_large_enough(n, found$values, adjusted, as.double(implied) * stack$families)
    return(list(n = n, is_whole = is_enough && n %in% c(tested, table$rows)))
  }
  if (stack$families > 1) {
    abort(
      "stacked", "The table stacks ", stack$families, " families of tests", stack$remedy,
      " To treat them as one family, give the number of tests in all of them together as `n`."
    )
  }
  if (isTRUE(implied > tested)) {
    return(list(n = implied, is_whole = FALSE, source = adjusted$heading))
  }
  unexplained <- if (!explains_adjusted(found$values, adjusted$values, NULL)) adjusted$heading
  refuse_filtered(found, tested, unexplained, is_seurat && is.null(implied))
  list(n = NULL, is_whole = TRUE)
}

# Warns if not. `implied` is the family's size, if the adjusted column gives it exactly.
is_large_enough <- function(n, p, adjusted, implied) {
  is_enough <- if (length(implied) > 0) {
    implied <= n * 1.01
  } else {
    explains_adjusted(p, adjusted$values, n)
  }
  if (!is_enough) {
    warn(
      "filtered", "The column ", quoted(adjusted$heading), " seems to come from more than `n` = ",
      whole(n), " tests. The guarantee holds only if the other tests were dropped without ",
      "looking at their results; otherwise `n` must count them too."
    )
  }
  is_enough
}

# The number of `families` in the table, and if there are several, the `remedy`.
find_stack <- function(table, is_seurat) {
  named <- function(index) setdiff(as.character(unique(table$columns[[index]])), c(NA, ""))
  for (index in columns_of_kind(table, "stack")) {
    groups <- if (is.atomic(table$columns[[index]])) named(index)
    if (length(groups) > 1) {
      column <- paste0("table[[", quoted(table$headings[index]), "]]")
      return(list(families = length(groups), remedy = paste0(
        ", one for each value of ", quoted(table$headings[index]), ". Take one, as in `table[",
        column, " == ", quoted(groups[1]), ", ]`, or each in turn with `lapply(split(table, ",
        column, "), discover)`."
      )))
    }
  }
  # Seurat adjusts each comparison alone, so a repeated gene shows that there are several.
  index <- match("gene", table$keys)
  genes <- if (is_seurat && !is.na(index) && is_text(table$columns[[index]])) table$columns[[index]]
  repeats <- if (!is.null(genes)) tabulate(match(genes, named(index)))
  remedy <- " or more, as its genes repeat. Use `split()` on the column that tells them apart."
  list(families = max(repeats, 1), remedy = remedy)
}

# `unexplained` is the heading of an adjusted column that needs more rows.
refuse_filtered <- function(found, tested, unexplained, is_seurat) {
  # The chance of so low a maximum, if even a tenth of the rows were null.
  is_unlikely <- found$highest <= 0.5 && found$highest^(tested / 10) < 0.01
  sign <- if (tested == 0) {
    NULL
  } else if (!is.null(unexplained)) {
    paste("its column", quoted(unexplained), "is larger than its rows can explain")
  } else if (found$highest <= 0.1 || is_unlikely) {
    paste("its largest p-value is", format(found$highest, digits = 3))
  } else if (is_seurat) {
    "Seurat leaves out genes with small differences, and its adjusted column does not show how many"
  }
  if (!is.null(sign)) {
    abort(
      "filtered", "The table looks filtered: ", sign, ". The guarantee needs every test, ",
      "significant or not. Use the whole table (`topTable(number = Inf)`, `topTags(n = Inf)`), or ",
      "give the number of tests that were made as `n`, even if the filter ignored the results."
    )
  }
}

# Whether a family of `n`, or of just the rows that have adjusted values, could have given them.
explains_adjusted <- function(p, adjusted, n) {
  if (is.null(adjusted)) {
    return(TRUE)
  }
  tested <- length(p) - extent(p)$missing
  if (tested < length(p) || anyNA(adjusted)) {
    rows <- which(!is.na(p) & !is.na(adjusted))
    p <- p[rows]
    adjusted <- adjusted[rows]
  }
  # A few blank cells are no filter, as long as their rows stay in the family.
  n <- n %||% min(tested, ceiling(1.01 * length(p)))
  # BH gives the p-value of rank i at most n p / i. Leaving rows out only lowers ranks, and so does
  # taking the first of each tie that rounding made.
  ranks <- quick_ranks(p, "min")
  suspects <- which(adjusted * ranks > n * (1 + 1e-11) * p + 1e-290)
  suspects <- suspects[p[suspects] > 1e-300]
  suspects <- evenly_few(suspects[order(ranks[suspects], method = "radix")])
  lowest <- adjusted[suspects] - rounding_error(adjusted[suspects])
  if (all(lowest * ranks[suspects] <= n * (p[suspects] + rounding_error(p[suspects])))) {
    return(TRUE)
  }
  is_made_by <- function(method) {
    remade <- stats::p.adjust(p, method, n)
    all(abs(remade - adjusted) <= 0.01 * remade + 1e-300)
  }
  n <= 2e7 && !is.null(Find(is_made_by, c("BY", "holm", "hochberg", "bonferroni")))
}

# The largest n for which `adjusted` is n times `p` but for rounding; NULL if there is none.
bonferroni_size <- function(p, adjusted) {
  rows <- evenly_few(which(p > 1e-300 & adjusted > 0 & adjusted < 1))
  p <- p[rows]
  adjusted <- adjusted[rows]
  highest <- floor(min((adjusted + rounding_error(adjusted)) / (p - rounding_error(p)), Inf))
  lowest <- max((adjusted - rounding_error(adjusted)) / (p + rounding_error(p)), 1)
  if (highest >= lowest && highest <= largest_family) as_count(highest)
}

# The first thousand, and a thousand spread over the rest.
evenly_few <- function(x) {
  if (length(x) <= 2000) x else x[c(1:1000, round(seq(1001, length(x), length.out = 1000)))]
}

# Half a unit in the last digit that each positive number has.
rounding_error <- function(x) {
  digits <- nchar(sub("0*e.*", "", sprintf("%.14e", x))) - 1
  0.5 * 10^(floor(log10(x)) + 1 - digits) + 1e-11 * x
}
