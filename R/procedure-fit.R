# A `fit` is everything needed to ask the core a question again. It is saved with each result, so
# its fields are a file format (see docs/development.md).

# `found` is from `owned()`.
new_fit <- function(found, alpha, n = NULL, log = FALSE) {
  tested <- length(found$values) - found$missing
  list(
    values = found$values, log = log, tested = tested, family_size = read_family_size(n, tested),
    alpha = read_alpha(alpha),
    versions = c(closedebh = getNamespaceVersion("closedebh")[[1]], R = as.character(getRversion()))
  )
}

read_e_fit <- function(e, alpha, n, log) {
  log <- read_flag(log, "log")
  found <- read_e_values(e, log)
  fit <- new_fit(found, alpha, n, log)
  warn_about_scale(fit, found)
  fit
}

# Whether `n` makes the family exactly the rows of the input, the missing ones included.
is_family_of_rows <- function(fit) {
  fit$family_size == length(fit$values)
}

has_unplaced_hypotheses <- function(fit) {
  fit$family_size > fit$tested && !is_family_of_rows(fit)
}

is_unconstrained <- function(fit) {
  fit$ties == "split" && length(fit$include) == 0 && is.null(fit$within)
}

finished_search <- function(bound) {
  list(bound = bound, is_first = TRUE, splits_tie = FALSE)
}

# Where the core's values stand in the input; NULL when none is missing.
tested_positions <- function(fit) {
  if (fit$tested < length(fit$values)) which(!is.na(fit$values), useNames = FALSE)
}

core_values <- function(fit, positions = tested_positions(fit)) {
  values <- if (is.null(positions)) fit$values else fit$values[positions]
  if (fit$log) exp_keeping_ranks(values) else values
}

# Logs beyond the range of doubles become the doubles at its ends, finite and in the same order.
# The large ones are lowered, which can only make a result more cautious.
exp_keeping_ranks <- function(log_e) {
  e <- exp(log_e)
  dense_rank <- function(x) match(x, safe_sort(unique(x)))
  large <- which(log_e > 709 & log_e < Inf)
  e[large] <- exp(709) * (1 + dense_rank(log_e[large]) * 2^-50)
  small <- which(log_e < -720 & log_e > -Inf)
  e[small] <- dense_rank(log_e[small]) * 2^-1074
  e
}

verdict <- function(answer, ...) {
  structure(answer, reason = paste0(...))
}

undecided_admissibility <- function() {
  verdict(NA, "The paper does not decide this for this procedure.")
}

with_level <- function(problem, alpha) {
  problem$alpha <- alpha
  problem
}

p_value_premise <- function(is_positive, whose, has_scores = FALSE) {
  paste0(
    "that ", whose, " p-values are right, also far out in their tail",
    if (is_positive) ", and independent or positively dependent (PRDS), as BH does.",
    if (has_scores) ", and unrelated to the scores where nothing is real",
    if (!is_positive) ". They may depend on each other in any way."
  )
}

pairing_caveat <- function(fit) {
  sprintf("Scores were matched by %s.", fit$scores_matched_by)
}
