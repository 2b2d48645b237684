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
#' Closed BY never finds less than `p.adjust(p, "BY")`, and closed BH never less than the tool's BH
#' column. The mean count usually adds to closed BY, but can lose to BY when the real effects are in
#' genes with low counts. **Choose `alpha`, `dependence` and `weights` before you see the results.**
#'
#' @section Columns:
#' The p-values are recognised, whatever their case and punctuation, as `pvalue`, `P.Value`,
#' `p_val` or `P`, and as `LOG10P` or `neg_log_10_p_value` for \eqn{-\log_{10} p}{-log10(p)}. That
#' covers DESeq2, limma, edgeR, Seurat, PLINK 1 and 2, REGENIE, SAIGE and GWAS-SSF. An adjusted
#' column is never taken.
#'
#' Positions in the result are the table's rows. Its names are the row names, or else an id column
#' whose entries are unique, such as `gene`, `gene_id`, `ID`, `SNP` or `rsid`. Such a column is
#' preferred to row names that are numbers, and to Seurat's, which can have suffixes.
#'
#' @section Tables that are refused:
#' Without `n`, these are errors:
#'
#' * A **filtered** table, such as the ten rows of `topTable()`, the significant genes or the top
#'   hits. The signs are an adjusted column that is larger than the rows can explain, or no large
#'   p-values: none above 0.1, or none above 0.5 in a longer table. A filter that leaves neither
#'   sign cannot be seen, so pass the whole table. For one cluster from Seurat, `n` is read
#'   from `p_val_adj / p_val`.
#' * **Stacked** families: several values of `cluster` or `TEST`, or genes that repeat in Seurat's
#'   layout. Their `n` is the number of tests in all the families together.
#'
#' So, always, are 100 or more p-values that were rounded to a few decimals, some of them to 0.
#'
#' @section What is inherited from the tool:
#' The guarantee is only as good as the p-values, and BY's threshold lies far out in their tail.
#'
#' * Those from count models are approximate, most of all with few samples. So is the independence
#'   of the mean count from them, on which DESeq2's own filtering also relies; see
#'   [weights_normalized()]. `weights = NULL` does without it.
#' * DESeq2 picks the rows that it adjusts from the data, to find the most. `"positive"` takes over
#'   that choice, and so does dropping the rows where `padj` is `NA`. `"any"` uses every row that
#'   has a p-value.
#' * P-values between clusters that were found in the same cells are not valid, and neither are
#'   those that treat the cells of one donor as replicates. No correction repairs them.
#'
#' @param table A data frame, tibble, data.table, `DESeqResults` or edgeR `TopTags`.
#' @param dependence `"any"`, or `"positive"` to assume what BH does: see [closed_bh()].
#' @param weights `"auto"`, `NULL` for no scores, or an object from [weights_normalized()] or its
#'   like. Scores go by name if both they and the rows have names, and otherwise by row.
#' @param p The name of the column of unadjusted p-values, if it is not recognised.
#' @param n The number of tests that were made, if the table does not hold them all. The others
#'   count as having no evidence.
#' @inheritParams closed_ebh
#' @inherit closed_ebh return references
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
                     p = NULL, n = NULL, control = search_control()) {
  table <- read_table(table)
  alpha <- read_alpha(alpha)
  is_positive <- read_choice(dependence, "dependence", c("any", "positive")) == "positive"
  weights <- read_table_weights(weights, is_positive)
  column <- find_p_column(table, p)
  refuse_shifted_columns(table)
  found <- read_p_column(table, column)
  adjusted <- read_adjusted_column(table, column, found$values)
  if (is_positive && anyNA(adjusted$values)) {
    found <- extent(replace(found$values, is.na(adjusted$values), NA))
  }
  family <- table_family(table, found, adjusted, n)
  rows <- find_row_labels(table)
  names(found$values) <- rows$labels
  fit <- new_fit(found, alpha, family$n)
  if (isTRUE(rows$are_numbers)) {
    fit$has_numeric_ids <- TRUE
  }
  refuse_rounded_zeros(fit, column_label(table, column))

  choice <- if (is_positive) {
    choose_closed_bh(adjusted)
  } else if (is.list(weights)) {
    weights$is_numbered <- isTRUE(weights$is_numbered) || isTRUE(rows$is_numbered)
    list(rule = calibrating_rule(weights, fit), reason = "The weights are the ones given.")
  } else {
    choose_for_any_dependence(table, fit, family$is_whole, may_score = !is.null(weights))
  }
  fit$origin <- c(describe_columns(table, column, rows, family), choice$reason)
  find_sets(fit, choice$rule, "largest", control)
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

read_adjusted_column <- function(table, p_column, p) {
  index <- find_adjusted_column(table, p_column)
  if (is.null(index)) {
    return(NULL)
  }
  found <- read_p_values(table$columns[[index]], scan = extent, arg = column_label(table, index))
  values <- unname(found$values)
  # A 1 below a smaller adjusted value was filled in for an NA.
  ones <- if (found$highest == 1) which(values == 1)
  if (length(ones) > 0 && any(p[ones] < max(p[which(values < 1)], 0, na.rm = TRUE), na.rm = TRUE)) {
    values[ones] <- NA
  }
  list(values = values, heading = table$headings[index])
}

choose_closed_bh <- function(adjusted) {
  rows <- if (anyNA(adjusted$values)) paste(", on the rows that have", quoted(adjusted$heading))
  list(rule = bh_rule, reason = paste0("Closed BH, as positive dependence is assumed", rows, "."))
}

choose_for_any_dependence <- function(table, fit, is_whole, may_score) {
  counts <- columns_of_kind(table, "mean_count")
  obstacle <- if (!may_score) {
    "`weights` is NULL"
  } else if (length(counts) != 1) {
    "the table has no single mean count to use as a score"
  } else if (!is_whole) {
    "scores would need the whole table"
  }
  if (is.null(obstacle)) {
    scores <- read_numbers(table$columns[[counts]], column_label(table, counts))
    outside <- if (fit$family_size < table$rows) which(is.na(fit$values))
    # Which counts are missing could depend on the evidence.
    is_lacking <- anyNA(if (is.null(outside)) scores else scores[-outside]) || fit$tested == 0
    obstacle <- if (is_lacking) "some rows have no mean count"
    scores[outside] <- NA
  }
  if (!is.null(obstacle)) {
    reason <- paste0("Closed BY holds under any dependence. It is unweighted, as ", obstacle, ".")
    return(list(rule = list(name = "by"), reason = reason))
  }
  reason <- paste0(
    "The score is the rank of ", quoted(table$headings[counts]), ", as genes with more reads have ",
    "more power. Any dependence between genes is allowed."
  )
  weights <- weights_normalized(quick_ranks(scores))
  list(rule = calibrating_rule(weights, fit), reason = reason)
}

describe_columns <- function(table, p_column, rows, family) {
  paste0(
    "P-values from ", quoted(table$headings[p_column]),
    if (!is.null(rows)) paste(", names from", rows$source),
    if (!is.null(family$source)) {
      paste0(", and n = ", whole(family$n), " from ", quoted(family$source))
    },
    "."
  )
}
