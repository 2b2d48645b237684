# Signs in the table of samples that a plan is not the one meant, or is weak.

check_plan <- function(plan, settings) {
  mention_margins(plan)
  warn_about_numbered_blocks(plan$parts, plan$variables)
  warn_about_lone_labels(plan)
  warn_about_few_replicates(plan)
  warn_about_lopsided_model(plan)
  check_subjects(plan)
  check_followed_terms(plan)
  if (plan$is_small && !is.null(settings$way_to_model)) {
    warn(
      "small", "This design is small for relabelling. ", settings$way_to_model, " lets a model ",
      "take over, which usually finds more. Choose before you see either list."
    )
  }
}

# One mistyped label turns a comparison of two groups into a test of three.
warn_about_lone_labels <- function(plan) {
  each <- list("`trait`" = plan$parts$sizes)
  if (plan$is_interaction && is.null(plan$parts$sizes)) {
    factors <- Filter(is.factor, tested_variables(plan))
    each <- lapply(factors, function(own) c(table(factor(own))))
    names(each) <- quoted(as.character(plan$units$formula$labels[names(factors)]))
  }
  first <- Position(function(sizes) length(sizes) > 2 && any(sizes == 1), each)
  if (!is.na(first)) {
    sizes <- each[[first]]
    warn(
      "groups", names(each)[first], " has ", length(sizes), " groups, and ",
      quoted(names(which.min(sizes))), " has one sample. If that label is mistyped, correct it: ",
      "all the groups are tested together."
    )
  }
}

warn_about_few_replicates <- function(plan) {
  if (plan$method == "model" && has_few_replicates(plan)) {
    warn(
      "replicates", "With so few replicates, the model's p-values are often too small: with two ",
      "samples a group, false discovery rates of twice `alpha` and more have been measured. Treat ",
      "this list as leads to confirm."
    )
  }
}

has_few_replicates <- function(plan) {
  sizes <- plan$parts$sizes
  plan$design$df < 3 || (length(sizes) == 2 && min(sizes) < 3)
}

# A warning is gone once the result is saved, so the result says this too.
is_weak_model <- function(plan) {
  plan$method == "model" && (has_few_replicates(plan) || is_lopsided(plan$parts$sides))
}

warn_about_lopsided_model <- function(plan) {
  sides <- plan$parts$sides
  if (plan$method == "model" && is_lopsided(sides)) {
    warn(
      "lopsided", "The model compares ", whole(min(sides)), " with ", whole(max(sides)),
      if (is.null(plan$units$visits)) " samples" else " subjects", ". Its p-values are too small ",
      "when groups are so lopsided: false discovery rates of twice `alpha` and more have been ",
      "measured. Treat this list as leads to confirm, or compare two groups that can be relabelled."
    )
  }
}

# A slope on the numbers of pairs or batches adjusts for neither. A variable of the `tested` term is
# meant as a quantity.
warn_about_numbered_blocks <- function(parts, tested) {
  groups <- keys_of(parts$trait)
  are_ids <- function(column) {
    if (is.matrix(column) || is.factor(column) || any(column != round(column))) {
      return(FALSE)
    }
    codes <- codes_of(column)
    sizes <- tabulate(codes)
    is_pair <- sizes == length(unique(groups)) &
      tabulate(codes[!duplicated(joint_codes(codes, groups))]) == sizes
    are_batches <- min(sizes) > 1 && length(sizes) <= 10 && diff(range(column)) < 2 * length(sizes)
    are_batches || mean(is_pair) >= 0.8
  }
  is_plain <- !grepl("(", names(parts$numbers), fixed = TRUE, useBytes = TRUE) &
    !names(parts$numbers) %in% tested
  for (name in names(Filter(are_ids, parts$numbers[is_plain]))) {
    code <- quoted(name, quote = "")
    warn(
      "numbered", quoted(name), " was taken as a quantity, but looks like the numbers of pairs or ",
      "batches. If so, write `factor(", code, ")`. If it is a quantity, write `I(", code, ")`."
    )
  }
}
