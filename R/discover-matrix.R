#' Discoveries from an expression matrix
#'
#' Which genes differ between my groups, with an estimated change of at least twofold? Give the
#' matrix, a formula and the table of samples. On average at most `alpha` of the list is false,
#' even if the genes are co-expressed. The printed result says how the study was read and analysed:
#' check it.
#'
#' ```r
#' discover_matrix(counts, ~ batch + treatment, samples = sheet, min_effect = 1)
#' discover_matrix(dds, contrast = c("group", "treated", "control"))
#' discover_matrix(sce, ~ sex + condition + (1 | donor), by = "cell_type")
#' ```
#'
#' **Choose everything before you see a list**: the formula, `alpha`, `min_effect`, `method` and
#' `seed`. Trying several and keeping the best voids the guarantee. Filters that you think of
#' afterwards are safe through [largest_within()]. The [closedebh-glossary] explains the terms.
#'
#' @section The formula:
#' The last term is tested, and the others are adjusted for. A `DESeqDataSet` brings its own.
#'
#' * `~ sex + site + group` compares samples within blocks of the same sex and site.
#' * `~ age + group` takes `age` as a covariate. For numbered pairs, write `factor(pair)`.
#' * `~ log(dose)` tests a slope, and `~ splines::ns(age, 3)` a whole curve.
#' * `~ group + (1 | donor)` first merges each donor's cells or repeated samples.
#' * `~ genotype * drug` tests the interaction, by limma.
#'
#' Factors become covariates if blocks would waste over a fifth of the information about the trait.
#' With `(1 | donor)`, counts are summed (pseudobulk) and logs averaged, into one column for each
#' donor and value of the trait. If some donors have several values, as before and after a drug,
#' each donor is a block, and only those donors inform the test. No random effect is fitted.
#'
#' @section Two methods:
#' **Relabelling** shuffles the samples' labels many times, and counts how many genes pass each
#' threshold when nothing is real. It picks the loosest threshold at which those chance genes would
#' make up at most `alpha` of a list. No p-value has to be right. It is used when one group
#' has at least four samples and the other six, or there are nine pairs.
#'
#' **The model** takes smaller studies and interactions: limma's moderated t or F (with voom for
#' counts, on rows with a mean count of at least 1), then [closed_by()]. It needs the package limma,
#' and **it trusts limma's p-values**. Those are approximate in small studies, and most of all when
#' one hidden factor moves most genes. With two samples in a group, there is a warning.
#'
#' The choice never looks at the matrix, so it costs none of the guarantee. If `trait` is no
#' formula, the samples are always relabelled, unless you set `method`.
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
#' * **Samples must be exchangeable within blocks.** Cells of one donor and technical replicates are
#'   not: name the donor with `(1 | donor)`. Put pairs and batches in the formula.
#' * **A discovery is a feature whose distribution depends on the trait**, on the normalised scale.
#'   So a change of spread alone can be found: with groups of unequal size, a skewed trait, or
#'   counts that differ in dispersion. limma shares this. See `equal_variances`.
#' * Features may depend on each other in any way, if those with no effect do so alike in every
#'   group.
#' * **The matrix must not have been filtered or corrected with the trait**, as by ComBat with the
#'   groups in its model. Low counts need no filter: the weights discount them.
#' * **Covariates must not be computed from the same matrix**, as its principal components are. Take
#'   them from other data or from control genes.
#'
#' The guarantee is proven for logs, and for counts with size factors that ignore the genes tested,
#' with any blocks and any gate. With estimated size factors, offsets, thinning or covariates, it
#' rests on simulations.
#'
#' @section Containers:
#' | `x` | values | samples | offsets | `id` from |
#' |---|---|---|---|---|
#' | matrix, dense or sparse | itself | | | |
#' | data frame | its columns of numbers | | | its columns |
#' | `SummarizedExperiment` | an assay | `colData` | the assay `length` | `rowData` |
#' | `SingleCellExperiment` | an assay | `colData` | the same | `rowData` |
#' | `DESeqDataSet` | counts | `colData`, design | normalization factors, or lengths | `rowData` |
#' | tximport's list | `counts` | | `length` | |
#' | `DGEList` | `counts` | `samples` | `offset` | `genes` |
#' | `EList`, `EListRaw`, `MAList` | `E` or `M` | `targets` | | `genes` |
#' | `ExpressionSet` | `exprs` | `pData` | | `fData` |
#'
#' Offsets correct each count, as for a transcript length that differs between samples. Lengths are
#' not used if `countsFromAbundance` says that they are already taken out. A container's own size
#' factors and weights are never used. The tallies of HTSeq and STAR, such as `__no_feature`, are
#' not tested, and featureCounts' columns of positions are passed over.
#'
#' @section Scales:
#' * **Counts**, or TPM, are divided by size factors, and relabelled as `log2(count + 5)`.
#' * **Intensities**, as from proteomics, are divided by size factors and logged. A value at or
#'   below 0 is missing.
#' * **Logs** are taken as they are, so normalise them first.
#'
#' The size factors are the median of ratios, or the totals if fewer than 50 rows are free of zeros.
#' Both mistake many changes in one direction for depth. So they are computed again from the third
#' of the rows nearest to the commonest fold change, which assumes that **the unchanged genes are
#' the densest cluster**. Where most genes may change one way, give `size_factors` from spike-ins.
#'
#' A group that was sequenced more deeply has fewer zeros, whatever the size factors. So when
#' relabelling with a formula or a gate, if depth differs over 1.5-fold with the trait, reads of the
#' deeper samples are dropped at random (*thinning*). The columns then describe the thinned counts.
#' The same is done in each row whose offsets differ so. Values with fractions, which may be TPM,
#' get a warning instead, unless their container says that they are counts.
#'
#' @section Missing values:
#' For the test, relabelling fills a gap with that row's mean in its block, and the model leaves it
#' out (for counts, with its whole row). Either way many gaps cost discoveries, and **being missing
#' must not depend on the trait**. Do not fill in a low value yourself. Effects come from the values
#' that are there. A row that one group lacks entirely has an effect of `NA` and no test, and the
#' result counts such rows.
#'
#' A sample with an `NA` in any variable that the call uses is dropped, with a message.
#'
#' @section Warnings:
#' | about | sign |
#' |---|---|
#' | subjects | Samples with the same value in a column share their trait and are much alike. |
#' | subjects | A `SingleCellExperiment` has 200 or more columns, and no subject was given. |
#' | subjects | The number of samples of each subject differs over twofold with the trait. |
#' | design | It is small for the method, a group has one sample, or a number looks like an id. |
#' | depth | It differs over threefold with the trait, and was not thinned. |
#' | size factors | Yours leave most rows differing with the trait. |
#' | gaps | Their share differs with the trait, as when one group had less material. |
#' | spread | The discoveries' Welch standard error is typically 1.1 times the pooled one. |
#' | scale | The guess is implausible, or rows of logs differ over 20-fold in spread. |
#' | filter | Nearly every row differs with the trait, as if rows were chosen by their results. |
#'
#' @param x Features in rows and samples in columns: see Containers. A matrix or data frame whose
#'   rows have the samples' names is turned round.
#' @param trait A formula. Or only what is tested: two groups, several groups or a number for each
#'   sample, as a vector or the name of a column in `samples`. Numbers with two values are groups.
#' @param block Pairs, batches or sex, as vectors or names of columns. Several are crossed.
#' @param covariates Age, RNA quality or ancestry: a vector, matrix or data frame, or names of
#'   columns. Prefer `block` for groups, as blocks are exact.
#' @param samples A table with a row for each sample, if `x` has none. It may have other rows too.
#'   Its row names, or any column of ids, are matched to the column names of `x`, even after
#'   `read.delim()` has changed those. So are the names of a vector. Sample 7 also matches a column
#'   such as `S7` or `7.bam`. Without names on both sides, samples go by position.
#' @param scale `"counts"`, `"log"` or `"intensity"`. `"auto"` takes counts if the container says
#'   so, or `size_factors` are given, or no value is negative and some are above 100 (above 2, if
#'   all are whole numbers). Otherwise it takes logs.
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
#'   lists differ by a few percent. The same call gives the same list on any number of threads and
#'   in any order of rows. R's random numbers are not touched.
#' @param control Threads and progress, from [search_control()].
#' @param min_effect The least size of a discovery's `log2_fold_change`: 1 for twofold. For a
#'   number it is the change for each unit.
#' @param direction `"up"` keeps only rows that are higher than in the reference group, or rise with
#'   a number, and `"down"` the others. Name the reference by `contrast`, or as a factor's first
#'   level.
#' @param contrast `c(column, level, reference)`, as in DESeq2, to compare two levels of any factor
#'   in the formula. Only their samples are used, unless a level has fewer than three: the model
#'   then estimates the variance from all samples.
#' @param by The names of columns, such as the cell type, whose values each get an analysis and a
#'   guarantee of their own. One that has too few samples is listed as not tested.
#' @param method `"auto"` chooses by the design, and is the default with a formula or `contrast`.
#'   Otherwise the default is `"relabel"`, for which 3 + 3 samples or 5 pairs are an error: they
#'   have too few relabellings to find anything at `alpha = 0.05`.
#' @param assay The name or number of the assay. By default it is the only one, or `"counts"`, or
#'   `"logcounts"` for `scale = "log"` or without counts. Any other choice must be yours.
#' @param id The name of the column that names the features. By default it is the row names, or a
#'   data frame's first column of labels that seldom repeat. Give [discover()] the same `id` to join
#'   the two results.
#' @inheritParams closed_ebh
#' @return A [rejection_sets] object, which does not keep `x`. With `by`, a list of these: see
#'   [closedebh_families]. `summary()` has the `plan`. `as.data.frame()` gives for each row:
#'
#'   * `mean`: its mean log, or mean normalised count;
#'   * `effect`: the difference from the reference group, or the slope, on the scale of the test;
#'     `NA` for several groups. For relabelled counts, the added 5 shrinks it towards 0;
#'   * `statistic`: t, or F for several groups; `NA` if the row was not tested;
#'   * `adjusted`: the lowest `alpha` at which it is a discovery, or 1. Cut it at the `alpha` that
#'     you chose in advance, as you would `padj`. The model's are rounded up as in [p_adjust()];
#'   * `rejected`: whether it is a discovery;
#'   * `log2_fold_change`: the effect without that shrinkage. This is the one to publish.
#' @seealso [largest_within()] for filters and pathways, [plot.rejection_sets()] for a volcano plot,
#'   [discover()] if you have only a table of results, and `vignette("genomics")`.
#' @references Hemerik, J. and Goeman, J. (2018). Exact testing with random permutations. *TEST*,
#'   27.
#'
#'   Blanchard, G., Neuvial, P. and Roquain, E. (2020). Post hoc confidence bounds on false
#'   positives using reference families. *Annals of Statistics*, 48(3).
#' @examples
#' res <- discover_matrix(leukemia_matrix, ~ sex + lineage,
#'   samples = leukemia_samples, min_effect = 1
#' )
#' res
#' genes <- as.data.frame(res)
#' head(genes[order(genes$adjusted), ])
#' plot(res, type = "volcano")
#'
#' # A filter that was chosen afterwards
#' largest_within(res, genes$mean > 6)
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
  # As in lm(), the table can follow the formula.
  if (is.null(samples) && is_table(alpha)) {
    samples <- alpha
    alpha <- formals(discover_matrix)$alpha
  }
  sheet <- if (is.null(samples)) own_sheet(container$table) else read_sheet(samples)
  trait <- if (!missing(trait)) trait
  contrasts <- read_contrasts(contrast, c(names(sheet$table), if (is.call(trait)) all.vars(trait)))
  trait <- read_trait(trait, contrasts, container)
  settings <- read_settings(
    alpha, weights, equal_variances, draws, seed, control, read_gate(min_effect, direction), method,
    dependence, has_formula = !is.null(trait$model)
  )
  given <- list(block = block, covariates = covariates, size_factors = size_factors, by = by)
  sources <- find_sources(trait, given, sheet, features)
  features <- without_numeric_ids(with_samples_in_columns(features, sources$trait), sources$trait)
  samples <- read_samples(trait, sources, sheet, features)
  refuse_norm_factors(size_factors, features, samples)
  check_formula(trait, samples, contrasts, container)
  answer_questions(pose_questions(samples, contrasts), features, samples, scale, settings)
}
