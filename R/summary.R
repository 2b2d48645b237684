# What a result amounts to, in words.

#' @rdname rejection_sets
#' @export
summary.rejection_sets <- function(object, ...) {
  fit <- fit_of(object, "object")
  set <- reported_set(object, fit)
  weakest <- if (holds_p_values(fit)) max else min
  summary <- list(
    procedure = procedure_of(fit$rule)$title,
    alpha = fit$alpha,
    K = fit$family_size,
    listing = fit$sets,
    sets = length(object),
    rejected = length(set),
    bound = fit$search$bound,
    baseline = stats::setNames(length(baseline_set(fit)), baseline_name(fit)),
    weakest = stats::setNames(
      if (length(set) > 0) weakest(fit$values[set]) else NA_real_, value_name(fit)
    ),
    origin = fit$origin,
    within = fit$within,
    admissible = result_admissibility(fit, length(set)),
    caveats = c(
      if (isTRUE(fit$is_void)) void_notice, search_caveats(fit, length(set)), input_caveats(fit),
      weight_caveat(fit$rule)
    )
  )
  structure(summary, class = "summary.rejection_sets")
}
