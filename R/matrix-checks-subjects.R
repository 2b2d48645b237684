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
  codes <- sheet_codes(samples$sheet, samples$sheet_rows[plan$rows])
  suspects <- suspect_columns(codes, plan$design)
  found <- Position(function(suspect) are_alike_within(suspect, measured, control), suspects)
  if (!is.na(found)) {
    name <- names(suspects)[found]
    warn(
      "subjects", "Samples with the same ", if (nzchar(name)) quoted(name) else "block",
      " and trait are much more alike than others.", remedy(subject_code(name))
    )
  } else if (features$container$are_cells && length(plan$rows) >= fewest_cells) {
    warn("subjects", "The columns of `x` are cells, and no subject was given.", remedy("donor"))
  } else if (plan$is_interaction) {
    warn_about_followed_columns(measured, codes, plan, control)
  }
}

# A column's name as a formula would have it.
subject_code <- function(name) {
  if (nzchar(name)) quoted(name, if (make.names(name) == name) "" else "`") else "subject"
}

sheet_codes <- function(sheet, rows) {
  columns <- lapply(stats::setNames(nm = names(sheet)), function(name) decoded(sheet[[name]]))
  lapply(Filter(is_plain_column, columns), function(own) codes_of(own[rows]))
}

# Up to five columns of the table that may name subjects, and the blocks. Each has the `cells` that
# it makes with the blocks and the trait. One that crosses the trait also has its own `blocks`. The
# finest come first, as a subject's age is coarser than its id.
suspect_columns <- function(codes, design) {
  count <- length(design$blocks)
  codes <- Filter(function(own) max(own) > 1 && max(own) < count, c(codes, list(design$blocks)))
  names(codes) <- names_or_blanks(codes)
  trait <- codes_of(keys_of(design$trait))
  known <- joint_codes(design$blocks, trait)
  is_nested <- vapply(codes, function(own) {
    mean(varies_within(trait, own)[tabulate(own) > 1]) <= 0.1
  }, NA)
  cells <- lapply(codes, joint_codes, known)
  sizes <- vapply(cells, max, 1)
  # "B.pregnant" only pastes the trait to a stage, whose samples are in both groups.
  crossed <- cells[!is_nested & sizes > max(known)]
  is_pasted <- vapply(cells, function(own) any(vapply(crossed, identical, NA, own)), NA)
  # Many values of a number can each be one subject's.
  is_finer <- sizes > max(known) | (is.null(design$groups) & max(trait) >= 10)
  # Two or three stages may well respond each in its own way, but their samples are not hundreds.
  are_many <- vapply(codes, max, 1) >= 4 | count / sizes >= 50
  are_repeated <- vapply(cells, function(own) mean(tabulate(own) > 1) >= 0.75, NA)
  is_suspect <- ifelse(is_nested, !is_pasted & is_finer, are_many & are_repeated) &
    sizes <= count - 2
  suspects <- Map(function(own, cells, is_nested) {
    list(cells = cells, blocks = if (!is_nested) joint_codes(design$blocks, own))
  }, codes, cells, is_nested)[is_suspect]
  is_first <- !duplicated(suspects)
  utils::head(suspects[is_first][order(-sizes[is_suspect][is_first])], 5)
}

# Whether the typical row varies over twice as much between the suspect's cells as its spread within
# them explains. That ratio is how much a test that ignores the cells understates the variance.
are_alike_within <- function(suspect, measured, control) {
  design <- measured$scaled$design
  columns <- cbind(matrix(design$covariates, length(design$blocks)), design$contrasts)
  within <- residual_squares(measured, suspect$cells, columns, control)
  outer <- list(shares = measured$fits$unexplained, df = design$df)
  if (!is.null(suspect$blocks)) {
    outer <- residual_squares(measured, suspect$blocks, columns, control)
  }
  between_df <- outer$df - within$df
  if (min(within$df, between_df) < 1) {
    return(FALSE)
  }
  ratios <- (outer$shares - within$shares) / between_df / (within$shares / within$df)
  # Rows that are nearly all 0 show nothing.
  rows <- which(!is.na(ratios))
  rows <- if (length(rows) > 0) rows[among_lowest(-measured$means[rows], length(rows) / 2)]
  isTRUE(quick_median(ratios[rows]) > max(2, stats::qf(0.9, between_df, within$df)))
}

# The `shares` of each row's squares that some other blocks and columns leave, and their `df`.
residual_squares <- function(measured, blocks, columns, control) {
  fit <- qr(less_block_means(columns, blocks))
  design <- list(
    blocks = blocks, covariates = c(qr.Q(fit)[, seq_len(fit$rank)]),
    contrasts = measured$scaled$design$contrasts[, 1]
  )
  spreads <- core_fits(replace(measured$scaled, "design", list(design)), control)$spreads
  shares <- (spreads / measured$fits$spreads)^2
  list(shares = replace(shares, shares == Inf, NA), df = length(blocks) - max(blocks) - fit$rank)
}
