# One analysis for each family of the rows of a stacked table.

# `analyse` takes a family's description, weights and `n`.
discover_by <- function(table, by, p, id, weights, n, analyse) {
  families <- find_families(read_by(table, by))
  rows <- families$rows
  refuse_rows_without_family(describe_p_values(table, p)$found$values, rows, by)
  sizes <- read_family_sizes(n, names(rows))
  weights <- split_weights(weights, table, rows)

  describe <- function(family, id) {
    describe_table(table_part(table, rows[[family]]), p, id, scores_of(weights[[family]]))
  }
  descriptions <- for_each_family(names(rows), function(family) describe(family, id))
  # A family of a row or two cannot show which column names it.
  common <- if (length(rows) > 0) descriptions[[which.max(lengths(rows))]]$ids$heading
  for (family in which(lengths(rows) < 20 & sum(table$headings %in% common) == 1)) {
    if (is.null(descriptions[[family]]$ids$heading)) {
      descriptions[[family]] <- describe(family, common)
    }
  }
  descriptions <- mark_full_length(share_stated_size(descriptions, table, rows))
  results <- for_each_family(names(rows), function(family) {
    analyse(descriptions[[family]], weights[[family]], sizes[[family]])
  })
  new_families(results, families$labels, rows, table$rows)
}

read_by <- function(table, by) {
  if (!is.character(by) || length(by) == 0 || anyNA(by) || anyDuplicated(by)) {
    refuse_argument(by, "by", "the names of the columns that tell the families apart")
  }
  lapply(stats::setNames(nm = by), function(name) {
    column <- table$columns[[named_column(table, name, "by")]]
    if (!is_plain_column(column)) {
      abort("column", "`by` must name columns of labels, and ", quoted(name), " is not one.")
    }
    unname(column)
  })
}

# The blank rows of a spreadsheet are in no family, and lose nothing by it.
refuse_rows_without_family <- function(p, rows, by) {
  p[members_of(rows)] <- NA
  first <- match(TRUE, !is.na(p))
  if (!is.na(first)) {
    abort(
      "column", "Row ", whole(first), " has a p-value but no family: its ",
      paste(quoted(by), collapse = " or "), " is blank. Give such rows a label of their own."
    )
  }
}

read_family_sizes <- function(n, families) {
  if (is.null(n) || (length(n) == 1 && !isTRUE(names(n) %in% families))) {
    return(rep(list(n), length(families)))
  }
  if (!is.numeric(n) || !all(families %in% names(n)) || anyDuplicated(names(n))) {
    expected <- "one number for every family, or a number for each under its name"
    hint <- paste0(" The families are ", toString(quoted(utils::head(families, 5))), " and so on.")
    refuse_argument(n, "n", expected, hint = hint)
  }
  as.list(as.vector(n)[match(families, names(n))])
}

# Scores with a name for each gene serve every family. Scores for each row go with their rows.
split_weights <- function(weights, table, rows) {
  scores <- scores_of(weights)
  is_for_genes <- !is.null(names(scores)) &&
    (length(scores) != table$rows || !has_repeats(names(scores)))
  if (is.null(scores) || is_for_genes) {
    return(rep(list(weights), length(rows)))
  }
  require_length(scores, "scores", table$rows, "row, or names")
  lapply(rows, function(own) replace(weights, "log_scores", list(scores[own])))
}

# Seurat multiplies every cluster's p-values by the same number of genes. A cluster whose products
# all reach 1 does not show that number, but the others do.
share_stated_size <- function(descriptions, table, rows) {
  stated <- Filter(Negate(is.null), lapply(descriptions, `[[`, "stated"))
  if (length(stated) == 0) {
    return(descriptions)
  }
  largest <- stated[[which.max(vapply(stated, `[[`, 1, "size"))]]
  column <- table$columns[[match(largest$heading, table$headings)]]
  Map(function(description, own) {
    if (is.null(description$stated) && all(values_at(column, own) %in% c(0, 1, NA))) {
      description$stated <- largest
    }
    description
  }, descriptions, rows)
}

# An intercept has no large p-value. It was not cut to its top hits if it has as many tests as a
# family that has such p-values.
mark_full_length <- function(descriptions) {
  is_uncut <- function(description) description$p$found$highest > 0.5
  sizes <- vapply(Filter(is_uncut, descriptions), `[[`, 1, "tested")
  lapply(descriptions, function(description) {
    c(description, is_full_length = any(abs(description$tested / sizes - 1) <= 0.01))
  })
}
