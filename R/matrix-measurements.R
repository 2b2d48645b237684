# The fifth stage: the merged, normalised matrix that a plan tests.

new_measurements <- function(
    # The matrix with its design and size factors, and each row's fit to that design.
    scaled, fits,
    # The name and the survey of each column.
    headings, survey,
    # How the size factors were found and the depths evened; NULL where that does not apply.
    factors, thinning) {
  as.list(environment())
}

measure <- function(features, samples, scale, plan, settings) {
  control <- settings$control
  columns <- samples$columns[plan$rows]
  stored <- some_columns(features$stored, columns)
  headings <- features$headings[columns]
  survey <- rows_of(scale$survey[names(scale$survey) != "are_whole"], plan$rows)
  given <- given_factors(samples, plan, headings, scale$name, control)
  if (!is.null(plan$units$pools)) {
    stored <- core_pool(stored, plan$units$pools, scale$name, control)
    headings <- make.unique(as.character(plan$units$table[[samples$formula$subject]]))
    survey <- core_survey(stored, control)
  }
  refuse <- sample_refuser(stored, headings)
  factors <- find_factors(stored, plan$design, scale$name, given, survey, refuse, control)
  thinning <- NULL
  if (scale$name == "counts") {
    even <- with_even_depths(stored, factors, plan, scale, refuse, settings)
    stored <- even$stored
    factors <- even$factors
    thinning <- even$thinning
  }
  scaled <- new_scaled(stored, plan$design, scale$name, factors$values)
  new_measurements(scaled, core_fits(scaled, control), headings, survey, factors, thinning)
}
