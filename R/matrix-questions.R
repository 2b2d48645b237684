# The third stage: a list of what is asked, with one question for each family.

new_question <- function(
    # Its rows in the table of samples, and the formula with the tested term last.
    rows, formula,
    # For a contrast: itself, and the variables whose cells it weighs, with each sample's cell.
    contrast = NULL, variables = NULL, cells = NULL) {
  as.list(environment())
}

# The `questions`, under the names of any families, and a table of those families' `labels`.
pose_questions <- function(samples, contrasts) {
  asked <- if (is.null(contrasts)) {
    list(list(formula = with_one_effect(samples$formula)))
  } else {
    resolve_contrasts(contrasts, samples)
  }
  families <- list(rows = list(seq_along(samples$columns)))
  if (length(samples$by) > 0) {
    families <- find_families(labelled(samples$table, samples$by, samples$formula))
  }
  family <- rep(seq_along(families$rows), each = length(asked))
  questions <- Map(function(rows, one) {
    new_question(rows, one$formula, one$contrast, one$variables, one$cells)
  }, families$rows[family], asked)
  labels <- rows_of(families$labels, family)
  if (isTRUE(contrasts$are_families)) {
    labels <- c(labels, list(contrast = rep_len(names(asked), length(family))))
    names(labels) <- rev(make.unique(rev(names(labels))))
    names(questions) <- family_names(labels)
  }
  list(questions = questions, labels = if (length(labels) > 0) list2DF(labels))
}

with_one_effect <- function(formula) {
  terms <- formula$terms
  contains_tested <- function(term) all(tested_term(formula) %in% term)
  if (any(vapply(terms[-length(terms)], contains_tested, NA))) {
    refuse_no_single_effect(tested_name(formula))
  }
  formula
}
