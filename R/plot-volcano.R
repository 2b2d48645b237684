# Effect against evidence, with the reported set marked.

plot_volcano <- function(x, fit, view, ...) {
  positions <- which(!is.na(fit$values), useNames = FALSE)
  is_reported <- replace(logical(length(fit$values)), reported_set(x, fit), TRUE)[positions]
  effect <- unname(view$effect)[positions]
  evidence <- log10_evidence(fit, unname(fit$values)[positions])
  x_axis <- linear_axis(effect, view$xlim)
  y_axis <- decade_axis(c(evidence, 0), view$ylim)
  groups <- match(c("neutral", "extra"), names(plot_colours))
  frame <- list(xlab = "Effect")
  points <- scatter_evidence(
    fit, effect, evidence, groups[1 + is_reported], x_axis, y_axis, frame, ...
  )

  labels <- c("Not rejected", "Rejected")
  lacking <- tabulate(1 + is_reported[is.na(effect)], 2)
  counts <- paste0(
    " (", whole(tabulate(1 + is_reported, 2)),
    ifelse(lacking > 0, paste0("; ", whole(lacking), " with no effect to draw"), ""), ")"
  )
  draw_legend(
    view$legend %||% emptiest_top(points, x_axis$limits, y_axis$limits),
    legend = paste0(labels, counts), pch = plot_symbols[groups], col = plot_colours[groups]
  )
  points$group <- factor(labels[match(points$group, groups)], labels)
  points
}

# The arms of a volcano reach into the corners, and leave its middle free.
emptiest_top <- function(points, x_limits, y_limits) {
  share <- function(values, limits) (values - limits[1]) / max(diff(limits), 1e-300)
  across <- share(points$x, x_limits)[share(points$y, y_limits) > 0.8]
  crowds <- c(
    top = sum(abs(across - 0.5) < 0.2), topleft = sum(across < 0.4), topright = sum(across > 0.6)
  )
  names(which.min(crowds))
}

read_effect <- function(effect, fit) {
  if (is.null(effect)) {
    abort("argument", "A volcano plot needs `effect`: a column such as the log fold changes.")
  }
  is_numbered <- has_row_numbers(effect)
  aligned_column(read_numbers(effect, "effect"), fit$values, "effect", "hypothesis", is_numbered)
}
