#' Differential expression between B- and T-lineage leukemia
#'
#' Test statistics and e-values for 12,625 microarray probes, from 128 patients with acute
#' lymphoblastic leukemia. Within each lineage every third patient went to a pilot study (31 B and
#' 11 T) and the rest to the test (64 and 22), so the pilot columns are independent of the others.
#'
#' @format A data frame whose row names are Affymetrix HG-U95Av2 probe ids.
#' \describe{
#'   \item{t}{The pooled two-sample t statistic, B minus T, with 84 degrees of freedom.}
#'   \item{p}{Its two-sided p-value.}
#'   \item{e}{Its e-value, from [e_from_t()] with `g = 64 * 22 / 86`.}
#'   \item{pilot_t}{The same statistic in the pilot, with 40 degrees of freedom.}
#'   \item{pilot_e}{Its e-value, with `g = 31 * 11 / 42`.}
#' }
#' @source Computed from the Bioconductor package ALL, by Xiaochun Li (Artistic-2.0).
#'
#'   Chiaretti, S., Li, X., Gentleman, R., Vitale, A., Vignetti, M., Mandelli, F., Ritz, J. and Foa,
#'   R. (2004). Gene expression profile of adult T-cell acute lymphocytic leukemia identifies
#'   distinct subsets of patients with different response to therapy and survival. *Blood*, 103(7).
#' @examples
#' head(leukemia)
#' discover(leukemia)
"leukemia"

#' Expression in twenty patients with leukemia
#'
#' The first 10 B-lineage and the first 10 T-lineage patients of the study behind [leukemia]. So
#' that table is no independent pilot for this matrix.
#'
#' @format `leukemia_matrix` holds the log2 expression (RMA, to two decimals) of 12,625 probes in
#'   its rows, for the patients in its columns. `leukemia_samples` is a data frame with the
#'   `lineage`, `sex` and `age` of each patient.
#' @inherit leukemia source
#' @examples
#' head(leukemia_samples)
#' discover_matrix(leukemia_matrix, "lineage", samples = leukemia_samples)
"leukemia_matrix"

#' @rdname leukemia_matrix
#' @format NULL
"leukemia_samples"
