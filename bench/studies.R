# The real matrices. Each study is a list of `x`, two groups as `trait`, any `block`, and whether it
# holds counts.

data_of <- function(name, package) {
  home <- new.env()
  data(list = name, package = package, envir = home)
  home
}

real_study <- function(x, trait, block = NULL, is_counts = FALSE) {
  study <- list(x = x, trait = factor(trait), block = block, is_counts = is_counts)
  with_samples_of(study, which(!is.na(trait)))
}

with_samples_of <- function(study, samples) {
  study$x <- study$x[, samples]
  study$trait <- study$trait[samples]
  study$block <- study$block[samples]
  study
}

first_of_each <- function(study, size) {
  with_samples_of(study, which(ave(seq_along(study$trait), study$trait, FUN = seq_along) <= size))
}

array_studies <- function() {
  suppressMessages(loadNamespace("Biobase"))
  patients <- data_of("ALL", "ALL")$ALL
  lineage <- substr(patients$BT, 1, 1)
  fusion <- factor(replace(patients$mol.biol, lineage == "T", NA), c("BCR/ABL", "NEG"))
  golub <- data_of("golub", "multtest")
  bladder <- data_of("bladderdata", "bladderbatch")$bladderEset
  list(
    `ALL, B against T` = real_study(Biobase::exprs(patients), lineage),
    `ALL, BCR/ABL` = real_study(Biobase::exprs(patients), fusion),
    `Golub, ALL against AML` = real_study(golub$golub, golub$golub.cl),
    `bladder cancer` = real_study(
      Biobase::exprs(bladder), factor(bladder$cancer, c("Cancer", "Normal"))
    )
  )
}

marioni_study <- function() {
  marioni <- data_of("Marioni", "NOISeq")
  real_study(as.matrix(marioni$mycounts), marioni$myfactors$Tissue, is_counts = TRUE)
}

# Genes by samples, with ids in the first column.
read_counts <- function(path) {
  as.matrix(read.delim(path, row.names = 1, check.names = FALSE))
}

study_name <- function(path) {
  sub("-[a-z]+[.]tsv.*", "", basename(path))
}

read_samples <- function(path) {
  read.delim(file.path(dirname(path), paste0(study_name(path), "-samples.tsv")))
}

# NAME-counts.tsv goes with NAME-samples.tsv, whose columns are the sample, its group, and either
# its block or whether it is `bad`.
file_studies <- function(path) {
  name <- study_name(path)
  samples <- read_samples(path)
  x <- read_counts(path)[, samples[[1]]]
  trait <- replace(samples[[2]], samples$bad, NA)
  studies <- setNames(list(real_study(x, trait, is_counts = TRUE)), name)
  if (ncol(samples) > 2 && is.null(samples$bad)) {
    label <- paste0(name, ", ", names(samples)[3], " as block")
    studies[[label]] <- real_study(x, trait, samples[[3]], is_counts = TRUE)
  }
  studies
}

design_matrix <- function(study) {
  model.matrix(if (is.null(study$block)) ~trait else ~ trait + factor(block), study[-1])
}

expressed_counts <- function(study) {
  edgeR::calcNormFactors(edgeR::DGEList(study$x[rowMeans(study$x) >= 1, ]))
}

# With voom for counts.
limma_table <- function(study) {
  design <- design_matrix(study)
  values <- if (study$is_counts) limma::voom(expressed_counts(study), design) else study$x
  limma::topTable(limma::eBayes(limma::lmFit(values, design)), 2, number = Inf, sort.by = "none")
}

edger_table <- function(study) {
  design <- design_matrix(study)
  counts <- edgeR::estimateDisp(expressed_counts(study), design)
  edgeR::topTags(edgeR::glmQLFTest(edgeR::glmQLFit(counts, design), 2), n = Inf)$table
}

deseq2_table <- function(study, ...) {
  counts <- DESeq2::DESeqDataSetFromMatrix(study$x, data.frame(trait = study$trait), ~trait)
  DESeq2::results(DESeq2::DESeq(counts, quiet = TRUE, ...))
}

found <- function(result) {
  length(rejected(result))
}

# Our logs, less a constant that keeps zeros at 0: the peer's variance of equal values can round
# below 0 otherwise.
peer_logs <- function(counts) {
  log2(1 + counts / 5)
}

# Runs bench/matrix-peer.py on the samples' values, and gives the number that it prints.
ask_sanssouci <- function(question, values, trait, draws) {
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(c(as.integer(factor(trait)) - 1, values), path)
  arguments <- c("bench/matrix-peer.py", question, path, length(trait), draws)
  # Some machines pin OpenBLAS to an old kernel, which would be unfair to the peer.
  command <- c("-u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE .build/peer/bin/python", arguments)
  as.double(system2("env", command, stdout = TRUE))
}
