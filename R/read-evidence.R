# E-values, p-values and the size of their family.

# `read_e_values()` and `read_p_values()` return the result of `scan`: the `values`, with their
# `lowest`, their `highest` and the number `missing`.
read_e_values <- function(e, log, scan = owned) {
  found <- scan(read_numbers(e, "e"))
  if (!log && found$lowest < 0) {
    refuse_entries(
      found$values, found$values < 0, "negative", "e", "not be negative", paste(
        "If these are log e-values, use `log = TRUE`.",
        "If they are test statistics, convert them with `e_from_z()` or `e_from_t()`."
      )
    )
  }
  found
}

read_p_values <- function(p, log = FALSE, scan = owned) {
  found <- read_probabilities(p, "p", log, scan, function(found) p_scale_hint(found, log))
  # The level and the family are not known yet, so the zeros are judged at the usual ones.
  doubt <- if (!log) doubt_about_zeros(found, "p", 0.05, length(found$values))
  if (!is.null(doubt)) {
    warn("rounded", doubt)
  }
  found
}

# `hint` says what to do with values that were found to be out of range.
read_probabilities <- function(p, arg, log = FALSE, scan = owned, hint = function(found) NULL) {
  found <- scan(read_numbers(p, arg))
  limits <- if (log) c(-Inf, 0) else c(0, 1)
  if (found$lowest >= limits[1] && found$highest <= limits[2]) {
    return(found)
  }
  expected <- if (log) "be natural logs of p-values, at most 0" else "lie between 0 and 1"
  # Sums of tail areas can overshoot 1 by rounding.
  is_bad <- found$values < limits[1] | found$values > limits[2] + 1e-8
  refuse_entries(found$values, is_bad, "range", arg, expected, hint(found))
  scan(pmin(found$values, limits[2]))
}

p_scale_hint <- function(found, log) {
  formulas <- unlogging_formulas(found, "column")
  if (!is.null(formulas)) {
    paste0(
      "For a column of ", names(formulas)[1], ", use `", formulas[1], "`; for ", names(formulas)[2],
      ", use `", formulas[2], "`. `e_from_p()` also takes natural logs, with `log_p = TRUE`",
      if (found$lowest >= 0) ": `e_from_p(-column * log(10), log_p = TRUE)` for -log10(p)", "."
    )
  } else if (log && found$lowest >= 0 && found$highest > 0.01) {
    "If these are plain p-values, leave out `log_p`."
  }
}

# R code that turns a `column` of logs into p-values: one formula for base 10 and one for base e,
# the likelier first. NULL if the values are not logs. A value just outside 0 to 1 is no sign of
# logs, but a fault of whatever computed it.
unlogging_formulas <- function(found, column, heading = "") {
  is_negated <- found$lowest >= 0 && found$highest > 1.01
  if (!is_negated && !(found$highest <= 0 && found$lowest < -0.01)) {
    return(NULL)
  }
  sign <- if (is_negated) "-" else ""
  formulas <- c(paste0("10^", sign, column), paste0("exp(", sign, column, ")"))
  names(formulas) <- paste0(sign, c("log10(p)", "ln(p)"))
  # Null p-values put 18% of their natural logs within 0.2 of 0, and 37% of their base-10 logs.
  # Signals only lower both. Negated logs are in base 10 by custom.
  sizes <- abs(present(spread_out(found$values, 5000)))
  is_decimal <- is_negated || mean(sizes[sizes > 0] < 0.2) > 0.22 ||
    grepl("10", heading, fixed = TRUE, useBytes = TRUE)
  if (isTRUE(is_decimal)) formulas else rev(formulas)
}

# The size of the family: the values that are not missing, unless `n` says there are more.
read_family_size <- function(n, tested) {
  if (is.null(n)) {
    return(tested)
  }
  n <- read_count(n, "n", lowest = 0, highest = largest_family)
  if (n < tested) {
    abort(
      "range", "`n` must be at least the number of values that are not missing, ", whole(tested),
      ", but it is ", whole(n), "."
    )
  }
  n
}

largest_family <- 1e13

# A script may never print its result, so a clear mistake of scale is a warning.
warn_about_scale <- function(fit, found) {
  if (fit$tested < enough_to_judge_scale || found$lowest >= found$highest) {
    return(invisible())
  }
  doubt <- if (fit$log) doubt_about_logs(fit, found) else doubt_about_e_values(fit, found)
  if (!is.null(doubt)) {
    warn("scale", doubt)
  }
}

# Whether values given as logs look like plain e-values. Null e-values have mean 1, so a whole
# family has many negative logs. Top hits may have none, but then few of their logs are near 0.
doubt_about_logs <- function(fit, found) {
  is_whole <- fit$tested == fit$family_size
  is_unlogged <- found$lowest >= 0 && found$lowest < 1 &&
    (is_whole || mean(fit$values < 1, na.rm = TRUE) > 0.5)
  if (is_unlogged) unlogged_hint
}

doubt_about_e_values <- function(fit, found) {
  # Null e-values that bet on a huge effect are all below 1 too, but nearly all near 0.
  if (found$highest <= 1 && mean(fit$values, na.rm = TRUE) > 0.05) {
    return(p_value_hint)
  }
  is_inverse <- found$lowest >= 1 && found$lowest < 1.1 && fit$tested == fit$family_size &&
    mean(fit$values > 1 & fit$values < 2, na.rm = TRUE) > 0.1
  if (is_inverse) "No e-value is below 1. If these are 1/p, they are not valid: see `e_from_p()`."
}

p_value_hint <- "No e-value is above 1. If these are p-values, see `e_from_p()` or `closed_by()`."
unlogged_hint <- "No log e-value is negative. Are these e-values, and not their logs?"
