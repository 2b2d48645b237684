# Calling a user's function on every subset of a small family.

most_tabulated <- 16

# `check(fun(A), A)` for each non-empty subset A of `members`, in the order of their bit masks.
over_subsets <- function(fun, arg, members, check) {
  require_small_family(length(members))
  subsets <- list(integer(0))
  for (member in members) {
    subsets <- c(subsets, lapply(subsets, function(rest) {
      c(rest[rest < member], member, rest[rest > member])
    }))
  }
  subsets <- subsets[-1]
  current <- NULL
  answers <- tryCatch(
    lapply(subsets, function(subset) fun(current <<- subset)),
    error = function(error) {
      abort(
        "user_function", "`", arg, "` failed on the subset ", subset_label(current), ": ",
        conditionMessage(error)
      )
    }
  )
  Map(check, answers, subsets)
}

require_small_family <- function(size) {
  if (size > most_tabulated) {
    abort(
      "too_large", "A custom collection is computed on all 2^K subsets, so the limit is K = ",
      most_tabulated, ", but K is ", whole(size), "."
    )
  }
}

refuse_answer <- function(arg, subset, found, expected) {
  abort(
    "user_function", "`", arg, "` must return ", expected, ", but its result for the subset ",
    subset_label(subset), " is ", found, "."
  )
}

subset_label <- function(subset) {
  paste0("{", toString(subset), "}")
}
