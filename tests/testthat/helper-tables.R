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
  names(p) <- names(scores) <- paste0("row", seq_along(p))
  unname(rejected(closed_ebh(e_from_p(p, "by"), weights = weights_normalized(scores), ...)))
}

found_rows <- function(...) {
  unname(rejected(discover(...)))
}

# 3,000 genes, of which the first 300 differ.
gene_table <- function(seed = 1, shift = 4.5) {
  set.seed(seed)
  z <- rnorm(3000) + rep(c(shift, 0), c(300, 2700))
  p <- 2 * pnorm(-abs(z))
  data.frame(gene = paste0("G", 1:3000), z = z, pvalue = p, padj = p.adjust(p, "BH"))
}

# A filter that leaves some large p-values.
is_kept <- function(p) {
  p < 0.01 | seq_along(p) %% 20 == 0
}

sorted_by <- function(table, key) {
  `rownames<-`(table[order(key), , drop = FALSE], NULL)
}

# Runs `check` on a table as it is, and again under headings that mean nothing. It gets `run`, which
# is `discover()` on some `rows` of that table, and `heading`, which translates a heading.
under_any_headings <- function(table, p, check) {
  for (is_disguised in c(FALSE, TRUE)) {
    heading <- function(name) if (is_disguised) paste0("k", match(name, names(table))) else name
    renamed <- stats::setNames(table, heading(names(table)))
    run <- function(..., rows = NULL) {
      discover(if (is.null(rows)) renamed else renamed[rows, ], ..., p = heading(p))
    }
    check(run, heading)
  }
}

expect_doubt <- function(expr, cause, ...) {
  doubt <- testthat::expect_warning(value <- expr, class = paste0("closedebh_warning_", cause))
  for (text in c(...)) {
    testthat::expect_match(conditionMessage(doubt), text, fixed = TRUE)
  }
  invisible(value)
}

# The first piece of code in the message of an error or warning that starts with `start`.
advised_code <- function(expr, start) {
  message <- tryCatch(expr, error = conditionMessage, warning = conditionMessage)
  pieces <- strsplit(message, "`", fixed = TRUE)[[1]]
  str2lang(pieces[startsWith(pieces, start)][1])
}

names_of <- function(result) {
  as.data.frame(result)$name
}
