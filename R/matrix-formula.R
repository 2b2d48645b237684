# Every way of giving a design becomes one formula, over the columns of the table of samples.

new_formula <- function(
    # For each term, in the order written, the columns that it multiplies. The last is tested.
    terms,
    # The columns that were given as `block` or `covariates`, and the one that names the subjects.
    blocks, covariates, subject,
    # For each column, what the user calls it ("" for a bare vector) and any code that made it.
    labels, code,
    # The columns of groups that were text, which has no order of its own.
    unordered) {
  names(terms) <- vapply(terms, function(term) paste(labels[term], collapse = ":"), "")
  as.list(environment())
}

tested_term <- function(formula) {
  formula$terms[[length(formula$terms)]]
}

tested_name <- function(formula) {
  names(formula$terms)[length(formula$terms)]
}

# The same formula with other terms, whose new columns have these `labels`.
with_terms <- function(formula, terms, labels = NULL, blocks = formula$blocks,
                       covariates = formula$covariates) {
  labels <- replace(formula$labels, names(labels), labels)
  new_formula(terms, blocks, covariates, formula$subject, labels, formula$code, formula$unordered)
}

# The columns that the formula uses, but for the subject.
columns_in <- function(formula) {
  unique(c(unlist(formula$terms, use.names = FALSE), formula$blocks, formula$covariates))
}

labelled <- function(table, columns, formula) {
  stats::setNames(as.list(table[columns]), formula$labels[columns])
}

# The `trait` that was given, or that the container or `contrast` gives in its place. Its `terms`
# and any `subject` are places among its variables. A formula also has their `code`, and a `model`.
read_trait <- function(trait, contrasts, container) {
  if (length(trait) == 0 && length(all.vars(container$formula)) > 0) {
    trait <- container$formula
  }
  if (length(trait) == 0 && container$needs_formula) {
    abort(
      "formula", "The design of `x` is a matrix, which does not say what its terms are. Give them ",
      "as a formula, as in `discover_matrix(x, ~ batch + group)`."
    )
  }
  if (!is.null(contrasts) && !inherits(trait, "formula")) {
    trait <- formula_for_contrasts(trait, contrasts)
  }
  if (length(trait) == 0) {
    expected <- "a formula, groups or numbers"
    refuse_argument(trait, "trait", expected, "type", " Is the column name right?")
  }
  if (inherits(trait, "formula")) {
    return(parse_formula(trait))
  }
  list(given = trait, terms = list(1L))
}

formula_for_contrasts <- function(trait, contrasts) {
  column <- if (length(trait) > 0) trait else unique(unlist(lapply(contrasts$each, `[[`, "column")))
  if (!is_one_text(column) || !nzchar(column)) {
    abort(
      "argument", "With this `contrast`, `trait` must be a formula, such as `~ batch + group`, or ",
      "the name of a column."
    )
  }
  eval(call("~", as.name(column)), baseenv())
}

refuse_formula <- function(...) {
  abort("formula", "The formula cannot be used: ", ...)
}

parse_formula <- function(formula) {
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
  code <- as.list(attr(model, "variables"))[-1]
  terms <- lapply(seq_along(labels(model)), function(at) which(attr(model, "factors")[, at] > 0))
  subject <- find_subject(code, terms)
  terms <- Filter(function(term) !any(term %in% subject), terms)
  if (length(terms) == 0) {
    refuse_formula("it has no term to test.")
  }
  if (sum(all.names(formula) == "^") > sum(all.names(attr(model, "variables")) == "^")) {
    terms <- with_products_last(terms)
  }
  code[subject] <- lapply(code[subject], `[[`, 3)
  attr(model, "predvars") <- as.call(c(quote(list), code))
  list(given = formula, terms = terms, subject = subject, code = code, model = model)
}

# R expands `(a + b)^2` to a, a:b and b, where `a * b` ends in its interaction.
with_products_last <- function(terms) {
  holds_last <- vapply(terms, function(term) all(terms[[length(terms)]] %in% term), NA)
  terms[order(holds_last * lengths(terms))]
}

# The place of `(1 | subject)` among the variables.
find_subject <- function(variables, terms) {
  is_call_of <- function(code, names) is.call(code) && deparse1(code[[1]]) %in% names
  bars <- which(vapply(variables, is_call_of, NA, c("|", "||")))
  is_plain <- function(code) identical(code[[2]], 1) && !is_call_of(code[[3]], c("/", ":", "+"))
  is_mixed <- function(term) length(term) > 1 && any(term %in% bars)
  are_plain <- all(vapply(variables[bars], is_plain, NA))
  if (length(bars) > 1 || !are_plain || any(vapply(terms, is_mixed, NA))) {
    refuse_formula(
      "it can have one term with a bar, written as in `~ group + (1 | subject)`. Write batches as ",
      "plain terms, and subjects that take two columns to name as `(1 | paste(site, id))`."
    )
  }
  bars
}

# The columns of `table` that the formula uses. With no table, the vectors that it can see.
# The matrix has about so many `samples`.
formula_columns <- function(trait, table, samples) {
  if ("$" %in% all.names(trait$given)) {
    refuse_formula("it has a `$`. Name the columns alone, and give their table as `samples`.")
  }
  seen <- function(name) {
    value <- get0(name, environment(trait$given) %||% globalenv())
    if (!is.function(value)) value
  }
  used <- all.vars(trait$given)
  outside <- lapply(stats::setNames(nm = setdiff(used, names(table))), seen)
  # A setting, such as a spline's knots, may come from outside. A vector left over from another
  # analysis must not stand in for a mistyped column.
  sizes <- vapply(outside, NROW, 1)
  is_setting <- sizes > 0 & sizes < min(nrow(table) %||% max(sizes, 2), max(samples - 1, 2)) &
    !names(outside) %in% vapply(trait$code, deparse1, "")
  if (is.null(table) && all(sizes > 0)) {
    return(outside[!is_setting])
  }
  headings <- setdiff(used, names(outside)[is_setting | (is.null(table) & sizes > 0)])
  named_columns(headings, "the formula", table)
}

# Each variable of the formula, from the `columns` in the order of the matrix.
formula_variables <- function(trait, columns) {
  evaluated <- function(columns) {
    as.list(stats::model.frame(trait$model, columns, na.action = stats::na.pass))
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
  stats::setNames(frame, vapply(trait$code, deparse1, ""))
}
