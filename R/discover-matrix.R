#' Discoveries from an expression matrix
#'
#' Which genes differ between my groups, with an estimated change of at least twofold? Give the
#' matrix, a formula and the table of samples. On average at most `alpha` of the list is false,
#' even if the genes are co-expressed. The printed result says how the study was read and analysed:
#' check it.
#'
#' ```r
#' discover_matrix(counts, ~ batch + treatment, samples = sheet, min_effect = 1)
#' discover_matrix(dds, contrast = "treated - control")
#' discover_matrix(x, ~ arm * week + (1 | patient), samples = sheet)
#' discover_matrix(sce, ~ sex + condition + (1 | donor), by = "cell_type")
#' ```
#'
#' **Choose everything before you see a list**: the formula, `alpha`, `min_effect`, `method`,
#' `dependence` and `seed`. Trying several and keeping the best voids the guarantee. Filters that
#' you think of afterwards are safe through [largest_within()].
#'
#' | page | topic |
#' |---|---|
#' | `vignette("designs")` | a recipe for each kind of study |
#' | [closedebh-designs] | formulas, contrasts, repeated measures and the choice of method |
#' | [closedebh-containers] | what `x` can be, and matrices on disk |
#' | [closedebh-scales] | counts, logs and intensities; depth; missing values |
#' | [closedebh-warnings] | what each warning means |
#' | [closedebh-glossary] | the terms |
#'
#' @section Two methods:
#' **Relabelling** shuffles the samples' labels many times, and counts how many genes pass each
#' threshold when nothing is real. It picks the loosest threshold at which those chance genes would
#' make up at most `alpha` of a list. No p-value has to be right. `vignette("relabelling")` has the
#' proof.
#'
#' **The model** takes what has too few shuffles, or none that fit: limma's moderated t or F, then
#' [closed_by()]. It needs the package limma, and **it trusts limma's p-values**.
#'
#' The design alone decides between them, and the result says which was used.
#'
#' @section Fold changes:
#' `min_effect = 1` asks for changes of at least twofold, and `direction` for one sign. Relabelling
#' applies this *gate* in every shuffle too. Few chance genes pass it, so the list is longer than a
#' filter afterwards would allow. The model applies it through [largest_within()].
#'
#' A discovery's *estimated* change passes the gate. One whose real change is smaller, but not 0,
#' does not count as false. After relabelling, [true_discoveries()] counts only rows that pass.
#'
#' @section What relabelling needs:
#' * **Samples must be exchangeable within blocks.** Cells of one donor, technical replicates and
#'   visits are not: name the subject with `(1 | donor)`. Put batches in the formula.
#' * **A discovery is a feature whose distribution depends on the trait**, on the normalised scale.
#'   So a change of spread alone can be found: with groups of unequal size, a skewed trait, or
#'   counts that differ in dispersion. limma shares this. See `equal_variances`.
#' * Features may depend on each other in any way, if those with no effect do so alike in every
#'   group.
#' * **The matrix must not have been filtered or corrected with the trait**, as by ComBat with the
#'   groups in its model.
#' * **Covariates must not be computed from the same matrix**, as its principal components are. Take
#'   them from other data or from control genes.
#'
#' The guarantee is proven for logs, and for counts with size factors that ignore the genes tested,
#' with any blocks and any gate. With estimated size factors, offsets, thinning or covariates, it
#' rests on simulations.
#'
#' @param x Features in rows and samples in columns, or a [container][closedebh-containers] of
#'   those.
#' @param trait A formula. Or only what is tested: two groups, several groups or a number for each
#'   sample, as a vector or the name of a column in `samples`. Numbers with two values are groups.
#' @param block Pairs, batches or sex, as vectors or names of columns. Several are crossed.
#' @param covariates Age, RNA quality or ancestry: a vector, matrix or data frame, or names of
#'   columns. Prefer `block` for groups, as blocks are exact.
#' @param samples A table with a row for each sample, if `x` has none. Its ids are
#'   [matched][closedebh-containers] to the column names of `x`. It may also follow `trait`,
#'   unnamed.
#' @param scale `"counts"`, `"log"` or `"intensity"`, or `"auto"` to [guess][closedebh-scales].
#' @param size_factors Your own, as a vector or the name of a column. They must include the depth,
#'   which edgeR's `norm.factors` do not. They are rescaled to a geometric mean of 1.
#' @param weights For relabelling, which ranks rows by their ordinary p-value over a weight.
#'   `"auto"` favours rows with more reads, by \eqn{(\mu / (\mu + 20))^2} for a mean count
#'   \eqn{\mu}; on logs, it favours rows that vary more, whatever the trait. `NULL` gives none.
#'   [weights_normalized()] gives those of an independent pilot study. The model takes none,
#'   so even a small study is then relabelled.
#' @param equal_variances `FALSE`, for two groups, gives each observed t the larger of the pooled
#'   and Welch standard errors, and shrinks the effect alike before any gate. That guards against
#'   changes of spread alone, but finds less. Even a small study is then relabelled.
#' @param draws How many relabellings to use, the real labels included. If there are no more than
#'   that, each is used once.
#' @param seed A whole number, for the relabellings and any thinning. At 10,000 draws, two seeds'
#'   lists differ by a few percent, or more after thinning. The same call gives the same list on any
#'   number of threads and in any order of rows. R's random numbers are not touched.
#' @param control Threads and progress, from [search_control()].
#' @param min_effect The least size of a discovery's `log2_fold_change`: 1 for twofold. For a
#'   number it is the change for each unit.
#' @param direction `"up"` keeps only rows that are higher than in the reference group, or rise with
#'   a number, and `"down"` the others. Name the reference by `contrast`, or as a factor's first
#'   level.
#' @param contrast Which levels to compare: text such as `"treated - control"` or
#'   `"A - (B + C) / 2"`, or DESeq2's `c(column, level, reference)`. Several of those, limma's
#'   matrix, `"pairs"`, `"reference"` or `"rest"` give a list for each. See [closedebh-designs].
#' @param by The names of columns, such as the cell type, whose values each get an analysis and a
#'   guarantee of their own. One that has too few samples is listed as not tested.
#' @param method `"auto"` chooses by the design, and is the default with a formula or `contrast`.
#'   Otherwise the default is `"relabel"`, for which 3 + 3 samples or 5 pairs are an error: they
#'   have too few relabellings to find anything at `alpha = 0.05`.
#' @param assay The name or number of the assay, if `x` has several.
#' @param id The name of the column that names the features. By default it is the row names, or a
#'   data frame's first column of labels that seldom repeat. Give [discover()] the same `id` to join
#'   the two results.
#' @param dependence `"positive"` gives the model [closed_bh()] in place of closed BY. That finds
#'   more than BH, and assumes as BH does that the genes are independent or positively dependent.
#'   Its list cannot be filtered or overlapped afterwards. Relabelling needs no such assumption, and
#'   ignores it.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object, which does not keep `x`. With `by` or several contrasts, a
#'   list of these: see [closedebh_families]. [discoveries()] gives the hits, `summary()` the
#'   `plan`, and `as.data.frame()` for each row:
#'
#'   * `mean`: its mean log, or mean normalised count;
#'   * `effect`: the difference from the reference group, the slope or the contrast, on the scale of
#'     the test; `NA` for several groups. For relabelled counts, the added 5 shrinks it towards 0;
#'   * `statistic`: t, or F for several groups; `NA` if the row was not tested;
#'   * `adjusted`: the lowest `alpha` at which it is a discovery, within any gate or filter; or 1.
#'     Cut it at the `alpha` that you chose in advance, as you would `padj`. Closed BY's are rounded
#'     up as in [p_adjust()];
#'   * `rejected`: whether it is a discovery;
#'   * `log2_fold_change`: the effect without that shrinkage. This is the one to publish;
#'   * `p_value`: the ordinary p-value of `statistic`, for ranking all rows or drawing your own
#'     plot. Relabelling does not rest on it, and it need not be right.
#' @seealso [methods_text()], [plot.rejection_sets()], [largest_within()] for filters and pathways,
#'   [common_discoveries()] for overlaps, and [discover()] if you have only a table of results.
#' @references Hemerik, J. and Goeman, J. (2018). Exact testing with random permutations. *TEST*,
#'   27.
#'
#'   Blanchard, G., Neuvial, P. and Roquain, E. (2020). Post hoc confidence bounds on false
#'   positives using reference families. *Annals of Statistics*, 48(3).
#' @examples
#' res <- discover_matrix(leukemia_matrix, ~ sex + lineage, leukemia_samples, min_effect = 1)
#' res
#' head(discoveries(res))
#' plot(res)
#'
#' # A filter that was chosen afterwards
#' largest_within(res, res$mean > 6)
#' @export
discover_matrix <- function(x, trait, alpha = 0.05, block = NULL, covariates = NULL, samples = NULL,
                            scale = c("auto", "counts", "log", "intensity"), size_factors = NULL,
                            weights = "auto", equal_variances = TRUE, draws = 10000, seed = 1,
                            control = search_control(), min_effect = 0,
                            direction = c("both", "up", "down"), contrast = NULL, by = NULL,
                            method = c("auto", "relabel", "model"), assay = NULL, id = NULL,
                            dependence = c("any", "positive")) {
  scale <- read_choice(scale, "scale", c("auto", "counts", "log", "intensity"))
  features <- read_features(x, scale, assay, id)
  container <- features$container
  has_design <- length(all.vars(container$formula)) > 0 || container$needs_formula
  if (missing(trait) && is.null(contrast) && !has_design) {
    require_argument(trait, "trait")
  }
  trait <- if (!missing(trait)) trait
  placed <- with_sheet_in_place(trait, alpha, block, samples, formals(discover_matrix)$alpha)
  sheet <- if (is.null(placed$samples)) own_sheet(container$table) else read_sheet(placed$samples)
  contrasts <- read_contrasts(contrast, c(names(sheet$table), if (is.call(trait)) all.vars(trait)))
  trait <- read_trait(trait, contrasts, container)
  settings <- read_settings(
    placed$alpha, weights, equal_variances, draws, seed, control, read_gate(min_effect, direction),
    method, dependence, has_formula = !is.null(trait$model)
  )
  given <- list(block = placed$block, covariates = covariates, size_factors = size_factors, by = by)
  sources <- find_sources(trait, given, sheet, features)
  features <- without_numeric_ids(with_samples_in_columns(features, sources$trait), sources$trait)
  samples <- read_samples(trait, sources, sheet, features)
  refuse_norm_factors(size_factors, features, samples)
  check_formula(trait, samples, contrasts, container)
  answer_questions(pose_questions(samples, contrasts), features, samples, scale, settings)
}
