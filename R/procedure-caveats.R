# What a reader of a result should be told about its search and its input.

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
    pairing_caveat(fit),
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
  is_p <- holds_p_values(fit)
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
  !holds_p_values(fit) && largest > 0 && largest <= 1
}

table_premise <- function(fit) {
  p_value_premise(!is.null(procedure_of(fit$rule)$assumption), "the", !is.null(fit$rule$log_scores))
}

stated_premise <- function(fit) {
  if (procedure_of(fit$rule)$input == "e") {
    return("that the e-values are valid. They may depend on each other in any way.")
  }
  procedure_of(fit$rule)$premise(fit)
}
