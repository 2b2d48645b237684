# The later stages of `discover_matrix()`, for one question or for a family of each.

answer_questions <- function(asked, features, samples, scale, settings) {
  for_each <- if (is.null(asked$labels)) lapply else for_each_testable
  plans <- for_each(asked$questions, function(question) {
    plan <- make_plan(question, samples, settings)
    check_plan(plan, settings)
    plan
  })
  is_planned <- !vapply(plans, inherits, NA, "error")
  variables <- lapply(asked$questions[is_planned], `[[`, "variables")
  values <- read_values(features, samples, plans[is_planned], variables, scale, settings$control)
  if (values$scale$is_guessed) {
    warn_about_guessed_scale(values$scale$name, values$scale$survey)
  }
  tasks <- Map(list, plan = plans[is_planned], stored = values$stored)
  results <- replace(plans, is_planned, for_each(tasks, function(task) {
    answer_plan(task$plan, task$stored, values$scale, features, samples, settings)
  }))
  if (is.null(asked$labels)) results[[1]] else matrix_families(results, asked$labels, features$rows)
}

answer_plan <- function(plan, stored, scale, features, samples, settings) {
  measured <- measure(stored, scale, features, samples, plan, settings)
  check_measurements(measured, features, samples, plan, settings)
  result <- matrix_result(measured, features, samples, plan, settings)
  if (plan$method == "relabel" && settings$equal_variances) {
    warn_about_variances(in_all_rows(measured$fits$welch_ratios, features), result[[1]])
  }
  result
}

# A family with too few samples or reads must not cost the others their results, so its error takes
# the place of its outcome.
for_each_testable <- function(families, run) {
  outcomes <- for_each_family(names(families), function(family) {
    tryCatch(
      run(families[[family]]),
      closedebh_error_design = identity, closedebh_error_too_few = identity,
      closedebh_error_range = identity, closedebh_error_argument = identity
    )
  })
  if (all(vapply(outcomes, inherits, NA, "error"))) {
    stop(in_families(outcomes[[1]], names(outcomes)))
  }
  outcomes
}

# Each result has so many `rows`.
matrix_families <- function(results, labels, rows) {
  is_tested <- !vapply(results, inherits, NA, "error")
  ends <- cumsum(rep(as.double(rows), sum(is_tested)))
  places <- stats::setNames(Map(`:`, ends - rows + 1, ends), names(results)[is_tested])
  untested <- list(
    labels = labels[!is_tested, , drop = FALSE],
    reasons = vapply(results[!is_tested], conditionMessage, "")
  )
  if (!all(is_tested)) {
    inform(
      "dropped", counted(sum(!is_tested), "family was", "families were"), " not tested: ",
      listed(names(results)[!is_tested], 6), ". Print the result for the reasons."
    )
  }
  new_families(results[is_tested], labels[is_tested, , drop = FALSE], places, max(ends), untested)
}
