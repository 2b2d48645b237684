# Every call against p.adjust(), on every shape, at a million hypotheses and at ten million.

timed_call <- function(call, setup = NULL, most = NULL, on = shapes) {
  list(call = substitute(call), setup = substitute(setup), most = most, on = on)
}

dense <- c("10%", "60%")
calls <- list(
  "`e_from_z()`" = timed_call(e_from_z(z, g = 9), most = 0.2, on = usual),
  "`e_from_t()`" = timed_call(e_from_t(z, 20, 9), most = 0.2, on = usual),
  "`e_from_p()`" = timed_call(e_from_p(p), most = 0.2, on = usual),
  "`e_from_p(method = \"by\")`" = timed_call(e_from_p(p, "by"), most = 0.2, on = usual),
  "`closed_ebh()`" = timed_call(closed_ebh(e)),
  "`closed_ebh()`, beta rule" = timed_call(closed_ebh(e, weights = weights_beta(0.5)), most = 3),
  "`closed_ebh()`, normalized rule" = timed_call(
    closed_ebh(e, weights = weights_normalized(scores)),
    most = 1.5, on = usual
  ),
  "the same, with shuffled named scores" = timed_call(
    closed_ebh(named_e, weights = weights_normalized(shuffled_scores)),
    most = 3, on = usual
  ),
  "`e_adjust()`" = timed_call(e_adjust(e), most = c(4, 15), on = dense),
  "`closed_by()`" = timed_call(closed_by(p), most = 3),
  "`p_adjust(method = \"closed_by\")`" = timed_call(p_adjust(p, "closed_by"), most = 30),
  "`closed_bh()`" = timed_call(closed_bh(p), most = 1, on = dense),
  "`closed_su()`" = timed_call(closed_su(p), most = 2, on = dense),
  "`discover()`, with a mean count" = timed_call(discover(table), most = 6),
  "`discover()`, wide GWAS table" = timed_call(discover(gwas), most = 6),
  "`largest_within()`, mean" = timed_call(largest_within(x, half), x <- closed_ebh(e), 5),
  "`largest_within()`, normalized" = timed_call(
    largest_within(x, half), x <- closed_ebh(e, weights = weights_normalized(scores)), 5
  ),
  "`largest_within()`, closed BY" = timed_call(largest_within(x, half), x <- closed_by(p), 5)
)

# For each call, its run on each shape.
run_calls <- function(calls, K, repeats, chosen = shapes) {
  by_shape <- lapply(setNames(nm = chosen), function(shape) {
    study <- study_of(shape, K)
    lapply(calls, function(one) against_bh(one$call, study, repeats, one$setup)[1:2])
  })
  lapply(setNames(nm = names(calls)), function(label) lapply(by_shape, `[[`, label))
}

report_calls <- function(title, calls, runs, K) {
  print_table(title, Map(shape_row, names(runs), runs))
  for (label in names(calls)) {
    one <- calls[[label]]
    ratios <- vapply(runs[[label]][one$on], `[[`, 1, "ratio")
    if (length(one$most) == 1) {
      ratios <- ratios[which.max(ratios)]
    }
    check_targets(paste0(label, ", ", names(ratios), ", K = ", count(K)), ratios, one$most)
  }
}

million <- run_calls(calls, 1e6, 11)
report_calls("Times BH at K = 1,000,000", calls, million, 1e6)

set.seed(1)
spiked <- list2env(list(p = runif(1e6), e = rexp(1e6) * rep(c(400, 1), c(1e5, 9e5))))
check_targets("`e_adjust()`, exponential", against_bh(quote(e_adjust(e)), spiked, 3)$ratio, 15)

pathway_call <- function(setup) {
  list(call = quote(set_summary(x, pathways)), setup = substitute(setup), most = 2500, on = shapes)
}
pathway_calls <- list(
  mean = pathway_call(x <- closed_ebh(named_e)),
  normalized = pathway_call(x <- closed_ebh(named_e, weights = weights_normalized(scores))),
  `closed BY` = pathway_call(x <- closed_by(setNames(p, ids)))
)
title <- "Times BH for `set_summary()` on 5,000 sets at K = 20,000"
report_calls(title, pathway_calls, run_calls(pathway_calls, 2e4, 3), 2e4)

for (K in c(6e4, 1e6)) {
  one <- list("`p_adjust()`" = timed_call(p_adjust(p), most = 100, on = dense))
  report_calls(paste("Times BH at K =", count(K)), one, run_calls(one, K, 1), K)
}

# With no signal the time depends on the draw, so the slowest of several counts.
null_runs <- lapply(c(2e5, 1e6), function(K) {
  runs <- lapply(1:8, function(seed) {
    set.seed(seed)
    against_bh(quote(p_adjust(p)), list2env(list(p = runif(K))), 3)
  })
  ratios <- vapply(runs, `[[`, 1, "ratio")
  check_targets(paste("`p_adjust()`, no signal, slowest draw, K =", count(K)), max(ratios), 30)
  c(
    K = count(K), `median time` = duration(median(vapply(runs, `[[`, 1, "seconds"))),
    figure(c(fastest = min(ratios), median = median(ratios), slowest = max(ratios)), 2)
  )
})
print_table("Times BH for `p_adjust()` on 8 draws with no signal", null_runs)

curves <- list(
  "`(1:K / K)^2`" = function(K) (1:K / K)^2,
  "`0.05 * (1:K - 0.5) / K`" = function(K) 0.05 * (1:K - 0.5) / K
)
print_table("`p_adjust()` on p-values with no noise", Map(function(label, curve) {
  sizes <- c(2e4, 4e4, 8e4)
  seconds <- vapply(sizes, function(K) timed(function() p_adjust(curve(K)))$seconds, 1)
  c(p = label, setNames(vapply(seconds, duration, ""), paste("K =", count(sizes))))
}, names(curves), curves))

# The longest part comes last.
ten_million <- run_calls(calls, 1e7, 3)
at_any_size <- calls[c("`closed_bh()`", "`closed_su()`")]
report_calls("Times BH at K = 10,000,000", at_any_size, ten_million, 1e7)
for (label in names(calls)) {
  growth <- mapply(function(a, b) b$ratio / a$ratio, million[[label]], ten_million[[label]])
  check_targets(paste0(label, ", growth to 1e7, ", names(which.max(growth))), max(growth), 1.5)
}
