# The fourth stage: the plan of an analysis, from the table of samples alone. It never sees the
# matrix, so none of its choices costs any of the guarantee.

new_plan <- function(
    # The rows of the table of samples that it uses, and the units that they make.
    rows, units,
    # The formula's terms as from `new_parts()`, the name of the tested one, and any contrast.
    parts, tested, is_interaction, contrast,
    # The names of its variables, and of the lower terms that it holds too.
    variables, margins,
    # The first level of each of its factors, and whether the user chose their order.
    references, has_reference,
    # "relabel" or "model", and the design that it takes.
    method, design,
    # Why it is the model, or whether relabelling has few draws.
    reason = NULL, is_small = FALSE,
    # The names of the blocks, of the covariates, and of the factors among those.
    blocks = NULL, covariates = NULL, demoted = NULL) {
  c(as.list(environment()), list(
    # The design of the merged columns, before any subject's number is taken from them.
    column_design = if (is.null(units$visits)) design else visit_design(units$visits, design),
    # For an interaction, a wider contrast or a slope within subjects, the cell of each of those.
    cells = units$visits$cells %||% parts$cells
  ))
}

# Groups that are not compared would lend their variance, which can be smaller. Only the model on a
# group of one or two cannot do without that.
make_plan <- function(question, samples, settings) {
  formula <- question$formula
  columns <- as.list(samples$table)
  columns$cells <- question$cells
  columns <- columns[c(columns_in(formula), formula$subject)]
  plan_for <- function(rows) plan_rows(table_of_rows(columns, rows), rows, question, settings)
  if (is.null(question$contrast)) {
    tested <- tested_term(formula)
    columns[tested] <- lapply(columns[tested], as_in_all_families, question$rows)
  }
  if (is.null(question$contrast) || question$contrast$is_rest) {
    return(plan_for(question$rows))
  }
  compared <- compared_samples(question, columns[formula$subject])
  if (min(compared$sizes) >= 3 || settings$method == "relabel") {
    return(plan_for(compared$rows))
  }
  attempt <- function(rows) tryCatch(plan_for(rows), closedebh_error = function(error) NULL)
  alone <- if (is_lopsided(compared$sizes)) attempt(compared$rows)
  if (identical(alone$method, "relabel")) {
    return(alone)
  }
  attempt(question$rows) %||% plan_for(compared$rows)
}

# A family with two values must not give its effect another meaning than the other families do.
as_in_all_families <- function(variable, rows) {
  if (is.matrix(variable) || length(unique(variable[rows])) != 2 || length(unique(variable)) == 2) {
    return(variable)
  }
  if (is.factor(variable) && min(as.integer(variable)) < min(as.integer(variable[rows]))) {
    abort(
      "design", "No sample has the reference level ", quoted(levels(droplevels(variable))[1]),
      ". To compare the two levels that are there, name them in `contrast`."
    )
  }
  # One column of numbers is never taken for two groups.
  if (is.factor(variable)) variable else as.matrix(variable)
}

# The `rows` of the contrast's levels, and the `sizes` of those in samples or subjects.
compared_samples <- function(question, subject) {
  rows <- question$rows
  cells <- question$cells[rows]
  levels <- names(question$contrast$weights)
  place <- match(levels(cells), levels)[cells]
  is_first <- TRUE
  if (length(subject) > 0) {
    is_first <- !duplicated(joint_codes(subject[[1]][rows], place))
  }
  sizes <- tabulate(place[is_first], length(levels))
  if (min(sizes) == 0) {
    refuse_absent_level(levels[which.min(sizes)], cells)
  }
  list(rows = rows[!is.na(place)], sizes = sizes)
}

refuse_absent_level <- function(level, cells) {
  abort(
    "design", "`contrast` names the level ", quoted(level), ", which no sample has. The levels ",
    "are: ", listed(unique(as.character(cells))), "."
  )
}

plan_rows <- function(table, rows, question, settings) {
  formula <- question$formula
  contrast <- question$contrast
  units <- find_units(table, formula, contrast)
  parts <- model_parts(units)
  if (isTRUE(contrast$is_rest) && parts$sides[2] == 0) {
    refuse_absent_level(names(parts$sizes)[2], table$cells)
  }
  obstacle <- if (length(tested_term(units$formula)) > 1) {
    "interaction"
  } else if (isFALSE(units$contrast$has_two_groups)) {
    "contrast"
  }
  refuse_confounding(parts, tested_name(formula), !is.null(obstacle))
  tested <- tested_term(formula)
  groups <- labelled(lapply(table[tested], as_groups_if_two), tested, formula)
  do.call(new_plan, c(choose_route(parts, obstacle, settings), list(
    rows = rows[units$kept], units = units, parts = parts, tested = tested_name(formula),
    is_interaction = length(tested) > 1, contrast = contrast, variables = names(groups),
    margins = open_margins(units, parts),
    references = unlist(lapply(groups, function(own) levels(own)[1])),
    has_reference = contrast$has_reference %||% !any(tested %in% formula$unordered)
  )))
}
