# One pass over the matrix, which surveys its columns and merges them for all the plans.

# The `scale`, and for each plan its merged columns as a `stored` matrix. Questions about the same
# `variables` merge the same columns or different ones, so they share a pass.
read_values <- function(features, samples, plans, variables, asked, control) {
  stored <- some_columns(features$stored, samples$columns)
  is_merged <- vapply(plans, function(plan) !is.null(plan$units$pools), NA)
  if (!any(is_merged)) {
    stored <- in_memory(stored)
  }
  passes <- unname(split(which(is_merged), codes_of(variables)[is_merged]))
  firsts <- lapply(plans, function(plan) plan$rows[match(plan$units$pools, plan$units$pools)])
  pool_for <- function(pass, scale) {
    rows <- members_of(lapply(plans[pass], `[[`, "rows"))
    known <- unique(members_of(firsts[pass]))
    pools <- rep(NA_integer_, length(stored$columns))
    pools[rows] <- match(members_of(firsts[pass]), known)
    c(pool_and_survey(stored, pools, scale, control), list(firsts = known))
  }
  # How columns are merged depends on the scale, which a few of them nearly always tell.
  few <- some_columns(stored, seq_len(min(length(stored$columns), 100)))
  likely <- if (any(is_merged)) {
    scale_name(asked, features, samples, core_survey(in_memory(few), control))
  }
  pooled <- lapply(passes, pool_for, likely)
  survey <- if (length(passes) > 0) pooled[[1]]$survey else core_survey(stored, control)
  scale <- read_scale(asked, features, samples, survey)
  if (!identical(scale$name, likely)) {
    pooled <- lapply(passes, pool_for, scale$name)
  }
  columns <- vector("list", length(plans))
  columns[!is_merged] <- lapply(plans[!is_merged], function(plan) {
    in_memory(some_columns(stored, plan$rows))
  })
  for (pass in seq_along(passes)) {
    merged <- pooled[[pass]]
    own <- function(firsts) some_columns(merged, match(unique(firsts), merged$firsts))
    columns[passes[[pass]]] <- lapply(firsts[passes[[pass]]], own)
  }
  list(scale = scale, stored = columns)
}

pool_and_survey <- function(stored, pools, scale, control) {
  if (is.null(stored$delayed)) {
    core_pool(stored, pools, scale, control, is_surveyed = TRUE)
  } else {
    reading(pool_blocks(stored, pools, scale, control))
  }
}
