# What counts as one sample: a column, a subject's columns for one value of the tested term, or a
# whole subject.

# A number with less than this share of its variation within subjects is compared between them.
least_share_within <- 0.2

new_units <- function(
    # A row for each unit, and the question as it is asked of those.
    table, formula, contrast,
    # The rows of the samples that are used, and the merged column of each if any are merged.
    kept = seq_len(nrow(table)), pools = NULL,
    # The `name` of any subjects, their `count`, and the names of those `changing` in the trait.
    subjects = NULL,
    # Whether the subjects are blocks, and whether their traits were averaged.
    is_paired = FALSE, is_averaged = FALSE,
    # If each subject gives one number: how, as from `new_visits()`.
    visits = NULL) {
  as.list(environment())
}

find_units <- function(table, formula, contrast) {
  if (length(formula$subject) == 0) {
    return(new_units(table, formula, contrast))
  }
  tested <- tested_term(formula)
  name <- formula$labels[[formula$subject]]
  pools <- joint_keys(table[c(formula$subject, tested)])
  refuse_mixed_pools(labelled(table, setdiff(columns_in(formula), tested), formula), pools, name)
  merged <- table_of_rows(table, which(!duplicated(pools)))
  ids <- merged[[formula$subject]]
  subject <- codes_of(ids)
  is_changing <- varies_within(joint_keys(merged[tested]), subject)
  is_informing <- is_changing
  if (isTRUE(contrast$is_rest)) {
    is_informing <- varies_within(merged$cells == names(which.max(contrast$weights)), subject)
  }
  subjects <- list(name = name, count = max(subject), changing = unique(ids)[is_informing])
  within <- tested[vapply(merged[tested], is_mostly_within, NA, subject)]
  if (any(is_changing) && length(within) == 0) {
    return(averaged_units(table, formula, subjects))
  }
  numbers <- if (any(is_changing)) choose_numbers(merged, subject, formula, within, contrast)
  if (!is.null(numbers)) {
    return(subject_units(numbers, pools, subjects))
  }
  if (sum(is_changing) == 1 && subjects$count > 1) {
    abort("design", few_subjects_advice(subjects$changing, subjects$count, tested_name(formula)))
  }
  new_units(merged, formula, contrast, seq_along(pools), pools, subjects, any(is_changing))
}

few_subjects_advice <- function(ids, count, tested) {
  paste0(
    "Only ", whole(length(ids)), " of the ", whole(count), " subjects (", listed(ids, 6), ") can ",
    "inform the test of ", quoted(tested), ", as it varies within no other. To compare between ",
    "subjects, keep one group of each of those. To compare within them, keep only their samples."
  )
}

is_constant_within <- function(variable, blocks) {
  !any(varies_within(codes_of(keys_of(variable)), blocks))
}

is_mostly_within <- function(variable, subject) {
  if (is.factor(as_groups_if_two(variable)) || is_constant_within(variable, subject)) {
    return(!is_constant_within(variable, subject))
  }
  squares <- function(blocks) sum(less_block_means(model_columns(variable), blocks)^2)
  squares(subject) >= least_share_within * squares(rep(1L, length(subject)))
}

# A factor that varies within a subject becomes the subject's shares of its levels.
subject_value <- function(variable, subject) {
  if (is_constant_within(variable, subject)) {
    return(rows_of(list(variable), which(!duplicated(subject)))[[1]])
  }
  columns <- if (is.factor(variable)) model_columns(variable) else variable
  means <- unname(rowsum(columns / tabulate(subject)[subject], subject))
  if (is.matrix(columns)) means else c(means)
}

averaged_units <- function(table, formula, subjects) {
  subject <- codes_of(table[[formula$subject]])
  means <- table_of_rows(lapply(table, subject_value, subject), seq_len(max(subject)))
  is_block <- vapply(table[formula$blocks], is_constant_within, NA, subject)
  formula <- with_terms(
    formula, formula$terms,
    blocks = formula$blocks[is_block], covariates = c(formula$blocks[!is_block], formula$covariates)
  )
  new_units(means, formula, NULL, seq_along(subject), subject, subjects, is_averaged = TRUE)
}

refuse_mixed_pools <- function(others, pools, subject) {
  mixed <- Position(function(own) !is_constant_within(own, pools), others)
  if (!is.na(mixed)) {
    name <- names(others)[mixed]
    abort(
      "design", if (nzchar(name)) quoted(name) else "A block or covariate", " differs between ",
      "samples that have the same ", quoted(subject), " and trait. Merging those could mix its ",
      "values unevenly, and the mix could pass for an effect. Give it as `by`, or keep one of ",
      "its values. Leave it out only if its mix is alike in every group."
    )
  }
}
