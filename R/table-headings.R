# What a heading suggests. The p-values, the mean count and the effects for display are chosen by
# heading. For any other column, the heading only decides between readings that the values allow.

# The headings are spelled as `column_keys()` gives them.
known_headings <- list(
  p = c("pvalue", "pval", "pvals", "p"),
  minus_log10_p = c("log10p", "neglog10p", "neglog10pvalue", "xlog10p"),
  adjusted = c(
    "padj", "adjpval", "fdr", "fwer", "pvaladj", "padjust", "padjusted", "adjp", "adjpvalue",
    "adjustedpvalue", "pvalueadj", "qvalue", "qval", "fdrbh", "fdrby", "bonf", "holm",
    "pvalsadj", "svalue", "bonferroni"
  ),
  # These follow the p-values as adjusted values do, but no number of tests bounds them.
  local_rate = c("lfdr", "locfdr", "localfdr", "lfsr", "pep"),
  mean_count = c("basemean", "logcpm"),
  log_fold_change = c("logfc", "log2fc", "log2foldchange", "avglog2fc", "logfoldchanges"),
  # Other numbers whose sign says which way a row goes, the most telling first.
  signed = c("beta", "effect", "estimate", "t", "z", "stat", "statistic"),
  stack = c("cluster", "test"),
  id = c(
    "gene", "geneid", "genes", "ensemblgeneid", "ensemblid", "ensembl", "id", "snp", "rsid",
    "variantid", "markerid", "snpid", "marker", "probeid", "probe", "transcriptid", "feature",
    "genename", "genesymbol", "symbol", "rownames", "rowname", "rn", "row", "name"
  ),
  # Whole numbers that can differ in every row without naming it.
  measure = c(
    "pos", "bp", "genpos", "position", "basepairlocation", "start", "end", "rank", "length", "n"
  ),
  # What readers call a first column of row names that has no heading.
  unnamed = c("", "x", "v1", "x1", "1")
)

p_keys <- c(known_headings$p, known_headings$minus_log10_p)

# Headings without case, punctuation, or a byte-order mark in any of the ways that R shows one.
column_keys <- function(headings) {
  mark <- "^(X\\.U\\.FEFF\\.|X\\.\\.\\.(?=[A-Za-z])|<U\\+FEFF>)"
  headings <- sub(mark, "", headings, perl = TRUE, useBytes = TRUE)
  tolower(gsub("[^A-Za-z0-9]", "", headings, perl = TRUE, useBytes = TRUE))
}

# A matrix's samples can be called anything, so its other columns go by stricter patterns.
matrix_headings <- c(
  position = "chr(om(osome)?)?|start|end|strand|(gene.?)?length|width",
  numeric_id = "x?|id|.*entrez.*|(ncbi|gene|probe|feature)(gene)?(id)?",
  blank = "[xv]?[.0-9]*",
  of_samples = ".*sample.*|id",
  sample_id = "samples?[._ ]?(id|name|number|n[or])?|id"
)

has_heading <- function(headings, meaning) {
  pattern <- paste0("^(", matrix_headings[[meaning]], ")$")
  grepl(pattern, headings, ignore.case = TRUE, useBytes = TRUE)
}

columns_headed <- function(table, meaning) {
  which(table$keys %in% known_headings[[meaning]])
}

# REGENIE can number its traits, as in LOG10P.Y1.
is_minus_log10 <- function(keys) {
  sub("(y?[0-9]+|x|y)$", "", keys) %in% known_headings$minus_log10_p
}

# Whether consecutive words of `heading` form a known heading with that `meaning`. For example,
# "neg.fdr" mentions "adjusted", by its word "fdr".
mentions <- function(heading, meaning) {
  words <- strsplit(heading, "[^A-Za-z0-9]+", perl = TRUE, useBytes = TRUE)[[1]]
  words <- tolower(utils::head(words[nzchar(words)], 20))
  is_mentioned <- function(first) {
    runs <- Reduce(paste0, words[first:length(words)], accumulate = TRUE)
    # "P_adj_BMI" is adjusted for a covariate, so "adj" counts only at the end.
    is_last <- seq_along(runs) == length(runs)
    any(runs %in% known_headings[[meaning]] & (is_last | !grepl("adj", runs, fixed = TRUE)))
  }
  any(vapply(seq_along(words), is_mentioned, NA))
}

# The adjusted column whose heading goes with that of column `p`: "a_padj" goes with "a_pvalue".
paired_by_heading <- function(table, p) {
  key <- table$keys[p]
  adjusted <- known_headings$adjusted
  with_stem <- function(stem) {
    c(
      if (startsWith(key, stem)) paste0(adjusted, substring(key, nchar(stem) + 1)),
      if (endsWith(key, stem)) paste0(substr(key, 1, nchar(key) - nchar(stem)), adjusted)
    )
  }
  found <- match(unlist(lapply(p_keys, with_stem)), table$keys, nomatch = 0)
  # An s-value is no function of the p-value.
  found <- setdiff(found, c(0, p, grep("svalue", table$keys, fixed = TRUE)))
  Find(function(index) !all(is.na(table$columns[[index]])), found)
}

is_seurat_heading <- function(heading) {
  identical(column_keys(heading), "pvaladj")
}
