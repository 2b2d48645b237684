# A whole table in DESeq2's layout, whose effects are easier to see at high counts.
small_table <- function(K = 300) {
  set.seed(1)
  count <- round(exp(rnorm(K, 4, 2)), 1)
  z <- rnorm(K, (seq_len(K) <= K / 4) * pmin(log1p(count) * 0.8, 5))
  p <- 2 * pnorm(-abs(z))
  data.frame(
    gene = paste0("g", seq_len(K)), baseMean = count, log2FoldChange = z / 3, pvalue = p,
    padj = p.adjust(p, "BH")
  )
}

through_file <- function(lines, read = read.csv, ...) {
  path <- tempfile()
  on.exit(unlink(path))
  writeLines(lines, path, useBytes = TRUE)
  read(path, ...)
}

as_lines <- function(table, sep = ",") {
  c(paste(names(table), collapse = sep), do.call(paste, c(unname(table), sep = sep)))
}

with_count_scores <- function(p, count, ...) {
  scores <- rank(replace(count, is.na(p), NA), na.last = "keep")
  unname(rejected(closed_ebh(e_from_p(p, "by"), weights = weights_normalized(scores), ...)))
}

found_rows <- function(...) {
  unname(rejected(discover(...)))
}
