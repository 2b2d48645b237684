# How often each check of discover() speaks on a whole table, and on a table with its fault.

runs <- 300
signals <- list(
  none = c(share = 0, z = 0), weak = c(share = 0.1, z = 2), strong = c(share = 0.5, z = 5)
)

# 50 to 20,000 genes in correlated blocks, with standard errors that fall with the mean count, at
# full precision or to 3 or 6 digits. No heading is one that the package knows.
random_study <- function(signal) {
  K <- round(exp(runif(1, log(50), log(20000))))
  count <- exp(rnorm(K, 4, 2))
  se <- sqrt(0.02 + 1 / count)
  shift <- (runif(K) < signal[["share"]]) * signal[["z"]] * sample(c(-1, 1), K, replace = TRUE)
  z <- shift + sqrt(0.3) * rnorm(K)[1 + seq_len(K) %/% 10] + sqrt(0.7) * rnorm(K)
  digits <- sample(c(3, 6, 17), 1)
  written <- function(x) signif(x, digits)
  table <- data.frame(
    unit = paste0("g", sample(K)), depth = written(count), change = written(z * se),
    score = written(z), raw = written(2 * pnorm(-abs(z)))
  )
  list(table = table, K = K, p = 2 * pnorm(-abs(z)), written = written)
}

run <- function(table, ...) discover(table, p = "raw", ...)

with_adjusted <- function(study, method = "BH") {
  is_counted <- study$table$depth > quantile(study$table$depth, sample(c(0, 0.3), 1))
  cbind(study$table, fixed = study$written(p.adjust(replace(study$p, !is_counted, NA), method)))
}

any_method <- function() sample(c("BH", "BY", "holm", "hochberg", "bonferroni"), 1)

annotated <- function(study) {
  pick <- function(values) sample(values, study$K, replace = TRUE)
  cbind(
    study$table, chromosome = pick(1:22), allele = pick(c("A", "C", "G", "T")),
    nearest = paste0("n", pick(seq_len(study$K %/% 2))), cluster = pick(1:5)
  )
}

with_shared_symbols <- function(study) {
  twins <- sample(study$K, study$K %/% 50)
  study$table$unit[twins] <- sample(study$table$unit, length(twins))
  study$table
}

pilot_scores <- function(study) weights_normalized(rexp(study$K))

by_evidence <- function(table) table[order(table$raw), ]

volcano <- function(table, effect) {
  pdf(NULL)
  on.exit(dev.off())
  plot(run(table), type = "volcano", effect = effect)
}

permuted <- function(study) {
  count <- sample(200:2000, 1)
  replace(study$table, "raw", rbinom(study$K, count, study$p) / count)
}

with_zero <- function(table) {
  table$raw[which.min(table$raw)] <- 0
  table
}

stacked <- function(table) {
  rbind(cbind(table, part = "a"), cbind(replace(table, "raw", sample(table$raw)), part = "b"))
}

# Each check has its condition's class, a call on a whole table and a call with its fault.
new_check <- function(cause, whole, faulty) {
  list(cause = cause, whole = substitute(whole), faulty = substitute(faulty))
}

checks <- list(
  "filtered, by an adjusted column" = new_check(
    "filtered", run(with_adjusted(study, any_method())),
    run(with_adjusted(study)[study$p < 0.01 | runif(study$K) < 0.5, ])
  ),
  "cut at a fold change" = new_check(
    "filtered", run(transform(study$table, fold = sign(change) * 2^abs(change))),
    run(subset(study$table, abs(change) > median(abs(change))))
  ),
  "stacked" = new_check(
    "stacked", run(annotated(study)), run(stacked(study$table))
  ),
  "repeated rows" = new_check(
    "repeated", run(with_shared_symbols(study)),
    run(study$table[c(seq_len(study$K), sample(study$K, study$K %/% 10)), ])
  ),
  "`p` is adjusted" = new_check(
    "column", run(transform(with_adjusted(study), half = raw / 2, frequency = runif(study$K))),
    discover(with_adjusted(study), p = "fixed")
  ),
  "`p` is adjusted, with no other column" = new_check(
    "adjusted", run(study$table[c("unit", "raw")]),
    run(data.frame(raw = study$written(p.adjust(study$p, "BH"))), n = study$K)
  ),
  "scores by position" = new_check(
    "position", run(annotated(study), weights = pilot_scores(study)),
    run(study$table[order(study$table$score), ], weights = pilot_scores(study))
  ),
  "`effect` by position" = new_check(
    "position", volcano(by_evidence(study$table), by_evidence(study$table)$change),
    volcano(by_evidence(study$table), study$table$change)
  ),
  "`df` by position" = new_check(
    "position", e_from_t(study$table$score, 5 + rpois(study$K, 3), g = 9),
    e_from_t(by_evidence(study$table)$score, 5 + rpois(study$K, 3), g = 9)
  ),
  "zeros from permutations" = new_check(
    "rounded", run(with_zero(study$table)), run(with_zero(permuted(study)))
  ),
  "numbers as a set" = new_check(
    "numeric_ids", is_certified(run(transform(study$table, unit = sample(1e5, study$K))), 1:10),
    is_certified(run(transform(study$table, unit = rev(seq_len(study$K)))), 1:10)
  ),
  "names in another spelling" = new_check(
    "spelling", set_summary(run(study$table), list(paste0("g", c(1, sample(20 * study$K, 40))))),
    set_summary(run(study$table), list(c("g1", paste0("G", 2:40))))
  )
)

scope <- environment()
set.seed(1)
studies <- lapply(signals, function(signal) replicate(runs, random_study(signal), FALSE))
rows <- Map(function(label, check) {
  # On a whole table, any condition at all is a false alarm.
  false_alarms <- vapply(studies, function(some) {
    sum(lengths(lapply(some, conditions_of, call = check$whole, scope = scope)) > 0)
  }, 1)
  is_caught <- function(study) check$cause %in% conditions_of(check$faulty, study, scope)
  caught <- vapply(studies, function(some) mean(vapply(some[1:100], is_caught, NA)), 1)
  check_targets(paste0("False alarms per run, ", label), max(false_alarms) / runs, 0.01)
  c(
    check = label, setNames(count(false_alarms), paste("false alarms,", names(signals))),
    setNames(paste0(round(100 * caught), "%"), paste("caught,", names(signals)))
  )
}, names(checks), checks)
print_table(paste("Alarms on", runs, "whole tables and 100 faulty ones for each signal"), rows)
