# The FDR at alpha = 0.05 where the proof does not reach: with size factors, and with covariates.

options(closedebh.threads = 1)
kinds <- c("two groups", "pairs", "three groups", "a number")

# `settings` are lists of arguments for `make_study`, and may say how to `analyse` it.
rate_rows <- function(make_study, settings) {
  cell <- function(kind, setting) {
    arguments <- c(list(kind), setting[names(setting) != "analyse"])
    runs <- if (identical(setting$real, 0)) 400 else 60
    make <- function() do.call(make_study, arguments)
    do.call(simulated_rates, c(list(make, runs), setting[names(setting) == "analyse"]))
  }
  Map(function(label, setting) {
    rates <- simplify2array(parallel::mclapply(kinds, cell, setting, mc.cores = 2))
    check_targets(paste("FDR:", label), max(rates["fdr", ]), if (is.null(setting$analyse)) 0.05)
    cells <- sprintf("%.3f (%.3f)", rates["fdr", ], rates["se", ])
    c(study = label, setNames(cells, kinds))
  }, names(settings), settings)
}

by_plain_ratios <- function(study) {
  run_study(study, draws = 200, size_factors = plain_ratios(study$x))
}
print_table("Size factors", rate_rows(count_study, list(
  "no changes" = list(real = 0),
  "no changes, heavy tails" = list(real = 0, is_heavy = TRUE),
  "no changes, half of the rows vary as one" = list(real = 0, has_module = TRUE),
  "30% go up" = list(samples = 60),
  "30% go up, heavy tails" = list(samples = 60, is_heavy = TRUE),
  "30% go up, half vary as one" = list(samples = 60, has_module = TRUE),
  "30% go up, sparse counts" = list(samples = 150, depth = -1),
  "30% go up, plain median of ratios" = list(samples = 60, analyse = by_plain_ratios),
  "80% go up" = list(samples = 60, real = 0.8, analyse = function(s) run_study(s, draws = 200))
)))

own_components <- function(study) {
  study$covariates <- svd(study$x - rowMeans(study$x), 0, 3)$v
  run_study(study, draws = 200)
}
print_table("Covariates", rate_rows(confounded_study, list(
  "no effects" = list(real = 0),
  "no effects, heavy tails" = list(real = 0, is_heavy = TRUE),
  "30% go up" = list(samples = 60),
  "30% go up, heavy tails" = list(samples = 60, is_heavy = TRUE),
  "30% go up, the matrix's own components" = list(samples = 60, analyse = own_components)
)))
options(closedebh.threads = NULL)
