# Passes over one column, which the core makes faster than R.

# The `values`, their `lowest` and `highest`, and how many are `missing`. R's own min() would take
# a fifth of the whole call.
extent <- function(values) {
  found <- from_call(.Call(wrap__extent, values))
  found$values <- values
  found
}

# The same, with values and names in memory of their own: data.table sorts and overwrites its
# columns in place, under anything that shares them.
owned <- function(values) {
  found <- from_call(.Call(wrap__copy_with_extent, values, usual_threads()))
  if (!is.null(names(values))) {
    names(found$values) <- copied(names(values))
  }
  found
}

# `conversion` has a `name` and that formula's parameters. Gives `values`, and how many
# `overflowed`.
core_convert <- function(conversion, values, as_log = FALSE) {
  from_call(.Call(wrap__converted, conversion, values, as_log, usual_threads()))
}

# Of values that are not missing. stats::median() takes four times as long.
quick_median <- function(values) {
  if (length(values) == 0) NA_real_ else mean(from_call(.Call(wrap__middle, values)))
}

# As rank(values, na.last = "keep"), which takes several times as long.
quick_ranks <- function(values, ties = "average") {
  share <- c(average = 0.5, min = 0)[[ties]]
  from_call(.Call(wrap__ranks, values, share, usual_threads()))
}

# As order(values, na.last = NA). When R's radix sort runs out of memory it keeps stale state, and
# the next sort of any size crashes R. So nothing as long as the input may go to it.
safe_order <- function(values) {
  if (length(values) < 1e4) {
    return(order(values, na.last = NA))
  }
  from_call(.Call(wrap__ascending, as.double(values), usual_threads()))
}

safe_sort <- function(values) {
  values[safe_order(values)]
}

owned_logs <- function(values) {
  stats::setNames(core_convert(list(name = "log"), values, TRUE)$values, copied(names(values)))
}
