#' Discoveries from a table of results
#'
#' Takes the table from DESeq2, limma, edgeR, Seurat or a GWAS, and gives a list of discoveries
#' whose false discovery rate is controlled, by default under any dependence. There is nothing to
#' tune. The result says which columns and procedure it used, and works with [largest_within()] and
#' the other queries.
#'
#' * By default, a whole table with a mean count (`baseMean` or `logCPM`) gets
#'   [weights_normalized()] on `e_from_p(p, "by")`, with the rank of that count as the score.
#' * Any other table, or `weights = NULL`, gets [closed_by()].
#' * Weights of your own are used on `e_from_p(p, "by")`.
#' * `dependence = "positive"` runs [closed_bh()] on the rows that the tool itself adjusted.
#'
#' Closed BY never finds less than `p.adjust(p, "BY")`, and closed BH never less than the tool's
#' unweighted BH column. The mean count usually adds to closed BY, but can lose to BY when the real
#' effects are in genes with low counts. **Choose `alpha`, `dependence` and `weights` before you see
#' the results.**
#'
#' @section Columns:
#' The p-values are recognised, whatever their case and punctuation, as `pvalue`, `P.Value`,
#' `p_val` or `P`, and as `LOG10P` or `neg_log_10_p_value` for \eqn{-\log_{10} p}{-log10(p)}. That
#' covers DESeq2, limma, edgeR, Seurat, PLINK 1 and 2, REGENIE, SAIGE and GWAS-SSF. Name any other
#' with `p`. A column is refused if its heading says that it is adjusted, or if it adjusts another.
#'
#' Positions in the result are the table's rows. Its names come from `id`, or else from the row
#' names, or else from a column whose entries nearly all differ, whatever its heading. Such a column
#' is preferred to row names that are numbers, and to Seurat's, which can have suffixes.
#'
#' @section Tables that are not one whole family:
#' * A **filtered** table is an error without `n`: the ten rows of `topTable()`, the significant
#'   genes or the top hits. The signs are an adjusted column that is larger than the rows can
#'   explain, or no large p-values: none above 0.1, or none above 0.5 in a longer table. A gap
#'   around 0 in the fold changes is a warning. A filter that leaves no sign cannot be seen, so pass
#'   the whole table. Where a column is Bonferroni's, as in Seurat, `n` is read from it.
#' * **Stacked** families, such as several contrasts or clusters, need `by`. Without it they are
#'   pooled with a warning, or refused if the table shows that they were never one family. To pool
#'   them on purpose, give the number of tests in all of them together as `n`.
#' * **Repeated** rows, as after `merge()`, are an error if the adjusted column shows that they are
#'   copies, and otherwise a warning.
#'
#' It is always an error if 100 or more p-values were rounded to a few decimals or come from
#' permutations, and some of them are 0.
#'
#' @section What is inherited from the tool:
#' The guarantee is only as good as the p-values, and BY's threshold lies far out in their tail.
#'
#' * Those from count models are approximate. They can be far too small with few samples, and also
#'   in large cohorts with outliers. If you have the counts, see [discover_matrix()].
#' * The independence of the mean count from them is approximate too. DESeq2's own filtering also
#'   relies on it; see [weights_normalized()]. `weights = NULL` does without it.
#' * DESeq2 picks the rows that it adjusts from the data, to find the most. `"positive"` takes over
#'   that choice, and so does dropping the rows where `padj` is `NA`. `"any"` uses every row that
#'   has a p-value.
#' * P-values between clusters that were found in the same cells are not valid, and neither are
#'   those that treat the cells of one donor as replicates. No correction repairs them.
#'
#' @param table A data frame, tibble, data.table, `DESeqResults` or edgeR `TopTags`.
#' @param dependence `"any"`, or `"positive"` to assume what BH does: see [closed_bh()].
#' @param weights `"auto"`, `NULL` for no scores, or an object from [weights_normalized()] or its
#'   like. Scores go by name if both they and the rows have names, and otherwise by row, with a
#'   warning if either was sorted.
#' @param p The name of the column of unadjusted p-values, if it is not recognised.
#' @param n The number of tests that were made, if the table does not hold them all. The others
#'   count as having no evidence. With `by` it is the number in each family, or a vector of these
#'   that is named by family.
#' @param id The name of the column that names the rows.
#' @param by The names of one or more columns that tell families of tests apart. Each family is
#'   analysed alone, and **the guarantee is for each family**, not for their lists put together.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object. With `by`, a named list of these: see [closedebh_families].
#' @inherit closed_ebh references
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
