# The linear model of the samples, and whether they can be relabelled in enough ways.

most_samples <- 2^20

# The core's `blocks`, `covariates`, `contrasts` and `groups`, with:
# * `columns`: the trait as numbers, one column for each contrast, and `triangle`, which turns
#   coefficients on those into coefficients on the contrasts. A number is in units of `unit`;
# * `levels`: the names of any groups; `df`: the residual degrees of freedom.
new_design <- function(trait, block, covariates) {
  samples <- length(trait)
  if (samples > most_samples) {
    abort("too_large", "`x` has ", whole(samples), " samples; the limit is 2^20.")
  }
  blocks <- do.call(joint_codes, c(list(integer(samples)), unname(block)))
  if (is.factor(trait) || length(unique(trait)) == 2) {
    trait <- factor(trait)
  }
  # Only two groups have a first and a second; the names of more must not change a result.
  if (nlevels(trait) > 2) {
    trait <- factor(trait, unique(trait))
  }
  refuse_fixed_trait(trait, blocks)
  nuisance <- do.call(cbind, c(list(matrix(0, samples, 0)), lapply(covariates, model_columns)))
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
    df = df, unit = unit_of(trait),
    triangle = qr.R(decomposition)[kept[is_trait], kept[is_trait], drop = FALSE]
  )
}

# Sums of squares of the numbers themselves could overflow.
unit_of <- function(column) {
  if (is.factor(column) || all(column == 0)) 1 else max(abs(column))
}

model_columns <- function(column) {
  if (!is.factor(column)) {
    return(matrix(column / unit_of(column)))
  }
  groups <- as.integer(factor(column))
  1 * outer(groups, seq_len(max(groups))[-1], "==")
}

less_block_means <- function(columns, blocks) {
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

refuse_fixed_trait <- function(trait, blocks) {
  if (length(unique(trait)) < 2) {
    abort("design", "`trait` must differ between the samples, but it has fewer than two values.")
  }
  if (!any(varies_within(trait, blocks))) {
    abort(
      "design", "`trait` is the same throughout each block, so no sample can be relabelled. If ",
      "the blocks are subjects, sum the counts or average the values of each subject's samples, ",
      "and leave out `block`. If they are batches, the trait cannot be told apart from them."
    )
  }
}

refuse_saturated <- function(has_trait, df, samples) {
  if (df < 1) {
    abort(
      "design", "The trait, blocks and covariates have a parameter for each of the ",
      whole(samples), " samples, which leaves no variation to compare with.",
      " Text that differs for each sample, such as an id, cannot be a trait or a covariate.",
      " Where a table of results exists, `discover()` takes that."
    )
  }
  if (!has_trait) {
    abort("design", "The covariates and blocks explain all of `trait`, so it cannot be tested.")
  }
}

# A certified set costs a loss of 1 in every draw that fits each row as the identity does.
require_enough_relabellings <- function(design, alpha, draws) {
  is_free <- varies_within(design$trait, design$blocks)[design$blocks]
  trait <- design$trait[is_free]
  blocks <- design$blocks[is_free]
  cells <- joint_codes(blocks, trait)
  log_count <- sum(lfactorial(tabulate(blocks))) - sum(lfactorial(tabulate(cells)))
  log_ties <- log_tied_relabellings(trait, blocks)
  lowest <- exp(log_ties - log_count)
  if (lowest > alpha * (1 + tolerance)) {
    abort(
      "too_few", "These samples can be relabelled in only ", whole(round(exp(log_count))),
      " ways, of which ", whole(round(exp(log_ties))), " fit exactly as the real labels do. So ",
      "nothing can be found at an `alpha` below ", format(lowest, digits = 3), ". At ",
      format(alpha), ", ", enough_samples(design, alpha), " would do. For a study this small, run ",
      "DESeq2, edgeR or limma, and give its table to `discover()`."
    )
  }
  if (1 / draws > alpha * (1 + tolerance)) {
    abort(
      "too_few", "With `draws` = ", whole(draws), ", nothing can be found at `alpha` = ",
      format(alpha), ". At least ", whole(ceiling(1 / alpha / (1 + tolerance))), " would do, and ",
      "hundreds of times that find more. `discover()`, on a table of results, needs no draws."
    )
  }
}

# Groups of the same size in every block can trade names. A number can change its sign.
log_tied_relabellings <- function(trait, blocks) {
  if (is.factor(trait)) {
    places <- vapply(split(blocks, trait, drop = TRUE), function(own) toString(sort(own)), "")
    return(sum(lfactorial(tabulate(match(places, places)))))
  }
  centred <- less_block_means(model_columns(trait), match(blocks, unique(blocks)))
  imbalance <- centred[order(blocks, centred)] + centred[order(blocks, -centred)]
  log(1 + all(abs(imbalance) <= 1e-9 * max(abs(centred))))
}

enough_samples <- function(design, alpha) {
  groups <- length(design$levels)
  fewest <- function(log_share) Find(function(k) log_share(k) <= log(alpha) + tolerance, 2:2000)
  if (groups == 0) {
    return(paste(fewest(function(k) log(2) - lfactorial(k)), "samples with different values"))
  }
  each <- fewest(function(k) lfactorial(groups) + groups * lfactorial(k) - lfactorial(groups * k))
  blocks <- fewest(function(k) (1 - k) * lfactorial(groups))
  paste(groups, "groups of", each, "or", blocks, if (groups == 2) "pairs" else "complete blocks")
}
