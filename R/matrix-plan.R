# The plan of an analysis, from the table of samples alone. It never sees the matrix, so none of its
# choices costs any of the guarantee.

# `values` are from `with_samples()`. The plan is a list of:
# * the `columns` of the matrix that it uses, and the `pools` that they are merged into, if any;
# * the `method`, the `reason` for it, and its `design`;
# * for the description: the name of what is `tested`, the `sizes` of any groups, the names of the
#   `blocks` and `covariates`, those that were `demoted` from blocks, and any `subjects`.
new_plan <- function(values, question, settings) {
  terms <- question$terms %||% list(c(1))
  tested <- terms[[length(terms)]]
  places <- names(tested) %||% 1
  plan <- list(
    tested = names(terms)[length(terms)] %||% names(values$trait),
    is_interaction = length(tested) > 1, columns = seq_len(NROW(values$trait[[1]]))
  )
  if (!is.null(question$levels)) {
    groups <- as.character(values$trait[[places]])
    plan$columns <- compared_samples(groups, values$subject, question$levels, settings$method)
    values <- lapply(values, rows_of, plan$columns)
  }
  if (!is.null(values$subject)) {
    plan$pools <- joint_keys(c(values$subject, values$trait[places]))
    values <- one_for_each_pool(values, plan$pools, question$subject_name)
    is_within <- varies_within(joint_keys(values$trait[places]), codes_of(values$subject[[1]]))
    plan$subjects <- list(
      name = question$subject_name, count = length(is_within), informing = sum(is_within),
      labels = as.character(values$subject[[1]])
    )
    if (any(is_within)) {
      values$block <- c(stats::setNames(values$subject, question$subject_name), values$block)
    }
  }
  parts <- model_parts(values, terms, question$levels)
  if (!is.null(question$terms)) {
    refuse_confounding(parts, plan$tested, plan$is_interaction)
    warn_about_numbered_blocks(parts, question$terms)
  }
  plan$sizes <- parts$sizes
  plan <- c(plan, choose_route(parts, plan$is_interaction, settings))
  warn_about_plan(plan)
  warn_about_few_relabellings(plan, question, settings)
  plan
}

# Groups that are not compared would lend their variance, which can be smaller. Only the model on a
# group of one or two cannot do without that.
compared_samples <- function(groups, subject, levels, method) {
  is_first <- if (is.null(subject)) TRUE else !duplicated(joint_codes(subject[[1]], groups))
  sizes <- tabulate(match(groups[is_first], levels), 2)
  if (min(sizes) == 0) {
    abort(
      "design", "`contrast` names the level ", quoted(levels[which.min(sizes)]), ", which no ",
      "sample has. The levels are: ", listed(unique(groups)), "."
    )
  }
  which(groups %in% levels | (min(sizes) < 3 && method != "relabel"))
}

one_for_each_pool <- function(values, pools, subject) {
  others <- c(values$trait, values$block, values$covariates)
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
  lapply(values, rows_of, which(!duplicated(pools)))
}

choose_route <- function(parts, is_interaction, settings) {
  terms <- additive_terms(parts)
  additive <- new_design(parts$trait, terms$block, terms$covariates)
  refuse_settings(settings, additive, is_interaction)
  model <- function(reason) {
    covariates <- names_or_blanks(c(parts$fixed, parts$factors, parts$numbers))
    list(method = "model", reason = reason, design = additive, covariates = covariates)
  }
  if (settings$method == "model" || is_interaction) {
    return(model(if (is_interaction) "interaction" else "asked"))
  }
  is_crossed <- crossed_factors(parts, additive$contrasts)
  block <- c(parts$fixed, parts$factors[is_crossed])
  covariates <- c(parts$factors[!is_crossed], parts$numbers)
  blocks <- block_codes(block, nrow(additive$contrasts))
  is_small <- !is.null(parts$spectators) ||
    !has_ample_relabellings(additive$trait, blocks, settings$alpha)
  if (settings$method == "auto" && is_small) {
    return(model("small"))
  }
  # With one factor or none, crossing changes nothing.
  is_same <- length(c(parts$fixed, parts$factors)) <= 1 || length(parts$factors) == 0
  design <- if (is_same) additive else new_design(parts$trait, block, covariates)
  require_enough_relabellings(design, settings$alpha, settings$draws, settings$gate$direction)
  list(
    method = "relabel", design = design, is_small = is_small, blocks = names_or_blanks(block),
    covariates = names_or_blanks(covariates), demoted = names(parts$factors)[!is_crossed]
  )
}

refuse_settings <- function(settings, design, is_interaction) {
  if (!settings$equal_variances && length(design$levels) != 2) {
    abort("argument", "`equal_variances = FALSE` is for a trait with two groups.")
  }
  if (is_interaction && settings$method == "relabel") {
    abort(
      "design", "No relabelling tests an interaction exactly. Use `method = \"model\"`, which ",
      "takes no pilot's weights."
    )
  }
}
