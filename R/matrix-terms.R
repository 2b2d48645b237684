# A formula's terms as blocks and covariates.

# Crossed factors are exact, and are kept while they leave this share of what additive ones leave.
least_share_crossed <- 0.8

new_parts <- function(
    # The tested term as groups or columns, and the sizes of any groups.
    trait, sizes,
    # The cell of each unit in an interaction or a wider contrast, and the sizes that are compared.
    cells, sides,
    # Lists of the formula's other terms: subjects that are blocks, other factors, and numbers.
    subjects, factors, numbers,
    # Lists of those that were given as arguments.
    blocks, covariates,
    # A term that leaves the levels of a contrast free in all else.
    spectators = NULL) {
  as.list(environment())
}

model_parts <- function(units) {
  table <- units$table
  formula <- units$formula
  variables <- lapply(table[unique(unlist(formula$terms))], as_groups_if_two)
  terms <- term_values(formula$terms, variables)
  others <- Filter(function(term) length(unique(keys_of(term))) > 1, terms[-length(terms)])
  is_factor <- vapply(others, is.factor, NA)
  tested <- if (is.null(units$contrast)) {
    whole_term(terms[[length(terms)]], variables[tested_term(formula)])
  } else {
    contrasted(terms[[length(terms)]], units$contrast)
  }
  new_parts(
    tested$trait, tested$sizes, tested$cells, tested$sides,
    subjects = labelled(table, formula$subject[units$is_paired], formula),
    factors = others[is_factor], numbers = others[!is_factor],
    blocks = labelled(table, formula$blocks, formula),
    covariates = labelled(table, formula$covariates, formula), spectators = tested$spectators
  )
}

whole_term <- function(trait, variables) {
  if (is.factor(trait)) {
    sizes <- c(table(factor(trait)))
    return(list(trait = trait, sizes = sizes, sides = sizes))
  }
  groups <- Filter(is.factor, variables)
  cells <- if (length(variables) > 1) joint_keys(lapply(variables, coarse_values, 2))
  list(trait = trait, cells = cells, sides = if (length(groups) > 0) tabulate(joint_keys(groups)))
}

# The trait's coefficient is the contrast, as the spectators span all else that the levels can do.
contrasted <- function(groups, contrast) {
  groups <- as.character(groups)
  weights <- unname(contrast$weights[match(groups, names(contrast$weights))])
  weights[is.na(weights)] <- 0
  sides <- c(sum(weights < 0), sum(weights > 0))
  if (contrast$has_two_groups) {
    ends <- names(contrast$weights)[c(which.min(contrast$weights), which.max(contrast$weights))]
    ends <- if (contrast$is_rest) rev(make.unique(c(ends[2], "the rest"))) else ends
    outside <- match(groups, unique(groups[weights == 0]), nomatch = 0)
    return(list(
      trait = factor(ends[1 + (weights > 0)], ends), sizes = stats::setNames(sides, ends),
      sides = sides, spectators = if (any(outside > 0)) list(factor(outside))
    ))
  }
  codes <- codes_of(groups)
  own <- weights[!duplicated(codes)]
  rest <- qr.Q(qr(cbind(1, own)), complete = TRUE)[codes, -(1:2), drop = FALSE]
  list(
    trait = as.matrix(weights / sum(own^2)), sides = sides,
    cells = match(codes, unique(codes[weights != 0])),
    spectators = if (ncol(rest) > 0) list(without_rounding(rest))
  )
}

# Each term as groups or columns. An interaction of factors that is not tested can be a block.
term_values <- function(terms, variables) {
  columns <- NULL
  Map(function(term, place) {
    own <- variables[term]
    if (place < length(terms) && all(vapply(own, is.factor, NA))) {
      return(factor(joint_keys(own)))
    }
    if (length(own) == 1) {
      return(own[[1]])
    }
    columns <<- columns %||% term_columns(terms, variables)
    unname(columns[, attr(columns, "assign") == place, drop = FALSE])
  }, terms, seq_along(terms))
}

term_columns <- function(terms, variables) {
  # model.matrix() takes no factor with one level.
  frame <- lapply(variables, function(own) {
    if (is.factor(own) && nlevels(own) == 1) as.double(own) else own
  })
  coding <- lapply(Filter(is.factor, frame), function(own) "contr.treatment")
  written <- stats::reformulate(vapply(terms, paste, "", collapse = ":"))
  model <- stats::terms(written, keep.order = TRUE)
  stats::model.matrix(model, frame, if (length(coding) > 0) coding)
}

# The same fit as with every factor a covariate. The one with most levels is quicker as blocks.
additive_terms <- function(parts) {
  has_blocks <- length(c(parts$subjects, parts$blocks)) > 0
  largest <- if (!has_blocks) which.max(vapply(parts$factors, nlevels, 1))
  terms <- split_terms(parts, seq_along(parts$factors) %in% largest)
  list(block = terms$block, covariates = c(terms$covariates, parts$spectators))
}

# The terms as `block` and `covariates`, given which of the factors are blocks.
split_terms <- function(parts, is_block) {
  list(
    block = c(parts$subjects, parts$blocks, parts$factors[is_block]),
    covariates = c(parts$factors[!is_block], parts$numbers, parts$covariates)
  )
}

# Which factors can be crossed into blocks. `contrasts` span what the additive model leaves of the
# trait. The others become covariates, first the one whose release leaves most.
crossed_factors <- function(parts, contrasts) {
  share_left <- function(is_crossed) {
    terms <- split_terms(parts, is_crossed)
    blocks <- block_codes(terms$block, nrow(contrasts))
    nuisance <- covariate_columns(terms$covariates, nrow(contrasts))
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
