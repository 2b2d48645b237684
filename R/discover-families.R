# The conditions of an analysis that runs once for each family.

# An error names its family. So does a warning, which is given once for all that have it.
for_each_family <- function(families, run) {
  warnings <- list()
  results <- lapply(seq_along(families), function(family) {
    withCallingHandlers(
      run(family),
      closedebh_error = function(error) stop(in_families(error, families[family])),
      closedebh_warning = function(warning) {
        cause <- class(warning)[1]
        warnings[[cause]]$first <<- warnings[[cause]]$first %||% warning
        warnings[[cause]]$families <<- union(warnings[[cause]]$families, families[family])
        invokeRestart("muffleWarning")
      }
    )
  })
  for (found in warnings) {
    warning(in_families(found$first, found$families))
  }
  stats::setNames(results, families)
}

in_families <- function(condition, families) {
  others <- if (length(families) > 1) paste0(" (and ", whole(length(families) - 1), " more)")
  place <- paste0("In the family ", quoted(families[1]), others, ": ")
  condition$message <- paste0(place, condition$message)
  condition
}
