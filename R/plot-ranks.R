# The evidence of each hypothesis, by whether the procedure and plain eBH or BY reject it.

plot_ranks <- function(x, fit, view, ...) {
  positions <- which(!is.na(fit$values), useNames = FALSE)
  is_extra <- is_baseline <- logical(length(fit$values))
  is_extra[reported_set(x, fit)] <- TRUE
  is_baseline[baseline_set(fit)] <- TRUE
  group <- c(1L, 3L, 4L, 2L)[1L + is_extra[positions] + 2L * is_baseline[positions]]
  evidence <- procedure_of(fit$rule)$evidence(fit)[positions]
  has_scores <- !is.null(fit$rule$log_scores)
  across <- if (has_scores) fit$rule$log_scores / log(10) else log10(descending_rank(evidence))

  # With scores there is no rank to slope along, so the line is the threshold that eBH ended at.
  ranks <- if (has_scores) max(sum(is_baseline), 1) else fit$tested^seq(0, 1, length.out = 100)
  line <- procedure_of(fit$rule)$line(fit, ranks)
  x_axis <- decade_axis(across, view$xlim)
  y_axis <- decade_axis(c(evidence, line, if (!any(is.finite(line))) 0), view$ylim)
  frame <- list(xlab = if (has_scores) "Score" else "Rank")
  points <- scatter_evidence(x, fit, across, evidence, group, x_axis, y_axis, frame, ...)
  if (has_scores) {
    graphics::abline(h = y_axis$place(line), lty = 2)
  } else {
    graphics::lines(x_axis$place(log10(ranks)), y_axis$place(line), lty = 2)
  }

  plain <- baseline_name(fit)
  labels <- c("Not rejected", paste("Found by", plain), "Extra discoveries", paste(plain, "only"))
  line_label <- paste(plain, "line")
  if (is.null(plain)) {
    labels[3] <- "Discoveries"
    line_label <- if (holds_p_values(fit)) "BY line" else "Threshold"
  }
  counts <- tabulate(group, 4)
  shown <- which(counts > 0)
  is_line_low <- y_axis$place(line[1]) < mean(y_axis$limits)
  draw_legend(
    view$legend %||% if (has_scores) "topleft" else if (is_line_low) "topright" else "bottomleft",
    legend = c(paste0(labels, " (", whole(counts), ")")[shown], line_label),
    pch = c(plot_symbols[shown], NA), lty = c(rep(NA, length(shown)), 2),
    col = c(plot_colours[shown], "black")
  )
  points$group <- factor(labels[points$group], labels)
  points
}

descending_rank <- function(values) {
  replace(integer(length(values)), safe_order(-values), seq_along(values))
}
