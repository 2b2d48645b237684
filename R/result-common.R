#' The discoveries that several lists have in common
#'
#' Which genes change in both comparisons? The middle of a Venn diagram has no guarantee, even if
#' each list has one: a gene that is real in one list and false in the other is false there.
#' `common_discoveries()` gives an overlap in which, on average, at most `alpha` of the genes are
#' false in *any* of the lists.
#'
#' With n results, it finds a set that each of them certifies at `alpha / n`. The lists may depend
#' on each other in any way: through a shared control, overlapping cohorts, or RNA and protein from
#' the same samples. So the overlap is shorter than the usual one. `vignette("relabelling")` has the
#' proof.
#'
#' Rows are matched by name, and the names in each result must be unique. A gate, or a filter from
#' [largest_within()], stays in force. Closed BH cannot certify a subset, so results with
#' `dependence = "positive"` are refused.
#'
#' If all the results were relabelled, the set is the largest there is. Otherwise it has its
#' guarantee, and the result says so if a larger one may exist.
#'
#' @param ... Two or more [rejection_sets] results with the same `alpha`, or one list of them, such
#'   as the [families][closedebh_families] of several contrasts. Their names label the output.
#' @param signs Whether a gene's effects must have the `"same"` sign in all the results, the
#'   `"opposite"` signs in two, or `"any"`. Check the printed references: if one comparison is the
#'   other way round, so are its signs. A result without effects is not asked. The guarantee is
#'   about effects that are not 0, and not about their signs.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object, whose positions are those of the first result. Its
#'   `as.data.frame()` has each row's largest `p` and its effect in each result. [is_certified()]
#'   and [largest_within()] work on it.
#' @examples
#' half <- rep(1:2, 10) == 1
#' study <- function(kept) {
#'   discover_matrix(leukemia_matrix[, kept], ~lineage, samples = leukemia_samples[kept, ])
#' }
#' if (requireNamespace("limma", quietly = TRUE)) {
#'   common_discoveries(first = study(half), second = study(!half))
#' }
#' @export
common_discoveries <- function(..., signs = c("same", "opposite", "any"),
                               control = search_control()) {
  signs <- read_choice(signs, "signs", c("same", "opposite", "any"))
  results <- read_results(list(...), as.list(substitute(list(...)))[-1])
  parts <- Map(fit_of, results, quoted(names(results), quote = ""))
  refuse_unlike_parts(parts)
  is_one_matrix <- inherits(..1, "closedebh_families") && ...length() == 1 &&
    !is.null(parts[[1]]$study)
  places <- shared_places(parts, is_one_matrix)
  at_places <- function(values) Map(`[`, values, places[names(values)])
  p <- do.call(pmax, unname(at_places(lapply(parts, plain_p_values))))
  effects <- at_places(without_nulls(lapply(parts, function(fit) unname(effect_column(fit)[[1]]))))
  has_signs <- agree_in_sign(effects, signs, length(p))
  is_allowed <- Reduce(`&`, Map(is_candidate, parts, places))
  is_listed <- Reduce(`&`, Map(`%in%`, places, Map(reported_set, results, parts)))
  names(p) <- names(parts[[1]]$values)
  fit <- c(new_fit(extent(p), parts[[1]]$alpha), without_nulls(list(
    rule = list(name = "common", parts = parts, places = places),
    passing = which(!is.na(p) & is_allowed & has_signs, useNames = FALSE),
    effects = if (length(effects) > 0) stats::setNames(effects, paste0("effect_", names(effects))),
    origin = describe_common(
      results, parts, signs, sum(is_listed), sum(is_listed & has_signs), untested_among(list(...))
    ),
    is_void = if (any(vapply(parts, function(fit) isTRUE(fit$is_void), NA))) TRUE
  )))
  find_within(fit, fit$passing, control)
}

# A flat list of results with unique names. `code` is what the caller wrote for each argument.
read_results <- function(given, code) {
  labels <- names_or_blanks(given)
  is_called <- !nzchar(labels) & vapply(code, is.name, NA)
  labels[is_called] <- vapply(code[is_called], as.character, "")
  is_several <- function(x) is.list(x) && (!is.object(x) || inherits(x, "closedebh_families"))
  flat <- Map(function(x, label) {
    if (is_several(x)) lapply(x, identity) else stats::setNames(list(x), label)
  }, given, labels)
  results <- do.call(c, c(list(list()), unname(flat)))
  if (length(results) < 2) {
    abort("argument", "`common_discoveries()` needs at least two results, or a list of them.")
  }
  labels <- names_or_blanks(results)
  is_blank <- is.na(labels) | !nzchar(labels)
  stats::setNames(results, make.unique(replace(labels, is_blank, which(is_blank))))
}

