# What counts as one sample: a column, or a subject's columns for one value of the tested term.

new_units <- function(
    # A row for each unit; and the unit of each column, if columns are merged.
    table, pools = NULL,
    # The `name` of any subjects, their `count`, and how many are `informing` by a change within.
    subjects = NULL) {
  as.list(environment())
}

find_units <- function(table, formula) {
  if (length(formula$subject) == 0) {
    return(new_units(table))
  }
  tested <- tested_term(formula)
  name <- formula$labels[[formula$subject]]
  pools <- joint_keys(table[c(formula$subject, tested)])
  others <- c(unique(unlist(formula$terms)), formula$blocks, formula$covariates)
  refuse_mixed_pools(labelled(table, others, formula), pools, name)
  table <- table_of_rows(table, which(!duplicated(pools)))
  is_within <- varies_within(joint_keys(table[tested]), codes_of(table[[formula$subject]]))
  new_units(table, pools, list(name = name, count = length(is_within), informing = sum(is_within)))
}

refuse_mixed_pools <- function(others, pools, subject) {
  mixed <- Position(function(own) any(varies_within(codes_of(keys_of(own)), pools)), others)
  if (!is.na(mixed)) {
    name <- names(others)[mixed]
    abort(
      "design", if (nzchar(name)) quoted(name) else "A block or covariate", " differs between ",
      "samples that have the same ", quoted(subject), " and trait. Merging those would mix its ",
      "values unevenly, and the mix could pass for an effect. Give it as `by`, or keep one of ",
      "its values. Leave it out only if its mix is alike in every group."
    )
  }
}
