# The fourth stage: the plan of an analysis, from the table of samples alone. It never sees the
# matrix, so none of its choices costs any of the guarantee.

new_plan <- function(
    # The rows of the table of samples that it uses, and the units that they make.
    rows, units,
    # The formula's terms as from `new_parts()`, and the name of the tested one.
    parts, tested, is_interaction,
    # Whether the user chose the order of any groups.
    has_reference,
    # "relabel" or "model", and the design that it takes.
    method, design,
    # Why it is the model, or whether relabelling has few draws.
    reason = NULL, is_small = FALSE,
    # The names of the blocks, of the covariates, and of the factors among those.
    blocks = NULL, covariates = NULL, demoted = NULL) {
  as.list(environment())
}

make_plan <- function(question, samples, settings) {
  formula <- question$formula
  tested <- tested_term(formula)
  rows <- question$rows
  if (!is.null(question$weights)) {
    table <- table_of_rows(samples$table[c(tested, formula$subject)], rows)
    rows <- rows[compared_samples(table, names(question$weights), settings$method)]
  }
  units <- find_units(table_of_rows(samples$table, rows), formula)
  parts <- model_parts(units, formula, names(question$weights))
  name <- names(formula$terms)[length(formula$terms)]
  refuse_confounding(parts, name, length(tested) > 1)
  do.call(new_plan, c(choose_route(parts, length(tested) > 1, settings), list(
    rows = rows, units = units, parts = parts, tested = name, is_interaction = length(tested) > 1,
    has_reference = !is.null(question$weights) || !any(tested %in% formula$unordered)
  )))
}

# Groups that are not compared would lend their variance, which can be smaller. Only the model on a
# group of one or two cannot do without that.
compared_samples <- function(table, levels, method) {
  groups <- as.character(table[[1]])
  is_first <- if (length(table) == 1) TRUE else !duplicated(joint_keys(table))
  sizes <- tabulate(match(groups[is_first], levels), 2)
  if (min(sizes) == 0) {
    abort(
      "design", "`contrast` names the level ", quoted(levels[which.min(sizes)]), ", which no ",
      "sample has. The levels are: ", listed(unique(groups)), "."
    )
  }
  which(groups %in% levels | (min(sizes) < 3 && method != "relabel"))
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
