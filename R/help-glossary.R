#' Glossary
#'
#' The words that closedebh uses in its help pages and its output. A *hypothesis* is one test,
#' usually one gene or one row of your table. A hypothesis is *null* if the gene truly has no
#' effect.
#'
#' @section Lists and their errors:
#' * **Discovery.** A gene on the list that you report. Statisticians say that its null hypothesis
#'   is *rejected*, so [rejected()] gives the discoveries. A *false discovery* is a null gene on the
#'   list.
#' * **False discovery rate (FDR).** If 4 of 100 discoveries are false, the *false discovery
#'   proportion* (FDP) of the list is 0.04. The FDR is the average of that proportion over imagined
#'   repeats of the study. An empty list counts as 0.
#' * **Alpha**, or the *level*. The highest FDR that you accept, usually 0.05. It limits the
#'   average, so one study's list can be worse.
#' * **Family.** All the tests that are corrected together, significant or not. If you tested 20,000
#'   genes and kept the top 100, the family is still 20,000. Formulas call its size \eqn{K}.
#' * **P-value.** The chance that a null gene gives a result at least as extreme as the one seen.
#'   P-values are *valid* if null genes fall below 0.01 at most 1% of the time, and likewise for
#'   every other cut.
#' * **Adjusted value.** The lowest `alpha` at which a gene is a discovery, like DESeq2's `padj`. A
#'   gene with 0.03 is on the list at 0.05, and not at 0.01.
#' * **Certified set.** A list that the FDR guarantee covers. A result can certify many lists at
#'   once, and reports the largest. Part of a certified set need not be certified: 5 false genes are
#'   5% of a list of 100, but half of the 10 that a filter might keep. See [largest_within()].
#' * **Maximal set.** A certified set that lies inside no other certified set.
#' * **True-discovery bound.** A statement such as "at least 12 of this pathway's 40 genes have a
#'   real effect", made with 95% confidence if `alpha` is 0.05. It does not say which 12. See
#'   [true_discoveries()].
#'
#' @section Procedures:
#' * **Dependence.** How the genes' results move together, as those of co-expressed genes do. A
#'   guarantee under *any dependence* holds however they do. *Positive dependence* means roughly
#'   that one small p-value never makes the others tend to be larger. Its exact form is *PRDS*:
#'   positive regression dependence on each null.
#' * **BH.** The Benjamini-Hochberg procedure, `p.adjust(p, "BH")`, which is behind `padj`. It finds
#'   the largest \eqn{k} for which \eqn{k} p-values are at most \eqn{\alpha k / K}{alpha k / K}, and
#'   reports those genes. It assumes independence or positive dependence.
#' * **BY.** The Benjamini-Yekutieli procedure, `p.adjust(p, "BY")`. It holds under any dependence,
#'   because it is BH with `alpha` divided by \eqn{1 + 1/2 + \dots + 1/K}{1 + 1/2 + ... + 1/K}. For
#'   20,000 genes that sum is about 10.5.
#' * **E-value.** A measure of evidence that is never negative, and averages at most 1 for a null
#'   gene. Large is strong: a null gene reaches 20 at most one time in 20. `1/p` is not an e-value,
#'   and neither is a BLAST E-value. See [e_from_p()].
#' * **eBH.** BH's counterpart for e-values, which holds under any dependence. It finds the largest
#'   \eqn{k} for which \eqn{k} e-values are at least \eqn{K / (\alpha k)}{K / (alpha k)}. Of 100
#'   genes at `alpha = 0.05`, one alone needs 2,000, and ten need 200 each. See [ebh()].
#' * **Closed procedure.** A procedure that judges a list against every group of genes that could be
#'   the null ones. Each group must show enough evidence as a whole, and needs more the larger its
#'   share of the list. [closed_ebh()] with its default weights, [closed_by()] and [closed_bh()]
#'   keep the guarantees of eBH, BY and BH, and find at least as much.
#' * **E-collection** and **closure.** An e-collection gives every group of genes one e-value, such
#'   as the mean of its members' e-values, against the claim that the whole group is null. Its
#'   closure is the closed procedure that uses those e-values. See [e_closure()].
#' * **Admissible.** Not open to a free improvement: no procedure with the same guarantee does at
#'   least as well on all data, and better on some. An inadmissible procedure still controls the
#'   FDR. See [is_admissible()].
#'
#' @section Side information:
#' * **Score.** Prior information on how promising a gene is, such as `-log(p)` from an independent
#'   pilot study. Larger is more promising. Scores are the `scores` argument of
#'   [weights_normalized()] and [weights_adjusted()], which are called the two *score rules*.
#' * **Weight.** How much a gene's evidence counts, relative to that of the others. Under
#'   [weights_normalized()], two genes with scores of 3 and 1 share their pair's weight as 0.75 and
#'   0.25.
#' * **Weighted p-value.** A row's p-value divided by its weight, by which [discover_matrix()] ranks
#'   the rows when it relabels. A p-value of 0.01 with a weight of 2 gives 0.005.
#'
#' @section Studies and matrices:
#' These words belong to [discover_matrix()].
#'
#' * **Trait.** The property of the samples that you test the genes against: treated or not, one of
#'   several tissues, or a number such as a dose.
#' * **Block.** A group of samples that are compared only with each other, such as a batch, or the
#'   tumour and the normal tissue of one patient.
#' * **Covariate.** A variable to correct for, such as age or RNA quality. Its linear effect is
#'   taken out before the trait is tested.
#' * **Subject.** A donor or animal that gave several samples or cells, which are therefore not
#'   independent replicates. In a formula it is written `(1 | donor)`.
#' * **Pseudobulk.** One column for each subject and value of the trait, made by summing the counts
#'   of its cells or samples. 6,000 cells from 12 donors, each in one condition, become 12 columns.
#' * **Exchangeable.** Samples are exchangeable if, for the null genes, swapping their labels gives
#'   data that were just as likely. Mice assigned to a treatment at random are exchangeable. Samples
#'   from two batches usually are only within each batch.
#' * **Relabelling**, or **draw.** One shuffle of the trait among the samples, within blocks: AAABBB
#'   might become ABBABA. Many draws show how strong null genes can look by chance. The real labels
#'   count as one draw.
#' * **Gate.** A demand on the fold change that you set in advance, with `min_effect` or
#'   `direction`. With `min_effect = 1`, only genes whose estimate is at least twofold can be
#'   discoveries. For a filter that you choose afterwards, use [largest_within()].
#' * **Size factor.** One number for each sample that measures its sequencing depth, as in DESeq2. A
#'   count of 100 with a size factor of 2 is a normalised count of 50.
#' * **Offset.** A correction for each gene in each sample, where a size factor is one for the whole
#'   sample. The transcript lengths from tximport are an example.
#' * **Thinning.** Dropping reads at random from the more deeply sequenced samples, so that depth no
#'   longer goes with the trait. If one group is twice as deep, each of its reads is kept with a
#'   chance of one half.
#'
#' @seealso [closedebh-package], and `vignette("genomics")` for a first analysis.
#' @name closedebh-glossary
NULL
