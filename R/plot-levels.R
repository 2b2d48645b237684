# The number of discoveries against alpha.

plot_levels <- function(x, fit, view, ...) {
  procedure <- procedure_of(fit$rule)
  lowest <- procedure$lowest_level
  usual <- min(max(0.2, 2 * fit$alpha), (1 + fit$alpha) / 2)
  highest <- max(min(view$xlim[2] %||% usual, 0.999), fit$alpha)
  fine <- sort(c(seq(lowest, highest, length.out = 400), fit$alpha))
  curve_of <- function(fit) {
    data.frame(x = fine, y = findInterval(fine, safe_sort(adjusted_values(fit))))
  }
  baseline <- if (!is.null(procedure$baseline)) curve_of(baseline_fit(fit))
  is_exact <- procedure$has_adjusted_values
  own <- if (is_exact) {
    curve_of(fit)
  } else {
    levels <- setdiff(seq(lowest, highest, length.out = 9), 0)
    refitted_curve(fit, levels, length(reported_set(x, fit)))
  }

  open_plot(x, fit, list(
    xlim = view$xlim %||% c(lowest, highest), ylim = view$ylim %||% c(0, max(own$y, baseline$y, 1)),
    xlab = "FDR level (alpha)", ylab = "Discoveries", cex.axis = 0.85
  ), ...)
  graphics::abline(v = fit$alpha, col = plot_colours["neutral"], lty = 3)
  graphics::lines(baseline, type = "s", col = plot_colours["baseline"], lty = 2, lwd = 2)
  style <- if (is_exact) "s" else "o"
  graphics::lines(own, type = style, col = plot_colours["extra"], lwd = 2, pch = 17)
  caveat <- if (thinning(fit) > 1) paste(", estimated from 1 in", thinning(fit))
  own_name <- if (is.null(fit$origin)) rule_heading(fit) else "This analysis"
  labels <- c(paste0(own_name, caveat), sprintf("%s alone", procedure$baseline))
  colours <- plot_colours[c("extra", "baseline")]
  draw_legend(view$legend %||% "bottomright", legend = labels, col = colours, lty = 1:2, lwd = 2)
  cbind(rbind(own, baseline), group = factor(rep(labels, c(nrow(own), nrow(baseline))), labels))
}

refitted_curve <- function(fit, levels, reported) {
  problem <- thinned(core_problem(fit), thinning(fit))
  control <- search_control(effort = 0.001)
  procedure <- procedure_of(fit$rule)
  size_at <- function(alpha) {
    length(procedure$largest(procedure$at_level(problem, alpha), control)$set) * thinning(fit)
  }
  # The fitted level keeps the result of its full search.
  is_plain <- fit$sets != "singletons" && is_unconstrained(fit)
  levels <- sort(c(levels[abs(levels / fit$alpha - 1) > 0.01], fit$alpha))
  size_for <- function(alpha) if (is_plain && alpha == fit$alpha) reported else size_at(alpha)
  data.frame(x = levels, y = vapply(levels, size_for, numeric(1)))
}

# A search under the adjusted rule takes seconds at a million hypotheses. Its share of discoveries
# barely changes when the family is thinned evenly along the e-values.
thinning <- function(fit) {
  if (procedure_of(fit$rule)$is_slow) max(fit$tested %/% 50000, 1) else 1
}

thinned <- function(problem, step) {
  if (step > 1) {
    kept <- safe_order(problem$p_values %||% problem$values)
    kept <- kept[seq(ceiling(step / 2), length(kept), by = step)]
    problem$family_size <- max(round(problem$family_size / step), length(kept))
    problem$values <- problem$values[kept]
    problem$p_values <- problem$p_values[kept]
    problem$parameters <- problem$parameters[kept]
  }
  problem
}
