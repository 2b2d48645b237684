# Saves results whose weights depended on which hypotheses were listed. Only a release with format
# version 1 makes them, so run it under one, from the repository's root.

library(closedebh)
source("tests/testthat/helper-definition.R")

first_counts <- weights_custom(function(A) c(0, 1, numeric(length(A) - 1)))
results <- list(
  closed_ebh(c(30, 5), weights = weights_normalized(c(100, 1)), n = 4),
  closed_ebh(c(50, 5), weights = weights_adjusted(c(100, 1)), n = 3),
  closed_ebh(c(30, 5), weights = first_counts, n = 4)
)
answers <- function(result) {
  stopifnot(attr(result, "format_version") == 1)
  list(
    result = result, rejected = rejected(result),
    is_certified = is_certified(result, all_subsets(2))
  )
}
saveRDS(lapply(results, answers), "tests/testthat/fixtures/format-1-void.rds")
