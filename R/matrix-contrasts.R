# Which factor of the formula a contrast is about, and its weights on that factor's levels.

new_contrast <- function(
    # The weights that are not 0, under the names of their levels; and the contrast in words.
    weights, text = contrast_text(weights),
    # Whether it is one level against all others as one group.
    is_rest = FALSE,
    # Whether it compares two groups, and whether the user chose their order.
    has_two_groups = is_rest || identical(sort(unname(weights)), c(-1, 1)), has_reference = TRUE) {
  as.list(environment())
}

# For each contrast, under its name: the `contrast`, the `variables` whose `cells` it weighs, and
# the `formula` with those as its last term.
resolve_contrasts <- function(written, samples) {
  formula <- samples$formula
  resolved <- function(contrast, factor) {
    c(list(contrast = contrast, formula = with_cells_last(formula, factor$variables)), factor)
  }
  if (!is.null(written$keyword)) {
    factor <- tested_factor(samples, written$keyword)
    has_order <- !any(factor$variables %in% formula$unordered)
    each <- keyword_contrasts(written$keyword, levels(factor$cells), has_order)
    return(lapply(each, resolved, factor))
  }
  is_text <- vapply(written$each, function(one) is.null(one$column), NA)
  factors <- if (any(is_text)) Filter(Negate(is.null), lapply(formula$terms, factor_of, samples))
  lapply(written$each, function(one) {
    if (!is.null(one$column)) {
      variable <- variable_of_column(formula, one$column)
      return(resolved(new_contrast(one$weights), cells_of(samples, variable)))
    }
    found <- find_levels(one, factors, formula)
    resolved(new_contrast(stats::setNames(one$weights, found$levels), one$text), found$factor)
  })
}

# The `cells` of some `variables`, named and ordered as by interaction().
cells_of <- function(samples, variables) {
  factors <- lapply(samples$table[variables], factor)
  codes <- joint_keys(factors)
  firsts <- rows_of(factors, which(!duplicated(codes)))
  order <- do.call(order, unname(rev(firsts)))
  parts <- lapply(rows_of(firsts, order), as.character)
  labels <- make.unique(do.call(paste, c(unname(parts), sep = ".")))
  cells <- structure(match(codes, order), levels = labels, class = "factor")
  list(variables = variables, cells = cells, parts = parts)
}

# NULL unless the term is factors, or plain numbers that repeat, as those of clusters do.
factor_of <- function(term, samples) {
  has_levels <- function(key) {
    own <- samples$table[[key]]
    is.factor(own) ||
      (is.name(samples$formula$code[[key]]) && length(unique(own)) <= length(own) / 2)
  }
  if (all(vapply(term, has_levels, NA))) cells_of(samples, term)
}

tested_factor <- function(samples, keyword) {
  terms <- samples$formula$terms
  factor <- factor_of(terms[[length(terms)]], samples)
  if (nlevels(factor$cells) < 2) {
    refuse_contrast(
      keyword, "it compares the levels of the formula's last term, but ",
      quoted(names(terms)[length(terms)]), " is no factor with two or more."
    )
  }
  factor
}

keyword_contrasts <- function(keyword, levels, has_order) {
  if (keyword == "rest") {
    return(lapply(stats::setNames(nm = levels), function(level) {
      weights <- stats::setNames(ifelse(levels == level, 1, -1 / (length(levels) - 1)), levels)
      new_contrast(weights, paste(level, "- the rest"), is_rest = TRUE)
    }))
  }
  pairs <- utils::combn(levels, 2, simplify = FALSE)
  if (keyword == "reference") {
    pairs <- pairs[seq_len(length(levels) - 1)]
  }
  each <- lapply(pairs, function(pair) {
    new_contrast(stats::setNames(c(-1, 1), pair), has_reference = has_order)
  })
  stats::setNames(each, make.unique(vapply(each, `[[`, "", "text")))
}

# The one `factor` that has all the names of a contrast, and the `levels` that they stand for.
find_levels <- function(written, factors, formula) {
  matches <- lapply(factors, function(factor) {
    places <- lapply(level_spellings(factor, formula), match, x = names(written$weights))
    Find(Negate(anyNA), places)
  })
  found <- which(lengths(matches) > 0)
  if (length(found) != 1) {
    shown <- if (length(found) == 0) factors else factors[found]
    choices <- vapply(shown, function(factor) listed(levels(factor$cells), 12), "")
    abort(
      "contrast", "The `contrast` ", quoted(written$text), " must name the levels of one factor ",
      "in the formula, but ", if (length(found) == 0) "none has" else "several have", " all of ",
      listed(names(written$weights)), ".",
      paste(sprintf(" %s has %s.", quoted(as.character(names(shown))), choices), collapse = ""),
      if (length(found) > 1) " Put the column's name in front of each level, as in \"groupB\"."
    )
  }
  list(factor = factors[[found]], levels = levels(factors[[found]]$cells)[matches[[found]]])
}

# As interaction() and model.matrix() write them, and as make.names() mends those for limma.
level_spellings <- function(factor, formula) {
  prefixed <- function(prefixes) {
    do.call(paste, c(unname(Map(paste0, prefixes, factor$parts)), sep = ":"))
  }
  # The column of `factor(week)` is `week`.
  columns <- vapply(formula$code[factor$variables], function(code) all.vars(code)[1], "")
  spellings <- list(
    do.call(paste, c(unname(factor$parts), sep = ".")),
    prefixed(formula$labels[factor$variables]), prefixed(columns)
  )
  lapply(c(spellings, lapply(spellings, make.names)), function(own) {
    replace(own, own %in% own[duplicated(own)], NA)
  })
}

variable_of_column <- function(formula, column) {
  variables <- unique(unlist(formula$terms))
  variables <- Filter(function(key) column %in% all.vars(formula$code[[key]]), variables)
  if (length(variables) == 0) {
    abort("column", "`contrast` names ", quoted(column), ", which is not in the formula.")
  }
  if (length(variables) > 1) {
    refuse_no_single_effect(column)
  }
  refuse_changed_levels(formula$code[[variables]], column)
  variables
}

# The terms that the cells of these variables span become one term, `cells`, which is tested.
with_cells_last <- function(formula, variables) {
  label <- paste(formula$labels[variables], collapse = ":")
  others <- Filter(function(term) !all(term %in% variables), formula$terms)
  if (any(unlist(others) %in% variables)) {
    refuse_no_single_effect(label)
  }
  with_terms(formula, c(others, "cells"), labels = c(cells = label))
}

refuse_no_single_effect <- function(label) {
  refuse_formula(
    quoted(label), " is in an interaction or another term too, so it has no single effect. ",
    "Compare its groups separately with `by`, or give a `contrast` of the interaction's cells, ",
    "such as \"B.late - B.early\", or write the interaction last to test that."
  )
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
