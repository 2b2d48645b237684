#' Closed Benjamini-Yekutieli
#'
#' Controls the false discovery rate from p-values under any dependence, and rejects at least what
#' `p.adjust(p, "BY")` does.
#'
#' This is the closure of the e-collection that gives a subset of \eqn{n} hypotheses the e-value
#' \deqn{\sum_i \frac{1\{h_n p_i \le \alpha\}}{\alpha \max(\lceil n h_n p_i / \alpha \rceil, 1)},
#' }{sum of 1(h_n p <= alpha) / (alpha max(ceiling(n h_n p / alpha), 1)),}
#' where \eqn{h_n} is the \eqn{n}th harmonic number. The collection depends on `alpha`, so `alpha`
#' must be chosen in advance.
#'
#' Sun and Wang show that it can be improved, by giving a single hypothesis the e-value
#' \eqn{1/\alpha} for \eqn{p \le \alpha/3} and half of that up to `t0`. The largest set then
#' contains the plain one. It is rarely larger, and a hypothesis with \eqn{p > \alpha/3} is no
#' longer certified alone. A family of one is left as it is.
#'
#' @param p P-values. See [closedebh-package] for the forms of input.
#' @param improve Whether to use the improved collection.
#' @param t0 For `improve = TRUE`: above `alpha`, and at most `5 * alpha / 3`.
#' @inheritParams closed_ebh
#' @inherit closed_ebh return references
#' @examples
#' closed_by(leukemia$p)
#'
#' p <- c(0.001, 0.002, 0.07)
#' rejected(closed_by(p))
#' rejected(closed_by(p, improve = TRUE))
#' @export
closed_by <- function(p, alpha = 0.05, sets = "largest", improve = FALSE, t0 = 5 * alpha / 3,
                      n = NULL, control = search_control()) {
  fit <- new_fit(read_p_values(p), alpha, n)
  improve <- read_flag(improve, "improve")
  highest <- 5 * fit$alpha / 3
  t0 <- read_number(
    t0, "t0", paste("above `alpha` and at most 5 * alpha / 3 =", format(highest)),
    function(t0) t0 > fit$alpha && t0 <= highest * (1 + tolerance)
  )
  find_sets(fit, list(name = "by", t0 = if (improve) min(t0, highest)), sets, control)
}
