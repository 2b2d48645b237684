# A grid of volcanoes, one for each family.

most_panels <- 16

#' @rdname plot.rejection_sets
#' @export
plot.closedebh_families <- function(x, xlim = NULL, ylim = NULL, ..., top = 3) {
  refuse_fixed_settings(...names())
  if (length(x) == 0 || length(x) > most_panels) {
    abort(
      "unsupported", "A grid takes 1 to ", most_panels, " families, but there are ",
      whole(length(x)), ". Choose some, as in `plot(x[1:4])`."
    )
  }
  fits <- lapply(x, fit_of)
  effects <- lapply(fits, effect_column)
  has_effects <- all(lengths(effects) > 0)
  if (has_effects) {
    evidence <- unlist(lapply(fits, volcano_evidence, is_plain = TRUE), use.names = FALSE)
    span <- range(0, unlist(effects, use.names = FALSE), finite = TRUE)
    view <- list(
      xlim = read_limits(xlim, "xlim", FALSE) %||% span,
      ylim = read_limits(ylim, "ylim", TRUE, TRUE) %||% c(0, max(evidence[is.finite(evidence)], 1)),
      top = read_count(top, "top", lowest = 0), legend = "none", is_plain = TRUE
    )
  }
  columns <- ceiling(sqrt(length(x)))
  old <- graphics::par(c("mfrow", "cex", "mar", "mgp"))
  on.exit(graphics::par(old))
  graphics::par(mfrow = c(ceiling(length(x) / columns), columns))
  graphics::par(mar = c(3.2, 3.4, 2, 0.8), mgp = c(2, 0.6, 0))
  given <- list(...)
  invisible(Map(function(result, fit, effect, name) {
    found <- counted(length(reported_set(result, fit)), "discovery", "discoveries")
    frame <- list(main = paste0(quoted(name, quote = ""), ": ", found), cex.main = 1)
    frame <- c(given, frame[!names(frame) %in% names(given)])
    if (has_effects) {
      own <- c(view, list(effect = effect))
      do.call(plot_volcano, c(list(result, fit, own), frame), quote = TRUE)
    } else {
      do.call(plot, c(list(result, "ranks", xlim, ylim, "none"), frame), quote = TRUE)
    }
  }, unclass(x), fits, effects, names(x)))
}
