# Whether a matrix holds counts.

# `survey` is from `core_survey()`.
choose_scale <- function(scale, data, survey) {
  refuse_sample(data, survey$lowest == -Inf | survey$highest == Inf, "range", paste(
    "has an infinite value, as the log of 0 is. Pass the counts themselves, or mark it as NA"
  ))
  refuse_sample(data, survey$missing == data$stored$rows, "range", "has no values. Leave it out")
  if (scale == "auto") {
    highest <- max(survey$highest)
    are_counts <- min(survey$lowest) >= 0 && highest > if (survey$are_whole) 2 else 100
    scale <- data$scale %||% if (are_counts || !is.null(data$size_factors)) "counts" else "log"
  }
  if (scale == "counts") {
    refuse_sample(data, survey$lowest < 0, "negative", paste(
      "has a negative value, so it cannot hold counts. For logs, use `scale = \"log\"`"
    ))
  } else if (!is.null(data$size_factors)) {
    abort("argument", "`size_factors` are for counts, but `x` is taken to hold logs.")
  }
  scale
}

refuse_sample <- function(data, is_bad, cause, fault) {
  first <- match(TRUE, is_bad)
  if (!is.na(first)) {
    name <- if (!is.null(data$headings)) paste0(" (", quoted(data$headings[first]), ")")
    abort(cause, "Column ", whole(data$stored$columns[first]), name, " of `x` ", fault, ".")
  }
}
