#' @rdname rejection_sets
#' @export
print.rejection_sets <- function(x, ...) {
  summary <- summary(x)
  shown <- if (summary$listing %in% c("all", "maximal")) {
    c(
      vapply(x[seq_len(min(length(x), 10))], listing_line, "", first = x[[1]]),
      if (length(x) > 10) paste("  ... and", whole(length(x) - 10), "more")
    )
  } else if (summary$rejected > 0) {
    paste0("  ", preview(reported_set(x, attr(x, "fit"))))
  }
  lines <- if (is.null(summary$origin)) {
    c(headline(summary), shown, judgement(summary))
  } else {
    c(findings(summary), shown, paragraphs(c(promise(summary), remarks(summary))))
  }
  writeLines(lines)
  invisible(x)
}

#' @export
print.summary.rejection_sets <- function(x, ...) {
  details <- c(
    if (!is.na(x$weakest)) {
      paste0("Weakest rejected: ", names(x$weakest), " = ", format(unname(x$weakest), digits = 4))
    },
    if (!is.na(x$bound)) paste("Bound on the size:", whole(x$bound))
  )
  writeLines(c(headline(x), details, judgement(x)))
  invisible(x)
}

headline <- function(summary) {
  family <- counted(summary$K, "hypothesis", "hypotheses")
  size <- paste(whole(summary$rejected), "of", family)
  count <- switch(summary$listing,
    largest = paste(size, "rejected"),
    singletons = paste(size, "certified alone"),
    all = paste0(counted(summary$sets, "certified set"), ", the largest with ", size),
    maximal = paste0(counted(summary$sets, "maximal set"), ", the largest with ", size)
  )
  title <- paste0(capitalised(summary$procedure), " at alpha = ", format(summary$alpha))
  c(title, paste0(count, comparison(summary)))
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

# Those who let the package choose the procedure read plain words, and its name in `summary()`.
findings <- function(summary) {
  paste("Discoveries:", headline(summary)[2])
}

promise <- function(summary) {
  c(
    paste0(
      "Guarantee: on average, at most ", percent(summary$alpha), " of the discoveries are false ",
      "(the false discovery rate, alpha = ", format(summary$alpha), ")."
    ),
    paste("It assumes", summary$premise)
  )
}

remarks <- function(summary, verdict = NULL) {
  origin <- if (!is.null(summary$origin)) paste(summary$origin, collapse = " ")
  c(origin, verdict, sprintf("Note: %s", summary$caveats))
}

judgement <- function(summary) {
  answer <- summary$admissible
  labels <- c("Admissible", "Valid, but inadmissible", "Valid; admissibility unproven")
  label <- attr(answer, "label") %||% labels[match(answer, c(TRUE, FALSE, NA))]
  paragraphs(remarks(summary, paste0(label, ". ", attr(answer, "reason"))))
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
