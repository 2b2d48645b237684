# Forty samples of the first counts file, with random labels. Every discovery is false.

if (length(counts_files) == 0) {
  stop("The part `nulls` needs the path of a counts file.")
}
counts <- read_counts(counts_files[1])

null_study <- function(seed) {
  set.seed(seed)
  real_study(counts[, sample(ncol(counts), 40)], sample(rep(c("a", "b"), 20)), is_counts = TRUE)
}

over_seeds <- function(runs, count_found) {
  run <- function(seed) count_found(null_study(seed))
  simplify2array(parallel::mclapply(seq_len(runs), run, mc.cores = 2), except = NULL)
}

null_row <- function(route, found) {
  c(
    route = route, `runs that find any` = paste(sum(found > 0), "of", length(found)),
    `median genes` = count(median(found)), most = count(max(found))
  )
}

tool_rows <- function(tool, make_table, adjusted) {
  outcomes <- matrix(over_seeds(20, function(study) {
    table <- make_table(study)
    c(sum(table[[adjusted]] <= 0.05, na.rm = TRUE), found(discover(table)))
  }), 2)
  Map(null_row, paste0(tool, c(" with BH", " with `discover()`")), asplit(outcomes, 1))
}

from_matrix <- c(over_seeds(200, function(study) {
  found(suppressWarnings(run_study(study, control = search_control(threads = 1))))
}))
check_targets("% of runs with random labels that find any", 100 * mean(from_matrix > 0), 5)
print_table("False discoveries under random labels", c(
  tool_rows("DESeq2", deseq2_table, "padj"), tool_rows("edgeR", edger_table, "FDR"),
  tool_rows("voom", limma_table, "adj.P.Val"), list(null_row("`discover_matrix()`", from_matrix))
))
