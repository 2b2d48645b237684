# The shapes of data that every timed call runs on.

signal_shares <- c(none = 0, `0.1%` = 0.001, `10%` = 0.1, `60%` = 0.6, ties = 0.1)
shapes <- names(signal_shares)
usual <- "10%"

# A GWAS file with its usual extra columns. A few variants have no rsid, or share one with a second
# allele, and neighbours share a gene.
gwas_table <- function(z) {
  K <- length(z)
  bases <- c("A", "C", "G", "T")
  allele <- sample(4, K, replace = TRUE)
  site <- cumsum(runif(K) > 0.01)
  frequency <- runif(K, 0.01, 0.5)
  se <- 1 / sqrt(2e4 * frequency * (1 - frequency))
  data.frame(
    CHR = ceiling(22 * site / max(site)), BP = 100L * site,
    SNP = replace(paste0("rs", site), runif(K) < 0.02, "."), A1 = bases[allele],
    A2 = bases[(allele + site %% 3) %% 4 + 1], FREQ = signif(frequency, 4),
    INFO = pmin(round(runif(K, 0.8, 1.1), 3), 1), N = 10000L - rpois(K, 20), TEST = "ADD",
    BETA = signif(z * se, 6), SE = signif(se, 6), OR = signif(exp(z * se), 6), Z = signif(z, 6),
    P = signif(2 * pnorm(-abs(z)), 6), P_HET = signif(runif(K), 4),
    DIRECTION = sample(c("++-", "+-+", "--+", "+?+", "---"), K, replace = TRUE),
    NEAREST = paste0("gene", site %/% 50), EXTRA = NA
  )
}

slow_columns <- alist(
  ids = paste0("g", seq_along(z)),
  named_e = setNames(e, ids),
  shuffled_scores = setNames(scores, ids)[sample(length(z))],
  table = data.frame(gene = ids, baseMean = scores, pvalue = p, padj = p.adjust(p, "BH")),
  gwas = gwas_table(z),
  pathways = lapply(sample(10:500, 5000, replace = TRUE), sample, x = ids)
)

# Signals have a z of mean 3, and of mean 2 in the pilot that gives the scores. The tied shape has
# z to one decimal and a few distinct scores. The slow columns are made on first use.
study_of <- function(shape, K) {
  set.seed(1)
  is_signal <- sample(K) <= K * signal_shares[[shape]]
  coarse <- function(x, digits) if (shape == "ties") round(x, digits) else x
  z <- coarse(rnorm(K, 3 * is_signal), 1)
  pilot <- rnorm(K, 2 * is_signal)
  study <- list2env(list(
    z = z, p = 2 * pnorm(-abs(z)), e = e_from_z(z, g = 9), scores = exp(2 * coarse(pilot, 0)),
    noisy_scores = exp(2 * coarse(pilot + rnorm(K, sd = 1.4), 0)), half = runif(K) < 0.5
  ))
  for (name in names(slow_columns)) {
    do.call(delayedAssign, list(name, slow_columns[[name]], study, study))
  }
  study
}

# The time of `call` over that of p.adjust() on the same study. They take turns, so that both meet
# the same state of the machine. `setup` is not timed.
against_bh <- function(call, study, repeats, setup = NULL) {
  scope <- new.env(parent = study)
  eval(setup, scope)
  invisible(mget(intersect(all.vars(call), ls(study)), study))
  bh <- function() p.adjust(study$p, "BH")
  bh_repeats <- if (length(study$p) < 1e6) 11 else 1
  seconds <- replicate(repeats, {
    run <- timed(function() scope$result <- eval(call, scope))
    c(run$seconds, median_seconds(bh, max(bh_repeats, 3 * (repeats == 1))))
  })
  own <- median(seconds[1, ])
  list(seconds = own, ratio = own / median(seconds[2, ]), result = scope$result)
}

# A row of a table: the usual shape's time, and the ratio for each shape.
shape_row <- function(label, runs) {
  ratios <- vapply(runs, `[[`, 1, "ratio")
  c(call = label, time = duration(runs[[usual]]$seconds), figure(ratios, 2))
}

matrix_study <- function(scale, real, rows = 2e4, samples = 100) {
  set.seed(1)
  study <- count_study(rows = rows, samples = samples, real = real)
  study$x <- if (scale == "log") peer_logs(study$x) else study$x
  study
}

# 20,000 genes by 100,000 cells, built from its slots so that no larger copy is ever made.
cell_setup <- function(density, donors) {
  bquote({
    set.seed(1)
    each <- as.integer(20000 * .(density))
    patterns <- replicate(101, sort(sample(20000L, each)) - 1L)
    x <- methods::new(
      methods::getClass("dgCMatrix", where = loadNamespace("Matrix")),
      i = c(patterns[, sample(101, 1e5, TRUE)]), p = each * 0:100000, Dim = c(20000L, 100000L),
      x = rep_len(rpois(1000003, 1) + 1, each * 1e5)
    )
    donor <- sample(.(donors), 1e5, TRUE)
    cells <- data.frame(donor = paste0("d", donor), group = c("a", "b")[1 + donor %% 2])
  })
}
