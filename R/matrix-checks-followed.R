# Signs that the samples are visits of subjects, though the formula has no `(1 | subject)`.

check_followed_terms <- function(plan) {
  terms <- followed_terms(plan)
  if (length(terms) == 0) {
    return(invisible())
  }
  in_arms <- Position(function(groups) lies_in_arms(groups, plan), terms)
  if (!is.na(in_arms)) {
    warn("visits", followed_advice(names(terms)[in_arms]))
  } else if (has_shared_times(plan)) {
    # Doses in randomised blocks look the same, and are sound.
    inform("design", followed_advice(names(terms)[1]))
  }
}

# A column that the formula does not use may name anything, so the values must bear it out.
warn_about_followed_columns <- function(measured, codes, plan, control) {
  is_suspect <- function(own) looks_followed(own, plan) && lies_in_arms(own, plan)
  are_alike <- function(own) {
    are_alike_within(list(cells = joint_codes(plan$design$blocks, own)), measured, control)
  }
  suspects <- utils::head(Filter(is_suspect, codes), 5)
  found <- Position(are_alike, suspects)
  if (!is.na(found)) {
    warn("visits", followed_advice(names(suspects)[found]))
  }
}

followed_advice <- function(name) {
  paste0(
    "The samples of each ", if (nzchar(name)) quoted(name) else "block", " look like one ",
    "subject's visits. If they are, they are not independent, and rows with no effect are found. ",
    "Then write `(1 | ", subject_code(name), ")` in the formula, and test a slope or a `contrast` ",
    "of visits."
  )
}

# The blocks and factors of a formula without subjects that look like subjects.
followed_terms <- function(plan) {
  formula <- plan$units$formula
  if (length(formula$subject) > 0) {
    return(NULL)
  }
  others <- labelled(plan$units$table, setdiff(columns_in(formula), tested_term(formula)), formula)
  Filter(function(own) is.factor(own) && looks_followed(codes_of(own), plan), others)
}

# Four or more groups, each with three or more values of the tested term, and one sample of each.
looks_followed <- function(codes, plan) {
  is_first <- !duplicated(joint_codes(codes, joint_keys(tested_variables(plan))))
  max(codes) >= 4 && stats::median(tabulate(codes[is_first])) >= 3 && mean(is_first) >= 0.9
}

# Whether an interaction is between the groups, and not within each. Arms are no such groups.
lies_in_arms <- function(groups, plan) {
  codes <- codes_of(groups)
  arms <- Filter(function(own) is_constant_within(own, codes), tested_variables(plan))
  length(arms) > 0 && max(codes) > max(joint_keys(arms))
}

# Whether the tested term has a number with a few values that recur, as the times of visits do.
has_shared_times <- function(plan) {
  is_time <- function(own) {
    count <- length(unique(keys_of(own)))
    !is.factor(own) && count >= 3 && count <= NROW(own) / 3
  }
  any(vapply(tested_variables(plan), is_time, NA))
}

tested_variables <- function(plan) {
  plan$units$table[tested_term(plan$units$formula)]
}
