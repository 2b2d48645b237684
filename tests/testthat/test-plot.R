drawn <- function(...) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  plot(...)
}

test_that("the extra discoveries are marked, and a large input is thinned", {
  points <- drawn(closed_ebh(c(60, 39, 11, NA, 8)))
  expect_identical(as.character(points$group[order(points$x)]), rep(
    c("Found by eBH", "Extra discoveries", "Not rejected"), c(0, 3, 1)
  ))
  points <- drawn(closed_ebh(plain_e(2e5)))
  expect_lt(nrow(points), 2000)
  heights <- split(points$y, points$group)
  expect_gt(min(heights[["Found by eBH"]]), max(heights[["Extra discoveries"]]))
  expect_gt(min(heights[["Extra discoveries"]]), max(heights[["Not rejected"]]))
})

test_that("the levels plot passes through the result", {
  results <- list(
    closed_ebh(leukemia$e), closed_by(leukemia$p, improve = TRUE), promoted_ebh(c(0, 3, 3), 0.5),
    closed_ebh(leukemia$e, weights = weights_normalized(leukemia$pilot_e)),
    closed_bh(leukemia$p), closed_su(leukemia$p)
  )
  for (res in results) {
    facts <- summary(res)
    points <- drawn(res, "levels", main = "Own title")
    at_alpha <- unique(points[points$x == facts$alpha, ])
    expect_equal(at_alpha$y, unname(c(facts$rejected, facts$baseline)))
  }
})

test_that("zeros, infinities and huge logs are drawn at finite places", {
  results <- list(
    closed_ebh(c(0, Inf)), closed_ebh(Inf), closed_by(c(0, 1)), ebh(c(5000, -1e6, 2), log = TRUE),
    closed_ebh(c(0, 50), weights = weights_adjusted(c(2, 2))), e_closure(length, 3),
    closed_bh(c(0, 1)), closed_su(c(0, 1))
  )
  for (res in results) {
    for (type in c("ranks", "levels")) {
      points <- expect_silent(drawn(res, type))
      expect_true(nrow(points) > 0 && all(is.finite(c(points$x, points$y))))
    }
  }
  expect_refusal(drawn(closed_ebh(NA)), "unsupported")
})

test_that("a thinned family estimates the adjusted rule's other levels, and says so", {
  study <- scored(1e5, 1, FALSE)
  hasty <- search_control(effort = 0.001)
  fit <- function(alpha) closed_ebh(study$e, alpha, weights_adjusted(study$scores), control = hasty)
  points <- drawn(fit(0.05), "levels")
  expect_match(levels(points$group)[1], "estimated from 1 in 2")
  expect_equal(points$y[match(0.2, points$x)], length(rejected(fit(0.2))), tolerance = 0.05)
})

test_that("limits are in the units of the axes", {
  res <- closed_ebh(leukemia$e)
  points <- drawn(res, xlim = c(500, 2000), ylim = c(20, 1e9), legend = "none")
  expect_equal(range(10^points$x), c(500, sum(leukemia$e >= 20)), tolerance = 0.01)
  expect_equal(max(drawn(res, "levels", xlim = c(0, 0.5))$x), 0.5)
  expect_refusal(drawn(res, xlim = c(0, 10)), "argument", "`xlim`")
  expect_refusal(drawn(res, log = "y"), "argument", "`log`")
})

test_that("the volcano marks the reported set, matches effects by name and keeps odd ones in", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  res <- closed_by(c(a = 1e-8, b = 0.1, c = NA, d = 1e-5, e = 1, f = 0.5))
  effect <- c(f = NA, e = 0, d = -Inf, b = -1, a = 2)
  points <- plot(res, type = "volcano", effect = effect)
  expect_equal(points$x, c(-1, 0, 2, -1))
  expect_equal(points$y, c(1, 0, 8, 5))
  expect_identical(as.character(points$group), rep(c("Not rejected", "Rejected"), each = 2))
  expect_identical(nrow(plot(res, "volcano", xlim = c(-0.5, 3), effect = effect)), 3L)
  expect_identical(nrow(plot(closed_ebh(0), "volcano", effect = NA)), 0L)
  expect_refusal(plot(res, type = "volcano"), "argument", "`effect`")
  expect_refusal(plot(res, type = "volcano", effect = 1:2), "length", "`effect`")
})

