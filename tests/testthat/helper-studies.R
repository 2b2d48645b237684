# Simulated matrices with known truth. bench/ uses them too.

# The `trait`, any `block`, and the `dose` by which real rows change.
design_of <- function(kind, samples) {
  alternating <- rep_len(0:1, samples)
  thirds <- rep_len(1:3, samples)
  number <- rnorm(samples)
  switch(kind,
    `two groups` = list(trait = alternating, dose = alternating),
    pairs = list(trait = alternating, dose = alternating, block = (seq_len(samples) + 1) %/% 2),
    `three groups` = list(trait = letters[thirds], dose = c(0, 1, 0.5)[thirds]),
    `a number` = list(trait = number, dose = number / 2)
  )
}

# Negative binomial counts around exp(`depth`), with two hidden factors. The `real` share of rows
# all go up, by about twofold. Heavy tails multiply each count by a lognormal t with 3 degrees of
# freedom. A module is every other row, and varies strongly as one.
count_study <- function(kind = "two groups", rows = 400, samples = 24, real = 0.3, depth = 4.5,
                        is_heavy = FALSE, has_module = FALSE) {
  study <- design_of(kind, samples)
  study$is_real <- seq_len(rows) <= real * rows
  noise <- function(columns) matrix(rnorm(rows * columns), rows)
  log_mean <- rnorm(rows, depth, 1.5) + rep(rnorm(samples, 0, 0.3), each = rows) +
    outer(study$is_real * runif(rows, 0.35, 1.05), study$dose) +
    0.1 * noise(2) %*% matrix(rnorm(2 * samples), 2) +
    is_heavy * pmin(0.2 * rt(rows * samples, 3), 6)
  if (has_module) {
    log_mean <- log_mean + outer(seq_len(rows) %% 2, rnorm(samples, 0, 0.8))
  }
  if (!is.null(study$block)) {
    log_mean <- log_mean + 0.5 * noise(samples)[, study$block]
  }
  size <- 25 / exp(rnorm(rows))
  study$x <- matrix(rnbinom(rows * samples, mu = exp(log_mean), size = size), rows)
  study
}

# Logs that all depend on two covariates, one of them skewed, which also go with the trait.
confounded_study <- function(kind = "two groups", rows = 400, samples = 24, real = 0.3,
                             is_heavy = FALSE) {
  study <- design_of(kind, samples)
  study$is_real <- seq_len(rows) <= real * rows
  study$covariates <- cbind(rnorm(samples) + study$dose, exp(rnorm(samples) + study$dose / 2))
  errors <- function(count) if (is_heavy) rt(count, 3) else rnorm(count)
  study$x <- matrix(errors(rows * samples), rows) + outer(2.5 * study$is_real, study$dose) +
    matrix(rnorm(2 * rows), rows) %*% t(study$covariates) + outer(rnorm(rows), errors(samples)) / 2
  study
}

run_study <- function(study, ...) {
  discover_matrix(study$x, study$trait, block = study$block, covariates = study$covariates, ...)
}

# The mean false discovery proportion, its standard error, and the mean number of true discoveries.
simulated_rates <- function(make_study, runs,
                            analyse = function(study) run_study(study, draws = 200)) {
  set.seed(1)
  outcomes <- replicate(runs, {
    study <- make_study()
    is_real <- study$is_real[rejected(suppressWarnings(analyse(study)))]
    c(sum(!is_real) / max(length(is_real), 1), sum(is_real))
  })
  c(fdr = mean(outcomes[1, ]), se = sd(outcomes[1, ]) / sqrt(runs), true = mean(outcomes[2, ]))
}

plain_ratios <- function(counts) {
  logs <- log(counts[rowSums(counts == 0) == 0, ])
  exp(apply(logs - rowMeans(logs), 2, median))
}

# Counts of 12 named samples with their table.
named_study <- function() {
  set.seed(1)
  study <- count_study(rows = 200, samples = 12, depth = 6)
  ids <- paste0(1:12, "-day ", c("a", "b"))
  dimnames(study$x) <- list(paste0("g", 1:200), ids)
  study$samples <- data.frame(
    id = ids, group = c("control", "treated"), batch = rep(1:2, each = 6),
    age = round(rnorm(12, 50, 9))
  )
  study
}
