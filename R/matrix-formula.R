# What is asked of the samples: the terms of a formula, and the one that is tested.

# A list of:
# * `trait`: the argument, or the formula that the container or `contrast` gives in its place;
# * for a formula, its `model` from terms(), and its `terms`: for each, how its variables are coded.
#   The tested term is last;
# * the labels of any `subject`, and the two `levels` of any contrast, the reference first.
read_question <- function(trait, contrast, design) {
  contrast <- read_contrast(contrast)
  if (length(trait) == 0 && length(all.vars(design)) > 0) {
    trait <- design
  }
  if (!is.null(contrast) && (length(trait) == 0 || identical(trait, contrast[1]))) {
    trait <- eval(call("~", as.name(contrast[1])), baseenv())
  }
  if (length(trait) == 0) {
    expected <- "a formula, groups or numbers"
    refuse_argument(trait, "trait", expected, "type", " Is the column name right?")
  }
  if (inherits(trait, "formula")) {
    return(read_formula(trait, contrast))
  }
  if (!is.null(contrast)) {
    abort("argument", "With `contrast`, `trait` must be a formula, or be left out.")
  }
  list(trait = trait)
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

refuse_formula <- function(...) {
  abort("formula", "The formula cannot be used: ", ...)
}

read_formula <- function(formula, contrast) {
  if (length(formula) != 2) {
    refuse_formula("it must have nothing before the `~`, as the matrix is the response.")
  }
  # In the order written: `~ sex * age + group` tests the group.
  model <- tryCatch(
    stats::terms(formula, keep.order = TRUE),
    error = function(error) refuse_formula(conditionMessage(error), ". Name each term.")
  )
  if (!is.null(attr(model, "offset"))) {
    refuse_formula("it has an `offset()`. Give the samples' depths as `size_factors`.")
  }
  variables <- as.list(attr(model, "variables"))[-1]
  names(variables) <- vapply(variables, deparse1, "")
  terms <- lapply(seq_along(labels(model)), function(term) {
    Filter(identity, stats::setNames(attr(model, "factors")[, term], names(variables)))
  })
  subject <- find_subject(variables, terms)
  terms <- Filter(function(term) !any(names(term) %in% names(subject)), terms)
  if (length(terms) == 0) {
    refuse_formula("it has no term to test.")
  }
  names(terms) <- vapply(terms, function(term) paste(names(term), collapse = ":"), "")
  attr(model, "predvars") <- as.call(c(quote(list), replace(variables, names(subject), subject)))
  list(
    trait = formula, model = model, terms = with_contrast_last(terms, variables, contrast),
    variables = names(variables), subject = names(subject),
    levels = if (!is.null(contrast)) as.character(read_groups(contrast[3:2])),
    subject_name = if (length(subject) > 0) deparse1(subject[[1]])
  )
}

# The expression after the bar of `(1 | subject)`, under the label of the whole.
find_subject <- function(variables, terms) {
  is_call_of <- function(code, names) is.call(code) && deparse1(code[[1]]) %in% names
  bars <- Filter(function(code) is_call_of(code, c("|", "||")), variables)
  is_plain <- function(code) identical(code[[2]], 1) && !is_call_of(code[[3]], c("/", ":", "+"))
  is_mixed <- function(term) length(term) > 1 && any(names(term) %in% names(bars))
  if (length(bars) > 1 || !all(vapply(bars, is_plain, NA)) || any(vapply(terms, is_mixed, NA))) {
    refuse_formula(
      "it can have one term with a bar, written as in `~ group + (1 | subject)`. Write batches as ",
      "plain terms, and subjects that take two columns to name as `(1 | paste(site, id))`."
    )
  }
  lapply(bars, `[[`, 3)
}

with_contrast_last <- function(terms, variables, contrast) {
  if (!is.null(contrast)) {
    uses_column <- function(term) contrast[1] %in% unlist(lapply(variables[names(term)], all.vars))
    place <- which(vapply(terms, uses_column, NA))
    if (length(place) == 0) {
      abort("column", "`contrast` names ", quoted(contrast[1]), ", which is not in the formula.")
    }
    terms <- c(terms[-place], terms[place])
    refuse_changed_levels(variables[[names(terms[[length(terms)]])[1]]], contrast[1])
  }
  tested <- terms[[length(terms)]]
  is_part <- vapply(terms[-length(terms)], function(term) all(names(tested) %in% names(term)), NA)
  if (any(is_part) || (!is.null(contrast) && (length(place) > 1 || length(tested) > 1))) {
    refuse_formula(
      quoted(contrast[1] %||% names(terms)[length(terms)]), " is in an interaction or another ",
      "term too, so it has no single effect. Compare its groups separately with `by`, or paste ",
      "the columns into one and give a `contrast`, or write the interaction last to test that."
    )
  }
  terms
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

# The columns of `table` that the formula uses. With no table, the vectors that it can see.
# The matrix has about so many `samples`.
formula_columns <- function(question, table, samples) {
  if ("$" %in% all.names(question$trait)) {
    refuse_formula("it has a `$`. Name the columns alone, and give their table as `samples`.")
  }
  seen <- function(name) {
    value <- get0(name, environment(question$trait) %||% globalenv())
    if (!is.function(value)) value
  }
  used <- all.vars(question$trait)
  outside <- lapply(stats::setNames(nm = setdiff(used, names(table))), seen)
  # A setting, such as a spline's knots, may come from outside. A vector left over from another
  # analysis must not stand in for a mistyped column.
  sizes <- vapply(outside, NROW, 1)
  is_setting <- sizes > 0 & sizes < min(nrow(table) %||% max(sizes, 2), max(samples - 1, 2)) &
    !names(outside) %in% question$variables
  if (is.null(table) && all(sizes > 0)) {
    return(outside[!is_setting])
  }
  headings <- setdiff(used, names(outside)[is_setting | (is.null(table) & sizes > 0)])
  named_columns(headings, "the formula", table)
}

# Each variable of the formula, from the `columns` in the order of the matrix.
formula_variables <- function(question, columns) {
  evaluated <- function(columns) {
    as.list(stats::model.frame(question$model, columns, na.action = stats::na.pass))
  }
  # poly() takes no missing value.
  without_gaps <- function(error) {
    rows <- which(do.call(stats::complete.cases, unname(columns)))
    rows_of(evaluated(rows_of(columns, rows)), match(seq_len(NROW(columns[[1]])), rows))
  }
  frame <- tryCatch(
    tryCatch(evaluated(columns), error = without_gaps),
    error = function(error) refuse_formula(conditionMessage(error), ".")
  )
  used <- c(unique(unlist(lapply(question$terms, names))), question$subject)
  stats::setNames(frame, question$variables)[used]
}
