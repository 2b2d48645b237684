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
    ),
    plan = fit$study$plan,
    gate = fit$study$gate,
    effect = names(effect_column(fit)),
    unit = fit$study$unit,
    directions = count_directions(fit, set)
  )
  structure(summary, class = "summary.rejection_sets")
}

result_admissibility <- function(fit, size) {
  assumption <- procedure_of(fit$rule)$assumption
  if (isTRUE(fit$is_void)) {
    structure(verdict(FALSE, "Its weights depended on the evidence."), label = "Not valid")
  } else if (!is.null(assumption)) {
    reason <- "Admissibility is unproven."
    structure(verdict(NA, reason), label = paste("Valid for", assumption))
  } else if (!is.null(fit$within)) {
    reason <- "The guarantee covers it together with every other certified set."
    structure(verdict(NA, reason), label = "Certified")
  } else if (fit$family_size < 2) {
    admissibility(list(K = fit$family_size), point = FALSE)
  } else {
    procedure_of(fit$rule)$admissibility(fit, size)
  }
}

search_caveats <- function(fit, size) {
  is_unproven <- fit$sets == "largest" && size < fit$search$bound
  c(
    if (is_unproven) {
      paste0(
        "Not proven largest: this set of ", whole(size), " is certified, and none has more than ",
        whole(fit$search$bound), ".",
        if (is.null(procedure_of(fit$rule)$within)) {
          " More `effort` in `search_control()` may narrow the gap."
        }
      )
    } else if (!fit$search$is_first) {
      "Proven largest, but another set of this size may have larger e-values."
    },
    if (fit$search$splits_tie) {
      paste0(
        "A tie was split by position, so the order of the rows matters.",
        if (procedure_of(fit$rule)$offers_ties && is.null(fit$within)) " See `ties = \"together\"`."
      )
    },
    if (length(fit$include) > 0) {
      paste(
        counted(length(fit$include), "hypothesis was", "hypotheses were"),
        "required by `include`, which is no evidence for them."
      )
    },
    if (fit$ties == "together") "Only sets that keep ties together were sought."
  )
}

# How many of `set` go up and down, under words that say what that means.
count_directions <- function(fit, set) {
  column <- effect_column(fit)
  if (!is.null(column)) {
    effects <- column[[1]][set]
    words <- fit$directions %||% c(paste("with", quoted(names(column)), "above 0"), "below")
    stats::setNames(c(sum(effects > 0, na.rm = TRUE), sum(effects < 0, na.rm = TRUE)), words)
  }
}

# The same set, with its strongest evidence first.
by_strength <- function(set, fit) {
  set[safe_order(-procedure_of(fit$rule)$evidence(fit)[set])]
}
