# A formula's terms as blocks and covariates.

# Crossed factors are exact, and are kept while they leave this share of what additive ones leave.
least_share_crossed <- 0.8

# The `trait` and the `sizes` of its groups; the `fixed` blocks; and the other terms as `factors`,
# which could be blocks, or as `numbers`, which cannot.
model_parts <- function(values, terms, levels) {
  variables <- lapply(values$trait, as_groups_if_two)
  tested <- terms[[length(terms)]]
  trait <- variables[[names(tested)[1] %||% 1]]
  trait <- if (length(tested) > 1) term_columns(tested, variables) else trait
  others <- lapply(terms[-length(terms)], function(term) {
    own <- variables[names(term)]
    if (all(vapply(own, is.factor, NA))) {
      factor(joint_keys(own))
    } else if (length(own) == 1) {
      own[[1]]
    } else {
      term_columns(term, variables)
    }
  })
  others <- Filter(function(term) length(unique(keys_of(term))) > 1, others)
  is_factor <- vapply(others, is.factor, NA)
  parts <- list(
    trait = trait, sizes = if (is.factor(trait)) c(table(factor(trait))), fixed = values$block,
    factors = others[is_factor], numbers = c(others[!is_factor], values$covariates)
  )
  if (!is.null(levels)) {
    groups <- as.character(trait)
    parts$sizes <- c(table(factor(groups, levels)))
    parts$trait <- factor(levels[1 + (groups == levels[2])], levels)
    # With a mean of their own, the other groups add only to the estimate of the variance.
    spectators <- match(groups, setdiff(groups, levels), nomatch = 0)
    parts$spectators <- if (any(spectators > 0)) list(factor(spectators))
  }
  parts
}

# R codes a factor of an interaction by all its levels, with a 2, if the formula lacks the rest.
term_columns <- function(term, variables) {
  columns_of <- function(variable, coding) {
    columns <- if (is.factor(variable)) model_columns(variable) else as.matrix(variable)
    if (is.factor(variable) && coding == 2) {
      columns <- cbind(1 - rowSums(columns), columns)
    }
    # A factor with one level has no column, and its products are then all 0.
    if (ncol(columns) == 0) matrix(0, nrow(columns)) else columns
  }
  product <- function(first, second) {
    pairs <- expand.grid(seq_len(ncol(first)), seq_len(ncol(second)))
    first[, pairs[[1]], drop = FALSE] * second[, pairs[[2]], drop = FALSE]
  }
  Reduce(product, Map(columns_of, variables[names(term)], term))
}

# The same fit as with every factor a covariate. The one with most levels is quicker as blocks.
additive_terms <- function(parts) {
  factors <- parts$factors
  largest <- if (length(parts$fixed) == 0) which.max(vapply(factors, nlevels, 1))
  list(
    block = c(parts$fixed, factors[largest]),
    covariates = c(factors[setdiff(seq_along(factors), largest)], parts$numbers, parts$spectators)
  )
}

refuse_confounding <- function(parts, tested, is_interaction) {
  refuse_fixed_trait(keys_of(parts$trait), rep(1L, NROW(parts$trait)), quoted(tested))
  columns <- model_columns(parts$trait)
  rank_after <- function(terms) {
    blocks <- block_codes(terms$block, nrow(columns))
    nuisance <- covariate_columns(terms$covariates, nrow(columns))
    rank_of <- function(columns) qr(less_block_means(columns, blocks))$rank
    rank_of(cbind(nuisance, columns)) - rank_of(nuisance)
  }
  # An interaction may lack some of its cells.
  needed <- if (is_interaction) 1 else rank_after(list())
  if (rank_after(additive_terms(parts)) >= needed) {
    return(invisible())
  }
  alone <- c(
    lapply(c(parts$fixed, parts$factors), function(own) list(block = list(own))),
    lapply(parts$numbers, function(own) list(covariates = list(own)))
  )
  culprit <- names(alone)[Position(function(terms) rank_after(terms) < needed, alone)]
  is_one <- isTRUE(nzchar(culprit, keepNA = TRUE))
  abort(
    "design", quoted(tested), " is confounded with ",
    if (is_one) quoted(culprit) else paste("the other terms together:", listed(names(alone))),
    ". No analysis can tell their effects apart.",
    if (is_one && culprit %in% names(parts$factors)) {
      paste0(" If that names the subjects, write `(1 | ", quoted(culprit, quote = ""), ")`.")
    }
  )
}

# Which factors can be crossed into blocks. `contrasts` span what the additive model leaves of the
# trait. The others become covariates, first the one whose release leaves most.
crossed_factors <- function(parts, contrasts) {
  share_left <- function(is_crossed) {
    blocks <- block_codes(c(parts$fixed, parts$factors[is_crossed]), nrow(contrasts))
    nuisance <- covariate_columns(c(parts$factors[!is_crossed], parts$numbers), nrow(contrasts))
    left <- qr.resid(qr(less_block_means(nuisance, blocks)), less_block_means(contrasts, blocks))
    sum(left^2) / ncol(contrasts)
  }
  is_crossed <- rep(TRUE, length(parts$factors))
  levels <- vapply(parts$factors, nlevels, 1)
  while (any(is_crossed) && share_left(is_crossed) < least_share_crossed - 1e-9) {
    open <- which(is_crossed)
    shares <- vapply(open, function(place) share_left(replace(is_crossed, place, FALSE)), 1)
    is_crossed[open[order(-round(shares, 9), levels[open])[1]]] <- FALSE
  }
  is_crossed
}
