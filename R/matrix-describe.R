# What a result from a matrix says of its study.

describe_comparison <- function(design, data) {
  name <- if (isTRUE(nzchar(data$trait_name))) quoted(data$trait_name) else "the trait"
  groups <- sprintf("%s (%d)", quoted(design$levels %||% ""), tabulate(design$groups %||% 1))
  subject <- if (is.null(design$groups)) {
    paste("Tested the slope on", name, "in", whole(length(design$trait)), "samples")
  } else if (length(groups) == 2) {
    paste("Compared", groups[2], "with", groups[1])
  } else {
    shown <- c(utils::head(groups, 6), if (length(groups) > 6) "...")
    paste0("Compared ", length(groups), " groups: ", toString(shown))
  }
  blocks <- max(design$blocks)
  paste0(
    subject, if (blocks > 1) paste(", within", whole(blocks), "blocks"),
    if (length(design$covariates) > 0) {
      paste(", adjusted for", counted(length(data$covariates), "covariate"))
    },
    ".", if (data$is_by_position) " Samples were matched by position."
  )
}

describe_scale <- function(normalised) {
  if (is.null(normalised)) {
    return("The values were taken as they are, as logs.")
  }
  paste0(
    "The values were taken as counts, normalised by ", normalised$source, ", as log2(count + ",
    count_offset, ")."
  )
}

describe_draws <- function(found, seed) {
  if (found$are_all) {
    paste("The draws are all", whole(found$draws), "relabellings.")
  } else {
    paste0("The draws are ", whole(found$draws), " relabellings, from seed ", whole(seed), ".")
  }
}
