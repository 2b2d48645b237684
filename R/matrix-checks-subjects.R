# Whether columns that pass for samples are cells or repeated measures of fewer subjects.

# A single-cell container with this many columns holds cells, and not their sums.
fewest_cells <- 200

warn_about_replicates <- function(measured, features, samples, plan, control) {
  remedy <- function(column) {
    paste0(
      " Treating them as independent finds false discoveries. Add `(1 | ", column, ")` to a ",
      "formula, as in `~ group + (1 | ", column, ")`, to merge each subject's columns."
    )
  }
  nested <- nested_columns(samples$sheet, samples$sheet_rows[plan$rows], plan$design)
  is_alike <- function(cells) are_alike_within(cells, measured$scaled, measured$fits, control)
  name <- names(nested)[Position(is_alike, nested)]
  if (length(name) == 1 && !is.na(name)) {
    warn(
      "subjects", "Samples with the same ", quoted(name), " share their trait, and are much more ",
      "alike than others.", remedy(quoted(name, if (make.names(name) == name) "" else "`"))
    )
  } else if (features$container$are_cells && length(plan$rows) >= fewest_cells) {
    warn("subjects", "The columns of `x` are cells, and no subject was given.", remedy("donor"))
  }
}

# For up to five columns of the table that split the trait's groups further: the cells that they
# make with the blocks and the trait. The finest come first, as a subject's age is coarser than its
# id.
nested_columns <- function(sheet, rows, design) {
  columns <- lapply(stats::setNames(nm = names(sheet)), function(name) decoded(sheet[[name]]))
  codes <- lapply(Filter(is_plain_column, columns), function(own) codes_of(own[rows]))
  samples <- length(design$blocks)
  codes <- Filter(function(own) max(own) > 1 && max(own) < samples, codes)
  trait <- codes_of(keys_of(design$trait))
  known <- joint_codes(design$blocks, trait)
  is_nested <- vapply(codes, function(own) {
    mean(varies_within(trait, own)[tabulate(own) > 1]) <= 0.1
  }, NA)
  cells <- lapply(codes, joint_codes, known)
  # "B.pregnant" only pastes the trait to a stage, whose samples are in both groups.
  sizes <- vapply(cells, max, 1)
  crossed <- cells[!is_nested & sizes > max(known)]
  is_pasted <- vapply(cells, function(own) any(vapply(crossed, identical, NA, own)), NA)
  # Many values of a number can each be one subject's.
  is_finer <- sizes > max(known) | (is.null(design$groups) & max(trait) >= 10)
  cells <- cells[is_nested & !is_pasted & is_finer & sizes <= samples - 2]
  utils::head(cells[!duplicated(cells)][order(-vapply(unique(cells), max, 1))], 5)
}

# Whether the typical row varies over twice as much between the `cells` as its spread within them
# explains. That ratio is how much a test that ignores the cells understates the variance.
are_alike_within <- function(cells, scaled, fits, control) {
  design <- scaled$design
  covariates <- qr(less_block_means(matrix(design$covariates, length(cells)), cells))
  within_df <- length(cells) - max(cells) - covariates$rank
  between_df <- design$df - within_df
  if (min(within_df, between_df) < 1) {
    return(FALSE)
  }
  basis <- qr.Q(covariates)[, seq_len(covariates$rank)]
  inner <- list(blocks = cells, covariates = c(basis), contrasts = design$contrasts[, 1])
  within <- (core_fits(replace(scaled, "design", list(inner)), control)$spreads / fits$spreads)^2
  ratios <- (fits$unexplained - within) / between_df / (within / within_df)
  # Rows that are nearly all 0 show nothing.
  rows <- which(!is.na(ratios))
  rows <- if (length(rows) > 0) rows[among_lowest(-fits$means[rows], length(rows) / 2)]
  isTRUE(quick_median(ratios[rows]) > max(2, stats::qf(0.9, between_df, within_df)))
}
