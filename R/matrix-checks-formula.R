# Formulas that are valid, but may not ask what their writer meant.

check_formula <- function(trait, samples, contrasts, container) {
  formula <- samples$formula
  mention_own_formula(container$formula, formula)
  columns <- container$design_columns
  if (length(columns_in(formula)) == 1 && NCOL(columns) > trait_columns(samples)) {
    inform(
      "design", "`x` has a design of its own with ", whole(ncol(columns)), " columns, which this ",
      "call does not use. Write its other terms into a formula, as in `~ batch + group`."
    )
  }
  if (length(contrasts$each) == 0 && identical(attr(trait$model, "intercept"), 0L)) {
    mention_first_term(formula, samples$table)
  }
  if (is.null(contrasts)) {
    mention_numbers_as_text(formula, samples$table)
  }
}

# One "n/a", or a row of units under the headings, turns a column of times or doses into text.
mention_numbers_as_text <- function(formula, table) {
  for (key in intersect(tested_term(formula), formula$unordered)) {
    levels <- levels(droplevels(table[[key]]))
    is_number <- is_numeral(levels, "loose")
    if (sum(is_number) >= 3 && mean(is_number) > 0.5) {
      name <- if (nzchar(formula$labels[[key]])) quoted(formula$labels[[key]]) else "`trait`"
      inform(
        "design", name, " is text, so its values are tested as ", whole(length(levels)),
        " groups: ", listed(levels[order(is_number)], 6), ". For a slope, make it numeric. For ",
        "groups, make it a factor."
      )
    }
  }
}

trait_columns <- function(samples) {
  max(nlevels(samples$table[[tested_term(samples$formula)[1]]]), 2)
}

mention_own_formula <- function(own, formula) {
  unused <- setdiff(all.vars(own), c(formula$labels, unlist(lapply(formula$code, all.vars))))
  if (length(unused) > 0 && length(all.vars(own)) > 1) {
    inform(
      "design", "The design of `x` also has ", listed(unused), ", which this call does not use. ",
      "To use that design, leave out `trait`."
    )
  }
}

# limma's users write the groups first, and choose among them with a contrast.
mention_first_term <- function(formula, table) {
  first <- formula$terms[[1]]
  if (length(first) == 1 && is.factor(table[[first]]) && !first %in% tested_term(formula)) {
    inform(
      "design", "This tests ", quoted(tested_name(formula)), ", the last term of the formula. To ",
      "test ", quoted(formula$labels[[first]]), ", write it last, or name its levels in `contrast`."
    )
  }
}

mention_margins <- function(plan) {
  if (length(plan$margins) > 0) {
    variables <- vapply(plan$variables, quoted, "", quote = "")
    inform(
      "design", "This does not test an interaction alone. ", describe_margins(plan), " For the ",
      "interaction, write `~ ", paste(variables, collapse = " * "), " + (1 | id)`, where `id` ",
      "names any subjects that have several samples."
    )
  }
}
