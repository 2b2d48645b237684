# Low counts differ in their zeros when one group is sequenced more deeply, which no size factor
# undoes. Dropping reads of the deeper samples at random does.

# Depths that differ with the trait by more than these ratios are thinned, or else warned about.
depth_limits <- c(thinned = 1.5, warned = 3)

# The `stored` counts and their `factors`, and the facts of the `thinning`. Depth is judged after
# the blocks and covariates: a deeper batch is harmless once it is a block.
with_even_depths <- function(stored, factors, plan, scale, refuse, settings) {
  design <- plan$column_design
  may_thin <- (plan$method == "relabel" && settings$may_thin) || !is.null(plan$units$visits)
  even <- if (may_thin && !is.null(stored$offsets)) with_even_offsets(stored, design, settings)
  stored <- even$stored %||% stored
  depth <- depth_trend(log(factors$values), plan)
  is_wanted <- may_thin && exp(depth$gap) > depth_limits[["thinned"]]
  if (is_wanted && scale$are_reads) {
    shares <- exp(min(depth$fitted) - depth$fitted)
    stored <- core_thin(stored, shares, NULL, settings$seed, settings$control)
    if (is.null(factors$is_unanchored)) {
      factors <- new_factors(factors$values * shares, factors$source)
    } else {
      # An estimate from low counts has a bias that depends on the depth.
      is_empty <- core_survey(stored, settings$control)$highest == 0
      refuse(is_empty, "range", "has too few counts to be thinned. Leave it out")
      factors <- estimated_factors(stored, design, "counts", settings$control)
    }
  }
  list(stored = stored, factors = factors, thinning = list(
    ratio = exp(depth$gap), is_wanted = is_wanted, is_done = is_wanted && scale$are_reads,
    uneven_rows = even$rows
  ))
}

# One shallow cell of arm and visit is enough to make a false slope.
depth_trend <- function(depths, plan) {
  cells <- plan$units$visits$cells
  if (is.null(cells)) {
    return(trend_of(depths, plan$design))
  }
  fitted <- stats::ave(depths, cells)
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
