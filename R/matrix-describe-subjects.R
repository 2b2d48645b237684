# What a result from a matrix says of its subjects.

describe_subjects <- function(plan) {
  units <- plan$units
  subjects <- units$subjects
  if (is.null(subjects)) {
    return(NULL)
  }
  pools <- units$pools
  is_within <- units$is_paired || !is.null(units$visits)
  c(
    if (units$is_averaged) {
      paste("As", trait_name(plan), "varies mostly between subjects, their means are compared.")
    },
    if (anyDuplicated(pools) > 0) {
      paste0(
        whole(length(pools)), " columns were merged into ", whole(max(pools)),
        ", one for each ", quoted(subjects$name),
        if (is_within) paste(" and value of", trait_name(plan)), "."
      )
    },
    if (is.null(units$visits)) {
      paste0(
        if (is_within) paste(whole(length(subjects$changing)), "of the "), whole(subjects$count),
        " subjects inform the test."
      )
    } else {
      describe_visits(units$visits, subjects)
    }
  )
}

describe_visits <- function(visits, subjects) {
  number <- switch(visits$kind,
    slope = paste("its slope on", quoted(visits$name)),
    change = paste("its change", describe_change(visits)),
    coefficient = paste("its own coefficient on", quoted(visits$name)),
    contrast = paste("its own contrast of", quoted(visits$name)),
    mean = paste("its mean over", quoted(visits$name))
  )
  paste0(
    "Each ", quoted(subjects$name), " gives one number, ", number, ", from ",
    whole(length(visits$subjects)), " samples in all.",
    if (length(visits$averaged) > 0) paste0(" Its mean of ", listed(visits$averaged), " is used."),
    if (visits$left_out > 0) {
      paste0(
        " ", whole(visits$left_out), " of the ", whole(subjects$count), " subjects ",
        if (visits$left_out == 1) "was" else "were", " left out, for having ",
        if (visits$is_slope) "one visit or only close ones." else "too few of those samples."
      )
    }
  )
}

describe_change <- function(visits) {
  paste("from", quoted(visits$levels[1]), "to", quoted(visits$levels[2]))
}
