#' Formulas, contrasts and repeated measures
#'
#' How to put a question to [discover_matrix()]. `vignette("designs")` runs one of each kind.
#'
#' @section The formula:
#' The last term is tested, and the others are adjusted for. A `DESeqDataSet` brings its own
#' formula, whose interactions count as last, as in DESeq2.
#'
#' | formula | tests |
#' |---|---|
#' | `~ sex + site + group` | the group, within blocks of the same sex and site |
#' | `~ age + group` | the group, with `age` as a covariate |
#' | `~ log(dose)` | a slope |
#' | `~ splines::ns(age, 3)` | a whole curve |
#' | `~ genotype * drug` | whether the drug acts differently in the genotypes |
#' | `~ genotype / drug` | whether the drug acts in any genotype |
#' | `~ group + (1 \| donor)` | the group, after merging each donor's cells or repeated samples |
#'
#' For numbered pairs or batches, write `factor(pair)`. Factors become covariates if blocks would
#' waste over a fifth of the information about the trait. A factor's first level is its reference.
#' Text is put in alphabetical order whatever its case, in every locale.
#'
#' @section Contrasts:
#' | `contrast` | gives |
#' |---|---|
#' | `"treated - control"`, `c("group", "treated", "control")` | two groups |
#' | `"A - (B + C) / 2"`, `"(A2 - A1) - (B2 - B1)"` | any weights that sum to 0 |
#' | a vector or list of those; the matrix of `limma::makeContrasts()` | a list for each |
#' | `"pairs"`; `"reference"` | each pair of the last term's levels; each level against its first |
#' | `"rest"` | each level against all the others as one group |
#'
#' The names are the levels of one factor in the formula, with or without the column's name in
#' front. For an interaction of factors they are its cells, such as `B.lactating`. Put odd names in
#' backticks. The text is never run as code.
#'
#' Only the samples of the levels named are used. If one has fewer than three, the model estimates
#' the variance from all samples. A contrast gives the same list alone as among others, and **each
#' list has its own guarantee**, as with `by`. For the genes that are in several, see
#' [common_discoveries()].
#'
#' @section Subjects:
#' `(1 | subject)` merges the columns that have the same subject and the same value of the tested
#' term: counts are summed (pseudobulk), and logs averaged. No random effect is fitted.
#'
#' A subject's visits are not independent. So if the tested term varies within subjects, each
#' subject gives one number, and the subjects become the samples.
#'
#' | question | each subject gives | which is then |
#' |---|---|---|
#' | `~ visit + (1 \| id)`, two visits | its pair of samples | relabelled within the pair |
#' | `~ week + (1 \| id)` | its slope | relabelled by flipping its sign |
#' | `~ arm * week + (1 \| id)` | its slope or change | compared between arms |
#' | a contrast of three or more visits | its own contrast | flipped, or compared between arms |
#' | `~ visit + (1 \| id)`, three or more | no single number | relabelled within the subject |
#'
#' * **The last row takes a subject's samples as exchangeable**, and so does `"rest"`. That suits
#'   cell types, and not visits over time. For those, test a slope or a contrast.
#' * **Write the subject as `(1 | id)`.** In `~ id + week`, visits count as independent.
#' * Flipping signs assumes that, with no effect, the numbers are symmetric about 0.
#' * A subject is left out if it lacks a visit of the contrast, or its visits are far closer
#'   together than the others' are. The result counts them.
#' * A term that varies within subjects, such as a batch, is adjusted for, which makes the guarantee
#'   approximate. If it follows time alike in every subject, a trend cannot be tested.
#' * If under a fifth of a number's variation is within subjects, as for an age, the subjects' means
#'   are compared.
#'
#' @section Interactions of counts:
#' At low counts, two like changes from different baselines seem to differ. So an interaction, or a
#' contrast with two weights of each sign, lists no row whose mean count is below 2 in any of its
#' cells. The exception is a row whose cells on one side of the effect all exceed those on the
#' other. Test the other rows with a contrast of two cells.
#'
#' @section The choice of method:
#' `method = "auto"` relabels when the design has enough different relabellings: from 6 + 6 or 4 + 6
#' samples, or nine pairs, and more if there are blocks. Three or more groups need four samples
#' each. Lopsided groups, where one is three times another, are relabelled whenever that can find
#' anything, as the model's p-values fail on them. One sample against 3 to 18 is an error, unless
#' you set `method = "model"`.
#'
#' The model takes the rest, and the interactions and wider contrasts between subjects. For counts
#' it uses voom, on the rows with a mean count of at least 1. Its p-values are approximate in small
#' studies, and most of all when one hidden factor moves most genes.
#'
#' @seealso [discover_matrix()], [closedebh-warnings]
#' @name closedebh-designs
NULL
