#' Adjusted p-values for closed BH and closed BY
#'
#' Can I have a column like `padj` that finds more? Use `p_adjust(p)` in place of
#' `p.adjust(p, "BH")`, and `p_adjust(p, "closed_by")` in place of `p.adjust(p, "BY")`. The values
#' are never above BH's or BY's. **Choose the level at which you cut them in advance.**
#'
#' A hypothesis's adjusted value is the smallest level at which [closed_bh()] or [closed_by()]
#' reports it by default, capped at 1. Closed BH needs independent or
#' [positively dependent][closedebh-glossary] p-values. Closed BY holds under any dependence.
#'
#' Equal p-values can get different adjusted values, because a list may have room for only some of
#' them, and then takes them by position.
#'
#' If you filter the list further, by fold change say, the guarantee need not cover what is left:
#' see [largest_within()].
#'
#' @section Rounding:
#' Closed BH's values are exact: at every level, `which(p_adjust(p) <= level)` is the list of
#' `closed_bh(p, level)`.
#'
#' **Closed BY's values are rounded up, by at most 2%**, and never down. Cutting them still gives
#' exactly the list of `closed_by(p, level)` at every level with one or two significant digits, such
#' as 0.01, 0.025, 0.05 and 0.1. The same holds at the level that you give as `alpha`. At any other
#' level the list keeps its guarantee, but can be a little short.
#'
#' @section Speed:
#' A million p-values from real data take a few seconds at most. Artificial p-values that follow a
#' smooth curve with no noise can be far slower:
#'
#' * For closed BH on the \eqn{K} values `(1:K / K)^2`, the time grows as about
#'   \eqn{K^{1.7}}{K^1.7}, and a million take minutes.
#' * Closed BY is slow when all the p-values are spread evenly below a small bound, such as 0.05.
#'
#' An interactive session shows the progress, and Ctrl-C stops the work.
#'
#' @param method `"closed_bh"` or `"closed_by"`. The second is plain closed BY, without `improve`.
#' @param n The number of tests that were made, if `p` holds only some of them, as in [p.adjust()].
#'   The absent tests count as having no evidence. `n` can be up to 2^31 - 1 for closed BH, and 1e13
#'   for closed BY.
#' @param alpha One more level at which closed BY's values are exact. Closed BH does not use it.
#' @inheritParams closed_by
#' @return Numbers from 0 to 1, with the names and `NA`s of `p`.
#' @seealso [discover()] for a whole table, and [e_adjust()] for e-values. [closedebh-glossary]
#'   explains the terms.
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
