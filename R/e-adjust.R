#' Adjusted values for closed eBH
#'
#' A column to use like `padj`: the smallest `alpha` at which each hypothesis is in the set that
#' [closed_ebh()] or [ebh()] reports by default, capped at 1. So `which(e_adjust(e) <= alpha)` is
#' that set.
#'
#' Equal e-values can get different adjusted values, because the largest set may split a tie by
#' position. Filtering the table further, by fold change say, gives a list that need not be
#' certified: use [largest_within()].
#'
#' @section Choosing alpha after seeing the data:
#' This is allowed when the e-collection does not depend on `alpha`. That holds for eBH and for the
#' mean, normalized and adjusted rules, provided the e-values were not tuned to a level. It does not
#' hold for [weights_beta()], for `e_from_p(method = "by")`, for [discover()] or for any procedure
#' on p-values, unless the collection stays as first fitted, which is what [certified_level()] does.
#' It never holds for [discover_matrix()], whose levels are each a calibration of their own.
#'
#' The guarantee is then \eqn{E[\mathrm{FDP} / \alpha] \le 1}{E[FDP / alpha] <= 1}, where FDP is the
#' share of false discoveries and `alpha` is the level you ended up with. It is not that the FDR is
#' at most that level.
#'
#' @param method `"closed"` for mean closed eBH, or `"ebh"`.
#' @inheritParams closed_ebh
#' @return Numbers from 0 to 1, with the names and `NA`s of `e`.
#' @examples
#' results <- transform(leukemia, padj = e_adjust(e))
#' sum(results$padj <= 0.05)
#' head(results[order(results$padj), ])
#' @export
e_adjust <- function(e, method = c("closed", "ebh"), n = NULL, log = FALSE) {
  method <- read_choice(method, "method", c("closed", "ebh"))
  # Any level will do: the adjusted values do not depend on it.
  fit <- read_e_fit(e, 0.5, n, log)
  adjusted_values(with_rule(fit, if (method == "closed") mean_rule else ebh_rule))
}
