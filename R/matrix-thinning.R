# Low counts differ in their zeros when one group is sequenced more deeply, which no size factor
# undoes. Dropping reads of the deeper samples at random does.

# Depths that differ with the trait by more than these ratios are thinned, or else warned about.
depth_limits <- c(thinned = 1.5, warned = 3)

# After the blocks and covariates: a deeper batch is harmless once it is a block.
with_even_depths <- function(study, data, may_thin, settings) {
  if (may_thin && !is.null(study$matrix$offsets)) {
    study <- with_even_offsets(study, settings)
  }
  depth <- trend_of(log(study$size_factors), study$design)
  is_wanted <- may_thin && exp(depth$gap) > depth_limits[["thinned"]]
  if (!is_wanted || !data$are_reads) {
    warn_about_depth(exp(depth$gap), is_wanted)
    return(study)
  }
  shares <- exp(min(depth$fitted) - depth$fitted)
  study$matrix <- core_thin(study$matrix, shares, NULL, settings$seed, settings$control)
  study$size_factors <- centred_factors(study$size_factors * shares)
  # An estimate from low counts has a bias that depends on the depth.
  if (is.null(data$size_factors)) {
    is_empty <- core_survey(study$matrix, settings$control)$highest == 0
    refuse_sample(data, is_empty, "range", "has too few counts to be thinned. Leave it out")
    study <- utils::modifyList(study, estimated_factors(study, settings$control))
  }
  c(study, depth_ratio = exp(depth$gap))
}

# A transcript that is longer in one group is, in effect, sequenced more deeply there.
with_even_offsets <- function(study, settings) {
  along <- crossprod(study$design$contrasts, t(log(study$matrix$offsets)))
  fitted <- asplit(fitted_by_trait(along, study$design), 1)
  lowest <- do.call(pmin, fitted)
  is_uneven <- do.call(pmax, fitted) - lowest > log(depth_limits[["thinned"]])
  if (any(is_uneven)) {
    excess <- exp((do.call(cbind, fitted) - c(lowest)) * c(is_uneven))
    shares <- rep(1, length(fitted))
    # Its own stream, as the depths may be thinned next.
    seed <- -1 - settings$seed
    study$matrix <- core_thin(study$matrix, shares, excess, seed, settings$control)
    study$matrix$offsets <- study$matrix$offsets / excess
    study$thinned_rows <- sum(is_uneven)
  }
  study
}

warn_about_depth <- function(ratio, cannot_thin) {
  if (cannot_thin || ratio > depth_limits[["warned"]]) {
    warn(
      "depth", "Sequencing depth differs ", format(ratio, digits = 2), "-fold with the trait. Low ",
      "counts then differ in their zeros and their spread even for genes that do not change, and ",
      "such genes can be found. Relabelling with a formula, such as `~ group`, thins the deeper ",
      "samples for you",
      if (cannot_thin) ", but only if `x` holds reads. Round estimated counts, and never TPM", ".",
      if (!cannot_thin) " Otherwise downsample them yourself."
    )
  }
}
