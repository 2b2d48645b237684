# The fifth stage: the merged, normalised matrix that a plan tests.

# Below this mean count in a cell, the count that is added before the log can make an interaction.
least_cell_count <- 2

new_measurements <- function(
    # The matrix that is tested, with its design and size factors; and each row's fit to that.
    scaled, fits,
    # The merged columns before any subject's number is taken, with their names and survey.
    columns, headings, survey,
    # Each row's mean in those, and each one's number of gaps if numbers are taken from them.
    means, gaps,
    # How the size factors were found and the depths evened; NULL where that does not apply.
    factors, thinning,
    # For an interaction of counts, the rows that have too few in some cell.
    is_faint) {
  as.list(environment())
}

# `stored` has the plan's merged columns.
measure <- function(stored, scale, features, samples, plan, settings) {
  control <- settings$control
  pools <- plan$units$pools
  headings <- features$headings[samples$columns[plan$rows]]
  survey <- rows_of(scale$survey[names(scale$survey) != "are_whole"], plan$rows)
  given <- given_factors(samples, plan, headings, scale$name, control)
  if (!is.null(pools)) {
    subjects <- samples$table[[samples$formula$subject]][plan$rows[!duplicated(pools)]]
    headings <- make.unique(as.character(subjects))
    survey <- core_survey(stored, control)
  }
  refuse <- sample_refuser(stored, headings)
  factors <- find_factors(stored, plan$column_design, scale$name, given, survey, refuse, control)
  are_counts <- scale$name == "counts"
  even <- if (are_counts) with_even_depths(stored, factors, plan, scale, refuse, settings)
  factors <- even$factors %||% factors
  columns <- new_scaled(even$stored %||% stored, plan$column_design, scale$name, factors$values)
  numbers <- if (!is.null(plan$units$visits)) take_numbers(columns, plan$units$visits, control)
  scaled <- if (is.null(numbers)) columns else new_scaled(numbers$stored, plan$design, "log")
  fits <- without_fits(core_fits(scaled, control), which(even$thinning$is_emptied %||% FALSE))
  new_measurements(
    scaled, fits, columns, headings, survey, numbers$means %||% fits$means, numbers$gaps, factors,
    even$thinning, if (are_counts) faint_rows(columns, plan, control)
  )
}

# These rows then count as constant, which neither method tests.
without_fits <- function(fits, rows) {
  fits$spreads[rows] <- 0
  fits$unexplained[rows] <- NaN
  fits
}

# The usual 5 would shrink a change more in the arm with the lower baseline.
number_added_count <- 0.5

take_numbers <- function(columns, visits, control) {
  core_subject_numbers(replace(columns, "added_count", number_added_count), visits, control)
}

faint_rows <- function(columns, plan, control) {
  is_pure <- plan$is_interaction && length(plan$margins) == 0
  if (!is_pure && !has_two_of_each_sign(plan$contrast)) {
    return(NULL)
  }
  means <- matrix(core_pool(columns$stored, plan$cells, "log", control)$values, columns$stored$rows)
  depths <- tapply(columns$size_factors, plan$cells, mean)
  means <- lapply(seq_along(depths), function(cell) means[, cell] / depths[[cell]])
  is_faint <- (do.call(pmin, c(means, na.rm = TRUE)) < least_cell_count) %in% TRUE
  replace(is_faint, is_faint, !is_crossover(rows_of(means, is_faint), plan))
}

# If the cells on one side of an effect all exceed those on the other, it is there on any scale.
is_crossover <- function(means, plan) {
  if (!plan$design$has_effect) {
    return(FALSE)
  }
  sides <- sign(without_rounding(tapply(plan$column_design$contrasts, plan$cells, mean)))
  if (!all(c(-1, 1) %in% sides)) {
    return(FALSE)
  }
  end <- function(pick, side) do.call(pick, means[sides == side])
  (end(pmin, 1) > end(pmax, -1) | end(pmin, -1) > end(pmax, 1)) %in% TRUE
}

# Such a contrast can be a difference of differences.
has_two_of_each_sign <- function(contrast) {
  sum(contrast$weights > 0) >= 2 && sum(contrast$weights < 0) >= 2
}

# Values between 0 and 1, such as proportions, are no logs, and their effects no fold changes.
are_shares <- function(measured) {
  survey <- measured$survey
  measured$columns$scale == "log" && min(survey$lowest) >= 0 && max(survey$highest) <= 1
}
