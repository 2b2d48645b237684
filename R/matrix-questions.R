# The third stage: a list of what is asked, with one question for each family.

new_question <- function(
    # Its rows in the table of samples, and the formula with the tested term last.
    rows, formula,
    # For a contrast, the weights of the tested factor's levels, the reference first.
    weights = NULL) {
  as.list(environment())
}

read_contrast <- function(contrast) {
  is_valid <- is.character(contrast) && length(contrast) == 3 &&
    nlevels(read_groups(contrast[2:3])) == 2 && isTRUE(nzchar(contrast[1], keepNA = TRUE))
  if (!is.null(contrast) && !is_valid) {
    expected <- "a column and two of its levels, as in c(\"group\", \"treated\", \"control\")"
    refuse_argument(contrast, "contrast", expected)
  }
  unname(contrast)
}

# The `questions`, under the names of any families, and a table of those families' `labels`.
pose_questions <- function(samples, contrast) {
  formula <- with_contrast_last(samples$formula, contrast[1])
  weights <- if (!is.null(contrast)) stats::setNames(c(-1, 1), read_groups(contrast[3:2]))
  families <- list(rows = list(seq_along(samples$columns)))
  if (length(samples$by) > 0) {
    families <- find_families(labelled(samples$table, samples$by, formula))
  }
  list(questions = lapply(families$rows, new_question, formula, weights), labels = families$labels)
}

labelled <- function(table, columns, formula) {
  stats::setNames(as.list(table[columns]), formula$labels[columns])
}

with_contrast_last <- function(formula, column) {
  terms <- formula$terms
  uses_column <- function(term) any(column %in% unlist(lapply(formula$code[term], all.vars)))
  is_used <- vapply(terms, uses_column, NA)
  terms <- terms[order(is_used)]
  tested <- terms[[length(terms)]]
  if (!is.null(column)) {
    if (!any(is_used)) {
      abort("column", "`contrast` names ", quoted(column), ", which is not in the formula.")
    }
    refuse_changed_levels(formula$code[[tested[1]]], column)
  }
  is_part <- vapply(terms[-length(terms)], function(term) all(tested %in% term), NA)
  if (any(is_part) || sum(is_used) > 1 || (any(is_used) && length(tested) > 1)) {
    refuse_formula(
      quoted(column %||% names(terms)[length(terms)]), " is in an interaction or another ",
      "term too, so it has no single effect. Compare its groups separately with `by`, or paste ",
      "the columns into one and give a `contrast`, or write the interaction last to test that."
    )
  }
  with_terms(formula, terms)
}

# In `log2(dose)`, the level "2" would be a dose of 4.
refuse_changed_levels <- function(code, column) {
  keeps_levels <- c("factor", "as.factor", "ordered", "relevel", "droplevels", "as.character", "I")
  while (is.call(code) && length(code) > 1 && deparse1(code[[1]]) %in% keeps_levels) {
    code <- code[[2]]
  }
  if (is.call(code)) {
    refuse_formula("`contrast` compares levels of ", quoted(column), ", so it must stand as it is.")
  }
}
