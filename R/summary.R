# What a result amounts to, in words.

#' @rdname rejection_sets
#' @export
summary.rejection_sets <- function(object, ...) {
  fit <- fit_of(object, "object")
  set <- reported_set(object, fit)
  weakest <- if (fit$rule$name == "by") max else min
  summary <- list(
    procedure = rule_title(fit$rule),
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
    admissible = result_admissibility(fit, length(set)),
    caveats = c(
      if (isTRUE(fit$is_void)) void_notice, search_caveats(fit, length(set)), input_caveats(fit)
    )
  )
  structure(summary, class = "summary.rejection_sets")
}

rule_title <- function(rule) {
  switch(rule$name,
    mean = "mean closed eBH",
    beta = paste("closed eBH with beta =", if (is.null(rule$beta)) "beta*" else format(rule$beta)),
    symmetric = "closed eBH with symmetric constants",
    normalized = paste0("normalized closed eBH (gamma = ", format(rule$gamma), ")"),
    adjusted = paste0("adjusted-normalized closed eBH (gamma = ", format(rule$gamma), ")"),
    custom = "closed eBH with custom weights",
    collection = "closed eBH with a custom e-collection",
    self_consistent = "eBH",
    by = if (is.null(rule$t0)) "closed BY" else "improved closed BY",
    promoted = "promoted closed eBH"
  )
}

baseline_name <- function(fit) {
  if (fit$rule$name == "by") "BY" else "eBH"
}

# The input as e-values on which eBH is the procedure to compare with. BY is eBH on 1 / (h_K p).
baseline_fit <- function(fit) {
  if (fit$rule$name == "by") {
    fit$values <- 1 / (abs(fit$values) * harmonic_number(fit$family_size))
  }
  fit$rule <- list(name = "self_consistent")
  fit
}

harmonic_number <- function(n) {
  digamma(n + 1) - digamma(1)
}

baseline_set <- function(fit) {
  problem <- core_problem(baseline_fit(fit))
  from_core(core_largest(problem, search_control())$set, problem)
}

result_admissibility <- function(fit, size) {
  undecided <- verdict(NA, "The paper does not decide this for this procedure.")
  if (isTRUE(fit$is_void)) {
    return(structure(verdict(FALSE, "Its weights depended on the evidence."), label = "Not valid"))
  }
  if (fit$family_size < 2) {
    return(admissibility(list(K = fit$family_size), point = FALSE))
  }
  switch(fit$rule$name,
    self_consistent = verdict(FALSE, "`closed_ebh()` certifies these sets and more."),
    by = if (is.null(fit$rule$t0) && fit$sets == "largest") {
      verdict(FALSE, "`improve = TRUE` never finds less, and in rare cases finds more.")
    } else {
      undecided
    },
    collection = ,
    promoted = undecided,
    weighted_admissibility(fit, size)
  )
}

weighted_admissibility <- function(fit, size) {
  traits <- weight_traits(fit)
  whole_collection <- admissibility(traits, point = FALSE)
  is_whole <- fit$sets == "all" && is_unconstrained(fit)
  if (is_whole || !isTRUE(whole_collection)) {
    return(whole_collection)
  }
  if (fit$sets != "largest") {
    return(verdict(TRUE, "That is said of the whole collection, of which these sets are a part."))
  }
  one_set <- admissibility(traits, point = TRUE)
  if (is.na(one_set)) {
    verdict(NA, "The collection of certified sets is admissible. ", attr(one_set, "reason"))
  } else if (one_set && !is_proven_maximal(fit, size)) {
    verdict(NA, "This set is not proven maximal.")
  } else {
    one_set
  }
}

# Keeping ties together can leave out part of a tie that would fit.
is_proven_maximal <- function(fit, size) {
  never_rejected <- c(NA, NaN, if (fit$log) -Inf else 0)
  size == fit$search$bound && (fit$ties == "split" || !anyDuplicated(fit$values, never_rejected))
}

search_caveats <- function(fit, size) {
  is_unproven <- fit$sets == "largest" && size < fit$search$bound
  c(
    if (is_unproven) {
      paste0(
        "Not proven largest: this set of ", whole(size), " is certified, and none has more than ",
        whole(fit$search$bound), ". More `effort` in `search_control()` may narrow the gap."
      )
    } else if (!fit$search$is_first) {
      "Proven largest, but another set of this size may have larger e-values."
    },
    if (fit$search$splits_tie) {
      paste0(
        "A tie was split by position, so the order of the rows matters.",
        if (!fit$rule$name %in% c("by", "collection", "promoted")) " See `ties = \"together\"`."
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

input_caveats <- function(fit) {
  missing <- length(fit$values) - fit$tested
  unlisted <- fit$family_size - fit$tested
  c(
    if (missing > unlisted) {
      paste(
        counted(missing - unlisted, "missing value (NA) was", "missing values (NA) were"),
        "dropped. That is safe only if being missing does not depend on the evidence;",
        "`n` keeps them counted."
      )
    },
    if (unlisted > 0) {
      paste(
        counted(unlisted, "hypothesis", "hypotheses"), "without a value counted as no evidence."
      )
    },
    if (isTRUE(fit$rule$filled > 0)) {
      paste(
        counted(fit$rule$filled, "score"),
        "of 0 or NA, or with no matching name, became the smallest positive score."
      )
    },
    if (looks_like_p_values(fit)) p_value_hint,
    if (looks_unlogged(fit)) unlogged_hint,
    certainty_caveat(fit)
  )
}

certainty_caveat <- function(fit) {
  is_p <- fit$rule$name == "by"
  certain <- sum(fit$values == if (is_p) 0 else Inf, na.rm = TRUE)
  if (certain > 0) {
    paste0(
      if (is_p) counted(certain, "p-value is", "p-values are"),
      if (is_p) " 0. " else paste(counted(certain, "e-value is", "e-values are"), "infinite. "),
      "That is fine as ", if (is_p) "underflow" else "overflow", ", but a permutation p-value of ",
      "0 is invalid: use (b + 1) / (B + 1) for b of B permutations."
    )
  }
}

# Null e-values have mean 1, so a whole family of any size has some below it.
looks_unlogged <- function(fit) {
  fit$log && fit$tested >= 20 && fit$tested == fit$family_size && extent(fit$values)$lowest >= 0
}

looks_like_p_values <- function(fit) {
  largest <- extent(fit$values)$highest
  fit$rule$name != "by" && largest > 0 && largest <= 1
}
