# What the paper's theorems say about one result.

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

undecided_admissibility <- function() {
  verdict(NA, "The paper does not decide this for this procedure.")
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
