# Effect against evidence, with the reported set marked.

plot_volcano <- function(x, fit, view, ...) {
  positions <- which(!is.na(fit$values), useNames = FALSE)
  is_reported <- replace(logical(length(fit$values)), reported_set(x, fit), TRUE)[positions]
  effect <- unname(view$effect[[1]])[positions]
  # The rows that fail a gate have no weighted p-value, so all are drawn by their plain ones.
  is_gated <- !is.null(fit$study$gate) && !holds_p_values(fit)
  evidence <- (if (is_gated) plain_evidence else procedure_of(fit$rule)$evidence)(fit)[positions]
  x_axis <- linear_axis(effect, view$xlim)
  y_axis <- decade_axis(c(evidence, 0), view$ylim, shows_logs = TRUE)
  groups <- match(c("neutral", "extra"), names(plot_colours))
  frame <- list(xlab = effect_title(names(view$effect), fit))
  frame$ylab <- if (is_gated) "-log10(p)"
  points <- scatter_evidence(
    x, fit, effect, evidence, groups[1 + is_reported], x_axis, y_axis, frame, ...
  )
  if (isTRUE(fit$study$gate$min_effect > 0) && names(view$effect) != "Effect") {
    edges <- c(-1, 1) * fit$study$gate$min_effect
    graphics::abline(v = edges, col = plot_colours["neutral"], lty = 3)
  }

  strongest <- which(is_reported & !is.na(effect))
  strongest <- utils::head(strongest[safe_order(-evidence[strongest])], view$top)
  named <- name_points(
    x_axis$place(effect[strongest]), y_axis$place(evidence[strongest]),
    names(fit$values)[positions[strongest]]
  )

  labels <- c("Not rejected", "Rejected")
  words <- if (is.null(fit$origin)) labels else c("Others", "Discoveries")
  lacking <- tabulate(1 + is_reported[is.na(effect)], 2)
  counts <- paste0(
    " (", whole(tabulate(1 + is_reported, 2)),
    ifelse(lacking > 0, paste0("; ", whole(lacking), " with no effect to draw"), ""), ")"
  )
  draw_legend(
    view$legend %||% emptiest_place(points, x_axis, y_axis, has_names = length(named) > 0),
    legend = paste0(words, counts), pch = plot_symbols[groups], col = plot_colours[groups]
  )
  points$group <- factor(labels[match(points$group, groups)], labels)
  structure(points, named = named)
}

effect_title <- function(heading, fit) {
  if (is.null(fit$directions) || heading == "Effect") {
    return(quoted(heading, quote = ""))
  }
  paste0(chartr("_", " ", heading), " (above 0: ", fit$directions[["up"]], ")")
}

# Writes the names of points that come highest first, each towards the middle and below any name
# in its way. Returns the names written.
name_points <- function(x, y, names) {
  frame <- graphics::par("usr")
  is_shown <- x >= frame[1] & x <= frame[2] & y >= frame[3] & y <= frame[4]
  shown <- which(is_shown & !is.na(names) & nzchar(names))
  if (length(shown) == 0) {
    return(character(0))
  }
  text <- quoted(names[shown], quote = "")
  x <- x[shown]
  height <- 1.5 * graphics::strheight("M", cex = 0.7)
  inward <- ifelse(x > mean(frame[1:2]), -1, 1)
  start <- x + inward * diff(frame[1:2]) / 50
  half_width <- graphics::strwidth(text, cex = 0.7) / 2
  centre <- start + inward * half_width
  level <- y[shown]
  for (index in seq_along(shown)[-1]) {
    above <- seq_len(index - 1)
    in_way <- above[abs(centre[above] - centre[index]) < half_width[above] + half_width[index]]
    level[index] <- min(level[index], level[in_way] - height)
  }
  graphics::segments(x, y[shown], start, level, col = plot_colours["neutral"])
  graphics::text(centre, level, text, cex = 0.7)
  names[shown]
}

# A volcano leaves its lower corners free, and its middle unless names stand there.
emptiest_place <- function(points, x_axis, y_axis, has_names) {
  share <- function(values, limits) (values - limits[1]) / max(diff(limits), 1e-300)
  across <- share(points$x, x_axis$limits)
  up <- share(points$y, y_axis$limits)
  crowds <- c(
    bottomleft = sum(up < 0.15 & across < 0.35), bottomright = sum(up < 0.15 & across > 0.65),
    top = sum(up > 0.8 & abs(across - 0.5) < 0.2), topleft = sum(up > 0.8 & across < 0.4),
    topright = sum(up > 0.8 & across > 0.6)
  )
  names(which.min(crowds + 50 * has_names * startsWith(names(crowds), "top")))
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
