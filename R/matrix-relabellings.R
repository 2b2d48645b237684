# In how many ways the samples can be relabelled, and whether that is enough.

# The logs of the numbers of `all` relabellings and of those that tie with the identity, and the
# `sizes` of any groups among the samples that can be relabelled.
count_relabellings <- function(trait, blocks) {
  is_free <- varies_within(keys_of(trait), blocks)[blocks]
  trait <- rows_of(list(trait), is_free)[[1]]
  blocks <- blocks[is_free]
  cells <- joint_keys(list(blocks, trait))
  list(
    log_all = sum(lfactorial(tabulate(blocks))) - sum(lfactorial(tabulate(cells))),
    # The columns of a spline can fit a mirrored trait as well.
    log_ties = if (is.matrix(trait)) log(2) else log_tied_relabellings(trait, blocks),
    sizes = if (is.factor(trait)) table(factor(trait))
  )
}

# A certified set costs a loss of 1 in every draw that fits each row as the identity does.
require_enough_relabellings <- function(design, alpha, draws, direction) {
  ways <- count_relabellings(design$trait, design$blocks)
  log_count <- ways$log_all
  # In the mirror image of the real labels, every row goes the other way.
  log_ties <- if (isTRUE(direction != "both")) 0 else ways$log_ties
  lowest <- exp(log_ties - log_count)
  if (lowest > alpha * (1 + tolerance)) {
    abort(
      "too_few", "These samples can be relabelled in only ", whole(round(exp(log_count))),
      " ways, of which ", whole(round(exp(log_ties))), " fit exactly as the real labels do. So ",
      "nothing can be found at an `alpha` below ", format(lowest, digits = 3), ". At ",
      format(alpha), ", ", enough_samples(design, alpha),
      " would do. For a study this small, write ",
      "the design as a formula, or set `method = \"model\"`; or give a table of results to ",
      "`discover()`."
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

# Relabelling finds more than the model once at most this share of the draws tie with the identity.
most_tied_share <- 0.005

# The model's p-values fail once the largest group is this many times the smallest.
lopsided_ratio <- 3

is_lopsided <- function(sizes) {
  length(sizes) > 1 && max(sizes) >= lopsided_ratio * min(sizes)
}

# Among three or more smaller groups, many draws keep one group whole. Its real changes then pass
# for chance ones, and little is found.
least_of_several_groups <- 4

has_ample_relabellings <- function(trait, blocks, alpha) {
  ways <- count_relabellings(trait, blocks)
  share <- exp(ways$log_ties - ways$log_all) / (1 + tolerance)
  if (is_lopsided(ways$sizes)) {
    return(share <= alpha)
  }
  share <= min(most_tied_share, alpha / 2) &&
    (length(ways$sizes) <= 2 || min(ways$sizes) >= least_of_several_groups)
}
