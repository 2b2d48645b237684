# Whether a matrix holds counts, logs or intensities.

new_scale <- function(
    # "counts", "log" or "intensity", and whether it was guessed.
    name, is_guessed,
    # Whether counts are reads, which alone can be thinned.
    are_reads,
    # The survey of each sample's column.
    survey) {
  as.list(environment())
}

# The scale that was asked for, or that the container or the values suggest.
scale_name <- function(asked, features, samples, survey) {
  stated <- if (asked == "auto") features$container$scale else asked
  if (!is.null(stated)) {
    return(stated)
  }
  are_counts <- min(survey$lowest) >= 0 && max(survey$highest) > if (survey$are_whole) 2 else 100
  if (are_counts || length(samples$size_factors) > 0) "counts" else "log"
}

read_scale <- function(asked, features, samples, survey) {
  stored <- some_columns(features$stored, samples$columns)
  refuse <- sample_refuser(stored, features$headings[samples$columns])
  refuse(survey$lowest == -Inf | survey$highest == Inf, "range", paste(
    "has an infinite value, as the log of 0 is. Pass the counts themselves, or mark it as NA"
  ))
  refuse(survey$missing == stored$rows, "range", "has no values. Leave it out")
  name <- scale_name(asked, features, samples, survey)
  if (name == "counts") {
    refuse(survey$lowest < 0, "negative", paste(
      "has a negative value, so it cannot hold counts. For logs, use `scale = \"log\"`"
    ))
  } else if (name == "log" && length(samples$size_factors) > 0) {
    abort("argument", "`size_factors` are for counts, but `x` is taken to hold logs.")
  }
  # Estimated reads have fractions, as TPM does, so their container must say what they are.
  container <- features$container
  are_reads <- survey$are_whole || (identical(container$scale, "counts") && !container$are_rates)
  new_scale(name, asked == "auto", are_reads, survey)
}

# A function that refuses the first column of `stored` that `is_bad`.
sample_refuser <- function(stored, headings) {
  function(is_bad, cause, fault) {
    first <- match(TRUE, is_bad)
    if (!is.na(first)) {
      name <- if (!is.null(headings)) paste0(" (", quoted(headings[first]), ")")
      abort(cause, "Column ", whole(stored$columns[first]), name, " of `x` ", fault, ".")
    }
  }
}
