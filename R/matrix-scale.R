# Whether a matrix holds counts, logs or intensities.

# `data` with the `survey` of its columns, and the `scale` that it is taken to be on.
with_scale <- function(data, scale, control) {
  survey <- data$survey <- core_survey(data$stored, control)
  refuse_sample(data, survey$lowest == -Inf | survey$highest == Inf, "range", paste(
    "has an infinite value, as the log of 0 is. Pass the counts themselves, or mark it as NA"
  ))
  refuse_sample(data, survey$missing == data$stored$rows, "range", "has no values. Leave it out")
  # Only reads can be thinned. Estimated ones have fractions, as TPM does, so their container must
  # say what they are.
  data$are_reads <- survey$are_whole || (identical(data$scale, "counts") && !isTRUE(data$are_rates))
  has_factors <- !is.null(data$values$size_factors)
  if (scale == "auto") {
    are_counts <- min(survey$lowest) >= 0 && max(survey$highest) > if (survey$are_whole) 2 else 100
    scale <- data$scale %||% if (are_counts || has_factors) "counts" else "log"
    warn_about_guessed_scale(scale, survey)
  }
  if (scale == "counts") {
    refuse_sample(data, survey$lowest < 0, "negative", paste(
      "has a negative value, so it cannot hold counts. For logs, use `scale = \"log\"`"
    ))
  } else if (scale == "log" && has_factors) {
    abort("argument", "`size_factors` are for counts, but `x` is taken to hold logs.")
  }
  data$scale <- scale
  data
}

# No log reaches the hundreds, and real counts have small values between their zeros and the rest.
warn_about_guessed_scale <- function(scale, survey) {
  lowest <- min(survey$lowest)
  highest <- max(survey$highest)
  least_seen <- min(survey$lowest_positive)
  doubt <- if (scale == "log" && highest > 100) {
    paste0(
      "logs", if (lowest < 0) paste0(", as it has a negative value (", format(lowest), ")"),
      ", but it reaches ", format(highest, digits = 3), ". Logs are not normalised, so brighter ",
      "samples would make every row differ."
    )
  } else if (scale == "counts" && all(lowest == 0, least_seen >= 100, least_seen < Inf)) {
    paste0(
      "counts, but it has zeros and nothing else below ", format(least_seen, digits = 3),
      ". Such zeros usually mean \"not seen\"."
    )
  }
  if (!is.null(doubt)) {
    warn(
      "scale", "`x` was taken as ", doubt, " For intensities, use `scale = \"intensity\"`. If ",
      "the guess is right, say so with `scale = \"", scale, "\"`."
    )
  }
}

refuse_sample <- function(data, is_bad, cause, fault) {
  first <- match(TRUE, is_bad)
  if (!is.na(first)) {
    name <- if (!is.null(data$headings)) paste0(" (", quoted(data$headings[first]), ")")
    abort(cause, "Column ", whole(data$stored$columns[first]), name, " of `x` ", fault, ".")
  }
}
