# What a result amounts to, in words.

#' @rdname rejection_sets
#' @export
summary.rejection_sets <- function(object, ...) {
  fit <- fit_of(object, "object")
  set <- reported_set(object, fit)
  weakest <- if (prefers_small_values(fit)) max else min
  procedure <- procedure_of(fit$rule)
  summary <- list(
    procedure = procedure$title,
    alpha = fit$alpha,
    K = fit$family_size,
    listing = fit$sets,
    sets = length(object),
    rejected = length(set),
    bound = fit$search$bound,
    baseline = if (!is.null(procedure$baseline)) {
      stats::setNames(length(baseline_set(fit)), procedure$baseline)
    },
    weakest = stats::setNames(
      if (length(set) > 0) weakest(fit$values[set]) else NA_real_, value_name(fit)
    ),
    origin = fit$origin,
    premise = if (!is.null(fit$origin)) procedure$premise(fit),
    size_factors = fit$study$size_factors,
    within = fit$within,
    admissible = result_admissibility(fit, length(set)),
    caveats = c(
      if (isTRUE(fit$is_void)) void_notice, search_caveats(fit, length(set)),
      procedure$caveats(fit), weight_caveat(fit$rule)
    )
  )
  structure(summary, class = "summary.rejection_sets")
}

table_premise <- function(fit) {
  is_positive <- !is.null(procedure_of(fit$rule)$assumption)
  paste0(
    "that the p-values are right, also far out in their tail",
    if (is_positive) ", and independent or positively dependent (PRDS), as BH does.",
    if (!is.null(fit$rule$log_scores)) ", and unrelated to the scores where nothing is real",
    if (!is_positive) ". They may depend on each other in any way."
  )
}
