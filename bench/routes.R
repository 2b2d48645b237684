# The FDR and the true genes of each route, on real samples of one kind with random labels and added
# effects. Then the same for the overlap of two lists.

options(closedebh.threads = 1)
runs <- 80

arrays <- array_studies()
of_kind <- function(study, kind) with_samples_of(study, which(study$trait == kind))
from_file <- function(name, kind) {
  path <- files[study_name(files) == name]
  if (length(path) == 1) of_kind(file_studies(path)[[1]], kind)
}
pools <- Filter(Negate(is.null), list(
  `ALL arrays` = of_kind(arrays$`ALL, B against T`, "B"),
  `bladder arrays` = of_kind(arrays$`bladder cancer`, "Cancer"),
  `yeast counts` = from_file("yeast", "WT"), `melanoma counts` = from_file("nivolumab", "Pre")
))

# Counts are thinned, in the group that is to be lower.
with_effects <- function(x, effects, is_second, is_counts) {
  if (!is_counts) {
    return(x + outer(effects, is_second))
  }
  x[] <- rbinom(length(x), x, 2^pmin(outer(effects, 2 * is_second - 1), 0))
  x
}

some_effects <- function(is_real) {
  is_real * runif(length(is_real), 0.5, 2) * sample(c(-1, 1), length(is_real), TRUE)
}

outcome <- function(set, is_real) {
  c(fdp = sum(!is_real[set]) / max(length(set), 1), true = sum(is_real[set]))
}

one_run <- function(seed, pool, size, share) {
  set.seed(seed)
  rows <- sample(which(rowMeans(pool$x) >= 1), 2000)
  is_real <- seq_along(rows) <= share * length(rows)
  group <- rep(0:1, each = size)
  x <- pool$x[rows, sample(ncol(pool$x), 2 * size)]
  x <- unname(with_effects(x, some_effects(is_real), group, pool$is_counts))
  run <- function(...) suppressWarnings(discover_matrix(x, group, ..., draws = 1000))
  model <- run(method = "model")
  p <- model$p_value
  # These two are what `dependence = "positive"` does, without fitting the model again.
  gated <- closed_bh(replace(p, which(abs(model$effect) < 1), 1))
  sets <- list(
    BH = which(p.adjust(p, "BH") <= 0.05), `model, closed BY` = rejected(model),
    `model, "positive"` = rejected(closed_bh(p)),
    `the same, twofold gate` = rejected(gated),
    relabelling = if (size > 3) rejected(run())
  )
  vapply(sets, outcome, numeric(2), is_real)
}

mean_of_runs <- function(run, ...) {
  Reduce(`+`, parallel::mclapply(seq_len(runs), run, ...)) / runs
}

route_rows <- function(size) {
  rates <- lapply(c(null = 0, real = 0.1), function(share) {
    simplify2array(lapply(pools, function(pool) mean_of_runs(one_run, pool, size, share)))
  })
  span <- function(values) paste(unique(sprintf("%.2f", range(values))), collapse = " to ")
  lapply(setdiff(colnames(rates$null), if (size == 3) "relabelling"), function(route) {
    c(
      samples = paste(size, "+", size), route = route,
      `FDR, nothing real` = span(rates$null["fdp", route, ]),
      `FDR, a tenth real` = span(rates$real["fdp", route, ]),
      count(round(rates$real["true", route, ]))
    )
  })
}
print_table("Routes", unlist(lapply(c(3, 5, 10, 20), route_rows), recursive = FALSE))

overlap_run <- function(seed, both) {
  set.seed(seed)
  x <- pools[[1]]$x[, sample(ncol(pools[[1]]$x), 36)]
  group <- factor(rep(c("control", "first", "second"), each = 12))
  rows <- sample(nrow(x), 800 - both)
  effects <- some_effects(seq_len(nrow(x)) %in% rows)
  moved <- list(first = head(rows, 400), second = tail(rows, 400))
  for (arm in names(moved)) {
    x <- with_effects(x, effects * seq_len(nrow(x)) %in% moved[[arm]], group == arm, FALSE)
  }
  lists <- suppressWarnings(discover_matrix(x, ~group, contrast = "reference", draws = 1000))
  p <- lapply(lists, function(res) res$p_value)
  overlap <- function(sets) Reduce(intersect, sets)
  sets <- list(
    `BH's overlap` = overlap(lapply(p, function(own) which(p.adjust(own, "BH") <= 0.05))),
    `our overlap` = overlap(lapply(lists, rejected)),
    `largest p, BH` = which(p.adjust(do.call(pmax, p), "BH") <= 0.05),
    `largest p, closed BY` = rejected(closed_by(do.call(pmax, p))),
    `common_discoveries()` = rejected(common_discoveries(lists))
  )
  vapply(sets, outcome, numeric(2), seq_len(nrow(x)) %in% overlap(moved))
}
print_table("Overlaps: the FDR, and the true genes", lapply(c(0, 20, 150), function(both) {
  rates <- mean_of_runs(overlap_run, both)
  check_targets(paste("FDR of the common discoveries,", both, "in both"), rates[1, 5], 0.05)
  cells <- sprintf("%.2f; %.0f", rates["fdp", ], rates["true", ])
  c(`truly in both` = both, setNames(cells, colnames(rates)))
}))
options(closedebh.threads = NULL)
