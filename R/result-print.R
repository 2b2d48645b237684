# What a result looks like. Those who call the paper's procedures read the paper's terms. Those who
# let the package choose, whose results have an `origin`, read plain words.

#' @rdname rejection_sets
#' @export
print.rejection_sets <- function(x, ...) {
  summary <- summary(x)
  fit <- suppressWarnings(fit_of(x))
  set <- by_strength(reported_set(x, fit), fit)
  shown <- if (summary$listing %in% c("all", "maximal")) {
    c(
      vapply(x[seq_len(min(length(x), 10))], listing_line, "", first = x[[1]]),
      if (length(x) > 10) paste("  ... and", whole(length(x) - 10), "more")
    )
  } else if (length(set) > 0) {
    if (is.null(fit$origin)) paste0("  ", preview(set)) else c("", strongest_lines(set, fit), "")
  }
  writeLines(framed(summary, shown))
  invisible(x)
}

#' @export
print.summary.rejection_sets <- function(x, ...) {
  weakest <- format(unname(x$weakest), digits = 4)
  details <- if (is.null(x$origin)) {
    c(
      if (!is.na(x$weakest)) paste0("Weakest rejected: ", names(x$weakest), " = ", weakest),
      if (!is.na(x$bound)) paste("Bound on the size:", whole(x$bound))
    )
  } else {
    measure <- if (names(x$weakest) == "p") "p-value" else "weighted p-value"
    factors <- if (!is.null(x$size_factors)) format(range(x$size_factors), digits = 2)
    c(
      if (!is.na(x$weakest)) paste0("The weakest discovery has a ", measure, " of ", weakest, "."),
      if (x$rejected == x$bound && x$rejected > 0) "The method allows no larger list.",
      if (!is.null(factors)) paste0("Size factors run from ", factors[1], " to ", factors[2], ".")
    )
  }
  writeLines(framed(x, details))
  invisible(x)
}

framed <- function(summary, middle) {
  if (is.null(summary$origin)) {
    title <- paste0(capitalised(summary$procedure), " at alpha = ", format(summary$alpha))
    return(c(title, paste0(paper_count(summary), comparison(summary)), middle, judgement(summary)))
  }
  count <- paste("Discoveries:", whole(summary$rejected), "of", whole(summary$K), "tested")
  origin <- paste0(names(summary$origin), ": ", summary$origin)
  c(
    paragraphs(c(paste0(count, comparison(summary), "."), changes(summary))), middle,
    paragraphs(c(origin, promise(summary), sprintf("Note: %s", summary$caveats)))
  )
}

paper_count <- function(summary) {
  size <- paste(whole(summary$rejected), "of", counted(summary$K, "hypothesis", "hypotheses"))
  switch(summary$listing,
    largest = paste(size, "rejected"),
    singletons = paste(size, "certified alone"),
    all = paste0(counted(summary$sets, "certified set"), ", the largest with ", size),
    maximal = paste0(counted(summary$sets, "maximal set"), ", the largest with ", size)
  )
}

comparison <- function(summary) {
  is_compared <- summary$procedure != "eBH" && summary$listing != "singletons"
  if (!is.null(summary$within)) {
    paste0(", chosen within a set of ", whole(summary$within))
  } else if (is_compared && !is.null(summary$baseline)) {
    difference <- sprintf("%+d", summary$rejected - summary$baseline)
    paste0(
      "; ", names(summary$baseline), " alone finds ", whole(summary$baseline), " (", difference, ")"
    )
  }
}

gate_line <- function(summary) {
  gate <- summary$gate
  asked <- c(
    if (isTRUE(gate$min_effect > 0)) {
      size <- paste0(format(2^gate$min_effect, digits = 3), "-fold")
      size <- if (identical(summary$effect, "difference")) format(gate$min_effect) else size
      paste0("of at least ", size, " (min_effect = ", format(gate$min_effect), ")")
    },
    if (isTRUE(gate$direction != "both")) paste0("in one direction (", gate$direction, ")")
  )
  c(
    if (!is.null(summary$unit)) paste0("Effects are changes ", summary$unit, "."),
    if (length(asked) > 0) paste("Only estimated changes", toString(asked), "are listed.")
  )
}

changes <- function(summary) {
  counts <- summary$directions
  sides <- switch(summary$gate$direction %||% "both", both = 1:2, up = 1, down = 2)
  c(
    gate_line(summary),
    if (summary$rejected > 0 && !is.null(counts)) {
      paste0(paste(whole(counts[sides]), names(counts)[sides], collapse = ", and "), ".")
    }
  )
}

# `set` has its strongest members first.
strongest_lines <- function(set, fit) {
  first <- utils::head(set, previewed)
  effects <- rows_of(effect_column(fit) %||% fit$features["statistic"], first)
  last <- if (is.null(fit$features)) {
    list(p = fit$values)
  } else {
    list(adjusted = adjusted_column(fit, seq_along(fit$values) %in% set))
  }
  cells <- c(
    lapply(effects, function(column) format(signif(column, 3))),
    lapply(rows_of(last, first), function(column) sprintf("%#.2g", column))
  )
  rest <- length(set) - length(first)
  c(
    text_table(c(list(strongest = member_labels(first)), cells)),
    if (rest > 0) paste("  ... and", whole(rest), "more, in `discoveries()`")
  )
}

promise <- function(summary) {
  paste0(
    "Guarantee: on average, at most ", percent(summary$alpha), " of the discoveries are false ",
    "(the false discovery rate, alpha = ", format(summary$alpha), "). It assumes ", summary$premise,
    gate_premise(summary$gate)
  )
}

gate_premise <- function(gate) {
  if (isTRUE(gate$min_effect > 0)) {
    " A real change that is smaller than `min_effect` does not count as false."
  }
}

judgement <- function(summary) {
  answer <- summary$admissible
  labels <- c("Admissible", "Valid, but inadmissible", "Valid; admissibility unproven")
  label <- attr(answer, "label") %||% labels[match(answer, c(TRUE, FALSE, NA))]
  paragraphs(c(paste0(label, ". ", attr(answer, "reason")), sprintf("Note: %s", summary$caveats)))
}

# Long sets mostly share their first members, so each is shown by how it differs from the first set.
listing_line <- function(set, first) {
  if (length(set) <= previewed || identical(set, first)) {
    return(paste0("  {", preview(set), "}"))
  }
  added <- set[!set %in% first]
  paste0(
    "  the first, less {", preview(first[!first %in% set]), "}",
    if (length(added) > 0) paste0(", plus {", preview(added), "}")
  )
}
