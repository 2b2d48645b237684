#' Plot a result
#'
#' Draws a volcano plot, the evidence against its rank, or the number of discoveries at each FDR. Up
#' to 16 [families][closedebh_families] are drawn as a grid of volcanoes on shared axes.
#'
#' `"volcano"` shows \eqn{-\log_{10} p}{-log10(p)}, or the log of other evidence, against the
#' effect. It marks the discoveries, and names the strongest. Dotted lines show any `min_effect`.
#'
#' `"ranks"` shows the evidence against its rank, with the line that eBH, BY or BH asks for and the
#' discoveries that only this procedure makes. With scores it shows evidence against score.
#' Points that would coincide are drawn once, infinite and zero values are drawn at the edges, and
#' an axis that spans over 25 decades is compressed away from 1.
#'
#' `"levels"` shows the number of discoveries against `alpha`, for the whole family. The mean, eBH,
#' closed BH and relabelling are exact at every level, and the model of [discover_matrix()] to 2%
#' of it. Other rules are refitted at a few levels. With scores that search is brief, so their
#' points can be a little low. From 100,000 hypotheses the adjusted rule's other levels are
#' estimated from an evenly spaced part of the family, and the legend says so.
#'
#' A relabelled matrix is drawn by its weighted p-values, with its own threshold as the line. Rows
#' that fail a gate have none, so the volcano of a gated result shows the ordinary p-values, as a
#' grid does.
#'
#' @seealso [rejection_sets] for the numbers behind the plots.
#' @inheritSection e_adjust Choosing alpha after seeing the data
#' @param x A [rejection_sets] object, or the families of several.
#' @param type Which plot to draw. By default it is the volcano if there are effects, unless `xlim`
#'   starts above 0 as that of ranks does.
#' @param xlim,ylim The limits of the axes, in the units of their labels. A volcano's `ylim` is in
#'   those units if it starts at 0, as in `c(0, 20)`; otherwise it is in plain values, such as
#'   `1 / p`.
#' @param legend Where to put the legend, as a keyword of [legend()], or `"none"`.
#' @param ... Passed to [plot.default()] for the frame, such as `main` or `xlab`. Colours, symbols
#'   and the scale of the axes are fixed.
#' @param effect For `"volcano"`: one number per hypothesis, such as the log fold change. It is
#'   matched by name if both sides have names. By default it is the effect that `print()` shows.
#' @param top For `"volcano"`: how many discoveries to name.
#' @return Invisibly, a data frame of the points drawn: their plot coordinates `x` and `y`, and
#'   their `group`. Evidence, ranks and scores are given as base-10 logs, or as
#'   `asinh(log10(value) / 4)` on a compressed axis. A volcano's attributes `named` and `boxes` hold
#'   the names, and the places that they and the legend take. A grid gives a list of such data
#'   frames.
#' @examples
#' res <- closed_ebh(leukemia$e)
#' plot(res)
#' plot(res, type = "levels")
#' plot(discover(leukemia))
#' plot(closed_ebh(leukemia$e, weights = weights_normalized(log1p(leukemia$pilot_e))))
#' @export
plot.rejection_sets <- function(x, type = c("ranks", "levels", "volcano"), xlim = NULL,
                                ylim = NULL, legend = NULL, ..., effect = NULL, top = 5) {
  fit <- fit_of(x)
  # The limits of ranks are positive, and those of effects seldom are.
  if (missing(type) && length(effect %||% effect_column(fit)) > 0 && !are_rank_limits(xlim)) {
    type <- "volcano"
  }
  type <- read_choice(type, "type", c("ranks", "levels", "volcano"))
  corners <- c("top", "topleft", "topright", "bottomleft", "bottomright", "none")
  view <- list(
    xlim = read_limits(xlim, "xlim", is_log = type == "ranks"),
    ylim = read_limits(ylim, "ylim", is_log = type != "levels", type == "volcano"),
    top = read_count(top, "top", lowest = 0),
    effect = if (type == "volcano") read_effect(effect, fit),
    legend = if (!is.null(legend)) read_choice(legend, "legend", corners)
  )
  refuse_fixed_settings(...names())
  if (fit$tested == 0) {
    abort("unsupported", "There is nothing to plot: the input has no values.")
  }
  if (type != "volcano" && is.null(procedure_of(fit$rule)$line)) {
    abort("unsupported", "This result has no threshold of its own. Use `type = \"volcano\"`.")
  }
  draw <- switch(type, ranks = plot_ranks, levels = plot_levels, volcano = plot_volcano)
  invisible(draw(x, fit, view, ...))
}

are_rank_limits <- function(limits) {
  is.numeric(limits) && isTRUE(limits[1] > 0)
}

read_limits <- function(limits, arg, is_log, may_be_logs = FALSE) {
  if (is.null(limits)) {
    return(NULL)
  }
  is_pair <- is.numeric(limits) && length(limits) == 2
  is_log <- is_log && !(may_be_logs && is_pair && isTRUE(limits[1] == 0))
  if (!is_pair || !isTRUE(all(diff(c(if (is_log) 0 else -Inf, limits, Inf)) > 0))) {
    hint <- if (is_log) " This axis takes plain values, not logs: 1e10 for a p-value of 1e-10."
    expected <- paste0("two increasing numbers", if (is_log) " above 0")
    refuse_argument(limits, arg, expected, hint = hint)
  }
  as.vector(limits)
}

refuse_fixed_settings <- function(names) {
  fixed <- intersect(names, c("log", "col", "pch", "lty"))
  if (length(fixed) > 0) {
    abort("argument", "`", fixed[1], "` cannot be set. To draw your own, use `as.data.frame(x)`.")
  }
}
