#' Closed Benjamini-Yekutieli
#'
#' @description
#' Which of my p-values can I report, if I assume nothing about how the tests depend on each other?
#' `closed_by(p)` controls the false discovery rate under any [dependence][closedebh-glossary], and
#' finds at least what `p.adjust(p, "BY")` does. **Choose `alpha` in advance.**
#'
#' For a column to use like `padj`, call `p_adjust(p, "closed_by")`. For a whole table of results,
#' call [discover()].
#'
#' @section Definition:
#' Closed BY is a [closed procedure][closedebh-glossary]: it gives every subset of the hypotheses an
#' e-value, and tests a list against those e-values as [closed_ebh()] does. A subset of \eqn{n}
#' hypotheses gets
#' \deqn{\sum_i \frac{1\{h_n p_i \le \alpha\}}{\alpha \max(\lceil n h_n p_i / \alpha \rceil, 1)},
#' }{sum of 1(h_n p <= alpha) / (alpha max(ceiling(n h_n p / alpha), 1)),}
#' where the sum is over its members, and
#' \eqn{h_n = 1 + 1/2 + \dots + 1/n}{h_n = 1 + 1/2 + ... + 1/n}. These e-values depend on `alpha`,
#' which is why `alpha` must be chosen in advance.
#'
#' @section The improved version:
#' Sun and Wang show that closed BY can be improved, and `improve = TRUE` does so. A subset of one
#' hypothesis then gets the e-value `1 / alpha` if its p-value is at most `alpha / 3`, and half as
#' much if its p-value is between `alpha / 3` and `t0`.
#'
#' The improved largest set contains the plain one, but is rarely larger. The price is that a
#' hypothesis with a p-value above `alpha / 3` is no longer certified as a list of one. A family of
#' one hypothesis is left as it is.
#'
#' @param p Unadjusted p-values. See [closedebh-package] for the forms of input.
#' @param improve Whether to use the improved version.
#' @param t0 For `improve = TRUE`: the largest p-value that counts as evidence in a subset of one.
#'   It must be above `alpha`, and at most `5 * alpha / 3`.
#' @inheritParams closed_ebh
#' @inherit closed_ebh return references
#' @seealso [p_adjust()] for adjusted values, [largest_within()] to filter the list, and
#'   [closed_bh()] and [closed_su()] for positive dependence. [closedebh-glossary] explains the
#'   terms.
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
