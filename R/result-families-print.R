# What a list of families looks like: their counts, what they share, and then what differs.

most_families_shown <- 40

#' @rdname closedebh_families
#' @export
print.closedebh_families <- function(x, ...) {
  by <- paste(quoted(names(layout_of(x)$labels)), collapse = " and ")
  heading <- paste0(counted(length(x), "family", "families"), " of tests, one for each ", by)
  if (length(x) == 0) {
    writeLines(heading)
    return(invisible(x))
  }
  shown <- x[seq_len(min(length(x), most_families_shown))]
  summaries <- lapply(shown, summary)
  rest <- length(x) - length(shown)
  reasons <- layout_of(x)$untested$reasons
  writeLines(c(
    heading, paragraphs(gate_line(summaries[[1]])), "", family_lines(shown, summaries),
    if (rest > 0) paste("  ... and", whole(rest), "more, which `summary()` lists"), "",
    paragraphs(c(
      family_notes(lapply(x, family_pieces), names(shown)),
      sprintf("Not tested: %s. %s", quoted(names(reasons) %||% character(0)), reasons),
      paste0(
        "`discoveries(x)` has the lists of all, and `x[[", quoted(names(x)[1]), "]]` is one ",
        "family's result."
      )
    ))
  ))
  invisible(x)
}

family_lines <- function(x, summaries) {
  counts <- function(pick) whole(vapply(summaries, function(own) as.double(pick(own))[1], 1))
  columns <- list(
    family = quoted(names(x), quote = ""), tests = counts(function(own) own$K),
    discoveries = counts(function(own) own$rejected)
  )
  if (any(lengths(lapply(summaries, `[[`, "directions")) > 0)) {
    columns$up <- counts(function(own) own$directions[1])
    columns$down <- counts(function(own) own$directions[2])
  }
  if (is.null(summaries[[1]]$plan)) {
    columns[[paste(names(summaries[[1]]$baseline), "alone")]] <- counts(function(own) own$baseline)
  } else {
    columns$method <- vapply(summaries, function(own) own$plan$method, "")
  }
  columns$strongest <- vapply(x, function(result) {
    toString(member_labels(utils::head(by_strength(rejected(result), fit_of(result)), 3)))
  }, "")
  text_table(columns, c(1, length(columns)))
}

# What one family says, in pieces under the labels of their paragraphs.
family_pieces <- function(result) {
  fit <- suppressWarnings(fit_of(result))
  procedure <- procedure_of(fit$rule)
  set <- reported_set(result, fit)
  origin <- fit$origin
  if (!is.null(fit$directions)) {
    origin["Design"] <- paste0(origin["Design"], " Up are the rows ", fit$directions[["up"]], ".")
  }
  notes <- c(search_caveats(fit, length(set)), procedure$caveats(fit), weight_caveat(fit$rule))
  guarantee <- paste(
    "On average, at most", percent(fit$alpha), "of each family's discoveries are false. That holds",
    "for each list alone, not for the lists put together.",
    switch(fit$study$plan$method %||% "", relabel = "Relabelling", model = "The model", "It"),
    "assumes", paste0(procedure$premise(fit), gate_premise(fit$study$gate))
  )
  # A design's sentences make no sense apart.
  c(
    origin[names(origin) == "Design"],
    split_sentences(c(origin[names(origin) != "Design"], Guarantee = guarantee)),
    stats::setNames(as.character(notes), rep("Note", length(notes)))
  )
}

# What all the families say comes first, under its labels. A family that is not `shown` has a say
# only together with others.
family_notes <- function(pieces, shown) {
  groups <- distinct_pieces(pieces)
  is_common <- lengths(groups$families) == length(pieces)
  labels <- factor(groups$labels, unique(groups$labels))
  common <- split(groups$text[is_common], labels[is_common], drop = TRUE)
  common <- vapply(common, paste, "", collapse = " ")
  c(paste0(names(common), ": ", common), own_pieces(groups, !is_common, shown))
}

# Each distinct one of the families' `pieces`: its `text`, its label, and the `families` that say
# it.
distinct_pieces <- function(pieces) {
  text <- unlist(unname(pieces))
  is_first <- !duplicated(text)
  families <- split(rep(names(pieces), lengths(pieces)), codes_of(text))
  list(
    text = unname(text[is_first]), labels = names(text)[is_first],
    families = unname(lapply(families, unique))
  )
}

# Users' text is in quotes, where a full stop ends no sentence.
split_sentences <- function(text) {
  in_quotes <- "\"(\\\\.|[^\"\\\\])*\"(*SKIP)(*FAIL)"
  lines <- gsub(paste0(in_quotes, "|(?<=[.]) "), "\n", text, perl = TRUE)
  sentences <- strsplit(lines, "\n", fixed = TRUE)
  stats::setNames(unlist(sentences), rep(names(text), lengths(sentences)))
}

own_pieces <- function(groups, is_own, shown, most_named = 6) {
  is_kept <- is_own & vapply(groups$families, function(own) length(own) > 1 || own %in% shown, NA)
  families <- groups$families[is_kept]
  parts <- split(groups$text[is_kept], codes_of(families))
  speakers <- unique(families)
  order <- order(lengths(speakers) > 1)
  text <- vapply(parts, paste, "", collapse = " ")
  sprintf("For %s: %s", vapply(speakers, listed, "", most_named), text)[order]
}
