#' closedebh: gene lists with a false discovery rate that holds under any dependence
#'
#' Gives lists of genes, or of any other hypotheses, in which on average at most a chosen share is
#' false, however the genes depend on each other.
#'
#' | you have | call |
#' |---|---|
#' | a matrix of counts, logs or intensities | [discover_matrix()] |
#' | a table from DESeq2, limma, edgeR, Seurat or a GWAS | [discover()] |
#' | e-values | [closed_ebh()] |
#' | p-values, and want a column like `padj` | [p_adjust()] |
#' | a result, and a filter or pathways | [largest_within()], [set_summary()] |
#' | several results | [common_discoveries()] |
#' | a result to publish | [discoveries()], [methods_text()] |
#'
#' `vignette("genomics")` walks through an analysis, `vignette("designs")` has a recipe for each
#' kind of study, `vignette("closedebh")` explains the e-values behind it, and the
#' [closedebh-glossary] has the terms.
#'
#' @section Input:
#' Every function reads a column of e-values, p-values, statistics or scores in the same way.
#'
#' * `NA`, `NaN` and anything else that `is.na()` calls missing are left out of the family, as
#'   [p.adjust()] does, and never rejected. Positions in a result still refer to the input.
#' * A one-column matrix, `Matrix` or data frame is read as a vector, and its row names become
#'   names. So are an `Rle` and a list of single numbers.
#' * Text and factors are read by label, with blanks as `NA`. Entries such as `"1,5"` or `"<2e-16"`
#'   are errors.
#' * A p-value up to 1 + 1e-8 is read as 1.
#'
#' @section Boundaries:
#' `alpha` is raised by one part in 10^10, once, so that cases on the boundary come out as they do
#' on paper: 20 copies of the e-value 20 are all rejected at `alpha = 0.05`.
#'
#' @section Conditions:
#' Errors have the class `closedebh_error` and one of these, after the prefix `closedebh_error_`:
#'
#' | class | cause |
#' |---|---|
#' | `type`, `shape`, `text` | input that is not a column, table or matrix of numbers |
#' | `negative`, `range`, `length` | numbers that cannot be what the argument asks for |
#' | `alpha`, `argument` | a bad level, or another bad setting |
#' | `scores`, `names` | scores that are unusable, or names that do not match |
#' | `column`, `rounded` | a column that is not there, or p-values that are not usable |
#' | `filtered`, `stacked`, `repeated` | a table that is not one whole family |
#' | `formula`, `contrast`, `assay` | a formula that cannot be used; unclear levels or assay |
#' | `design`, `too_few` | samples that allow no test, or too few relabellings |
#' | `package` | the model needs limma, which is not installed |
#' | `file` | a matrix on disk that cannot be read |
#' | `set` | a set that does not pick out hypotheses |
#' | `user_function` | your function failed or returned something invalid |
#' | `no_superset` | no certified set contains `include` |
#' | `too_large`, `too_many_sets`, `budget`, `memory` | a limit was reached |
#' | `interrupted` | a handler tried to resume after Ctrl-C |
#' | `unsupported` | the procedure has no answer to that question |
#' | `format` | a result that is damaged, or from a later release |
#'
#' Warnings have the class `closedebh_warning` and one of these, after `closedebh_warning_`:
#'
#' | class | cause |
#' |---|---|
#' | `scale` | 100 or more e-values that look like p-values, like `1/p`, or not like logs |
#' | `row_numbers` | columns matched by names that may be old row numbers |
#' | `position` | a match by position where rows were sorted, or sample names differ |
#' | `spelling` | names that would match without their case or version |
#' | `numeric_ids` | positions that may have been meant as ids |
#' | `clamped`, `overflow` | weights or e-values beyond the range of doubles |
#' | `rounded` | p-values of 0 that seem to come from rounding or permutations |
#' | `filtered` | a table or matrix that seems cut by its results, or to need a larger `n` |
#' | `stacked`, `repeated` | several families that were pooled, or rows that repeat |
#' | `adjusted` | p-values that look adjusted already |
#' | `void` | a saved result whose guarantee does not hold |
#'
#' [closedebh-warnings] has those about a matrix.
#'
#' Messages have the class `closedebh_message` and, after `closedebh_message_`, `dropped`,
#' `design`, `filter`, `unproven` or `cautious`: see [largest_within()] and [discover_matrix()].
#'
#' @references Sun, L. and Wang, R. (2026). Admissibility and complete classes for false discovery
#'   rate control with e-values.
#'
#'   Xu, Z., Solari, A., Fischer, L., de Heide, R., Ramdas, A. and Goeman, J. (2025). Bringing
#'   closure to false discovery rate control: a general principle for multiple testing.
#'   arXiv:2509.02517.
#' @useDynLib closedebh, .registration = TRUE
#' @keywords internal
"_PACKAGE"
