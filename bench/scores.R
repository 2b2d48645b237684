# The score rules: time against p.adjust(), and the gap between the set and its bound.

rules <- list(normalized = weights_normalized, adjusted = weights_adjusted)

fit_study <- function(study, rule) {
  force(study)
  run <- timed(function() closed_ebh(study$e, weights = rules[[rule]](study$scores)))
  size <- length(rejected(run$result))
  bound <- size_bound(run$result)
  c(seconds = run$seconds, gap = 100 * (bound - size) / max(bound, 1))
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
settings <- expand.grid(scores = names(pilots), rule = names(rules), stringsAsFactors = FALSE)
print_table("Score rules at K = 200", Map(function(rule, pilot) {
  run <- function(seed) fit_study(paper_study(seed, pilots[[pilot]]), rule)
  runs <- vapply(1:1000, run, numeric(2))
  proven <- sum(runs["gap", ] == 0)
  c(
    rule = rule, scores = pilot, `proven of 1,000` = count(proven),
    `mean time` = duration(mean(runs["seconds", ])), target = target("all proven", proven == 1000)
  )
}, settings$rule, settings$scores))

studies <- list(
  clean = function(K, seed) scored(K, seed, FALSE),
  noisy = function(K, seed) scored(K, seed, TRUE),
  tied = function(K, seed) {
    study <- scored(K, seed, FALSE)
    tier <- findInterval(rank(study$scores), c(0.7, 0.9) * K)
    list(e = round(study$e), scores = 10^tier)
  }
)
settings <- data.frame(
  rule = rep(names(rules), each = 5), K = rep(c(2e4, 1e6), c(3, 2)),
  scores = c("clean", "noisy", "tied", "clean", "noisy"),
  most_time = c(rep(10, 5), 1000, 1000, 1000, 400, 400), most_gap = c(rep(0.2, 5), 1, 5, NA, NA, NA)
)
references <- vapply(c(`20000` = 2e4, `1e+06` = 1e6), bh_seconds, numeric(1))
genome_row <- function(rule, K, scores, most_time, most_gap) {
  seeds <- seq_len(if (K < 1e6) 21 else 3)
  runs <- vapply(seeds, function(seed) fit_study(studies[[scores]](K, seed), rule), numeric(2))
  ratio <- median(runs["seconds", ]) / references[[as.character(K)]]
  gap <- median(runs["gap", ])
  c(
    rule = rule, K = count(K), scores = scores, time = duration(median(runs["seconds", ])),
    `times BH` = figure(ratio), `time target` = target(count(most_time), ratio <= most_time),
    proven = paste(sum(runs["gap", ] == 0), "of", length(seeds)),
    `median gap` = sprintf("%.2f%%", gap), `largest gap` = sprintf("%.2f%%", max(runs["gap", ])),
    `gap target` = if (is.na(most_gap)) "" else target(paste0(most_gap, "%"), gap <= most_gap)
  )
}
print_table("Score rules on a genome", do.call(Map, c(genome_row, settings)))

print_table("Extra memory of the score rules", lapply(names(rules), function(rule) {
  sizes <- c(1e5, 1e6)
  call <- bquote(closed_ebh(study$e, weights = .(as.name(paste0("weights_", rule)))(study$scores)))
  per_hypothesis <- function(K) extra_memory(bquote(study <- scored(.(K), 1, FALSE)), call) / K
  bytes <- vapply(sizes, per_hypothesis, numeric(1))
  c(rule = rule, setNames(figure(round(bytes)), paste("bytes each at K =", count(sizes))))
}))