untested_among <- function(given) {
  families <- Filter(function(x) inherits(x, "closedebh_families"), given)
  unlist(lapply(families, function(x) names(layout_of(x)$untested$reasons)))
}

refuse_unlike_parts <- function(parts) {
  alphas <- vapply(parts, `[[`, 1, "alpha")
  if (any(alphas != alphas[1])) {
    abort("alpha", "The results must have the same `alpha`, but they have ", toString(alphas), ".")
  }
  for (label in names(parts)) {
    refusal <- procedure_of(parts[[label]]$rule)$refusal
    if (!is.null(refusal)) {
      abort("unsupported", quoted(label), " cannot be overlapped. ", refusal)
    }
  }
}

# For each result, its position of each row of the first. The families of one matrix need no names.
shared_places <- function(parts, is_one_matrix) {
  first <- parts[[1]]$values
  if (is_one_matrix) {
    return(lapply(parts, function(fit) seq_along(first)))
  }
  places <- Map(function(fit, label) {
    ids <- names(fit$values)
    repeated <- ids[duplicated(ids, incomparables = c(NA, ""))]
    if (is.null(ids) || length(repeated) > 0) {
      abort(
        "names", "Rows are matched by name, but ", quoted(label), " has ",
        if (is.null(ids)) "no names" else paste(quoted(repeated[1]), "more than once"),
        ". Run it again with a unique name for each row, as `id` can give."
      )
    }
    match_names(names(first), ids)
  }, parts, names(parts))
  if (!any(do.call(stats::complete.cases, unname(places)))) {
    examples <- vapply(parts, function(fit) listed(utils::head(names(fit$values), 2)), "")
    abort(
      "names", "No name is in all the results.",
      paste(sprintf(" %s has %s.", quoted(names(parts)), examples), collapse = "")
    )
  }
  places
}

is_candidate <- function(fit, places) {
  is_in <- function(set) if (is.null(set)) TRUE else places %in% set
  is_in(fit$passing) & is_in(fit$filter)
}

agree_in_sign <- function(effects, signs, rows) {
  if (signs == "opposite" && length(effects) != 2) {
    abort("argument", "`signs = \"opposite\"` is for two results with effects.")
  }
  if (signs == "any" || length(effects) < 2) {
    return(rep(TRUE, rows))
  }
  wanted <- sign(effects[[1]]) * if (signs == "same") 1 else -1
  Reduce(`&`, lapply(effects[-1], function(own) sign(own) == wanted & own != 0)) %in% TRUE
}

describe_common <- function(results, parts, signs, overlap, agreeing, untested) {
  lists <- unlist(Map(function(x, fit) {
    effects <- names(effect_column(fit))
    paste(collapse = " ", c(
      paste0(counted(length(reported_set(x, fit)), "discovery", "discoveries"), "."),
      fit$study$plan$design,
      if (is.null(effects)) "It has no effects, and so no signs.",
      if (is.null(fit$study)) sprintf("Its signs are those of %s.", quoted(as.character(effects)))
    ))
  }, results, parts))
  names(lists) <- paste("List", quoted(names(parts)))
  is_blocking <- vapply(parts, function(fit) {
    length(core_largest(part_problem(fit, length(parts)), search_control(effort = 0.1))$set) == 0
  }, NA)
  c(lists, Method = paste0(
    "Each list certifies this set at alpha / ", length(parts), ".",
    if (any(is_blocking)) {
      paste0(" At that level there is nothing in ", listed(names(parts)[is_blocking], 6), ".")
    },
    if (length(untested) > 0) paste0(" Untested, and so not asked: ", listed(untested), "."),
    " Their plain overlap has ", counted(overlap, "row"), " and no guarantee.",
    if (signs != "any") {
      paste(" Only rows with the", signs, "signs can be listed:", whole(agreeing), "of those.")
    }
  ))
}
