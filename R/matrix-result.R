# The last stage: from the measurements to a result, and the facts that it prints.

# What either method finds.
new_evidence <- function(
    # For each row its (weighted) p-value and the columns of its table; and the rule for them.
    values, columns, rule,
    # For the model, which rows pass any gate.
    passes = NULL,
    # For relabelling, the `draws`, whether they `are_all`, and the grid's `least_p`.
    calibration = NULL, scores_matched_by = NULL) {
  as.list(environment())
}

matrix_result <- function(measured, features, samples, plan, settings) {
  gate <- fitted_gate(settings$gate, plan)
  evidence <- if (plan$method == "relabel") {
    analyse_by_relabelling(measured, features, gate, settings)
  } else {
    analyse_by_model(measured, gate, settings)
  }
  study <- study_facts(measured, features, samples, plan, evidence, settings)
  fit <- c(new_fit(extent(with_ids(evidence$values, features)), settings$alpha), without_nulls(list(
    scores_matched_by = evidence$scores_matched_by,
    features = lapply(evidence$columns, in_all_rows, features),
    directions = describe_directions(plan),
    origin = vapply(list(
      Design = study$plan$design, Method = describe_method(plan, evidence, settings),
      Data = c(
        describe_values(measured, features, settings$seed), describe_matching(features, samples)
      )
    ), paste, "", collapse = " "),
    study = study, steps = method_steps(measured, features, samples, plan, evidence, settings),
    passing = if (!is.null(evidence$passes)) which(in_all_rows(evidence$passes, features))
  )))
  if (evidence$rule$name == "model" && !is.null(fit$passing)) {
    find_within(with_rule(fit, evidence$rule), fit$passing, settings$control)
  } else {
    find_sets(fit, evidence$rule, "largest", settings$control)
  }
}

study_facts <- function(measured, features, samples, plan, evidence, settings) {
  design <- plan$design
  fits <- measured$fits
  factors <- measured$factors
  visits <- plan$units$visits
  list(
    least_p = evidence$calibration$least_p, plan = printable_plan(plan, settings),
    scale = measured$columns$scale, gate = settings$gate, blocks = max(design$blocks),
    has_covariates = length(design$covariates) + length(visits$subtracted) > 0,
    df = c(ncol(design$contrasts), design$df),
    filled = sum(fits$gaps), left_out = length(features$left_out),
    uncompared = if (design$has_effect) sum(is.nan(fits$coefficients) & !is.nan(fits$means)) else 0,
    is_unanchored = isTRUE(factors$is_unanchored),
    are_factors_estimated = !is.null(factors$is_unanchored),
    size_factors = if (!is.null(factors)) {
      stats::setNames(factors$values, copied(measured$headings))
    },
    unit = describe_unit(plan, samples$time_units),
    number = visits$kind, is_mirrored = visits$is_mirrored, missed_visits = sum(measured$gaps),
    are_shares = are_shares(measured), is_weak = is_weak_model(plan),
    faint = sum(measured$is_faint & !is.na(evidence$columns$statistic)),
    may_be_visits = may_be_visits(plan)
  )
}

# Whether three or more samples of a block could be a subject's visits, which are not exchangeable:
# "subjects" if the blocks are known to be those, and "blocks" if they look so.
may_be_visits <- function(plan) {
  units <- plan$units
  design <- plan$design
  if (!is.null(units$visits) || stats::median(tabulate(design$blocks)) < 3) {
    return(NULL)
  }
  has_one_of_each <- !anyDuplicated(joint_keys(list(design$blocks, design$trait)))
  look_so <- (max(design$blocks) > 1 && has_one_of_each) ||
    any(vapply(followed_terms(plan), lies_in_arms, NA, plan))
  if (units$is_paired) "subjects" else if (look_so) "blocks"
}
