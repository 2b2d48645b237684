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
