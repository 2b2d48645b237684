# How far a number from a file may be from the one that was computed.

# Half a unit in the last digit that each positive number has.
rounding_error <- function(x) {
  0.5 * 10^(floor(log10(x)) + 1 - significant_digits(x)) + 1e-11 * x
}

significant_digits <- function(x) {
  nchar(sub("0*e.*", "", sprintf("%.14e", x))) - 1
}

relative_error <- function(x) {
  rounding_error(x) / x
}
