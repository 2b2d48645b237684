# The number of discoveries against alpha.

plot_levels <- function(x, fit, ...) {
  lowest <- if (fit$rule$name == "promoted") 0.5 else 0
  highest <- min(max(0.2, 2 * fit$alpha), (1 + fit$alpha) / 2)
  fine <- sort(c(seq(lowest, highest, length.out = 400), fit$alpha))
  curve_of <- function(fit, rule) {
    data.frame(x = fine, y = findInterval(fine, sort(adjusted_values(fit, rule))))
  }
  baseline <- curve_of(baseline_fit(fit), "self_consistent")
  is_exact <- fit$rule$name %in% c("mean", "self_consistent")
  own <- if (is_exact) {
    curve_of(fit, fit$rule$name)
  } else {
    refitted_curve(fit, setdiff(seq(lowest, highest, length.out = 9), 0), length(rejected(x)))
  }

  open_plot(fit, list(
    xlim = c(lowest, highest), ylim = c(0, max(own$y, baseline$y, 1)),
    xlab = "FDR level (alpha)", ylab = "Discoveries", cex.axis = 0.85
  ), ...)
  graphics::abline(v = fit$alpha, col = plot_colours["neutral"], lty = 3)
  graphics::lines(baseline, type = "s", col = plot_colours["baseline"], lty = 2, lwd = 2)
  graphics::lines(own, type = if (is_exact) "s" else "o", col = plot_colours["extra"], lwd = 2, pch = 17)
  labels <- c(rule_heading(fit), paste(baseline_name(fit), "alone"))
  graphics::legend(
    "topleft", legend = labels, col = plot_colours[c("extra", "baseline")], lty = 1:2, lwd = 2,
    bty = "n", cex = 0.85
  )
  cbind(rbind(own, baseline), group = factor(rep(labels, c(nrow(own), nrow(baseline))), labels))
}

refitted_curve <- function(fit, levels, reported) {
  problem <- core_problem(fit)
  control <- search_control(effort = 0.001)
  size_at <- function(alpha) {
    refit <- utils::modifyList(problem, list(alpha = alpha))
    if (problem$rule == "promoted") {
      return(length(promote(utils::modifyList(refit, list(rule = "mean")))$set))
    }
    if (problem$rule == "by") {
      refit$parameters <- problem$parameters * (alpha / fit$alpha)
    }
    length(core_largest(refit, control)$set)
  }
  # The fitted level keeps the result of its full search.
  is_plain <- fit$sets != "singletons" && fit$ties == "split" && length(fit$include) == 0
  levels <- sort(c(levels[abs(levels / fit$alpha - 1) > 0.01], fit$alpha))
  size_or_reported <- function(alpha) if (is_plain && alpha == fit$alpha) reported else size_at(alpha)
  data.frame(x = levels, y = vapply(levels, size_or_reported, numeric(1)))
}
