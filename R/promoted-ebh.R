#' Procedures that beat the mean at levels from one half
#'
#' For `alpha` of 1/2 or more, reporting one maximal set of mean closed eBH is inadmissible. These
#' procedures, from the proof of that fact, reject at least as much on every input. They are of
#' theoretical interest only.
#'
#' For \eqn{\alpha \ge (K - 1)/K}, everything is rejected if the mean e-value is at least
#' \eqn{1/\alpha}, and otherwise nothing. For lower levels, everything is rejected if for each
#' \eqn{n \ge 2} the \eqn{n} smallest e-values sum to at least \eqn{n^2 / (\alpha K)}, and
#' otherwise the result is that of [closed_ebh()].
#'
#' @param alpha The FDR level, at least 1/2.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object that certifies only the set it holds.
#' @inherit closed_ebh references
#' @examples
#' e <- c(0, 3, 3)
#' rejected(closed_ebh(e, alpha = 0.5))
#' rejected(promoted_ebh(e, alpha = 0.5))
#' @export
promoted_ebh <- function(e, alpha, log = FALSE) {
  fit <- read_e_fit(e, alpha, NULL, log)
  if (fit$alpha < 0.5) {
    hint <- " Below that, `closed_ebh()` cannot be improved."
    refuse_argument(fit$alpha, "alpha", "at least 0.5", "alpha", hint)
  }
  find_sets(fit, list(name = "promoted"), "largest", search_control())
}

promoted_procedure <- function(rule) {
  new_procedure(
    "promoted closed eBH",
    largest = promote,
    certifies = function(problem, sets) {
      vapply(sets_from_core(sets), identical, NA, promote(problem)$set)
    },
    sizes = own_size(promote),
    refusal = paste(
      "`promoted_ebh()` certifies only its own set,", "and has no e-collection to ask about others."
    ),
    lowest_level = 0.5
  )
}

promote <- function(problem, control = search_control(), ...) {
  K <- problem$family_size
  alpha <- problem$alpha * (1 + tolerance)
  is_all_or_nothing <- alpha * K >= K - 1
  # The paper's other threshold, n (n - 1) / (alpha (K - 1)), is never the larger one.
  passes <- cumsum(safe_sort(problem$values)) >= seq_len(K)^2 / (alpha * K)
  if (all(passes[if (is_all_or_nothing) K else -1])) {
    c(list(set = seq_len(K)), finished_search(K))
  } else if (is_all_or_nothing) {
    c(list(set = integer(0)), finished_search(0L))
  } else {
    problem$rule <- "mean"
    core_largest(problem, control)
  }
}
