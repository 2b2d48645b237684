# The study whose samples are the subjects' numbers, and what the core needs to take those.

# Terms that vary within subjects are subtracted only if that adds at most this share to the
# variance of the effect. All subjects share the error of that fit, so no relabelling sees it.
most_shared_error <- 0.1

new_visits <- function(
    # As in `new_numbers()`, for the visits that are kept; and the subject of each.
    kind, weights, subjects,
    # Whether a number b becomes the pair -b / 2 and b / 2, whose relabellings flip its sign.
    is_mirrored,
    # What is subtracted first, as from `subtraction()`, and the names of those terms.
    patterns, probes, subtracted,
    # Each visit's cell of arm and time, each subject's arm, and for a slope each visit's time.
    cells, arms, times,
    # What varies within subjects: its name, and any two levels or contrast.
    name, levels, contrast,
    # How many subjects give no number, and the tested variables that were averaged within each.
    left_out, averaged) {
  c(as.list(environment()), is_slope = kind == "slope")
}

subject_units <- function(numbers, pools, subjects) {
  formula <- numbers$formula
  kept <- which(!is.na(numbers$weights))
  table <- table_of_rows(numbers$table, kept)
  subject <- codes_of(table[[formula$subject]])
  if (max(subject, 0) < 2) {
    refuse_no_subjects(formula)
  }
  terms <- sorted_terms(table, subject, formula, numbers$within, numbers$fitted)
  between <- lapply(table[c(formula$subject, terms$constant)], subject_value, subject)
  visits <- plan_visits(numbers, table, subject, between, terms, subjects$count)
  covariates <- if (length(visits$subtracted) == 0) lapply(terms$varying, own_numbers, visits)
  labels <- names_or_blanks(covariates)
  names(labels) <- sprintf("varying%d", seq_along(labels))
  between[names(labels)] <- covariates
  ask <- if (visits$is_mirrored) ask_of_signs else ask_between_subjects
  asked <- ask(between, formula, terms, labels)
  rows <- which(pools %in% kept)
  new_units(
    asked$table, asked$formula, numbers$contrast, rows,
    pools = if (length(rows) > length(kept)) match(pools[rows], kept), subjects = subjects,
    is_paired = visits$is_mirrored, visits = visits
  )
}

# The formula's terms by what they say of a subject's number:
# * `effects`: those that multiply what varies `within`, without it. The last is tested;
# * `levels`: those that are `constant` within subjects, as these variables are once some are
#   `averaged`;
# * `varying`: the columns of those that vary in another way.
sorted_terms <- function(table, subject, formula, within, fitted) {
  tested <- tested_term(formula)
  used <- setdiff(columns_in(formula), fitted)
  is_constant <- vapply(table[used], is_constant_within, NA, subject)
  constant <- setdiff(used[is_constant | used %in% tested], within)
  averaged <- setdiff(constant, used[is_constant])
  given <- c(formula$blocks, formula$covariates)
  terms <- c(stats::setNames(as.list(given), formula$labels[given]), formula$terms)
  terms <- Filter(function(term) !any(term %in% fitted), terms)
  is_varying <- vapply(terms, function(term) {
    !all(term %in% c(constant, within)) || (any(term %in% averaged) && !any(term %in% within))
  }, NA)
  values <- if (any(is_varying)) term_values(terms, lapply(table[used], as_groups_if_two))
  effects <- Filter(function(term) all(within %in% term), terms[!is_varying])
  list(
    effects = unname(lapply(effects, setdiff, within)), constant = constant, averaged = averaged,
    levels = unname(Filter(function(term) all(term %in% constant), formula$terms)),
    varying = lapply(values[is_varying], model_columns)
  )
}

plan_visits <- function(numbers, table, subject, between, terms, count) {
  tested <- terms$effects[[length(terms$effects)]]
  # Without the shared change as a term, the question is whether there is any change at all.
  is_mirrored <- length(tested) == 0 || all(lengths(terms$effects) > 0)
  weights <- present(numbers$weights)
  arms <- block_codes(lapply(between[tested], coarse_values, 2), max(subject))
  most_times <- min(max(length(subject) %/% (3 * max(arms)), 2), 20)
  times <- lapply(table[numbers$within], coarse_values, most_times)
  cells <- joint_keys(c(list(arms[subject]), times))
  first <- as_groups_if_two(table[[numbers$within[1]]])
  removed <- if (numbers$kind == "slope" && length(terms$varying) > 0) {
    subtraction(do.call(cbind, terms$varying), weights, subject, cells, arms, is_mirrored)
  }
  new_visits(
    numbers$kind, weights, subject, is_mirrored, as.double(removed$patterns),
    as.double(removed$probes), subtracted = if (!is.null(removed)) names(terms$varying),
    cells, arms, times = if (numbers$kind == "slope") c(table[[numbers$within]]),
    name = paste(numbers$formula$labels[numbers$within], collapse = ":"),
    levels = if (numbers$kind == "change") levels(first), contrast = numbers$asked,
    left_out = count - max(subject), averaged = unname(numbers$formula$labels[terms$averaged])
  )
}

