# Shared by the two simulation vignettes: our estimates beside the paper's.

# Both cores where R can fork. The tables are the same under any plan.
use_two_cores <- function() {
  if (requireNamespace("future.apply", quietly = TRUE) && future::supportsMulticore()) {
    future::plan("multicore", workers = 2)
  }
}

with_error <- function(estimate, error) {
  sprintf("%.4f (%.4f)", estimate, error)
}

# How many joint standard errors apart the two estimates of `rate` are.
distance <- function(both, rate) {
  column <- function(suffix) both[[paste0(rate, suffix)]]
  (column("") - column("_paper")) / sqrt(column("_se")^2 + column("_se_paper")^2)
}

side_by_side <- function(both, rate) {
  column <- function(suffix) both[[paste0(rate, suffix)]]
  table <- data.frame(
    with_error(column(""), column("_se")), with_error(column("_paper"), column("_se_paper")),
    sprintf("%.1f", distance(both, rate))
  )
  stats::setNames(table, c(toupper(rate), "paper", "z"))
}

plot_side_by_side <- function(both, rate, labels, limit = NULL) {
  ours <- both[[rate]]
  paper <- both[[paste0(rate, "_paper")]]
  rows <- rev(seq_along(ours))
  old <- graphics::par(mar = c(4, 18, 2, 1), cex = 0.8)
  on.exit(graphics::par(old))
  plot(NA,
    xlim = range(0, ours, paper), ylim = range(rows), yaxt = "n", xlab = toupper(rate), ylab = ""
  )
  graphics::abline(h = rows, col = "grey90")
  graphics::abline(v = limit, lty = 2)
  graphics::axis(2, rows, labels, las = 1, tick = FALSE)
  graphics::points(paper, rows, pch = 1, cex = 1.8, col = "#0072B2")
  graphics::points(ours, rows, pch = 17, col = "#D55E00")
  graphics::legend("bottom", c("closedebh", "paper"),
    pch = c(17, 1), col = c("#D55E00", "#0072B2"), horiz = TRUE, bty = "n", inset = 1, xpd = TRUE
  )
}
