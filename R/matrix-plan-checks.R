# Signs in the table of samples that a plan is not the one meant, or is weak.

# A formula is relabelled while small only if it is asked to be, or if the model is ruled out.
warn_about_few_relabellings <- function(plan, question, settings) {
  if (isTRUE(plan$is_small) && (is.null(question$model) || settings$is_asked)) {
    remedy <- if (settings$is_asked) "`method = \"auto\"`" else "A formula, such as `~ group`,"
    warn(
      "small", "This design is small for relabelling. ", remedy, " lets a model take over, which ",
      "usually finds more. Choose before you see either list."
    )
  }
}

warn_about_plan <- function(plan) {
  design <- plan$design
  # One mistyped label turns a comparison of two groups into a test of three.
  lone <- if (length(plan$sizes) > 2) names(which(plan$sizes == 1))
  if (length(lone) > 0) {
    warn(
      "groups", "`trait` has ", length(plan$sizes), " groups, and ", quoted(lone[1]),
      " has one sample. If that label is mistyped, correct it: all the groups are tested together."
    )
  }
  is_tiny <- design$df < 3 || (length(plan$sizes) == 2 && min(plan$sizes) < 3)
  if (plan$method == "model" && is_tiny) {
    warn(
      "replicates", "With so few replicates, the model's p-values are often too small: with two ",
      "samples a group, false discovery rates of twice `alpha` and more have been measured. Treat ",
      "this list as leads to confirm."
    )
  }
  merged <- if (!is.null(plan$pools)) trend_of(log(tabulate(plan$pools)), design)
  if (isTRUE(merged$gap > log(2) && merged$p < 0.01)) {
    warn(
      "subjects", "The number of samples of each ", quoted(plan$subjects$name), " differs ",
      format(exp(merged$gap), digits = 2),
      "-fold with the trait. Subjects with fewer are noisier, ",
      "and rows can be found for that alone. Use about as many samples of each subject."
    )
  }
}

# A slope on the numbers of pairs or batches adjusts for neither.
warn_about_numbered_blocks <- function(parts, terms) {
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
  plain <- names(terms)[!grepl("(", names(terms), fixed = TRUE, useBytes = TRUE)]
  for (name in names(Filter(are_ids, parts$numbers[names(parts$numbers) %in% plain]))) {
    code <- quoted(name, quote = "")
    warn(
      "numbered", quoted(name), " was taken as a quantity, but looks like the numbers of pairs or ",
      "batches. If so, write `factor(", code, ")`. If it is a quantity, write `I(", code, ")`."
    )
  }
}