test_that("a volcano names its strongest discoveries, and takes limits in the units of its axis", {
  res <- discover(leukemia)
  named <- function(...) attr(drawn(res, "volcano", effect = leukemia$t, ...), "named")
  expect_identical(named(), rownames(leukemia)[order(leukemia$p)[1:5]])
  expect_identical(named(top = 0), character(0))
  expect_identical(named(xlim = c(0, 1)), character(0))
  zoomed <- function(ylim) drawn(res, "volcano", effect = leukemia$t, ylim = ylim)
  expect_identical(zoomed(c(0, 10)), zoomed(c(1, 1e10)))
  expect_equal(max(zoomed(c(0, 10))$y), 10, tolerance = 0.01)
  expect_identical(evidence_title(attr(res, "fit"), shows_logs = TRUE), "-log10(p)")
})

test_that("a matrix result draws its own threshold, levels and effects", {
  res <- discover_matrix(leukemia_matrix, leukemia_samples$lineage, draws = 500)
  table <- as.data.frame(res)
  points <- drawn(res, "ranks")
  heights <- split(points$y, points$group)
  line <- procedure_of(attr(res, "fit")$rule)$line(attr(res, "fit"), length(rejected(res)))
  expect_true(min(heights$Discoveries) >= line && max(heights[["Not rejected"]]) < line)
  curve <- drawn(res, "levels")
  expect_equal(curve$y, vapply(curve$x, function(alpha) sum(table$adjusted <= alpha), 1))
  expect_true(all(drawn(res, "volcano")$x %in% table$effect))

  gated <- discover_matrix(leukemia_matrix, leukemia_samples$lineage, draws = 500, min_effect = 1)
  points <- drawn(gated, "volcano")
  expect_gte(min(abs(points$x[points$group == "Rejected"])), 1)
  expect_gt(max(points$y[abs(points$x) < 1]), 4)
  expect_true(all(is.finite(drawn(gated, "ranks")$y)))

  x <- rbind(matrix(rnorm(600), 20), 1, rep(1:3, 10))
  groups <- discover_matrix(x, rep(c("a", "b", "c"), 10), draws = 100)
  expect_refusal(drawn(groups, "volcano"), "argument", "`effect`")
  for (res in list(groups, discover_matrix(matrix(0, 2, 12), rep(0:1, 6)))) {
    expect_true(all(is.finite(c(drawn(res)$y, drawn(res, "levels")$y))))
  }
})

test_that("a result with effects is drawn as a volcano, whose names overlap nothing", {
  res <- discover_matrix(leukemia_matrix, leukemia_samples$lineage, draws = 500)
  for (one in list(res, discover(leukemia))) {
    expect_identical(drawn(one), drawn(one, "volcano"))
    expect_identical(drawn(one, xlim = c(1, 100)), drawn(one, "ranks", xlim = c(1, 100)))
    boxes <- attr(drawn(one, top = 25), "boxes")
    expect_identical(nrow(boxes), 26L)
    are_apart <- function(from, to) outer(boxes[, from], boxes[, to], `>=`)
    is_apart <- are_apart(1, 2) | are_apart(3, 4)
    expect_true(all((is_apart | t(is_apart))[upper.tri(is_apart)]))
  }
  plain <- closed_by(leukemia$p)
  expect_identical(drawn(plain), drawn(plain, "ranks"))
})

test_that("families are drawn as a grid on shared axes, and leave the device as it was", {
  set.seed(1)
  x <- noise(200, 24) + outer(1:200 <= 40, rep(c(0, 2, 9), each = 8))
  res <- ask(hazard(x, group_table(rep(8, 3))), contrast = "pairs")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- graphics::par(c("mfrow", "mar", "cex"))
  frames <- list()
  setHook("before.plot.new", function() frames[[length(frames) + 1]] <<- graphics::par("usr"))
  panels <- plot(res)
  setHook("before.plot.new", NULL, "replace")
  expect_identical(frames[[2]], frames[[3]])
  expect_identical(graphics::par(names(before)), before)
  expect_named(panels, names(res))
  expect_gt(max(panels[[2]]$x), 2 * max(panels[[1]]$x))
  table <- data.frame(p = leukemia$p[1:400], part = rep(1:2, each = 200))
  expect_length(plot(discover(table, by = "part")), 2)
  expect_refusal(plot(res[0]), "unsupported", "x[1:4]")
})
