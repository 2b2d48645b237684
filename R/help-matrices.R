#' What discover_matrix() takes as its matrix
#'
#' Features go in rows and samples in columns. A matrix or data frame whose rows have the samples'
#' names is turned round.
#'
#' @section Containers:
#' | `x` | values | samples | offsets | `id` from |
#' |---|---|---|---|---|
#' | matrix: dense, sparse or on disk | itself | | | |
#' | data frame | its columns of numbers | | | its columns |
#' | `SummarizedExperiment` | an assay | `colData` | the assay `length` | `rowData` |
#' | `SingleCellExperiment` | an assay | `colData` | the same | `rowData` |
#' | `DESeqDataSet` | counts | `colData`, design | normalization factors, or lengths | `rowData` |
#' | `Seurat` | counts, or data for logs | the cells' table | | the assay's |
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
#' By default the assay is the only one, or `"counts"`, or `"logcounts"` for `scale = "log"` or
#' without counts. Seurat's natural logs are put to base 2. In a Seurat object the assay is `"RNA"`,
#' or else the default one. Any other choice must be yours. A design that is a matrix is not used:
#' give a formula.
#'
#' @section Sample names:
#' The row names of `samples`, or any column of ids, are matched to the column names of `x`, even
#' after `read.delim()` has changed those. So are the names of a vector. The table may have other
#' rows too.
#'
#' Sample 7 also matches a column such as `S7` or `7.bam`, and `A1` matches `LFQ intensity A1` or
#' `/data/A1.bam`. Without names on both sides, samples go by position.
#'
#' @section On disk, and on a cluster:
#' With `(1 | donor)`, a `DelayedArray` such as an HDF5 file is summed block by block, in one pass
#' for all families, and is never loaded whole. The blocks go to DelayedArray's BiocParallel back
#' end, which changes no result. Each worker needs closedebh, and the file under the same path.
#'
#' ```r
#' cells <- HDF5Array::TENxMatrix("/shared/atlas.h5", "matrix")
#'
#' # On one machine, BiocParallel::MulticoreParam(8) will do.
#' DelayedArray::setAutoBPPARAM(BiocParallel::SnowParam(c("node1", "node1", "node2", "node2")))
#' discover_matrix(cells, ~ condition + (1 | donor), samples = table, by = "cell_type")
#' ```
#'
#' @seealso [discover_matrix()]
#' @name closedebh-containers
NULL

#' Counts, logs and intensities
#'
#' How [discover_matrix()] normalises its matrix. `scale = "auto"` takes counts if the container
#' says so, or `size_factors` are given, or no value is negative and some are above 100 (above 2, if
#' all are whole numbers). Otherwise it takes logs.
#'
#' @section Scales:
#' * **Counts**, or TPM, are divided by size factors, and relabelled as `log2(count + 5)`.
#' * **Intensities**, as from proteomics, are divided by size factors and logged. A value at or
#'   below 0 is missing.
#' * **Logs** are taken as they are, so normalise them first, and use base 2. Pass counts, and not
#'   their logs, if you have them: only counts need no filter for low rows.
#' * **Values between 0 and 1**, such as methylation betas, are taken as they are. Their effects and
#'   `min_effect` are plain differences.
#'
#' The size factors are the median of ratios, or the totals if fewer than 50 rows are free of zeros.
#' Both mistake many changes in one direction for depth. So they are computed again from the third
#' of the rows nearest to the commonest fold change, which assumes that **the unchanged genes are
#' the densest cluster**. Where most genes may change one way, give `size_factors` from spike-ins.
#'
#' A subject's slope or change is taken from `log2(count + 0.5)`. Dropping the rows with under 10
#' reads in all, before the call, is safe and can lengthen the list a little.
#'
#' @section Uneven depth:
#' A group that was sequenced more deeply has fewer zeros, whatever the size factors. So if depth
#' differs r-fold with the trait, and r is over 1.5, reads of the deeper samples are dropped at
#' random (*thinning*). That is done in the rows whose mean count is below 20 (r - 1), times how
#' many deeper samples there are for each shallower one if that is above 1. Rows left with under 10
#' reads go untested, and the table describes the thinned counts. A row whose offsets differ so is
#' thinned too.
#'
#' The `seed` then matters more. Two seeds' lists can differ in a sixth of their genes, and in more
#' if the discoveries themselves have low counts.
#'
#' The model thins only the visits of a time course, and otherwise warns. Values with fractions,
#' which may be TPM, are never thinned, unless their container says that they are counts.
#'
#' @section Missing values:
#' For the test, relabelling fills a gap with that row's mean in its block, and the model leaves it
#' out (for counts, with its whole row). Either way many gaps cost discoveries, and **being missing
#' must not depend on the trait**. Do not fill in a low value yourself. Effects come from the values
#' that are there. A row that one group lacks entirely has an effect of `NA` and no test, and the
#' result counts such rows. A subject's slope uses the visits that it has.
#'
#' A sample with an `NA` in any variable that the call uses is dropped, with a message.
#'
#' @seealso [discover_matrix()]
#' @name closedebh-scales
NULL

#' The warnings of discover_matrix()
#'
#' Each warning is a sign that the guarantee may not hold, or that discoveries are being lost, and
#' says what to do. Its class is `closedebh_warning_` and the word in the first column.
#'
#' | class | sign |
#' |---|---|
#' | `subjects` | Samples with the same trait, and the same value in a column, are much alike. |
#' | `subjects` | A container of cells has 200 or more columns, and no subject was given. |
#' | `subjects` | The number of samples of each subject differs over twofold with the trait. |
#' | `few_paired` | The trait varies within some subjects, but under a fifth of them. |
#' | `visits` | The times of the visits go with the arm, or a curve is tested within subjects. |
#' | `visits` | In an interaction, samples look like the visits of subjects that are not declared. |
#' | `skew` | One visit weighs most in each subject's number, and those numbers are skewed. |
#' | `small`, `replicates` | The design is small for relabelling, or for the model. |
#' | `lopsided` | The model compares groups of which one is three times another. |
#' | `groups` | One of several groups has a single sample. |
#' | `numbered` | A covariate looks like the numbers of pairs or batches. |
#' | `depth` | Depth differs over threefold with the trait, and was not thinned. |
#' | `depth` | The values look like logs of unfiltered counts, with one group deeper. |
#' | `size_factors` | Yours leave most rows differing with the trait. |
#' | `gaps` | Their share differs with the trait, as when one group had less material. |
#' | `variances` | The discoveries' Welch standard error is typically 1.1 times the pooled one. |
#' | `scale` | The guess is implausible, or rows of logs differ over 20-fold in spread. |
#' | `gate` | The values lie between 0 and 1, and `min_effect` is 1 or more. |
#' | `filtered` | Nearly every row differs with the trait, as if chosen by its result. |
#' | `position` | Samples were matched by position, though both sides have ids. |
#'
#' No check sees repeated samples that no column names, or covariates that were computed from the
#' matrix.
#'
#' @seealso [discover_matrix()], and [closedebh] for all the classes of conditions.
#' @name closedebh-warnings
NULL
