# What the other terms of a formula leave of the tested one.

# How many of the `columns` the `block` and `covariates` of some terms do not explain.
added_rank <- function(columns, terms) {
  blocks <- block_codes(terms$block, nrow(columns))
  nuisance <- covariate_columns(terms$covariates, nrow(columns))
  rank_of <- function(columns) qr(less_block_means(columns, blocks))$rank
  rank_of(cbind(nuisance, columns)) - rank_of(nuisance)
}

# Blocks and covariates that are given as arguments need only leave something to test.
refuse_confounding <- function(parts, tested, is_interaction) {
  parts <- replace(parts, c("blocks", "covariates"), list(NULL))
  name <- if (nzchar(tested)) quoted(tested) else "`trait`"
  refuse_fixed_trait(keys_of(parts$trait), rep(1L, NROW(parts$trait)), name)
  rank_after <- function(terms) added_rank(model_columns(parts$trait), terms)
  # An interaction may lack some of its cells.
  needed <- if (is_interaction) 1 else rank_after(list())
  if (rank_after(additive_terms(parts)) >= needed) {
    return(invisible())
  }
  alone <- c(
    lapply(c(parts$subjects, parts$factors), function(own) list(block = list(own))),
    lapply(parts$numbers, function(own) list(covariates = list(own)))
  )
  culprit <- names(alone)[Position(function(terms) rank_after(terms) < needed, alone)]
  is_one <- isTRUE(nzchar(culprit, keepNA = TRUE))
  # Of two factors, the one with more levels could be the subjects.
  is_finer <- is_one && nlevels(parts$trait) > max(nlevels(parts$factors[[culprit]]), 2)
  abort(
    "design", name, " is confounded with ",
    if (is_one) quoted(culprit) else paste("the other terms together:", listed(names(alone))),
    ". No analysis can tell their effects apart.",
    if (is_one && culprit %in% names(parts$factors)) {
      subject <- if (is_finer) tested else culprit
      paste0(
        " If ", quoted(subject), " names the subjects, write `(1 | ", quoted(subject, quote = ""),
        ")`.", if (is_finer) " The last term is the one that is tested."
      )
    }
  )
}

# The lower terms that a tested interaction holds too, as no other term does. In `~ group / time`
# that is the time.
open_margins <- function(units, parts) {
  tested <- tested_term(units$formula)
  if (length(tested) == 1) {
    return(NULL)
  }
  variables <- lapply(units$table[tested], as_groups_if_two)
  is_open <- function(margin) {
    columns <- term_columns(list(margin), variables[margin])
    added_rank(model_columns(columns), additive_terms(parts)) > 0
  }
  margins <- Filter(is_open, lapply(rev(tested), setdiff, x = tested))
  vapply(unname(margins), function(own) paste(units$formula$labels[own], collapse = ":"), "")
}
