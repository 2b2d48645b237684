# The linear model of the samples.

most_samples <- 2^20

# The core's `blocks`, `covariates`, `contrasts` and `groups`, with:
# * `columns`: the trait as numbers, one column for each contrast, and `triangle`, which turns
#   coefficients on those into coefficients on the contrasts. A number is in units of `unit`;
# * `nuisance`: the covariates' own columns, whose zeros are exact, as rows with gaps need;
# * `levels`: the names of any groups; `df`: the residual degrees of freedom; `has_effect`: whether
#   one number says how a row changes. `trait` can also be a matrix, such as a spline.
new_design <- function(trait, block, covariates) {
  samples <- NROW(trait)
  if (samples > most_samples) {
    abort("too_large", "`x` has ", whole(samples), " samples; the limit is 2^20.")
  }
  blocks <- block_codes(block, samples)
  trait <- as_groups_if_two(trait)
  # Only two groups have a first and a second; the names of more must not change a result.
  if (nlevels(trait) > 2) {
    trait <- factor(trait, unique(trait))
  }
  refuse_fixed_trait(keys_of(trait), blocks)
  nuisance <- covariate_columns(covariates, samples)
  columns <- model_columns(trait)
  within <- less_block_means(cbind(nuisance, columns), blocks)
  decomposition <- qr(within)
  kept <- seq_len(decomposition$rank)
  is_trait <- decomposition$pivot[kept] > ncol(nuisance)
  df <- samples - max(blocks) - decomposition$rank
  refuse_saturated(any(is_trait), df, samples)
  basis <- qr.Q(decomposition)[, kept, drop = FALSE]
  list(
    blocks = blocks, covariates = basis[, !is_trait], contrasts = basis[, is_trait, drop = FALSE],
    groups = if (is.factor(trait)) as.integer(trait), levels = levels(trait), trait = trait,
    columns = columns[, decomposition$pivot[kept][is_trait] - ncol(nuisance), drop = FALSE],
    nuisance = nuisance[, decomposition$pivot[kept][!is_trait], drop = FALSE],
    df = df, unit = unit_of(trait), has_effect = ncol(columns) == 1,
    triangle = qr.R(decomposition)[kept[is_trait], kept[is_trait], drop = FALSE]
  )
}

block_codes <- function(block, samples) {
  joint_keys(c(list(integer(samples)), block))
}

as_groups_if_two <- function(variable) {
  is_two_valued <- !is.matrix(variable) && length(unique(variable)) == 2
  if (is.factor(variable) || is_two_valued) factor(variable) else variable
}

covariate_columns <- function(covariates, samples) {
  do.call(cbind, c(list(matrix(0, samples, 0)), unname(lapply(covariates, model_columns))))
}

# Sums of squares of the numbers themselves could overflow.
unit_of <- function(column) {
  if (is.factor(column) || all(column == 0)) 1 else max(abs(column))
}

model_columns <- function(column) {
  if (!is.factor(column)) {
    return(as.matrix(column / unit_of(column)))
  }
  groups <- as.integer(factor(column))
  1 * outer(groups, seq_len(max(groups))[-1], "==")
}

less_block_means <- function(columns, blocks) {
  if (ncol(columns) == 0) {
    return(columns)
  }
  within <- columns - (rowsum(columns, blocks) / tabulate(blocks))[blocks, , drop = FALSE]
  # What the blocks explain leaves rounding, which qr() would take for a column.
  largest <- function(columns) apply(abs(columns), 2, max)
  within[, largest(within) <= 1e-12 * largest(columns)] <- 0
  within
}

varies_within <- function(trait, blocks) {
  values <- as.double(trait)
  tabulate(blocks[values != values[match(blocks, blocks)]], max(blocks, 0)) > 0
}

refuse_fixed_trait <- function(trait, blocks, name = "`trait`") {
  if (length(unique(trait)) < 2) {
    abort("design", name, " must differ between the samples, but it has fewer than two values.")
  }
  if (!any(varies_within(trait, blocks))) {
    abort(
      "design", "`trait` is the same throughout each block, so no sample can be relabelled. If ",
      "the blocks are subjects, write `~ trait + (1 | subject)`, which merges the samples of ",
      "each. If they are batches, the trait cannot be told apart from them."
    )
  }
}

refuse_saturated <- function(has_trait, df, samples) {
  if (df < 1) {
    abort(
      "design", "The trait, blocks and covariates have a parameter for each of the ",
      whole(samples), " samples, which leaves no variation to compare with.",
      if (samples <= 3) " A test needs replicates: more than one sample of a group.",
      if (samples > 3) " Text that differs for each sample, such as an id, cannot be a term.",
      " Where a table of results exists, `discover()` takes that."
    )
  }
  if (!has_trait) {
    abort("design", "The covariates and blocks explain all of `trait`, so it cannot be tested.")
  }
}

# poly() and its like give equal values columns that differ by rounding.
keys_of <- function(variable) {
  if (is.matrix(variable)) {
    joint_keys(flattened(list(round(variable / unit_of(variable), 9))))
  } else {
    unclass(variable)
  }
}

joint_keys <- function(variables) {
  do.call(joint_codes, unname(lapply(variables, keys_of)))
}

# How `values`, one for each sample, go with the trait after the blocks and covariates: the
# `fitted` part of each, the `gap` between the groups or the halves of that, and the `p` of its
# test.
trend_of <- function(values, design) {
  along <- crossprod(design$contrasts, values)
  fitted <- drop(fitted_by_trait(along, design))
  levels <- if (is.null(design$groups)) stats::ave(fitted, fitted > mean(fitted)) else fitted
  within <- less_block_means(as.matrix(values), design$blocks)
  squares <- sum(within^2) - sum(crossprod(matrix(design$covariates, length(values)), within)^2)
  unexplained <- if (squares > 0) max(1 - sum(along^2) / squares, 0) else 1
  p <- stats::pbeta(unexplained, design$df / 2, ncol(design$contrasts) / 2)
  list(fitted = fitted, gap = diff(range(levels)), p = p)
}

# From coefficients on the contrasts to a value for each sample.
fitted_by_trait <- function(along, design) {
  # A product with an age, say, is large for all samples until its main effects are taken out.
  if (is.matrix(design$trait)) {
    design$contrasts %*% along
  } else {
    design$columns %*% backsolve(design$triangle, along)
  }
}

without_rounding <- function(values) {
  replace(values, abs(values) < 1e-9, 0)
}
