#' A paragraph for the methods section
#'
#' Says how a result was made: the design, the scale, the method, any gate or filter, the seed, the
#' versions, what the guarantee assumes, and the papers to cite.
#'
#' It says only what the result records. So add what you did before the call, such as filtering
#' rows, and what any filter, scores or size factors of your own were. A result that was saved by an
#' earlier release records less, and the text says so.
#'
#' @inheritParams discoveries
#' @return One string, which prints as a paragraph.
#' @examples
#' res <- discover_matrix(leukemia_matrix, ~ sex + lineage, leukemia_samples, min_effect = 1)
#' methods_text(res)
#' @export
methods_text <- function(x) {
  require_argument(x, "x")
  steps <- if (inherits(x, "closedebh_families")) family_steps(x) else result_steps(x, fit_of(x))
  cited <- paste("References:", paste(papers[unique(steps$papers)], collapse = " "))
  structure(paste(c(steps$text, cited), collapse = " "), class = "closedebh_text")
}

#' @export
print.closedebh_text <- function(x, ...) {
  writeLines(strwrap(x, getOption("width")))
  invisible(x)
}

papers <- c(
  ratios = "Anders and Huber (2010), Genome Biology 11, for the median of ratios.",
  permutations = "Hemerik and Goeman (2018), TEST 27.",
  limma = "Ritchie et al. (2015), Nucleic Acids Research 43(7), e47.",
  voom = "Law et al. (2014), Genome Biology 15, R29.",
  closed_bh = "Goeman (2026), arXiv:2606.01854.",
  ebh = "Wang and Ramdas (2022), Journal of the Royal Statistical Society B 84(3).",
  closure = "Xu et al. (2025), arXiv:2509.02517.",
  closed_ebh = paste(
    "Sun and Wang (2026), Admissibility and Complete Classes for False Discovery Rate Control with",
    "E-values."
  )
)

result_steps <- function(x, fit) {
  own <- fit_steps(fit)
  procedure <- procedure_of(fit$rule)
  size <- length(reported_set(x, fit))
  text <- c(
    software_step(fit), own$text,
    paste0(
      "At a false discovery rate of ", percent(fit$alpha), ", ", whole(size), " of the ",
      whole(fit$family_size), if (is.null(fit$study)) " hypotheses " else " features ",
      if (size == 1) "was a discovery." else "were discoveries."
    ),
    if (isTRUE(fit$is_void)) void_notice else paste("This assumes", stated_premise(fit)),
    search_caveats(fit, size), procedure$caveats(fit)
  )
  list(text = text, papers = own$papers)
}

software_step <- function(fit) {
  if (is.null(fit$versions)) {
    return("We used the R package closedebh, in a release before 0.5.0 that did not record more.")
  }
  paste0(
    "We used the R package closedebh ", fit$versions[["closedebh"]], ", under R ",
    fit$versions[["R"]], "."
  )
}

# From the input to the list, without the counts.
fit_steps <- function(fit) {
  steps <- fit$steps %||% if (is.null(fit$rule$parts)) procedure_steps(fit) else common_steps(fit)
  unit <- sprintf("Effects are changes %s.", fit$study$unit)
  filter <- if (!is.null(fit$within)) {
    paste0("With largest_within(), we kept the list to a chosen set of ", whole(fit$within), ".")
  }
  list(text = c(steps$text, unit, gate_step(fit), filter), papers = steps$papers)
}

procedure_steps <- function(fit) {
  procedure <- procedure_of(fit$rule)
  papers <- switch(fit$rule$name,
    bh = "closed_bh", self_consistent = "ebh",
    relabelled = c("permutations", "closure", "closed_ebh"),
    c(if (fit$rule$name == "model") "limma", "closure", "closed_ebh")
  )
  list(papers = papers, text = c(unname(fit$origin), paste0(
    "The procedure was ", procedure$title,
    if (fit$sets == "singletons") ", for the hypotheses that are certified alone", "."
  )))
}

common_steps <- function(fit) {
  parts <- lapply(fit$rule$parts, fit_steps)
  list(
    text = c(
      paste0("We analysed ", length(parts), " lists: ", listed(names(parts)), "."),
      merged_steps(lapply(parts, `[[`, "text")),
      "Their overlap is from common_discoveries().", fit$origin[["Method"]]
    ),
    papers = unlist(lapply(parts, `[[`, "papers"))
  )
}

gate_step <- function(fit) {
  gate <- fit$study$gate
  if (is.null(gate)) {
    return(NULL)
  }
  effect <- if (isTRUE(fit$study$are_shares)) "difference" else "log2 fold change"
  asked <- c(
    if (gate$min_effect > 0) paste("at least", format(gate$min_effect), "in size"),
    switch(gate$direction, up = "positive", down = "negative")
  )
  paste0(
    "Only features whose estimated ", effect, " was ", paste(asked, collapse = " and "),
    " could be listed: ",
    switch(fit$rule$name,
      relabelled = "the same rule was applied in every relabelling.",
      model = "the list is the largest certified one among those.",
      "the others counted as no evidence."
    )
  )
}

family_steps <- function(x) {
  layout <- layout_of(x)
  each <- lapply(x, function(result) result_steps(result, fit_of(result)))
  untested <- names(layout$untested$reasons)
  list(
    text = c(
      paste0(
        "We analysed ", counted(length(x), "family", "families"), " of tests, one for each ",
        paste(quoted(names(layout$labels)), collapse = " and "), ", and controlled the false ",
        "discovery rate within each."
      ),
      merged_steps(lapply(each, `[[`, "text")),
      if (length(untested) > 0) paste0("These could not be tested: ", listed(untested, Inf), ".")
    ),
    papers = unlist(lapply(each, `[[`, "papers"))
  )
}

# The steps that all share, and then those of each.
merged_steps <- function(steps) {
  if (length(steps) == 0) {
    return(NULL)
  }
  groups <- distinct_pieces(steps)
  is_common <- lengths(groups$families) == length(steps)
  c(groups$text[is_common], own_pieces(groups, !is_common, names(steps), Inf))
}
