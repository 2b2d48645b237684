#' Discoveries from an expression matrix
#'
#' Finds the genes, or other features, that depend on a trait of the samples, and controls the false
#' discovery rate. It relabels the samples to measure how many false genes a list could hold. So it
#' trusts no p-value, allows any dependence between genes, and usually finds far more than
#' [discover()]. The result works with [largest_within()] and the other queries.
#'
#' Each row's *score* is its ordinary t or F p-value over a weight, and serves only as a scale. A
#' set of \eqn{k} rows is certified when their scores are all at most \eqn{\lambda k (k + 3) / (k +
#' 30)}. The *draws* are relabellings within blocks. \eqn{\lambda} is the highest level at which the
#' worst such set of a draw is on average at most `alpha` false, were all its rows false.
#'
#' @section What the guarantee needs:
#' * **A discovery is a feature whose distribution depends on the trait**, on the normalised scale.
#'   So a change of spread alone can be found: with groups of unequal size, a skewed trait, or
#'   counts that differ in dispersion. limma shares this. See `equal_variances`.
#' * **Samples must be exchangeable within blocks.** Cells of one donor and technical replicates are
#'   not: sum or average them first. Give pairs and batches as `block`.
#' * Features may depend on each other in any way, if those with no effect do so alike in every
#'   group.
#' * **The matrix must not have been filtered or corrected with the trait**, as by ComBat with the
#'   groups in its model. Low counts need no filter: the weights discount them.
#' * **Covariates must not be computed from the same matrix**, as its principal components are. Take
#'   them from other data or from control genes.
#' * **Choose the seed in advance**, like `alpha` and all else. The guarantee averages over it, so
#'   trying seeds and keeping the best voids it. At 10,000 draws, lists differ by a few percent.
#'
#' The guarantee is proven for logs, and for counts with size factors that ignore the genes tested,
#' with any blocks. With estimated size factors or with covariates, it rests on simulations.
#'
#' @section Counts:
#' Counts are divided by their size factors, and analysed as `log2(count + 5)`. The size factors are
#' the median of ratios, or the total counts if fewer than 50 rows are free of zeros. Both mistake
#' many changes in one direction for depth. So they are computed again from the third of the rows
#' nearest to the commonest fold change, which assumes that **the unchanged genes are the densest
#' cluster**. Where most genes may change one way, give `size_factors` from spike-ins. A container's
#' own factors and weights are not used.
#'
#' @section Missing values:
#' An `NA` in a row counts as that row's mean in its block. The guarantee holds if being missing
#' does not depend on the trait either. Do not fill in a low value yourself. A sample with an `NA`
#' in the trait, a block or a covariate is dropped, with a message.
#'
#' @section Small studies:
#' At `alpha = 0.05`, 3 + 3 samples, 2 + 2 + 2 or 5 pairs have too few relabellings to find
#' anything, and are an error. Use [discover()] on a table from DESeq2, edgeR or limma there.
#'
#' @section Warnings:
#' * Depth differs more than threefold with the trait, so that low counts can differ in their zeros.
#' * The discoveries typically have a Welch standard error above 1.1 times the pooled one.
#' * Logs whose rows differ over 20-fold in spread, which defeats the automatic weights.
#' * One of several groups has a single sample, as when a label is mistyped.
#' * Nearly every row differs with the trait, as in a matrix that was filtered by its results.
#'
#' @param x Features in rows and samples in columns: a matrix, which can be sparse; a data frame,
#'   which can have columns of text, featureCounts' positions and a first column of numeric ids;
#'   or a `SummarizedExperiment`,
#'   `DESeqDataSet`, `DGEList`, `EList` or `ExpressionSet`. Of several assays, `"counts"` is used,
#'   or else `"logcounts"` (first, if `scale = "log"`), or else the first.
#' @param trait Two groups, several groups, or a number for each sample. Give a vector, or the name
#'   of a column in `samples` or in the container's own table. Numbers with two values are groups.
#' @param block Pairs, batches or sex, given as `trait` is. Several columns are crossed.
#' @param covariates Age, RNA quality or ancestry: a vector, matrix or data frame, or names of
#'   columns. Each draw shuffles what they leave of the trait. Prefer `block` for groups.
#' @param samples A table with a row for each sample. Its row names, or any column of ids, are
#'   matched to the column names of `x`, even after `read.delim()` has changed those. So are the
#'   names of a vector. Without names on both sides, samples go by position.
#' @param scale `"counts"`, or `"log"` to take the values as they are. `"auto"` takes counts if the
#'   container says so, or `size_factors` are given, or no value is negative and some are above 100
#'   (above 2, if all are whole numbers).
#' @param size_factors Your own, given as `trait` is. They are rescaled to a geometric mean of 1.
#' @param weights `"auto"` favours rows with more reads, by \eqn{(\mu / (\mu + 20))^2} for a mean
#'   count \eqn{\mu}; on logs, it favours rows that vary more, whatever the trait. `NULL` gives
#'   none. [weights_normalized()] gives those of an independent pilot study, in place of these.
#' @param equal_variances `FALSE`, for two groups, gives each observed t the larger of the pooled
#'   and Welch standard errors. That keeps the guarantee and guards against changes of spread alone,
#'   but finds less.
#' @param draws How many relabellings to use, the real labels included. If there are no more than
#'   that, each is used once.
#' @param seed A whole number. The same call gives the same list on any number of threads and in any
#'   order of rows. R's random numbers are not touched.
#' @param control Threads and progress, from [search_control()].
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object, which keeps the scores and their calibration but not `x`.
#'   `as.data.frame()` gives for each row:
#'
#'   * `mean`: its mean value, or mean normalised count;
#'   * `effect`: the second group less the first, or the slope; `NA` for several groups. For counts
#'     it is a log2 fold change that the added 5 shrinks towards 0;
#'   * `statistic`: t, or F for several groups;
#'   * `adjusted`: the lowest `alpha` at which it is a discovery. Cut it at the `alpha` that you
#'     chose in advance, as you would `padj`.
#' @references Hemerik, J. and Goeman, J. (2018). Exact testing with random permutations. *TEST*,
#'   27.
#'
#'   Blanchard, G., Neuvial, P. and Roquain, E. (2020). Post hoc confidence bounds on false
#'   positives using reference families. *Annals of Statistics*, 48(3).
#' @examples
#' res <- discover_matrix(leukemia_matrix, "lineage", samples = leukemia_samples)
#' res
#' genes <- as.data.frame(res)
#' head(genes[order(genes$adjusted), ])
#'
#' largest_within(res, abs(genes$effect) > 1)
#' true_discoveries(res, rejected(res))
#' plot(res, type = "volcano")
#'
#' discover_matrix(leukemia_matrix, "lineage", block = "sex", samples = leukemia_samples)
#' @export
discover_matrix <- function(x, trait, alpha = 0.05, block = NULL, covariates = NULL, samples = NULL,
                            scale = c("auto", "counts", "log", "intensity"), size_factors = NULL,
                            weights = "auto", equal_variances = TRUE, draws = 10000, seed = 1,
                            control = search_control(), min_effect = 0,
                            direction = c("both", "up", "down"), contrast = NULL, by = NULL,
                            method = c("auto", "relabel", "model"), assay = NULL, id = NULL) {
  scale <- read_choice(scale, "scale", c("auto", "counts", "log", "intensity"))
  data <- read_matrix(x, scale, assay, id)
  if (missing(trait) && is.null(contrast) && length(all.vars(data$design)) == 0) {
    require_argument(trait, "trait")
  }
  question <- read_question(if (!missing(trait)) trait, contrast, data$design)
  is_seed <- function(x) x == floor(x) && abs(x) <= 2^53
  settings <- list(
    alpha = read_alpha(alpha), draws = read_count(draws, "draws"),
    seed = read_number(seed, "seed", "a whole number", is_seed),
    weights = read_matrix_weights(weights), gate = read_gate(min_effect, direction),
    equal_variances = read_flag(equal_variances, "equal_variances"), control = read_control(control)
  )
  settings <- c(settings, read_method(method, question, settings))
  given <- list(block = block, covariates = covariates, size_factors = size_factors, by = by)
  data <- with_samples(data, question, given, samples)
  refuse_norm_factors(size_factors, data)
  mention_own_design(data, question)
  data <- with_scale(data, scale, control)
  analyse <- function(data) analyse_matrix(data, question, settings)
  if (length(by) == 0) analyse(data) else discover_matrix_by(data, analyse)
}

