# Rebuilds data/ from Bioconductor's ALL package (Debian: r-bioc-all).
# Run from the repository's root, with closedebh installed.

data("ALL", package = "ALL")
expression <- Biobase::exprs(ALL)
is_b <- startsWith(as.character(ALL$BT), "B")
is_pilot <- ave(seq_along(is_b), is_b, FUN = seq_along) %% 3 == 0

compare_lineages <- function(patients) {
  groups <- list(expression[, patients & is_b], expression[, patients & !is_b])
  sizes <- vapply(groups, ncol, integer(1))
  means <- lapply(groups, rowMeans)
  squares <- Map(function(group, mean) rowSums((group - mean)^2), groups, means)
  df <- sum(sizes) - 2
  g <- prod(sizes) / sum(sizes)
  t <- (means[[1]] - means[[2]]) / sqrt((squares[[1]] + squares[[2]]) / df / g)
  list(t = t, p = 2 * pt(-abs(t), df), e = closedebh::e_from_t(t, df, g))
}

test <- compare_lineages(!is_pilot)
pilot <- compare_lineages(is_pilot)
leukemia <- data.frame(test, pilot_t = pilot$t, pilot_e = pilot$e, row.names = rownames(expression))
save(leukemia, file = "data/leukemia.rda", compress = "xz")

is_early <- ave(seq_along(is_b), is_b, FUN = seq_along) <= 10
leukemia_matrix <- round(expression[, is_early], 2)
leukemia_samples <- data.frame(
  lineage = factor(ifelse(is_b, "B", "T")), sex = ALL$sex, age = ALL$age,
  row.names = colnames(expression)
)[is_early, ]
save(leukemia_matrix, file = "data/leukemia_matrix.rda", compress = "xz")
save(leukemia_samples, file = "data/leukemia_samples.rda", compress = "xz")
