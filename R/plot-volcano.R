# Effect against evidence, with the reported set marked.

plot_volcano <- function(x, fit, view, ...) {
  positions <- which(!is.na(fit$values), useNames = FALSE)
  is_reported <- replace(logical(length(fit$values)), reported_set(x, fit), TRUE)[positions]
  effect <- unname(view$effect[[1]])[positions]
  # The rows that cannot be listed have no weighted p-value, so all are drawn by their plain ones.
  is_plain <- isTRUE(view$is_plain) || !is.null(fit$study$gate) || isTRUE(fit$study$faint > 0)
  evidence <- volcano_evidence(fit, is_plain)[positions]
  x_axis <- linear_axis(effect, view$xlim)
  y_axis <- decade_axis(c(evidence, 0), view$ylim, shows_logs = TRUE)
  groups <- match(c("neutral", "extra"), names(plot_colours))
  frame <- list(xlab = effect_title(names(view$effect), fit))
  frame$ylab <- if (is_plain) "-log10(p)"
  points <- scatter_evidence(
    x, fit, effect, evidence, groups[1 + is_reported], x_axis, y_axis, frame, ...
  )
  if (isTRUE(fit$study$gate$min_effect > 0) && names(view$effect) != "Effect") {
    edges <- c(-1, 1) * fit$study$gate$min_effect
    graphics::abline(v = edges, col = plot_colours["neutral"], lty = 3)
  }

  strongest <- which(is_reported & !is.na(effect))
  strongest <- utils::head(strongest[safe_order(-evidence[strongest])], view$top)

  labels <- c("Not rejected", "Rejected")
  words <- if (is.null(fit$origin)) labels else c("Others", "Discoveries")
  lacking <- tabulate(1 + is_reported[is.na(effect)], 2)
  counts <- paste0(
    " (", whole(tabulate(1 + is_reported, 2)),
    ifelse(lacking > 0, paste0("; ", whole(lacking), " with no effect to draw"), ""), ")"
  )
  key <- draw_legend(
    view$legend %||% emptiest_place(points, x_axis, y_axis),
    legend = paste0(words, counts), pch = plot_symbols[groups], col = plot_colours[groups]
  )
  named <- name_points(
    x_axis$place(effect[strongest]), y_axis$place(evidence[strongest]),
    names(fit$values)[positions[strongest]], points, key$rect
  )
  points$group <- factor(labels[match(points$group, groups)], labels)
  structure(points, named = named$names, boxes = named$boxes)
}

volcano_evidence <- function(fit, is_plain) {
  is_weighted <- value_name(fit) == "score"
  if (is_plain && is_weighted) plain_evidence(fit) else procedure_of(fit$rule)$evidence(fit)
}

effect_title <- function(heading, fit) {
  if (is.null(fit$directions) || heading == "Effect") {
    return(quoted(heading, quote = ""))
  }
  paste0(chartr("_", " ", heading), " (above 0: ", fit$directions[["up"]], ")")
}

# A volcano leaves its lower corners free, and its middle.
emptiest_place <- function(points, x_axis, y_axis) {
  share <- function(values, limits) (values - limits[1]) / max(diff(limits), 1e-300)
  across <- share(points$x, x_axis$limits)
  up <- share(points$y, y_axis$limits)
  crowds <- c(
    bottomleft = sum(up < 0.15 & across < 0.35), bottomright = sum(up < 0.15 & across > 0.65),
    top = sum(up > 0.8 & abs(across - 0.5) < 0.2), topleft = sum(up > 0.8 & across < 0.4),
    topright = sum(up > 0.8 & across > 0.6)
  )
  names(which.min(crowds))
}

# The effects, under the title of their axis.
read_effect <- function(effect, fit) {
  if (is.null(effect) && !is.null(effect_column(fit))) {
    return(effect_column(fit))
  }
  if (is.null(effect)) {
    abort("argument", "A volcano plot needs `effect`: a column such as the log fold changes.")
  }
  is_numbered <- has_row_numbers(effect)
  effect <- read_numbers(effect, "effect")
  list(Effect = aligned_column(effect, fit$values, "effect", "hypothesis", is_numbered))
}
