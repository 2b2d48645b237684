# Rows in groups, by the values of some columns.

codes_of <- function(values) {
  match(values, unique(values))
}

joint_codes <- function(first, second) {
  codes_of(first + max(first) * (second - 1))
}

# The rows of each combination of the columns' values, in the order that split() gives. A row with a
# blank value is in none.
family_rows <- function(columns) {
  codes <- lapply(columns, function(column) {
    levels <- sorted_levels(present(unique(column)))
    match(column, levels[nzchar(as.character(levels))])
  })
  joint <- Reduce(function(first, second) {
    joint <- first + max(first, 0, na.rm = TRUE) * (second - 1)
    match(joint, safe_sort(unique(joint)))
  }, codes)
  unname(split(seq_along(joint), joint))
}

# Text in a wrong encoding cannot be sorted.
sorted_levels <- function(levels) {
  if (is.character(levels) && !all(validEnc(levels))) levels else sort(levels)
}
