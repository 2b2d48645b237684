# What a result from a matrix says of its study.

# Plain data, which the result keeps.
printable_plan <- function(plan) {
  kept <- c(plan[c("method", "tested")], plan$parts["sizes"], plan[c("blocks", "covariates")])
  design <- paste(c(describe_subjects(plan), describe_comparison(plan)), collapse = " ")
  words <- list(design = design, route = describe_route(plan))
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

describe_subjects <- function(plan) {
  subjects <- plan$units$subjects
  if (is.null(subjects)) {
    return(NULL)
  }
  pools <- plan$units$pools
  is_paired <- subjects$informing > 0
  c(
    if (anyDuplicated(pools) > 0) {
      paste0(
        whole(length(pools)), " columns were merged into ", whole(max(pools)),
        ", one for each ", quoted(subjects$name),
        if (is_paired) paste(" and value of", trait_name(plan)), "."
      )
    },
    paste0(
      if (is_paired) paste(whole(subjects$informing), "of the "), whole(subjects$count),
      " subjects inform the test."
    )
  )
}

describe_comparison <- function(plan) {
  design <- plan$design
  sizes <- plan$parts$sizes
  samples <- length(design$blocks)
  are_named <- function(labels) length(labels) > 0 && all(nzchar(labels))
  spectators <- samples - sum(sizes %||% samples)
  paste0(
    describe_tested(plan),
    if (plan$method == "relabel" && max(design$blocks) > 1) {
      of <- if (are_named(plan$blocks)) paste(" of", paste(quoted(plan$blocks), collapse = " and "))
      paste0(", within ", whole(max(design$blocks)), " blocks", of)
    },
    if (length(plan$covariates) > 0) {
      number <- counted(length(plan$covariates), "covariate")
      paste(
        ", adjusted for", if (are_named(plan$covariates)) listed(plan$covariates, 6) else number
      )
    },
    ".",
    if (length(sizes) == 2) paste0(" The reference is ", quoted(names(sizes)[1]), "."),
    if (length(plan$demoted) > 0) {
      paste0(" Blocks of ", listed(plan$demoted), " too would leave too little to compare.")
    },
    if (spectators > 0) {
      paste0(
        " The other ", counted(spectators, "sample helps", "samples help"),
        " to estimate the variance."
      )
    }
  )
}

describe_tested <- function(plan) {
  groups <- sprintf("%s (%d)", quoted(names(plan$parts$sizes) %||% ""), plan$parts$sizes %||% 0L)
  if (length(groups) == 2) {
    paste("Compared", groups[2], "with", groups[1])
  } else if (length(groups) > 2) {
    shown <- c(utils::head(groups, 6), if (length(groups) > 6) "...")
    paste0("Compared ", length(groups), " groups: ", toString(shown))
  } else {
    what <- if (plan$design$has_effect) "slope on" else "term"
    what <- if (plan$is_interaction) "interaction" else what
    paste("Tested the", what, trait_name(plan), "in", whole(length(plan$design$blocks)), "samples")
  }
}

describe_route <- function(plan) {
  if (plan$method == "relabel") {
    return("Relabelling.")
  }
  why <- switch(plan$reason,
    small = ", as the design is too small to relabel",
    interaction = ", as no relabelling tests an interaction"
  )
  paste0("limma's model, then closed BY", why, ".")
}

describe_method <- function(plan, evidence, settings) {
  draws <- evidence$calibration
  c(
    if (is.null(draws)) {
      describe_route(plan)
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
  if (!plan$design$has_effect) {
    NULL
  } else if (length(plan$parts$sizes) == 2) {
    stats::setNames(paste("higher in", quoted(rev(names(plan$parts$sizes)))), c("up", "down"))
  } else if (plan$is_interaction) {
    c(up = "with a positive interaction", down = "with a negative one")
  } else {
    c(up = paste("rising with", trait_name(plan)), down = "falling")
  }
}

describe_data <- function(measured, features, samples) {
  container <- features$container
  thinning <- measured$thinning
  assay <- container$assay
  values <- if (is.null(assay)) "The values were" else paste("The assay", quoted(assay), "was")
  source <- measured$factors$source
  scale <- switch(measured$scaled$scale,
    log = "logs, with no normalisation",
    counts = paste("counts, and normalised by", source),
    intensity = paste("intensities: logged, with 0 as missing, and centred by", source)
  )
  matched <- switch(samples$matched,
    own = "The samples are those of the container's own table",
    number = "Samples were matched by the numbers in their names",
    paste0(
      "Samples were ", if (features$is_transposed) "found in the rows and ", "matched by ",
      samples$matched
    )
  )
  c(
    paste0(values, " taken as ", scale, "."),
    if (!is.null(features$stored$offsets)) {
      paste0("Each count was first corrected for the container's ", container$offsets$source, ".")
    },
    if (!is.null(thinning$uneven_rows)) {
      paste0(
        "Those differ with the trait in ", counted(thinning$uneven_rows, "row"),
        ", where reads were thinned at random to even them."
      )
    },
    if (isTRUE(thinning$is_done)) {
      paste0(
        "Depth differed ", format(thinning$ratio, digits = 2), "-fold with the trait, so the ",
        "deeper samples were thinned at random."
      )
    },
    paste0(paste(c(matched, describe_names(features$ids)), collapse = ", with feature "), ".")
  )
}
