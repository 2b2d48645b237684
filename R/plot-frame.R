# What the plots share: the frame, its axes, and the points that are worth drawing.

evidence_title <- function(fit, shows_logs) {
  titles <- if (shows_logs) {
    c(e = "log10(e)", p = "-log10(p)", score = "-log10(weighted p)")
  } else {
    c(e = "E-value", p = "1 / p-value", score = "1 / weighted p-value")
  }
  titles[[procedure_of(fit$rule)$input]]
}

# An axis for values given as powers of ten. `wanted` limits are plain values. Its labels are too,
# unless it `shows_logs`; limits from 0, which no plain value can be, are then logs as well.
decade_axis <- function(exponents, wanted, shows_logs = FALSE) {
  span <- wanted %||% range(exponents, finite = TRUE)
  if (isTRUE(wanted[1] > 0)) {
    span <- log10(wanted)
  }
  is_wide <- diff(span) > 25
  squeeze <- if (is_wide) function(exponent) asinh(exponent / 4) else identity
  margin <- if (is.null(wanted)) max(diff(squeeze(span)), 1) / 25 else 0
  limits <- squeeze(span) + margin * c(-(min(exponents) == -Inf), max(exponents) == Inf)
  list(
    limits = limits, shows_logs = shows_logs,
    place = function(exponent) {
      replace(replace(squeeze(exponent), exponent == -Inf, limits[1]), exponent == Inf, limits[2])
    },
    draw = function(side) {
      ticks <- decade_ticks(span, is_wide, shows_logs)
      graphics::axis(side, at = squeeze(ticks$at), labels = ticks$labels, las = 1, cex.axis = 0.85)
    }
  )
}

decade_ticks <- function(span, is_wide, shows_logs) {
  spaced <- c(0, outer(c(-3, -10, 3, 10), 10^(0:8)))
  if (shows_logs) {
    at <- if (is_wide) spaced else pretty(span)
    return(list(at = at, labels = whole(at)))
  }
  if (diff(span) < 2 && max(abs(span)) < 7) {
    values <- Filter(is_positive_finite, pretty(10^span))
    return(list(at = log10(values), labels = format(values, trim = TRUE)))
  }
  at <- if (is_wide) spaced else unique(round(pretty(span)))
  list(at = at, labels = as.expression(lapply(at, function(tick) bquote(10^.(tick)))))
}

linear_axis <- function(values, wanted) {
  limits <- wanted %||% if (any(is.finite(values))) range(values, finite = TRUE) else c(-1, 1)
  list(
    limits = limits,
    place = function(value) {
      replace(replace(value, which(value == -Inf), limits[1]), which(value == Inf), limits[2])
    },
    draw = function(side) graphics::axis(side, cex.axis = 0.85)
  )
}

# Draws the frame and one point for each cell of a grid that is finer than the eye, and returns
# those points. `group` indexes `plot_colours`.
scatter_evidence <- function(x, fit, across, evidence, group, x_axis, y_axis, frame, ...) {
  points <- list(x = x_axis$place(across), y = y_axis$place(evidence), group = group)
  cells <- 400
  cell <- function(values, limits) {
    values[values < limits[1] | values > limits[2]] <- NA
    floor((values - limits[1]) / max(diff(limits), 1e-300) * (cells - 1))
  }
  keys <- (group * cells + cell(points$x, x_axis$limits)) * cells + cell(points$y, y_axis$limits)
  visible <- which(!duplicated(keys) & !is.na(keys))
  points <- list2DF(lapply(points, `[`, visible[order(group[visible])]))

  frame$ylab <- frame$ylab %||% evidence_title(fit, y_axis$shows_logs)
  limits <- list(xlim = x_axis$limits, ylim = y_axis$limits, xaxt = "n", yaxt = "n")
  open_plot(x, fit, c(frame, limits), ...)
  x_axis$draw(1)
  y_axis$draw(2)
  colours <- plot_colours[points$group]
  graphics::points(points[1:2], pch = plot_symbols[points$group], col = colours, cex = 0.7)
  points
}

draw_legend <- function(corner, ...) {
  if (corner != "none") {
    graphics::legend(corner, ..., bg = NA, box.col = "grey80", inset = 0.01, cex = 0.85)
  }
}

# From the Okabe-Ito palette. Each group also has its own symbol, so colour is never the only cue.
plot_colours <- c(neutral = "#999999", baseline = "#0072B2", extra = "#D55E00", lost = "#000000")

plot_symbols <- c(20, 1, 17, 4)

# The user's arguments replace the defaults.
open_plot <- function(x, fit, defaults, ...) {
  given <- list(...)
  title <- if (is.null(fit$origin)) {
    rule_heading(fit)
  } else {
    found <- counted(length(reported_set(x, fit)), "discovery", "discoveries")
    paste(found, "at an FDR of", percent(fit$alpha))
  }
  defaults <- c(list(x = NA, type = "n", main = title), defaults)
  do.call(graphics::plot.default, c(defaults[!names(defaults) %in% names(given)], given))
}

rule_heading <- function(fit) {
  capitalised(procedure_of(fit$rule)$title)
}