read_matrix_weights <- function(weights) {
  is_pilot <- inherits(weights, "closedebh_weights") && identical(weights$name, "normalized")
  if (!is.null(weights) && !identical(weights, "auto") && !is_pilot) {
    refuse_argument(weights, "weights", "\"auto\", NULL or the result of `weights_normalized()`")
  }
  weights
}

# The `method` that the other arguments leave, and whether relabelling `is_asked` for by name.
read_method <- function(method, question, settings) {
  is_default <- length(method) > 1 && is.null(question$model)
  method <- read_choice(method, "method", c("auto", "relabel", "model"))
  needs_relabelling <- is.list(settings$weights) || !settings$equal_variances
  if (needs_relabelling && method == "model") {
    abort("argument", "The model takes neither a pilot's `weights` nor `equal_variances = FALSE`.")
  }
  list(
    method = if (is_default || needs_relabelling) "relabel" else method,
    is_asked = method == "relabel"
  )
}

mention_own_design <- function(data, question) {
  used <- unlist(lapply(data$values, names))
  unused <- setdiff(all.vars(data$design), used)
  if (is.null(question$model) && length(unused) > 0 && length(all.vars(data$design)) > 1) {
    inform(
      "design", "The design of `x` also has ", listed(unused), ", which this call does not use. ",
      "To use that design, leave out `trait`."
    )
  }
}
