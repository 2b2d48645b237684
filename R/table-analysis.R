# From the description of one family's table to its result.

analyse_table <- function(description, alpha, is_positive, weights, n, control) {
  family <- check_family(description, n)
  found <- description$p$found
  adjusted <- description$adjusted
  if (is_positive && length(adjusted$left_out) > 0) {
    found <- extent(replace(found$values, adjusted$left_out, NA))
    family$size <- adjusted$counted
  }
  names(found$values) <- description$ids$labels
  fit <- new_fit(found, alpha, family$n %||% family$size)
  label <- quoted(description$p$heading, quote = "")
  doubt <- doubt_about_zeros(found, label, alpha, fit$family_size)
  if (!is.null(doubt)) {
    abort("rounded", doubt)
  }

  choice <- if (is_positive) {
    choose_closed_bh(adjusted)
  } else if (is.list(weights)) {
    choose_given_weights(description, fit, weights)
  } else {
    choose_for_any_dependence(description, fit, family$is_whole, may_score = !is.null(weights))
  }
  fit$scores_matched_by <- choice$scores_matched_by
  fit$origin <- c(Data = describe_sources(description, family), Method = choice$reason)
  fit$effects <- description$effects
  find_sets(fit, choice$rule, "largest", control)
}

choose_closed_bh <- function(adjusted) {
  reason <- paste0(
    "Closed BH, as positive dependence is assumed",
    if (length(adjusted$left_out) > 0) paste(", on the rows that have", quoted(adjusted$heading)),
    ".",
    if (length(adjusted$weights) > 0) {
      paste0(
        " It does not use the weights in ", quoted(adjusted$weights), ", so it can find less than ",
        quoted(adjusted$heading), " does."
      )
    }
  )
  list(rule = bh_rule, reason = reason)
}

choose_given_weights <- function(description, fit, weights) {
  ids <- description$ids
  weights$is_numbered <- isTRUE(weights$is_numbered) || isTRUE(ids$are_numbered)
  named <- names(scores_of(weights))
  # Nobody said that a guessed column holds the names that the scores have.
  is_other_kind <- isTRUE(ids$are_guessed) && length(named) == description$rows &&
    all(is.na(match_names(ids$labels, named)))
  if (is_other_kind) {
    names(weights$log_scores) <- NULL
    warn(
      "position", "`scores` was matched by position, as none of its names is in the column ",
      quoted(ids$heading), ". ", spelling_hint(named, ids$labels, matched = 0) %||%
        "If another column has them, name it with `id`. If the order is right, use `unname()`."
    )
  }
  list(
    rule = calibrating_rule(weights, fit), reason = "The weights are the ones given.",
    scores_matched_by = if (is_other_kind) {
      "position"
    } else {
      check_pairing(weights, fit$values, description$order)
    }
  )
}

choose_for_any_dependence <- function(description, fit, is_whole, may_score) {
  count <- description$mean_count
  obstacle <- if (!may_score) {
    "`weights` is NULL"
  } else if (is.null(count)) {
    "the table has no single mean count to use as a score"
  } else if (!is_whole) {
    "scores would need the whole table"
  }
  if (is.null(obstacle)) {
    scores <- read_numbers(count$column, quoted(count$heading, quote = ""))
    outside <- if (fit$family_size < description$rows) which(is.na(fit$values))
    # Which counts are missing could depend on the evidence.
    is_lacking <- anyNA(if (is.null(outside)) scores else scores[-outside]) || fit$tested == 0
    obstacle <- if (is_lacking) "some rows have no mean count"
    scores[outside] <- NA
  }
  if (!is.null(obstacle)) {
    reason <- paste0("Closed BY holds under any dependence. It is unweighted, as ", obstacle, ".")
    return(list(rule = list(name = "by"), reason = reason))
  }
  reason <- paste0(
    "The score is the rank of ", quoted(count$heading), ", as genes with more reads have ",
    "more power."
  )
  weights <- weights_normalized(quick_ranks(scores))
  list(rule = calibrating_rule(weights, fit), reason = reason)
}

describe_sources <- function(description, family) {
  size <- if (!is.null(family$source)) {
    paste("and n =", whole(family$n), "from", quoted(family$source))
  }
  p <- paste("P-values from", quoted(description$p$heading))
  paste0(toString(c(p, describe_names(description$ids), size)), ".")
}
