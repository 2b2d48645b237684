# A subject's visits are not independent, so each subject gives one number: its own estimate of the
# tested effect. This file chooses that number. docs/designs.md has the reasons.

# A subject whose times have less than this share of the median sum of squares is left out.
least_time_spread <- 0.1

new_numbers <- function(
    # "slope", "change", "coefficient", "contrast" or "mean"; and the weight of each visit in its
    # subject's number, which is NA if the subject gives none.
    kind, weights,
    # A row for each visit, the formula, and its tested variables that vary within subjects.
    table, formula, within,
    # For a contrast: itself, and what it asks of the subjects' numbers if they are in several arms.
    asked = NULL, contrast = NULL,
    # The other variables that each subject's own fit has.
    fitted = NULL) {
  as.list(environment())
}

# NULL if there is no single number, or if the paired design already takes it.
choose_numbers <- function(table, subject, formula, within, contrast) {
  if (!is.null(contrast)) {
    return(if (!contrast$has_two_groups) contrast_numbers(table, subject, formula, contrast))
  }
  variables <- lapply(table[within], as_groups_if_two)
  is_single <- vapply(variables, function(own) NCOL(own) == 1 && nlevels(own) <= 2, NA)
  is_change <- all(vapply(variables, is.factor, NA))
  if (!all(is_single) || (is_change && length(tested_term(formula)) == 1)) {
    return(NULL)
  }
  columns <- lapply(variables, function(own) if (is.factor(own)) c(model_columns(own)) else c(own))
  # Beside `I(week^2)`, each subject needs its own slope on `week`.
  sources <- unlist(lapply(formula$code[within], all.vars))
  is_alike <- function(key) any(all.vars(formula$code[[key]]) %in% sources)
  fitted <- Filter(is_alike, setdiff(unlist(formula$terms), tested_term(formula)))
  kind <- if (length(c(within, fitted)) > 1) "coefficient" else if (is_change) "change" else "slope"
  weights <- coefficient_weights(columns, covariate_columns(table[fitted], nrow(table)), subject)
  new_numbers(kind, weights, table, formula, within, fitted = fitted)
}

# The weights that give each subject's own coefficient on the product of the columns, beside their
# lower products and some `others`.
coefficient_weights <- function(columns, others, subject) {
  units <- vapply(columns, unit_of, 1)
  columns <- Map(`/`, columns, units)
  left <- c(less_block_means(as.matrix(Reduce(`*`, columns)), subject))
  if (length(columns) + ncol(others) > 1) {
    written <- stats::reformulate(paste(names(columns), collapse = "*"))
    lower <- cbind(stats::model.matrix(written, columns)[, -2^length(columns)], others)
    for (own in split(seq_along(subject), subject)) {
      left[own] <- qr.resid(qr(lower[own, , drop = FALSE]), left[own])
    }
  }
  squares <- c(rowsum(left^2, subject))
  is_informative <- squares > 1e-20
  is_kept <- is_informative & squares >= least_time_spread * stats::median(squares[is_informative])
  ifelse(is_kept[subject], left / squares[subject] / prod(units), NA)
}

# An arm is a set of cells that share subjects. Its subjects each give the arm's part of the
# contrast, and the parts are then compared between the arms.
contrast_numbers <- function(table, subject, formula, contrast) {
  cells <- droplevels(table$cells)
  weights <- unname(contrast$weights[match(levels(cells), names(contrast$weights))])
  is_used <- !is.na(weights[cells])
  if (!anyDuplicated(subject[is_used])) {
    return(NULL)
  }
  arms <- linked_cells(as.integer(cells)[is_used], subject[is_used], nlevels(cells))
  parts <- arm_parts(split(weights, arms), contrast$text)
  arm <- arms[cells]
  seen <- tabulate(subject[is_used], max(subject))[subject]
  own <- ifelse(is_used & seen == tabulate(arms)[arm], weights[cells] / parts$weights[arm], NA)
  if (length(parts$weights) == 1) {
    return(new_numbers(parts$kind, own * parts$weights, table, formula, "cells", contrast))
  }
  names <- make.unique(vapply(split(levels(cells), arms), paste, "", collapse = " & "))
  table$arms <- factor(unname(names)[arm], names)
  if (!all(names %in% table$arms[!is.na(own)])) {
    refuse_no_subjects(formula)
  }
  between <- stats::setNames(parts$weights, names)
  terms <- c(formula$terms, list(c("arms", "cells")))
  formula <- with_terms(formula, terms, labels = c(arms = "arm"))
  has_two_groups <- length(between) == 2 && parts$are_alike
  between <- new_contrast(between, contrast$text, has_two_groups = has_two_groups)
  new_numbers(parts$kind, own, table, formula, "cells", contrast, between)
}

# For each of so many cells, the number of its arm; NA if it is not among the `cells`.
linked_cells <- function(cells, subject, count) {
  arm <- cells
  repeat {
    linked <- stats::ave(stats::ave(arm, subject, FUN = min), cells, FUN = min)
    if (identical(linked, arm)) break
    arm <- linked
  }
  match(arm, sort(unique(arm)))[match(seq_len(count), cells)]
}

# The `kind` of the subjects' numbers, the `weights` of the arms, and whether the arms' subjects
# give numbers that `are_alike`, so that they could be relabelled.
arm_parts <- function(parts, text) {
  is_zero <- function(weights) abs(sum(weights)) <= 1e-9 * sum(abs(weights))
  is_change <- vapply(parts, is_zero, NA)
  size <- function(own) if (is_zero(own)) sum(abs(own)) / 2 * sign(own[length(own)]) else sum(own)
  sizes <- unname(vapply(parts, size, 1))
  if (length(parts) > 1 && (length(unique(is_change)) > 1 || !is_zero(sizes))) {
    abort(
      "design", "The `contrast` ", quoted(text), " is neither within subjects nor a comparison of ",
      "the same thing between their arms. For a change that all arms share, leave the arm out of ",
      "the formula, as in `~ visit + (1 | subject)`."
    )
  }
  shapes <- Map(function(own, size) round(sort(own / size), 9), parts, sizes)
  list(
    kind = if (all(is_change)) "contrast" else "mean",
    weights = if (length(sizes) <= 2) sign(sizes) else sizes / max(abs(sizes)),
    are_alike = length(unique(shapes)) == 1
  )
}

refuse_no_subjects <- function(formula) {
  abort(
    "design", "Too few of the ", quoted(formula$labels[[formula$subject]]), " have all the ",
    "samples that this question compares within a subject. Compare two levels at a time."
  )
}
