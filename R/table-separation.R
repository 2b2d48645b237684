# Whether repeated ids are unique within groups. Ids and groups are codes from 1, in a sample that
# holds a `share` of the table.

# A table with more is one of pairs, such as variants and genes.
most_families <- 200

# Up to three labels, such as cell type and contrast, that each separate ids better than chance.
separating_labels <- function(ids, labels, share) {
  groups <- rep(1L, length(ids))
  within <- ids
  chosen <- NULL
  while (length(chosen) < min(3, length(labels))) {
    repeats <- vapply(labels, function(label) count_repeats(within, label), 1)
    expected <- vapply(labels, function(label) chance_repeats(within, label), 1)
    repeats[repeats > expected - sqrt(expected)] <- NA
    if (all(is.na(repeats))) {
      return(NULL)
    }
    chosen <- c(chosen, which.min(repeats))
    groups <- joint_codes(groups, labels[[which.min(repeats)]])
    within <- joint_codes(ids, groups)
    if (is_stack(ids, groups, share)) {
      return(chosen)
    }
  }
}

count_repeats <- function(ids, groups) {
  sum(duplicated(ids + max(ids) * (groups - 1)))
}

# The mean of `count_repeats()` if the groups were dealt out at random.
chance_repeats <- function(ids, groups) {
  shares <- tabulate(groups) / length(groups)
  ids_of_size <- tabulate(tabulate(ids))
  sizes <- which(ids_of_size > 0)
  reached <- vapply(sizes, function(size) sum(1 - (1 - shares)^size), 1)
  max(sum(ids_of_size[sizes] * (sizes - reached)), 0)
}

# A variant with two alleles repeats too, but few do. And a few repeated symbols hide no stack.
is_stack <- function(ids, groups, share) {
  repeats <- count_repeats(ids, groups)
  expected <- chance_repeats(ids, groups)
  is_grid <- repeats == 0 && length(ids) == max(ids) * max(groups)
  is_separated <- expected >= 10 && repeats <= 0.2 * expected &&
    repeats <= 0.2 * share * length(ids)
  outside <- 1 - max(tabulate(groups)) / length(groups)
  max(groups) <= most_families && (is_grid || is_separated) &&
    repeat_rate(ids, share) >= 0.3 * outside
}
