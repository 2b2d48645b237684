#' Differential expression between B- and T-lineage leukemia
#'
#' Test statistics and e-values for 12,625 microarray probes, from 128 patients with acute
#' lymphoblastic leukemia.
#'
#' The patients were split in two, so that the examples have an independent pilot study. Within each
#' lineage, every third patient went to the pilot (31 B and 11 T), which gave the columns `pilot_t`
#' and `pilot_e`. The other patients (64 B and 22 T) gave `t`, `p` and `e`.
#'
#' @format A data frame whose row names are Affymetrix HG-U95Av2 probe ids.
#' \describe{
#'   \item{t}{The pooled two-sample t statistic, B minus T, with 84 degrees of freedom.}
#'   \item{p}{The two-sided p-value of `t`.}
#'   \item{e}{The [e-value][closedebh-glossary] of `t`, from [e_from_t()]
#'     with `g = 64 * 22 / 86`.}
#'   \item{pilot_t}{The same statistic in the pilot, with 40 degrees of freedom.}
#'   \item{pilot_e}{The e-value of `pilot_t`, with `g = 31 * 11 / 42`.}
#' }
#' @source Computed from the Bioconductor package ALL, by Xiaochun Li (Artistic-2.0).
#'
#'   Chiaretti, S., Li, X., Gentleman, R., Vitale, A., Vignetti, M., Mandelli, F., Ritz, J. and Foa,
#'   R. (2004). Gene expression profile of adult T-cell acute lymphocytic leukemia identifies
#'   distinct subsets of patients with different response to therapy and survival. *Blood*, 103(7).
#' @seealso [leukemia_matrix] for the expression of 20 of the patients, and [discover()].
#' @examples
#' head(leukemia)
#' discover(leukemia)
"leukemia"

#' Expression in twenty patients with leukemia
#'
#' The first 10 B-lineage and the first 10 T-lineage patients of the study behind [leukemia].
#' That table includes these patients, so do not use it as an independent pilot for this matrix.
#'
#' @format `leukemia_matrix` holds the log2 expression (RMA, to two decimals) of 12,625 probes in
#'   its rows, for the patients in its columns. `leukemia_samples` is a data frame with the
#'   `lineage`, `sex` and `age` of each patient.
#' @inherit leukemia source
#' @seealso [discover_matrix()].
#' @examples
#' head(leukemia_samples)
#' discover_matrix(leukemia_matrix, "lineage", samples = leukemia_samples)
"leukemia_matrix"

#' @rdname leukemia_matrix
#' @format NULL
"leukemia_samples"
