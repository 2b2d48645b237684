#' Plot a result
#'
#' `"ranks"` shows the evidence against its rank, with the line that eBH (or BY) asks for and the
#' discoveries that only this procedure makes. For the score rules it shows evidence against score.
#' Points that would coincide are drawn once, infinite and zero values are drawn at the edges, and
#' an axis that spans over 25 decades is compressed away from 1.
#'
#' `"levels"` shows the number of discoveries against `alpha`, without `include` or `ties`. The mean
#' and eBH are exact at every level. Other rules are refitted at a few levels, the score rules with
#' a brief search, so their points can be a little low. From 100,000 hypotheses the adjusted rule's
#' other levels are estimated from an evenly thinned family, and the legend says so.
#'
#' @inheritSection e_adjust Choosing alpha after seeing the data
#' @param x A [rejection_sets] object.
#' @param type Which plot to draw.
#' @param ... Passed to [plot.default()], such as `main`, `xlim` or `xlab`.
#' @return Invisibly, a data frame of the points drawn: `x`, `y` and their `group`.
#' @examples
#' res <- closed_ebh(leukemia$e)
#' plot(res)
#' plot(res, type = "levels")
#' plot(closed_ebh(leukemia$e, weights = weights_normalized(leukemia$pilot_e, gamma = 0.5)))
#' @export
plot.rejection_sets <- function(x, type = c("ranks", "levels"), ...) {
  fit <- fit_of(x)
  type <- read_choice(type, "type", c("ranks", "levels"))
  if (fit$tested == 0) {
    abort("unsupported", "There is nothing to plot: the input has no values.")
  }
  invisible(if (type == "ranks") plot_ranks(x, fit, ...) else plot_levels(x, fit, ...))
}

# From the Okabe-Ito palette. Each group also has its own symbol, so colour is never the only cue.
plot_colours <- c(neutral = "#999999", baseline = "#0072B2", extra = "#D55E00", lost = "#000000")

# The user's arguments replace the defaults.
open_plot <- function(fit, defaults, ...) {
  given <- list(...)
  defaults <- c(list(x = NA, type = "n", main = rule_heading(fit)), defaults)
  do.call(graphics::plot.default, c(defaults[!names(defaults) %in% names(given)], given))
}

rule_heading <- function(fit) {
  capitalised(rule_title(fit$rule))
}

# One point for each cell of a grid that is finer than the eye.
is_visible <- function(x, y, group, cells = 400) {
  cell <- function(values) {
    span <- range(values)
    floor((values - span[1]) / max(diff(span), 1e-300) * (cells - 1))
  }
  !duplicated((group * cells + cell(x)) * cells + cell(y))
}