# Groups as they are, and numbers in at most so many runs of about equal size.
coarse_values <- function(variable, most) {
  values <- if (is.matrix(variable)) variable[, 1] else variable
  if (is.factor(values) || length(unique(values)) <= most) {
    return(values)
  }
  ceiling(rank(values) * most / length(values))
}

# Each subject's own slope or contrast of some columns, which are at most 1 in size.
own_numbers <- function(columns, visits) {
  sums <- unname(rowsum(columns * visits$weights, visits$subjects))
  without_rounding(sums / max(abs(visits$weights)))
}

# The `columns` are fitted beside each subject's line and each cell's mean. A row's coefficients are
# its products with the `probes`, and multiply the `patterns`. NULL if that fit is too uncertain.
subtraction <- function(columns, weights, subject, cells, arms, is_mirrored) {
  weights <- weights / max(abs(weights))
  squares <- c(rowsum(weights^2, subject))
  off_lines <- function(columns) {
    slopes <- rowsum(columns * weights, subject) / squares
    without_rounding(less_block_means(columns, subject) - weights * slopes[subject, , drop = FALSE])
  }
  course <- qr(off_lines(model_columns(factor(cells))))
  fit <- qr(without_rounding(qr.resid(course, off_lines(columns))))
  if (fit$rank < max(qr(less_block_means(columns, subject))$rank, 1)) {
    return(NULL)
  }
  kept <- seq_len(fit$rank)
  triangle <- qr.R(fit)[kept, kept, drop = FALSE]
  patterns <- columns[, fit$pivot[kept], drop = FALSE] %*% backsolve(triangle, diag(fit$rank))
  errors <- rowsum(patterns * weights, subject)
  by_arm <- (rowsum(errors, arms) / tabulate(arms))[arms, , drop = FALSE]
  tested <- if (is_mirrored) by_arm else less_block_means(by_arm, rep(1L, length(arms)))
  if (sum(tested^2) <= most_shared_error * mean(squares)) {
    list(patterns = patterns, probes = qr.Q(fit)[, kept])
  }
}

ask_between_subjects <- function(between, formula, terms, labels) {
  tested <- terms$effects[[length(terms$effects)]]
  others <- unique(c(terms$levels, terms$effects))
  others <- Filter(function(term) length(term) > 0 && !all(tested %in% term), others)
  formula <- with_terms(
    formula, c(others, as.list(names(labels)), list(tested)), labels,
    intersect(formula$blocks, terms$constant), intersect(formula$covariates, terms$constant)
  )
  list(table = table_of_rows(between, seq_along(between[[1]])), formula = formula)
}

# The paired design, on a row for each side of each subject's number.
ask_of_signs <- function(between, formula, terms, labels) {
  table <- table_of_rows(between, rep(seq_along(between[[1]]), each = 2))
  halves <- rep_len(c(-0.5, 0.5), nrow(table))
  table[names(labels)] <- lapply(table[names(labels)], `*`, halves)
  table$side <- if (identical(lengths(terms$effects), 0L)) factor(halves) else as.matrix(halves)
  effects <- lapply(terms$effects, c, "side")
  within <- formula$labels[setdiff(tested_term(formula), terms$constant)]
  terms <- c(as.list(names(labels)), effects)
  labels <- c(labels, side = paste(within, collapse = ":"))
  list(table = table, formula = with_terms(formula, terms, labels, character(0), character(0)))
}

# The tested effect as columns over the visits, for their size factors and gaps.
visit_design <- function(visits, design) {
  contrasts <- design$contrasts
  if (visits$is_mirrored) {
    contrasts <- contrasts[c(FALSE, TRUE), , drop = FALSE]
  }
  block <- if (visits$kind != "mean") list(visits$subjects)
  new_design(contrasts[visits$subjects, , drop = FALSE] * visits$weights, block, NULL)
}
