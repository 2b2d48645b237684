# Discoveries at alpha = 0.05 from the tables of real data.

adjusted_below <- function(p, method) {
  sum(p.adjust(p, method) <= 0.05, na.rm = TRUE)
}

array_counts <- function(values, is_second) {
  fit <- limma::lmFit(values, cbind(1, is_second))
  moderated <- limma::eBayes(fit)
  table <- limma::topTable(moderated, 2, number = Inf, sort.by = "none")
  p <- table$P.Value
  unscaled <- fit$stdev.unscaled[, 2]
  ordinary <- data.frame(p = 2 * pt(-abs(table$logFC / unscaled / fit$sigma), fit$df.residual))
  variance <- rowMeans((values - rowMeans(values))^2)
  from_t <- function(d) found(closed_ebh(e_from_t(table$t, moderated$df.total, d^2 / unscaled^2)))
  c(
    BH = adjusted_below(p, "BH"), `closed BH` = found(closed_bh(p)), BY = adjusted_below(p, "BY"),
    `discover()` = found(discover(table)),
    `e_from_t(), d = 1` = from_t(1), `d = 2` = from_t(2),
    `ordinary t: BY` = adjusted_below(ordinary$p, "BY"),
    `closed BY` = found(discover(ordinary)),
    `mean score` = found(discover(ordinary, weights = weights_normalized(rank(table$AveExpr)))),
    `variance score` = found(discover(ordinary, weights = weights_normalized(variance)))
  )
}

# Small studies are means over 20 random choices of samples.
array_rows <- function(name, study) {
  values <- study$x
  groups <- split(seq_along(study$trait), study$trait)
  set.seed(1)
  counts_for <- function(groups) {
    array_counts(values[, unlist(groups)], rep(c(FALSE, TRUE), lengths(groups)))
  }
  row <- function(sizes, counts) {
    c(contrast = name, samples = paste(sizes, collapse = " + "), count(round(counts)))
  }
  small <- lapply(Filter(function(size) size < min(lengths(groups)), c(10, 5)), function(size) {
    row(c(size, size), rowMeans(replicate(20, counts_for(lapply(groups, sample, size)))))
  })
  c(list(row(lengths(groups), counts_for(groups))), small)
}

arrays <- array_studies()
print_table("Microarrays, with limma", do.call(c, Map(array_rows, names(arrays), arrays)))

count_row <- function(tool, samples, table, p, adjusted) {
  c(tool = tool, samples = samples, count(c(
    `the tool's BH` = sum(table[[adjusted]] <= 0.05, na.rm = TRUE),
    `closed BH` = found(discover(table, dependence = "positive")),
    BY = adjusted_below(table[[p]], "BY"), `closed BY` = found(discover(table, weights = NULL)),
    `discover()` = found(discover(table))
  )))
}

count_rows <- function(size) {
  study <- first_of_each(marioni_study(), size)
  deseq <- deseq2_table(study, fitType = "mean")
  edger <- edger_table(study)
  list(
    count_row("DESeq2", paste(size, "+", size), deseq, "pvalue", "padj"),
    count_row("edgeR", paste(size, "+", size), edger, "PValue", "FDR")
  )
}
print_table("Marioni's counts, kidney against liver", c(count_rows(5), count_rows(2)))

pilot_p <- 2 * pt(-abs(leukemia$pilot_t), 40)
pilots <- list(
  `-log(p)` = -log(pilot_p), `log1p(e)` = log1p(leukemia$pilot_e), `1 / p` = 1 / pilot_p
)
print_table("Scores from the pilot study in `leukemia`", Map(function(name, scores) {
  with_rule <- function(rule) found(discover(leukemia, weights = rule(scores)))
  c(score = name, count(c(
    BY = adjusted_below(leukemia$p, "BY"), `closed BY` = found(discover(leukemia)),
    normalized = with_rule(weights_normalized), adjusted = with_rule(weights_adjusted)
  )))
}, names(pilots), pilots))
