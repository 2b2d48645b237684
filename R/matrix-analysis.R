# From one family's samples to its result: the steps that both methods share.

analyse_matrix <- function(data, question, settings) {
  plan <- new_plan(data$values, question, settings)
  gate <- fitted_gate(settings$gate, plan, has_own_order(data, question))
  data <- pooled(with_columns(data, plan$columns), plan, settings$control)
  study <- normalised_study(data, plan$design, settings$control)
  is_relabelled <- plan$method == "relabel"
  if (data$scale == "counts") {
    # A plain call keeps the list that it always had, and gets a warning instead.
    is_plain <- is.null(question$model) && is.null(gate)
    study <- with_even_depths(study, data, is_relabelled && !is_plain, settings)
  }
  fits <- core_fits(study, settings$control)
  warn_about_filter(fits$unexplained, plan$design)
  warn_about_gaps(fits, plan$design)
  if (is.null(plan$subjects)) {
    warn_about_replicates(data, study, fits, settings$control)
  }
  analyse <- if (is_relabelled) analyse_by_relabelling else analyse_by_model
  found <- analyse(data, study, fits, gate, settings)
  fit <- matrix_fit(found, data, plan, study, settings)
  fit$study <- c(found$facts, study_facts(data, plan, study, fits, gate))
  if (!is.null(found$passes)) {
    fit$passing <- which(in_all_rows(found$passes, data))
    return(find_within(with_rule(fit, found$rule), fit$passing, settings$control))
  }
  result <- find_sets(fit, found$rule, "largest", settings$control)
  if (is_relabelled && settings$equal_variances) {
    warn_about_variances(in_all_rows(fits$welch_ratios, data), result[[1]])
  }
  result
}

matrix_fit <- function(found, data, plan, study, settings) {
  values <- stats::setNames(in_all_rows(found$values, data), data$ids$labels)
  fit <- new_fit(extent(values), settings$alpha)
  fit$scores_matched_by <- found$scores_matched_by
  fit$features <- lapply(found$features, in_all_rows, data)
  fit$directions <- describe_directions(plan)
  fit$origin <- vapply(list(
    Design = describe_design(plan), Method = describe_method(plan, found, settings),
    Data = describe_data(data, study)
  ), paste, "", collapse = " ")
  fit
}

# The alphabet puts "trt" before "untrt", which is nobody's choice of reference.
has_own_order <- function(data, question) {
  tested <- names(utils::tail(question$terms, 1)[[1]]) %||% 1
  are_groups <- vapply(data$values$trait[tested], is.factor, NA)
  !is.null(question$levels) || !any(data$text_variables[tested] & are_groups)
}

pooled <- function(data, plan, control) {
  data$size_factors <- data$values$size_factors[[1]]
  if (is.null(plan$pools)) {
    return(data)
  }
  if (!is.null(data$size_factors)) {
    factors <- read_size_factors(data)
    as_row <- list(rows = 1, columns = seq_along(factors), values = factors)
    data$size_factors <- c(core_pool(as_row, plan$pools, data$scale, control)$values)
  }
  data$stored <- core_pool(data$stored, plan$pools, data$scale, control)
  data$headings <- make.unique(plan$subjects$labels)
  data$survey <- core_survey(data$stored, control)
  data
}

# Rows that were left out keep their places, so that a mask made from `x` still fits.
in_all_rows <- function(values, data) {
  if (length(data$left_out) == 0 || length(values) == 0) {
    return(values)
  }
  values[match(seq_len(data$rows), seq_len(data$rows)[-data$left_out])]
}

study_facts <- function(data, plan, study, fits, gate) {
  design <- plan$design
  list(
    plan = printable_plan(plan), scale = data$scale, gate = gate$given,
    blocks = max(design$blocks),
    has_covariates = length(design$covariates) > 0, df = c(ncol(design$contrasts), design$df),
    filled = sum(fits$gaps), left_out = length(data$left_out),
    uncompared = if (design$has_effect) sum(is.nan(fits$coefficients) & !is.nan(fits$means)) else 0,
    is_unanchored = isTRUE(study$unanchored), are_factors_estimated = !is.null(study$unanchored),
    size_factors = if (!is.null(study$size_factors)) {
      stats::setNames(study$size_factors, copied(data$headings))
    }
  )
}

without_nan <- function(values) {
  replace(values, is.nan(values), NA)
}
