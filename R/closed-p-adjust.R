#' Adjusted p-values for closed BH and closed BY
#'
#' A column to use like that of [p.adjust()]: the smallest level at which each hypothesis is in the
#' set that [closed_bh()] or [closed_by()] reports by default, capped at 1. The values are never
#' above BH's or BY's. **Choose the level at which you cut them in advance.**
#'
#' Closed BH needs independent or positively dependent p-values, and closed BY holds under any
#' dependence. Equal p-values can get different adjusted values, because the set may split a tie by
#' position. A list that is filtered further need not be certified: see [largest_within()].
#'
#' @section Rounding:
#' Closed BH's values are exact: `which(p_adjust(p) <= level)` is its set at every level.
#'
#' **Closed BY's values are rounded up, by at most 2%**, and never down. Cutting them gives exactly
#' the set of `closed_by(p, level)` at `alpha`, and at every level with one or two significant
#' digits, such as 0.01, 0.025, 0.05 and 0.1. At any other level the list is still certified, but
#' can be a little short.
#'
#' @section Speed:
#' A million p-values from data take a few seconds at most. P-values that follow a smooth curve with
#' no noise can be far slower. For closed BH, time grows as about \eqn{K^{1.7}}{K^1.7} on
#' `(1:K / K)^2`, where a million take minutes. Closed BY is slow when the whole family is spread
#' evenly below a small bound, such as 0.05. Progress is shown in an interactive session, and Ctrl-C
#' stops the work.
#'
#' @param method `"closed_bh"`, or `"closed_by"` for plain closed BY, without `improve`.
#' @param n The size of the whole family, when only part of it is given, as in [p.adjust()]: up to
#'   2^31 - 1 for closed BH, and 1e13 for closed BY. The others count as having no evidence.
#' @param alpha One more level at which closed BY's values are exact. Closed BH does not use it.
#' @inheritParams closed_by
#' @return Numbers from 0 to 1, with the names and `NA`s of `p`.
#' @examples
#' sum(p_adjust(leukemia$p) <= 0.05)
#' sum(p.adjust(leukemia$p, "BH") <= 0.05)
#'
#' sum(p_adjust(leukemia$p, "closed_by") <= 0.05)
#' sum(p.adjust(leukemia$p, "BY") <= 0.05)
#' @export
p_adjust <- function(p, method = c("closed_bh", "closed_by"), n = NULL, alpha = 0.05) {
  # These abbreviations named closed BH in the release that had no other method.
  if (is.character(method) && isTRUE(method %in% substring("closed", 1, 1:6))) {
    method <- "closed_bh"
  }
  method <- read_choice(method, "method", c("closed_bh", "closed_by"))
  rule <- if (method == "closed_bh") bh_rule else list(name = "by")
  adjusted_values(with_rule(new_fit(read_p_values(p), alpha, n), rule))
}
