# The evidence of each hypothesis, by whether the procedure and plain eBH or BY reject it.

plot_ranks <- function(x, fit, view, ...) {
  positions <- which(!is.na(fit$values), useNames = FALSE)
  is_extra <- is_baseline <- logical(length(fit$values))
  is_extra[reported_set(x, fit)] <- TRUE
  is_baseline[baseline_set(fit)] <- TRUE
  group <- c(1L, 3L, 4L, 2L)[1L + is_extra[positions] + 2L * is_baseline[positions]]
  evidence <- log10_evidence(fit, unname(fit$values[positions]))
  has_scores <- !is.null(fit$rule$log_scores)
  across <- if (has_scores) fit$rule$log_scores / log(10) else log10(descending_rank(evidence))

  # With scores there is no rank to slope along, so the line is the threshold that eBH ended at.
  ranks <- if (has_scores) max(sum(is_baseline), 1) else fit$tested^seq(0, 1, length.out = 100)
  line <- log10(fit$family_size * baseline_penalty(fit) / ranks) - log10(fit$alpha)
  x_axis <- decade_axis(across, view$xlim)
  y_axis <- decade_axis(c(evidence, line), view$ylim)
  points <- list(x = x_axis$place(across), y = y_axis$place(evidence), group = group)
  is_inside <- x_axis$shows(points$x) & y_axis$shows(points$y)
  points <- lapply(points, `[`, is_inside)
  points <- list2DF(lapply(points, `[`, is_visible(points, x_axis$limits, y_axis$limits)))
  points <- points[order(points$group), ]

  open_plot(fit, list(
    xlim = x_axis$limits, ylim = y_axis$limits, xaxt = "n", yaxt = "n",
    xlab = if (has_scores) "Score" else "Rank",
    ylab = if (holds_p_values(fit)) "1 / p-value" else "E-value"
  ), ...)
  x_axis$draw(1)
  y_axis$draw(2)
  symbols <- c(20, 1, 17, 4)
  colours <- plot_colours[points$group]
  graphics::points(points[1:2], pch = symbols[points$group], col = colours, cex = 0.7)
  if (has_scores) {
    graphics::abline(h = y_axis$place(line), lty = 2)
  } else {
    graphics::lines(x_axis$place(log10(ranks)), y_axis$place(line), lty = 2)
  }

  plain <- baseline_name(fit)
  labels <- c("Not rejected", paste("Found by", plain), "Extra discoveries", paste(plain, "only"))
  counts <- tabulate(group, 4)
  shown <- which(counts > 0)
  is_line_low <- y_axis$place(line[1]) < mean(y_axis$limits)
  draw_legend(
    view$legend %||% if (has_scores) "topleft" else if (is_line_low) "topright" else "bottomleft",
    legend = c(paste0(labels, " (", whole(counts), ")")[shown], paste(plain, "line")),
    pch = c(symbols[shown], NA), lty = c(rep(NA, length(shown)), 2),
    col = c(plot_colours[shown], "black")
  )
  points$group <- factor(labels[points$group], labels)
  points
}

log10_evidence <- function(fit, values) {
  if (holds_p_values(fit)) -log10(values) else if (fit$log) values / log(10) else log10(values)
}

descending_rank <- function(values) {
  replace(integer(length(values)), order(values, decreasing = TRUE), seq_along(values))
}

# An axis for values given as powers of ten. `wanted` limits are plain values.
decade_axis <- function(exponents, wanted) {
  span <- if (is.null(wanted)) range(exponents, finite = TRUE) else log10(wanted)
  is_wide <- diff(span) > 25
  squeeze <- if (is_wide) function(exponent) asinh(exponent / 4) else identity
  margin <- if (is.null(wanted)) max(diff(squeeze(span)), 1) / 25 else 0
  limits <- squeeze(span) + margin * c(-(min(exponents) == -Inf), max(exponents) == Inf)
  list(
    limits = limits,
    place = function(exponent) {
      replace(replace(squeeze(exponent), exponent == -Inf, limits[1]), exponent == Inf, limits[2])
    },
    shows = function(place) place >= limits[1] & place <= limits[2],
    draw = function(side) {
      ticks <- decade_ticks(span, is_wide)
      graphics::axis(side, at = squeeze(ticks$at), labels = ticks$labels, las = 1, cex.axis = 0.85)
    }
  )
}

decade_ticks <- function(span, is_wide) {
  if (diff(span) < 2 && max(abs(span)) < 7) {
    values <- Filter(is_positive_finite, pretty(10^span))
    return(list(at = log10(values), labels = format(values, trim = TRUE)))
  }
  at <- if (is_wide) c(0, outer(c(-3, -10, 3, 10), 10^(0:8))) else unique(round(pretty(span)))
  list(at = at, labels = as.expression(lapply(at, function(tick) bquote(10^.(tick)))))
}

# One point for each cell of a grid that is finer than the eye.
is_visible <- function(points, x_limits, y_limits, cells = 400) {
  cell <- function(values, limits) {
    floor((values - limits[1]) / max(diff(limits), 1e-300) * (cells - 1))
  }
  !duplicated((points$group * cells + cell(points$x, x_limits)) * cells + cell(points$y, y_limits))
}
