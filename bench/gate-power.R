# Twofold lists by four routes, and the two methods of discover_matrix() beside BH.

gate_row <- function(name, study) {
  table <- limma_table(study)
  is_large <- abs(table$logFC) >= 1
  plain <- run_study(study)
  counts <- c(
    `BH, then the filter` = sum(table$adj.P.Val <= 0.05 & is_large),
    `closed BY, largest_within()` = found(largest_within(closed_by(table$P.Value), is_large)),
    `relabelling, largest_within()` = found(
      largest_within(plain, abs(as.data.frame(plain)$log2_fold_change) >= 1)
    ),
    `the gate` = found(run_study(study, min_effect = 1))
  )
  c(study = name, samples = paste(tabulate(study$trait), collapse = " + "), count(counts))
}

method_row <- function(name, study) {
  table <- limma_table(study)
  ask_by <- function(method) {
    suppressWarnings(discover_matrix(study$x, study$trait, method = method))
  }
  counts <- c(
    BY = sum(p.adjust(table$P.Value, "BY") <= 0.05), model = found(ask_by("model")),
    relabelling = if (min(tabulate(study$trait)) > 3) found(ask_by("relabel")) else NA,
    BH = sum(table$adj.P.Val <= 0.05)
  )
  c(
    study = name, samples = paste(tabulate(study$trait), collapse = " + "),
    sub("NA", "", count(counts)), auto = summary(ask_by("auto"))$plan$method
  )
}

# One row for the whole of each study, if wanted, and one for its first few samples of each group.
rows_for <- function(row, studies, sizes, is_whole) {
  do.call(c, Map(function(name, study) {
    sizes <- sizes[sizes < min(tabulate(study$trait))]
    parts <- c(if (is_whole) list(study), lapply(sizes, first_of_each, study = study))
    unname(Map(row, c(name, character(length(parts) - 1)), parts))
  }, names(studies), studies))
}

# Small studies of counts, with what is asked of them and the coefficients that answer it.
questions <- list(
  airway = list(list(formula = ~ cell + dex, tested = "dexuntrt")),
  mammary = list(
    list(
      formula = ~group, contrast = c("group", "B.pregnant", "B.lactating"),
      tested = "groupB.pregnant"
    ),
    list(formula = ~ status + cell, tested = "cellL"),
    list(formula = ~ cell * status, tested = c("cellL:statuspregnant", "cellL:statusvirgin"))
  )
)

question_row <- function(question, path) {
  samples <- read_samples(path)
  design <- model.matrix(question$formula, samples)
  counts <- edgeR::DGEList(read_counts(path)[, samples[[1]]])
  counts <- edgeR::calcNormFactors(
    counts[edgeR::filterByExpr(counts, design), , keep.lib.sizes = FALSE]
  )
  fit <- limma::eBayes(limma::lmFit(limma::voom(counts, design), design))
  p <- limma::topTable(fit, question$tested, Inf)$P.Value
  result <- suppressWarnings(discover_matrix(
    read.delim(path), question$formula, samples = samples, contrast = question$contrast
  ))
  c(
    study = study_name(path),
    question = trimws(paste(deparse1(question$formula), toString(question$contrast))),
    count(c(
      BY = sum(p.adjust(p, "BY") <= 0.05), `closed BY` = found(closed_by(p)),
      `discover_matrix()` = found(result), BH = sum(p.adjust(p, "BH") <= 0.05)
    ))
  )
}

is_small <- study_name(counts_files) %in% names(questions)
studies <- c(array_studies(), do.call(c, lapply(counts_files[!is_small], file_studies)))
studies <- Filter(function(study) is.null(study$block), studies)
print_table("Twofold lists", rows_for(gate_row, studies, c(10, 6), TRUE))
print_table("The two methods", rows_for(method_row, studies, 3:6, FALSE))
if (any(is_small)) {
  print_table("Small studies", do.call(c, lapply(counts_files[is_small], function(path) {
    lapply(questions[[study_name(path)]], question_row, path)
  })))
}
