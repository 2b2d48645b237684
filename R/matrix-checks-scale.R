# Signs that a matrix is not on the scale that it was taken to be on.

warn_about_guessed_scale <- function(scale, survey) {
  doubt <- switch(scale,
    log = doubt_about_logged_matrix(survey), counts = doubt_about_count_matrix(survey)
  )
  if (!is.null(doubt)) {
    warn(
      "scale", "`x` was taken as ", doubt, " For intensities, use `scale = \"intensity\"`. If ",
      "the guess is right, say so with `scale = \"", scale, "\"`."
    )
  }
}

# No log reaches the hundreds.
doubt_about_logged_matrix <- function(survey) {
  lowest <- min(survey$lowest)
  highest <- max(survey$highest)
  if (highest > 100) {
    paste0(
      "logs", if (lowest < 0) paste0(", as it has a negative value (", format(lowest), ")"),
      ", but it reaches ", format(highest, digits = 3), ". Logs are not normalised, so brighter ",
      "samples would make every row differ."
    )
  }
}

# Real counts have small values between their zeros and the rest, and no gaps in place of zeros.
doubt_about_count_matrix <- function(survey) {
  lowest <- min(survey$lowest)
  least_seen <- min(survey$lowest_positive)
  if (all(any(survey$missing > 0), lowest > 0, lowest >= 100 | !survey$are_whole)) {
    "counts, but it has missing values and no zeros."
  } else if (all(lowest == 0, least_seen >= 100, least_seen < Inf)) {
    paste0(
      "counts, but it has zeros and nothing else below ", format(least_seen, digits = 3),
      ". Such zeros usually mean \"not seen\"."
    )
  }
}

# In logs of counts per million, as from voom, a count of 0 has a value that follows the depth.
warn_about_floors <- function(measured, control) {
  stored <- measured$columns$stored
  lowest <- measured$survey$lowest
  trend <- trend_of(lowest / unit_of(lowest), measured$columns$design)
  gap <- trend$gap * unit_of(lowest)
  if (!isTRUE(gap > log2(1.5) || (gap > log2(1.1) && trend$p < 0.01))) {
    return(invisible())
  }
  shallowest <- which.max(lowest)
  values <- core_pool(some_columns(stored, shallowest), 1L, "log", control)$values
  if (sum(values == lowest[shallowest], na.rm = TRUE) >= max(10, stored$rows / 50)) {
    warn(
      "depth", "Many rows of `x` lie at their sample's lowest value, and that value differs with ",
      "the trait, as in logs of unfiltered counts when one group is deeper. Such rows are then ",
      "found for the depth alone. Pass the counts themselves."
    )
  }
}

warn_about_closed_gate <- function(measured, gate) {
  if (are_shares(measured) && isTRUE(gate$min_effect >= 1)) {
    warn(
      "gate", "The values of `x` lie between 0 and 1, so `min_effect` is a difference and no fold ",
      "change. No two values differ by more than 1. For 20 points in 100, use `min_effect = 0.2`."
    )
  }
}

warn_about_spreads <- function(spreads, means, survey) {
  is_judged <- spreads > 0
  # In log(x + 1), the rows that are nearly all 0 hardly vary, and deserve their small weights.
  is_high <- is_judged & means >= 1
  are_logs <- min(survey$lowest) >= 0 && max(survey$highest) <= 30 && mean(is_high) >= 0.05
  spreads <- spreads[if (are_logs) is_high else is_judged]
  ends <- stats::quantile(spreads, c(0.1, 0.9), names = FALSE)
  if (length(spreads) >= 10 && ends[2] > 20 * ends[1]) {
    warn(
      "scale", "Some rows of `x` vary ", format(ends[2] / ends[1], digits = 2), " times as much ",
      "as others, as proportions or mixed units do. The automatic weights then favour those rows, ",
      "and most discoveries can be lost. Use `weights = NULL`",
      if (!are_logs && min(survey$lowest) >= 0) ", or take logs of values that are not logs yet",
      "."
    )
  }
}
