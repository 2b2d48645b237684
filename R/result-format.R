# The saved form of a result, and the one door through which older ones are brought up to date.

format_version <- 5L

# Every use of a result goes through here, so this is where an older format is migrated.
fit_of <- function(x, arg = "x") {
  read_object(x, arg, "rejection_sets", "the result of `closed_ebh()` or another procedure")
  version <- attr(x, "format_version")
  if (!is_one_number(version) || !is.list(attr(x, "fit"))) {
    abort("format", "`", arg, "` is damaged: it has lost the data it was computed from.")
  }
  if (version > format_version) {
    abort(
      "format", "`", arg, "` has format version ", version, ", and this release reads up to ",
      format_version, ". Update closedebh."
    )
  }
  fit <- attr(x, "fit")
  if (version == 1) {
    fit <- from_version_1(fit)
  }
  if (version <= 3) {
    fit <- from_version_3(fit)
  }
  if (version <= 4) {
    fit <- from_version_4(fit, x)
  }
  if (isTRUE(fit$is_void)) {
    warn("void", void_notice)
  }
  fit
}

# Each version is the next without its optional fields. But with `n`, version 1 let weights depend
# on which hypotheses were listed.
from_version_1 <- function(fit) {
  rule <- fit$rule
  lacks_scores <- isTRUE(rule$gamma > 0) && fit$family_size > fit$tested
  lacks_places <- !is.null(rule$traits) && is.null(rule$traits$constants) &&
    has_unplaced_hypotheses(fit)
  if (lacks_scores || lacks_places) {
    fit$is_void <- TRUE
  }
  fit
}

# Its sentences had no labels. It did not keep the means of the logs, which the fold changes of
# counts would need.
from_version_3 <- function(fit) {
  if (!is.null(fit$origin)) {
    fit$origin <- c(Details = paste(fit$origin, collapse = " "))
  }
  if (!is.null(fit$study)) {
    effect <- fit$features$effect
    fit$features$log2_fold_change <- if (is.null(fit$study$size_factors)) effect else NA * effect
    fit$study[c("uncompared", "left_out")] <- 0
  }
  fit
}

# It did not keep the set given to `largest_within()`. The reported set is all that is known of it.
from_version_4 <- function(fit, sets) {
  if (!is.null(fit$within)) {
    fit$filter <- members_of(sets)
  }
  fit
}

void_notice <- paste(
  "The guarantee does not hold for this result. An earlier release made it with `n` and weights",
  "that depended on which hypotheses were listed. Run the procedure again."
)
