# The score rules: time against p.adjust(), and the gap between the set and its bound.

rules <- list(normalized = weights_normalized, adjusted = weights_adjusted)

gap_of <- function(result) {
  100 * (size_bound(result) - length(rejected(result))) / max(size_bound(result), 1)
}

fit_study <- function(study, rule) {
  force(study)
  run <- timed(function() closed_ebh(study$e, weights = rules[[rule]](study$scores)))
  c(seconds = run$seconds, gap = gap_of(run$result))
}

# The paper's first simulation.
paper_study <- function(seed, pilot) {
  set.seed(seed)
  effect <- rep(c(0.45, 0), c(20, 180))
  observe <- function(n) matrix(rnorm(200 * n, effect), 200)
  ratio <- function(x) exp(rowSums(0.45 * x - 0.45^2 / 2))
  list(scores = ratio(pilot(observe(20))), e = ratio(observe(40)))
}
pilots <- list(
  clean = identity, distorted = function(x) x * abs(x),
  noisy = function(x) x + rnorm(200, sd = sqrt(0.1))
)
studies <- c(
  lapply(pilots, function(pilot) function(seed) paper_study(seed, pilot)),
  clean = function(seed) scored(2e4, seed, FALSE), noisy = function(seed) scored(2e4, seed, TRUE)
)
seeds_row <- function(rule, index) {
  is_small <- index <= length(pilots)
  seeds <- seq_len(if (is_small) 1000 else 21)
  runs <- vapply(seeds, function(seed) fit_study(studies[[index]](seed), rule), numeric(2))
  row <- c(rule = rule, K = if (is_small) "200" else "20,000", scores = names(studies)[index])
  most_gap <- c(0, 0, 0, if (rule == "normalized") c(0.2, 0.2) else c(1, 5))[index]
  gap <- if (is_small) max(runs["gap", ]) else median(runs["gap", ])
  check_targets(paste("gap in %:", toString(row)), gap, most_gap)
  c(
    row,
    time = duration(median(runs["seconds", ])),
    proven = paste(count(sum(runs["gap", ] == 0)), "of", count(length(seeds))),
    `largest gap` = sprintf("%.2f%%", max(runs["gap", ]))
  )
}
settings <- expand.grid(index = seq_along(studies), rule = names(rules), stringsAsFactors = FALSE)
print_table("Score rules over many seeds", Map(seeds_row, settings$rule, settings$index))

adjusted_run <- function(shape, K) {
  study <- if (shape == "pilot") {
    list2env(c(setNames(scored(K, 1, TRUE), c("noisy_scores", "e")), list(p = runif(K))))
  } else {
    study_of(shape, K)
  }
  run <- against_bh(quote(closed_ebh(e, weights = weights_adjusted(noisy_scores))), study, 1)
  c(seconds = run$seconds, ratio = run$ratio, gap = gap_of(run$result))
}
print_table("The adjusted rule with noisy scores", lapply(c(shapes, "pilot"), function(shape) {
  small <- adjusted_run(shape, 1e5)
  large <- adjusted_run(shape, 1e6)
  label <- paste0("adjusted rule, ", shape)
  check_targets(label, large[["ratio"]], switch(shape, none = 10, `10%` = , pilot = 50))
  check_targets(paste(label, "gap in %"), large[["gap"]], if (shape == "pilot") 4)
  check_targets(paste(label, "growth to 1e6"), large[["ratio"]] / small[["ratio"]], 1.5)
  cells <- function(run) c(figure(run[["ratio"]], 2), sprintf("%.2f%%", run[["gap"]]))
  columns <- c("shape", "times BH, 100,000", "gap", "times BH, 1,000,000", "gap", "time")
  setNames(c(shape, cells(small), cells(large), duration(large[["seconds"]])), columns)
}))
