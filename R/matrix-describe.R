# What a result from a matrix says of its design and method.

# Plain data, which the result keeps.
printable_plan <- function(plan, settings) {
  kept <- list(
    method = plan$method, tested = plan$tested, sizes = group_sizes(plan), blocks = plan$blocks,
    covariates = covariate_names(plan), contrast = plan$contrast$weights
  )
  comparison <- capitalised(describe_comparison(plan))
  design <- paste(c(describe_subjects(plan), comparison), collapse = " ")
  words <- list(design = design, route = describe_route(plan, settings))
  structure(c(without_nulls(kept), words), class = "closedebh_plan")
}

#' @export
print.closedebh_plan <- function(x, ...) {
  writeLines(paragraphs(paste(c("Design:", "Method:"), c(x$design, x$route))))
  invisible(x)
}

trait_name <- function(plan) {
  if (isTRUE(nzchar(plan$tested))) quoted(plan$tested) else "the trait"
}

# The two sides of a subject's number are no groups.
group_sizes <- function(plan) {
  if (!isTRUE(plan$units$visits$is_mirrored)) plan$parts$sizes
}

covariate_names <- function(plan) {
  visits <- plan$units$visits
  is_subject <- isTRUE(visits$is_mirrored) & plan$covariates %in% plan$units$subjects$name
  c(plan$covariates[!is_subject], visits$subtracted)
}

describe_comparison <- function(plan) {
  units <- length(plan$design$blocks)
  spectators <- if (!is.null(plan$units$contrast)) units - sum(plan$parts$sides)
  paste(collapse = " ", c(
    paste0(describe_tested(plan), describe_adjustments(plan), "."), describe_references(plan),
    if (length(plan$margins) > 0) describe_margins(plan),
    if (length(plan$demoted) > 0) {
      paste0("Blocks of ", listed(plan$demoted), " too would leave too little to compare.")
    },
    if (isTRUE(spectators > 0)) {
      helping <- counted(spectators, "sample helps", "samples help")
      paste("The other", helping, "to estimate the variance.")
    }
  ))
}

describe_adjustments <- function(plan) {
  blocks <- max(plan$design$blocks)
  covariates <- covariate_names(plan)
  are_named <- function(labels) length(labels) > 0 && all(nzchar(labels))
  paste0(
    if (all(plan$method == "relabel", blocks > 1, !isTRUE(plan$units$visits$is_mirrored))) {
      of <- if (are_named(plan$blocks)) paste(" of", paste(quoted(plan$blocks), collapse = " and "))
      paste0(", within ", whole(blocks), " blocks", of)
    },
    if (length(covariates) > 0) {
      number <- counted(length(covariates), "covariate")
      paste(", adjusted for", if (are_named(covariates)) listed(covariates, 6) else number)
    }
  )
}

describe_margins <- function(plan) {
  margins <- paste(quoted(plan$margins), collapse = " or ")
  paste0(
    "As the formula has no term for ", margins, ", a row is found if that has any effect, even ",
    "one that is alike in every group."
  )
}

describe_references <- function(plan) {
  sizes <- group_sizes(plan)
  references <- plan$references
  if (length(sizes) == 2) {
    paste0("The reference is ", quoted(names(sizes)[1]), ".")
  } else if (all(plan$is_interaction, plan$design$has_effect, length(references) > 0)) {
    each <- paste(quoted(references), "for", quoted(names(references)), collapse = " and ")
    paste0("The ", if (length(references) == 1) "reference is " else "references are ", each, ".")
  }
}

describe_tested <- function(plan) {
  visits <- plan$units$visits
  sizes <- group_sizes(plan)
  groups <- sprintf("%s (%d)", quoted(names(sizes) %||% ""), sizes %||% 0L)
  is_wider <- isFALSE(plan$contrast$has_two_groups)
  compared <- if (length(groups) == 2) paste(groups[2], "with", groups[1])
  if (is_wider && !is.null(compared)) {
    text <- plain_text(plan$contrast$text)
    return(paste0("tested the contrast ", text, ", by comparing ", compared))
  }
  if (length(groups) >= 2) {
    shown <- toString(c(utils::head(groups, 6), if (length(groups) > 6) "..."))
    return(paste("compared", compared %||% paste0(length(groups), " groups: ", shown)))
  }
  count <- if (is_wider && is.null(visits)) sum(plan$parts$sides) else length(plan$design$blocks)
  paste(
    "tested the", describe_term(plan), "in",
    if (is.null(visits)) counted(count, "sample") else counted(max(visits$subjects), "subject")
  )
}

describe_term <- function(plan) {
  if (!is.null(plan$contrast)) {
    paste("contrast", plain_text(plan$contrast$text))
  } else if (plan$is_interaction) {
    paste(if (length(plan$margins) > 0) "term" else "interaction", trait_name(plan))
  } else {
    paste(if (plan$design$has_effect) "slope on" else "term", trait_name(plan))
  }
}

# What an effect is counted for, if the tested term has numbers in it.
describe_unit <- function(plan, time_units) {
  quantities <- setdiff(plan$variables, names(plan$references))
  if (plan$design$has_effect && is.null(plan$contrast) && length(quantities) > 0) {
    units <- time_units[match(quantities, names(time_units))]
    names <- ifelse(nzchar(quantities), quoted(quantities), "the trait")
    paste("for each", ifelse(is.na(units), "unit", units), "of", names, collapse = " and ")
  }
}

# Unlike `quoted()`, this cuts nothing off.
plain_text <- function(text) {
  encodeString(text, quote = "\"")
}

describe_route <- function(plan, settings) {
  if (plan$method == "relabel") {
    return("Relabelling.")
  }
  why <- switch(plan$reason,
    small = ", as the design is too small to relabel",
    interaction = ", as no relabelling tests this interaction",
    contrast = ", as no relabelling tests such a contrast"
  )
  paste0("limma's model, then closed ", if (settings$is_positive) "BH" else "BY", why, ".")
}

describe_method <- function(plan, evidence, settings) {
  draws <- evidence$calibration
  c(
    if (is.null(draws)) {
      describe_route(plan, settings)
    } else if (draws$are_all) {
      paste("The threshold is set by all", whole(draws$draws), "relabellings of the samples.")
    } else {
      paste0(
        "The threshold is set by ", whole(draws$draws), " relabellings, from seed ",
        whole(settings$seed), "."
      )
    },
    if (!settings$equal_variances) "The groups may differ in variance."
  )
}

# What it means that a row's effect is positive, or negative.
describe_directions <- function(plan) {
  visits <- plan$units$visits
  groups <- quoted(rev(as.character(names(group_sizes(plan)))))
  words <- if (!plan$design$has_effect) {
    NULL
  } else if (isFALSE(plan$contrast$has_two_groups)) {
    c("with a positive contrast", "with a negative one")
  } else if (length(groups) == 2) {
    paste(if (is.null(visits)) "higher in" else paste("with a higher", visits$kind, "in"), groups)
  } else if (plan$is_interaction) {
    c("with a positive interaction", "with a negative one")
  } else {
    c(paste("rising with", trait_name(plan)), "falling")
  }
  if (!is.null(words)) stats::setNames(words, c("up", "down"))
}
