# Which method a design gets, and the blocks and covariates that it then has.

# An `obstacle` is a kind of question that no relabelling tests.
choose_route <- function(parts, obstacle, settings) {
  terms <- additive_terms(parts)
  additive <- new_design(parts$trait, terms$block, terms$covariates)
  refuse_settings(settings, additive, obstacle)
  model <- function(reason) {
    refuse_lone_sample(parts, settings)
    others <- split_terms(parts, rep(TRUE, length(parts$factors)))
    covariates <- names_or_blanks(c(others$block, others$covariates))
    list(method = "model", reason = reason, design = additive, covariates = covariates)
  }
  if (settings$method == "model" || !is.null(obstacle)) {
    return(model(obstacle %||% "asked"))
  }
  is_crossed <- crossed_factors(parts, additive$contrasts)
  crossed <- split_terms(parts, is_crossed)
  blocks <- block_codes(crossed$block, nrow(additive$contrasts))
  is_small <- !is.null(parts$spectators) ||
    !has_ample_relabellings(additive$trait, blocks, settings$alpha)
  if (settings$method == "auto" && is_small) {
    return(model("small"))
  }
  # With one factor or none, crossing changes nothing.
  is_same <- length(c(parts$subjects, parts$blocks, parts$factors)) <= 1 ||
    length(parts$factors) == 0
  design <- if (is_same) additive else new_design(parts$trait, crossed$block, crossed$covariates)
  require_enough_relabellings(design, settings$alpha, settings$draws, settings$gate$direction)
  list(
    method = "relabel", design = design, is_small = is_small,
    blocks = names_or_blanks(crossed$block), covariates = names_or_blanks(crossed$covariates),
    demoted = names(parts$factors)[!is_crossed]
  )
}

refuse_settings <- function(settings, design, obstacle) {
  if (!settings$equal_variances && length(design$levels) != 2) {
    abort("argument", "`equal_variances = FALSE` is for a trait with two groups.")
  }
  if (!is.null(obstacle) && settings$method == "relabel") {
    abort(
      "design", "No relabelling tests this ", obstacle, " exactly. Use `method = \"model\"`, ",
      "which takes no pilot's weights."
    )
  }
}

refuse_lone_sample <- function(parts, settings) {
  sizes <- parts$sizes
  if (settings$method != "model" && is_lopsided(sizes) && min(sizes) == 1) {
    abort(
      "too_few", quoted(names(which.min(sizes))), " has one sample, against ", whole(max(sizes)),
      ". That is too few to relabel at this `alpha`, and the model takes one odd sample for many ",
      "effects. To get such a list all the same, as leads with no guarantee, set ",
      "`method = \"model\"`."
    )
  }
}
