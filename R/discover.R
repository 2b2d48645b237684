#' Discoveries from a table of results
#'
#' @description
#' Which genes in my table of results can I report? Give `discover()` the whole table from DESeq2,
#' limma, edgeR, Seurat or a GWAS. It returns a list of discoveries whose
#' [false discovery rate][closedebh-glossary] (FDR) is controlled. By default, the genes may depend
#' on each other in any way. There is nothing to tune.
#'
#' The printed result shows the strongest rows, with their effects if the table has a column of
#' them. It also says which columns and which procedure were used. To filter the list afterwards, by
#' fold change for example, use [largest_within()].
#'
#' @section Which procedure is used:
#' | your call | procedure |
#' |---|---|
#' | the default, on a whole table with a mean count | closed eBH, favouring genes with more reads |
#' | the default on any other table, or `weights = NULL` | [closed_by()] |
#' | `weights` of your own | closed eBH with those weights |
#' | `dependence = "positive"` | [closed_bh()], on the rows that your tool adjusted |
#'
#' A mean count is a column `baseMean` or `logCPM`. Its rank is each gene's
#' [score][closedebh-glossary] in [weights_normalized()]. Closed eBH needs e-values, and gets them
#' from `e_from_p(p, "by")`.
#'
#' Closed BY never finds less than `p.adjust(p, "BY")`. Closed BH never finds less than your tool's
#' own BH column, if that column is unweighted. Using the mean count usually finds more than closed
#' BY, but can find less than BY when the real effects are in genes with low counts.
#'
#' **Choose `alpha`, `dependence` and `weights` before you see the results.**
#'
#' @section Columns:
#' **P-values** are found under the headings `pvalue`, `P.Value`, `p_val` and `P`, in any case and
#' with any punctuation. `LOG10P` and `neg_log_10_p_value` are read as \eqn{-\log_{10}
#' p}{-log10(p)}. These headings cover DESeq2, limma, edgeR, Seurat, PLINK 1 and 2, REGENIE, SAIGE
#' and GWAS-SSF. For any other heading, give `p`.
#'
#' The p-values must be unadjusted. A column is refused if its heading says that it is adjusted, or
#' if its values are an adjustment of another column. If the column that you give as `p` only looks
#' adjusted, and the table has nothing to compare it with, you get a warning.
#'
#' **Gene names** come from the column `id`, or else from the row names, or else from a column whose
#' entries nearly all differ, whatever its heading. Such a column is also preferred to row names
#' that are numbers, and to Seurat's row names, which can have suffixes. Positions in the result are
#' row positions in the table.
#'
#' **Effects**, such as `log2FoldChange`, `logFC` or `beta`, are found by their heading. They are
#' used only in what is printed and in the volcano plot, and never change the list.
#'
#' @section Tables that are not one whole family:
#' The guarantee needs the whole [family][closedebh-glossary]: every test that was made, once each.
#'
#' * **Was the table filtered?** A table of only the significant genes or the top hits, such as the
#'   ten rows that `topTable()` gives by default, is refused unless you give the number of tests as
#'   `n`. If the table has a Bonferroni column, as Seurat's does, `n` is read from that column.
#'
#'   One sign of a filter is an adjusted column whose values are too large for so few rows. Another
#'   is a lack of large p-values: none above 0.1, or in a longer table none above 0.5. A gap around
#'   0 in the fold changes gives a warning. Some filters leave no sign, so pass the whole table.
#' * **Does the table stack several contrasts or clusters?** Give `by`, to analyse each alone.
#'   Without `by` they are pooled with a warning, or refused if the table shows that they were never
#'   one family. To pool them on purpose, give the total number of tests as `n`.
#' * **Are rows repeated**, as after `merge()`? That is an error if the adjusted column shows that
#'   the rows are copies, and otherwise a warning.
#'
#' P-values of 0 can come from rounding to a few decimals, or from a permutation test. In a table of
#' 100 or more p-values, such zeros are an error, unless the grid is too fine to change the result.
#'
#' @section What is inherited from the tool:
#' The guarantee is only as good as the p-values. BY's threshold is very low, so even the smallest
#' p-values must be right.
#'
#' * P-values from count models are approximate. They can be far too small with few samples, and
#'   also in large cohorts with outliers. If you have the counts, see [discover_matrix()].
#' * Using the mean count assumes that it is independent of a null gene's p-value, which is also
#'   approximate. DESeq2's own filtering assumes the same; see [weights_normalized()].
#'   `weights = NULL` avoids the assumption.
#' * DESeq2 looks at the data to decide which rows get a `padj`, so as to find the most. The result
#'   inherits that choice if you use `dependence = "positive"`, or drop the rows where `padj` is
#'   `NA`. `dependence = "any"` uses every row that has a p-value.
#' * P-values are not valid if they compare clusters that were found in the same cells, or if they
#'   treat the cells of one donor as replicates. No correction repairs them.
#'
#' @param table A data frame, tibble, data.table, `DESeqResults` or edgeR `TopTags`.
#' @param dependence How the tests may depend on each other: in `"any"` way, or in the `"positive"`
#'   way that BH assumes. See [closed_bh()].
#' @param weights `"auto"` to use the mean count if there is one, `NULL` for no scores, or the
#'   result of [weights_normalized()] or another `weights_*()` function. Scores are matched to rows
#'   by name if both have names. Otherwise they are matched by position, with a warning if the
#'   scores or the rows were sorted.
#' @param p The name of the column of unadjusted p-values, if it is not recognised.
#' @param n The number of tests that were made, if the table does not hold them all. The absent
#'   tests count as having no evidence. With `by`, give the number in each family: one number for
#'   all, or a vector that is named by family.
#' @param id The name of the column that names the rows.
#' @param by The names of one or more columns that tell families of tests apart, such as
#'   `"cluster"`. Each family is analysed alone, and **the guarantee is for each family**, not for
#'   their lists put together.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object. With `by`, a named list of these: see [closedebh_families].
#' @inherit closed_ebh references
#' @seealso [discover_matrix()] to start from the counts, [rejected()] to get the list,
#'   [largest_within()] for filters and pathways, and [p_adjust()] for a column like `padj`.
#'   [closedebh-glossary] explains the terms.
#' @examples
#' res <- discover(leukemia)
#' res
#' head(cbind(leukemia["t"], as.data.frame(res)))
#'
#' discover(leukemia, dependence = "positive")
#'
#' # An independent pilot study as scores
#' pilot_p <- 2 * pt(-abs(leukemia$pilot_t), 40)
#' discover(leukemia, weights = weights_normalized(-log(pilot_p)))
#'
#' # Only the top hits
#' discover(leukemia[leukemia$p < 0.001, ], n = 12625)
#' @export
discover <- function(table, alpha = 0.05, dependence = c("any", "positive"), weights = "auto",
                     p = NULL, n = NULL, control = search_control(), id = NULL, by = NULL) {
  table <- read_table(table)
  alpha <- read_alpha(alpha)
  is_positive <- read_choice(dependence, "dependence", c("any", "positive")) == "positive"
  weights <- read_table_weights(weights, is_positive)
  analyse <- function(description, weights, n) {
    analyse_table(description, alpha, is_positive, weights, n, control)
  }
  if (!is.null(by)) {
    return(discover_by(table, by, p, id, weights, n, analyse))
  }
  analyse(describe_table(table, p, id, scores_of(weights)), weights, n)
}

read_table_weights <- function(weights, is_positive) {
  if (is.null(weights) || identical(weights, "auto")) {
    return(weights)
  }
  expected <- "\"auto\", NULL, or the result of `weights_normalized(scores)` or its like"
  read_object(weights, "weights", "closedebh_weights", expected)
  if (is_positive) {
    abort("argument", "Closed BH takes no weights. For `weights`, use `dependence = \"any\"`.")
  }
  weights
}
