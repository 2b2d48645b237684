# Low counts differ in their zeros when one group is sequenced more deeply, which no size factor
# undoes. Dropping reads of the deeper samples at random does.

# Depths that differ with the trait by more than these ratios are thinned, or else warned about.
depth_limits <- c(thinned = 1.5, warned = 3)

# Rows are thinned if their mean count is below this, for each fold of excess depth.
thinned_count <- 20

# What thinning leaves of a row with fewer reads is 0s and 1s, which fit too many relabellings.
fewest_thinned_reads <- 10

new_thinning <- function(
    # How many times as deep the deepest part of the trait is, and the mean count up to which that
    # matters.
    ratio, limit,
    # Whether the method thins such depths, and how many rows it did.
    is_wanted, rows = NULL,
    # Which rows were left with too few reads to test, and how many were thinned for their offsets.
    is_emptied = NULL, uneven_rows = NULL) {
  as.list(environment())
}

# The `stored` counts and their `factors`, and the facts of the `thinning`.
with_even_depths <- function(stored, factors, plan, scale, refuse, settings) {
  design <- plan$column_design
  control <- settings$control
  may_thin <- plan$method == "relabel" || !is.null(plan$units$visits)
  even <- if (may_thin && !is.null(stored$offsets)) with_even_offsets(stored, design, settings)
  stored <- even$stored %||% stored
  depth <- depth_trend(log(factors$values), plan)
  ratio <- exp(depth$gap)
  limit <- thinned_count * (ratio - 1) * deeper_excess(depth$fitted)
  is_wanted <- may_thin && ratio > depth_limits[["thinned"]]
  if (!is_wanted || !scale$are_reads) {
    thinning <- new_thinning(ratio, limit, is_wanted, uneven_rows = even$rows)
    return(list(stored = stored, factors = factors, thinning = thinning))
  }
  shares <- exp(min(depth$fitted) - depth$fitted)
  means <- core_pool(stored, rep(1L, length(shares)), "log", control)$values
  is_low <- (means < limit) %in% TRUE
  # With the shares as their offsets, the thinned rows keep the size factors of the others.
  offsets <- centred_factors(shares)
  stored <- core_thin(stored, shares, NULL, settings$seed, control, is_low, 1 / offsets)
  # An estimate from low counts has a bias that depends on the depth.
  if (!is.null(factors$is_unanchored)) {
    is_empty <- core_survey(stored, control)$highest == 0
    refuse(is_empty, "range", "has too few counts to be thinned. Leave it out")
    factors <- estimated_factors(stored, design, "counts", control)
  }
  is_emptied <- stored$totals < fewest_thinned_reads
  thinning <- new_thinning(ratio, limit, is_wanted, sum(is_low), is_emptied, even$rows)
  list(stored = stored, factors = factors, thinning = thinning)
}

# A few shallow samples among many deep ones stand out at higher counts.
deeper_excess <- function(depths) {
  is_deeper <- depths > mean(range(depths))
  max(sum(is_deeper) / max(sum(!is_deeper), 1), 1)
}

# Depth is judged after the blocks and covariates: a deeper batch is harmless once it is a block.
# But one shallow cell is enough to make a false interaction or slope.
depth_trend <- function(depths, plan) {
  cells <- plan$cells
  if (is.null(cells)) {
    return(trend_of(depths, plan$design))
  }
  fitted <- stats::ave(depths, cells)[!is.na(cells)]
  list(fitted = fitted, gap = diff(range(fitted)))
}

# A transcript that is longer in one group is, in effect, sequenced more deeply there. NULL if no
# row is.
with_even_offsets <- function(stored, design, settings) {
  along <- crossprod(design$contrasts, t(log(stored$offsets)))
  fitted <- asplit(fitted_by_trait(along, design), 1)
  lowest <- do.call(pmin, fitted)
  is_uneven <- do.call(pmax, fitted) - lowest > log(depth_limits[["thinned"]])
  if (any(is_uneven)) {
    excess <- exp((do.call(cbind, fitted) - c(lowest)) * c(is_uneven))
    # Its own stream, as the depths may be thinned next.
    seed <- -1 - settings$seed
    stored <- core_thin(stored, rep(1, length(fitted)), excess, seed, settings$control)
    stored$offsets <- stored$offsets / excess
    list(stored = stored, rows = sum(is_uneven))
  }
}
