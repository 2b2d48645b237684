for (package in c("DESeq2", "edgeR", "limma", "tximport", "SingleCellExperiment", "survival")) {
  skip_if_not_installed(package)
}

set.seed(1)
g <- rep(c("a", "b"), each = 6)
ids <- paste0("S", 1:12)
mu <- exp(rnorm(600, 5, 1.5))
simulated <- function(f = 1) {
  matrix(rnbinom(7200, mu = mu * f, size = 20), 600, dimnames = list(paste0("g", 1:600), ids))
}
f <- matrix(1, 600, 12)
f[1:60, 7:12] <- c(3, 1 / 3)
null <- simulated()
x <- simulated(f)
sheet <- data.frame(g = factor(g), row.names = ids)
found <- function(...) length(rejected(discover_matrix(...)))
table_of <- function(...) as.data.frame(discover_matrix(...))
expected <- table_of(x, g)
experiment <- function(..., table = sheet) {
  SummarizedExperiment::SummarizedExperiment(list(...), colData = table)
}
deseq_of <- function(counts, table = sheet, design = ~g) {
  suppressMessages(DESeq2::DESeqDataSetFromMatrix(counts, table, design))
}

imported <- function(...) {
  files <- setNames(tempfile(ids), ids)
  on.exit(unlink(files))
  for (sample in 1:12) {
    rates <- x[, sample] / f[, sample]
    columns <- list(
      Name = rownames(x), EffectiveLength = 1000 * f[, sample], TPM = 1e6 * rates / sum(rates),
      NumReads = x[, sample]
    )
    write.table(data.frame(columns), files[sample], sep = "\t", quote = FALSE, row.names = FALSE)
  }
  suppressMessages(
    tximport::tximport(
      files, "salmon", txOut = TRUE, dropInfReps = TRUE, importer = read.delim, ...
    )
  )
}

test_that("offsets are applied from every container that has them, and the result says so", {
  expect_gt(sum(expected$rejected), 50)
  salmon <- imported()
  with_factors <- deseq_of(x)
  DESeq2::normalizationFactors(with_factors) <- f * rep(1:12, each = 600) / rowMeans(f)
  with_offset <- edgeR::scaleOffset(edgeR::DGEList(x, samples = sheet), log(f))
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  containers <- list(
    salmon, suppressMessages(DESeq2::DESeqDataSetFromTximport(salmon, sheet, ~g)), with_factors,
    with_offset,
    experiment(counts = x, abundance = x, length = 1000 * f),
    experiment(counts = sparse, length = 1000 * f)
  )
  corrected <- x / f * exp(rowMeans(log(f)))
  for (method in c("relabel", "model")) {
    right <- table_of(corrected, "g", samples = sheet, method = method)
    expect_false(any(right$rejected))
    for (container in containers) {
      res <- expect_silent(discover_matrix(container, "g", samples = sheet, method = method))
      # Relabelling also thins the rows whose offsets differ.
      same <- if (method == "model") names(right) else "rejected"
      expect_equal(as.data.frame(res)[same], right[same])
      expect_match(printed(res), "corrected for the container's")
    }
  }
  gated <- lapply(containers, discover_matrix, ~g, samples = sheet, min_effect = 0.5)
  for (res in gated) {
    expect_match(printed(res), "Discoveries: 0 .*differ with the trait in 60 rows.*thinned")
  }
  expect_identical(as.data.frame(gated[[6]]), as.data.frame(gated[[5]]))
  expect_lt(max(abs(tapply(as.data.frame(res)$effect[1:60], rep(1:2, 30), mean))), 0.1)
})

test_that("lengths are no offsets for counts that were scaled already, or for other assays", {
  scaled <- imported(countsFromAbundance = "lengthScaledTPM")
  expect_identical(table_of(scaled, g), table_of(scaled$counts, g))
  from_tximeta <- experiment(counts = scaled$counts, length = scaled$length)
  S4Vectors::metadata(from_tximeta)$countsFromAbundance <- "lengthScaledTPM"
  expect_identical(table_of(from_tximeta, "g"), table_of(scaled$counts, g))
  expect_identical(
    table_of(experiment(counts = null, tpm = x, length = f), "g", assay = "tpm"), expected
  )
  expect_identical(found(experiment(counts = x, length = replace(f, 100, 0)), "g"), 0L)
})

test_that("offsets follow their samples through a contrast, thinning and merging", {
  deeper <- simulated(f * rep(c(1, 3), each = 3600))
  doubled <- rep(1:12, each = 2)
  table <- data.frame(g = c(g[doubled], "c"), donor = c(ids[doubled], "S13"))[25:1, ]
  lengths <- cbind(f[, doubled], 9)[, 25:1]
  cells <- experiment(
    counts = unname(cbind(deeper[, doubled], 5)[, 25:1]), length = lengths, table = table
  )
  res <- discover_matrix(cells, ~ g + (1 | donor), contrast = c("g", "b", "a"))
  expect_match(printed(res), "lengths.*thinned")
  expect_lt(max(abs(tapply(as.data.frame(res)$effect[1:60], rep(1:2, 30), mean))), 0.15)
  res <- discover_matrix(experiment(counts = deeper, length = f), ~g)
  expect_match(printed(res), "Discoveries: 0 .*lengths.*thinned")
})

test_that("edgeR's norm.factors are refused, and other factors that leave a shift are doubted", {
  deeper <- edgeR::calcNormFactors(
    edgeR::DGEList(simulated(rep(c(1, 1.5), each = 3600)), group = g)
  )
  own <- deeper$samples
  expect_refusal(found(deeper, "group", size_factors = "norm.factors"), "argument", "lib.size")
  expect_refusal(found(deeper, "group", size_factors = own$norm.factors), "argument", "depth")
  expect_doubt(found(deeper$counts, g, size_factors = own$norm.factors), "size_factors", "1.5-fold")
  expect_identical(
    expect_silent(found(deeper, "group", size_factors = own$lib.size * own$norm.factors)), 0L
  )
  one_way <- simulated(replace(f, row(f) <= 180 & col(f) > 6, 2))
  expect_silent(found(one_way, g, size_factors = rep(1, 12)))
})

test_that("a guessed scale that is implausible gets a warning, and intensities have their own", {
  bright <- matrix(exp(rnorm(7200, log(1000), 0.05)), 600) * rep(c(1, 1.2), each = 3600)
  bright[1] <- -1
  expect_doubt(
    allowing("filtered", found(bright, g)), "scale", "negative value (-1)", "\"intensity\""
  )
  expect_identical(expect_silent(found(bright, g, scale = "intensity")), 0L)
  unseen <- replace((x + 1) * 1e5, sample(7200, 300), 0)
  expect_doubt(found(unseen, g), "scale", "zeros and nothing else below", "\"intensity\"")
  expect_silent(found(unseen, g, scale = "counts"))

  for (method in c("relabel", "model")) {
    res <- discover_matrix(sweep(unseen, 2, 1:12, "*"), g, scale = "intensity", method = method)
    logs <- log2(sweep(replace(unseen, unseen == 0, NA), 2, 1:12 / summary(res)$size_factors, "*"))
    expect_equal(as.data.frame(res), table_of(logs, g, method = method))
    expect_gt(length(rejected(res)), 40)
    expect_match(printed(res), "intensities.*300 missing values")
  }
  expect_equal(unname(summary(res)$size_factors), 1:12 / exp(mean(log(1:12))), tolerance = 0.05)
})

test_that("log2(tpm + 1) is not told to take logs", {
  tpm <- rbind(x / 10, matrix(rpois(7200, 0.3) / 100, 600))
  expect_silent(found(log2(unname(tpm) + 1), g))
})

test_that("columns that are cells of a few donors get a warning, under any heading", {
  doubled <- rep(1:12, each = 30)
  cells <- matrix(rpois(600 * 360, null[, doubled] / 30), 600)
  for (donor in list(ids[doubled], doubled, factor(doubled))) {
    table <- data.frame(g = g[doubled], lane = 1:3, zz = donor, barcode = paste0("c", 1:360))
    expect_doubt(found(cells, "g", samples = table, draws = 50), "subjects", "(1 | zz)")
  }
  expect_doubt(found(cells, doubled^2, samples = table, draws = 50), "subjects", "(1 | zz)")
  single <- SingleCellExperiment::SingleCellExperiment(list(counts = cells), colData = table)
  expect_identical(expect_silent(found(single, ~ g + (1 | zz))), 0L)
  single$zz <- NULL
  expect_doubt(found(single, "g", draws = 50), "subjects", "cells")

  # Cages that make no difference, and a column that pastes the trait to a crossed one.
  staged <- simulated(exp(outer(rnorm(600), rep(1:3, 4))))
  expect_silent(found(x, "g", samples = cbind(sheet, cage = rep(1:6, each = 2))))
  expect_silent(found(staged, "g", samples = cbind(sheet, stage = 1:3, both = paste(g, 1:3))))
})

test_that("the assay is named, and an unclear choice is an error that lists them", {
  methylation <- experiment(Meth = x, Unmeth = null)
  expect_refusal(found(methylation, "g"), "assay", "\"Meth\", \"Unmeth\"")
  both <- experiment(counts = x, vst = log2(x + 1))
  expect_refusal(found(both, "g", scale = "log"), "assay", "\"counts\", \"vst\"")
  expect_refusal(found(both, "g", assay = "%d"), "assay", "\"vst\"", "\"%d\"")
  expect_refusal(found(x, g, assay = "counts"), "argument", "`assay`")
  expect_identical(table_of(methylation, "g", assay = "Meth"), expected)
  expect_identical(table_of(both, "g", assay = 2), table_of(log2(x + 1), g))
  expect_match(
    printed(discover_matrix(both, "g")), "assay \"counts\" was taken as counts.*own table"
  )
  expect_match(
    printed(discover_matrix(both, "g", assay = "vst")), "assay \"vst\" was taken as logs"
  )
})

test_that("the tallies of HTSeq and STAR are left out, and keep their rows", {
  tallies <- rbind(`__no_feature` = rep(c(1e5, 1e6), each = 6), N_unmapped = 1:12 * 1e4)
  with_tallies <- rbind(tallies[2, , drop = FALSE], x, tallies[1, , drop = FALSE])
  entrez <- data.frame(V1 = c("N_unmapped", 1:600, "__no_feature"), with_tallies, row.names = NULL)
  for (form in list(with_tallies, Matrix::Matrix(with_tallies, sparse = TRUE), entrez)) {
    expect_message(
      table <- table_of(form, g), "2 rows.*N_unmapped", class = "closedebh_message_dropped"
    )
    expect_equal(table[2:601, -1], expected[-1], ignore_attr = TRUE)
    expect_identical(table$rejected[c(1, 602)], c(FALSE, FALSE))
  }
  pilot <- weights_normalized(setNames(1:600, rownames(x)))
  expect_identical(
    suppressMessages(found(with_tallies, g, weights = pilot)), found(x, g, weights = pilot)
  )
})

test_that("numbered samples are matched by the number in their heading, or else doubted", {
  sorted <- order(ids)
  right <- table_of(x[, sorted], g[sorted])
  for (pattern in c("S%d", "g%d", "%d.bam", "run9_%03d_L001")) {
    for (first in c(0, 100)) {
      named <- data.frame(`colnames<-`(x, sprintf(pattern, first + 1:12)))[sorted]
      res <- expect_silent(
        discover_matrix(named, "g", samples = data.frame(sample = first + 1:12, g))
      )
      expect_identical(as.data.frame(res), right)
    }
  }
  expect_match(printed(res), "matched by the numbers")
  expect_identical(table_of(named, "g", samples = data.frame(zz = 101:112, g)), right)
  # Another number in the heading, or another column of numbers, may match by chance.
  run <- c(seq(1, 11, 2), seq(2, 12, 2))
  lanes <- `colnames<-`(x, paste0(g, 1:6, "_S", run))
  expect_doubt(table <- table_of(lanes, "g", samples = data.frame(sample = 1:12, g)), "position")
  expect_identical(table, expected)
  later <- `colnames<-`(x, paste0("S", 2:13))
  expect_doubt(table <- table_of(later, "g", samples = data.frame(g, order = run + 1)), "position")
  expect_identical(table, expected)
  expect_refusal(found(x, "g", samples = data.frame(g, sample_prep_order = 12:1)), "names")
  # These may only count the rows.
  expect_doubt(found(x[, sorted], "g", samples = data.frame(zz = 1:12, g)), "position", "\"S10\"")
  expect_doubt(
    found(`colnames<-`(x, letters[1:12]), "g", samples = data.frame(sample = 1:12, g)), "position"
  )
  expect_silent(found(x[, sorted], "g", samples = data.frame(age = sample(30:60, 12), g)))
})

test_that("an Rle or a wrapped matrix hides no name and no level", {
  turned <- factor(g, c("b", "a"))
  shuffled <- c(5:12, 1:4)
  table <- S4Vectors::DataFrame(
    zz = S4Vectors::Rle(ids[shuffled]), g = S4Vectors::Rle(turned[shuffled])
  )
  right <- table_of(x, turned)
  expect_equal(right$effect, -expected$effect)
  expect_identical(table_of(x, "g", samples = table), right)
  expect_identical(table_of(x, ~g, samples = table), right)
  expect_identical(table_of(x, S4Vectors::Rle(turned)), right)
  expect_identical(
    table_of(x, I(matrix(g, dimnames = list(ids))[shuffled, , drop = FALSE])), expected
  )
  genes <- S4Vectors::DataFrame(gene = S4Vectors::Rle(rownames(x)), `rownames<-`(x, NULL))
  expect_identical(table_of(genes, g), expected)
})

test_that("a DESeqDataSet brings its design, and says so if the call passes it over", {
  table <- cbind(sheet, id = factor(rep(1:2, 6)))
  dds <- deseq_of(x, table, ~ id + g)
  expect_identical(table_of(dds), table_of(x, ~ id + g, samples = table))
  expect_equal(table_of(dds, contrast = c("g", "a", "b"))$effect, -table_of(dds)$effect)
  expect_message(found(dds, "g"), "also has \"id\"", class = "closedebh_message_design")
  expect_message(found(dds, "g", contrast = c("g", "b", "a")), "also has \"id\"")
  expect_silent(found(dds, "g", block = "id"))
  expect_silent(found(dds, ~ factor(id) + g))
  expect_refusal(found(deseq_of(x, design = ~1)), "argument", "`trait`")
})

test_that("every column of a matrix inside a data frame is read", {
  frame <- data.frame(gene = rownames(x), S1 = x[, 1])
  frame$rest <- x[, -1]
  expect_identical(table_of(frame, "g", samples = sheet[12:1, , drop = FALSE]), expected)
})

test_that("a sheet may have rows and columns that the matrix does not use", {
  table <- data.frame(id = c("S99", rev(ids), "", NA, "Total"), g = c("c", rev(g), "", NA, "12"))
  table$survival <- survival::Surv(1:16, rep(0:1, 8))
  table$age <- c("?", 12:1 * 3.5, "", NA, "n/a")
  expect_identical(expect_silent(table_of(x, "g", samples = table)), expected)
  expect_identical(
    table_of(data.frame(number = sample(600), x, row.names = NULL), ~g, samples = table)$effect,
    expected$effect
  )
  expect_identical(
    table_of(x, "g", covariates = "age", samples = table), table_of(x, g, covariates = 1:12 * 3.5)
  )
  expect_refusal(found(x, "survival", samples = table), "type")
  expect_refusal(found(x, "g", samples = table[c(1:16, 2), ]), "names", "Repeated: \"S12\"")
})

test_that("covariates may be any matrix", {
  age <- c(rnorm(12))
  for (basis in list(poly(age, 2), splines::ns(age, 2), I(cbind(age, age^2)))) {
    right <- table_of(x, g, covariates = matrix(basis, 12), draws = 200)
    expect_identical(table_of(x, g, covariates = basis, draws = 200), right)
    sheet$basis <- basis
    expect_identical(table_of(x, "g", covariates = "basis", samples = sheet, draws = 200), right)
  }
})

test_that("limma's raw and two-colour lists keep their targets", {
  expect_identical(table_of(methods::new("EListRaw", list(E = x, targets = sheet)), "g"), expected)
  ratios <- log2(x + 1) - 7
  two_colour <- methods::new("MAList", list(M = ratios, A = ratios, targets = sheet))
  expect_identical(table_of(two_colour, "g"), table_of(ratios, g))
})

test_that("a SparseArray stays sparse", {
  skip_if_not_installed("SparseArray")
  sparse <- getExportedValue("SparseArray", "SVT_SparseArray")(x)
  expect_false(is.null(read_features(sparse, "auto", NULL, NULL)$stored$starts))
  expect_identical(table_of(sparse, g), expected)
})

test_that("a table whose rows have the samples' names is turned round", {
  wide <- data.frame(ID = ids, t(x), row.names = NULL)
  for (form in list(wide, t(x), Matrix::Matrix(t(x), sparse = TRUE))) {
    res <- expect_silent(discover_matrix(form, "g", samples = sheet[12:1, , drop = FALSE]))
    expect_identical(as.data.frame(res), expected)
    expect_match(printed(res), "found in the rows")
  }
})

test_that("the row numbers of a filtered panel are not taken for samples", {
  panel <- data.frame(unname(cbind(null, x)[101:120, ]))[-c(15, 18), ]
  table <- table_of(panel, "g", samples = data.frame(id = 1:24, g), draws = 100)
  expect_identical(table$name, rownames(panel))
})

test_that("each call prints its column of ids, and `id` makes their results join", {
  labels <- data.frame(symbol = paste0("sym", 1:600), gene_id = rownames(x), entrez = 600:1)
  frame <- data.frame(labels[1:2], x, row.names = NULL)
  results <- data.frame(labels, pvalue = runif(600))
  expect_match(printed(discover_matrix(frame, g)), "names from the column \"symbol\"")
  expect_match(printed(discover(results)), "names from the column \"gene_id\"")
  annotated <- list(
    cbind(frame, labels[3]), edgeR::DGEList(x, genes = labels),
    SummarizedExperiment::SummarizedExperiment(list(x), rowData = labels)
  )
  for (container in annotated) {
    expect_identical(
      table_of(container, g, id = "entrez")$name,
      as.data.frame(discover(results, id = "entrez"))$name
    )
  }
  expect_identical(table_of(frame, g, id = "gene_id"), expected)
  expect_refusal(found(frame, g, id = "gene"), "column", "\"gene_id\"")
  expect_refusal(found(x, g, id = "gene"), "column", "`id`")
})

test_that("a design that is a matrix is not dropped without a word", {
  table <- cbind(sheet, batch = factor(rep(1:2, 6)))
  design <- model.matrix(~ batch + g, table)
  dds <- deseq_of(x, table, design)
  expect_refusal(found(dds, contrast = c("g", "b", "a")), "formula", "is a matrix", "~ batch")
  expect_refusal(found(dds), "formula", "is a matrix")
  expect_identical(expect_silent(table_of(dds, ~ batch + g)), table_of(x, g, block = table$batch))
  counts <- edgeR::DGEList(x, samples = table)
  counts$design <- design
  for (container in list(dds, counts, limma::voom(counts, design))) {
    expect_message(found(container, "g"), "3 columns", class = "closedebh_message_design")
  }
})

test_that("a DESeqDataSet's own formula tests the term that DESeq2 does", {
  table <- cbind(sheet, sex = factor(rep(1:2, 6)), batch = factor(rep(c(1, 1, 2), 4)))
  for (design in c(~ sex * g + batch, ~ sex + g + sex:g + batch)) {
    expect_equal(
      table_of(deseq_of(x, table, design)), table_of(x, ~ batch + sex * g, samples = table)
    )
  }
})

test_that("tximport's sparse list, which has no lengths, runs", {
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  lists <- list(
    list(abundance = NULL, counts = sparse, length = NULL, countsFromAbundance = "no"),
    list(counts = sparse, countsFromAbundance = "no")
  )
  for (salmon in lists) {
    expect_identical(table_of(salmon, g), expected)
  }
  expect_refusal(found(salmon, g, assay = "abundance"), "type")
})

test_that("a Seurat object runs by its counts and its table of cells", {
  skip_if_not_installed("SeuratObject")
  donor <- rep(1:12, each = 20)
  names <- list(rownames(x), paste0("c", 1:240))
  cells <- Matrix::Matrix(rpois(600 * 240, x[, donor] / 20), 600, dimnames = names, sparse = TRUE)
  table <- data.frame(g = g[donor], donor = ids[donor], row.names = names[[2]])
  seurat <- SeuratObject::CreateSeuratObject(cells, meta.data = table)
  right <- table_of(cells, ~ g + (1 | donor), samples = table)
  # SeuratObject 5 warns of an assay without counts.
  suppressWarnings(seurat[["integrated"]] <- SeuratObject::CreateAssayObject(data = log1p(cells)))
  SeuratObject::DefaultAssay(seurat) <- "integrated"
  res <- expect_silent(discover_matrix(seurat, ~ g + (1 | donor)))
  expect_identical(as.data.frame(res), right)
  expect_match(printed(res), "assay \"RNA\" was taken as counts.*own table")
  expect_doubt(found(seurat, ~g, draws = 50), "subjects")
  expect_refusal(found(seurat, ~g, assay = "integrated"), "assay", "no counts")
  expect_identical(
    table_of(seurat, ~ g + (1 | donor), assay = "integrated", scale = "log"),
    table_of(log1p(cells) / log(2), ~ g + (1 | donor), samples = table, scale = "log")
  )
  expect_refusal(found(seurat, ~ g + (1 | donor), scale = "log"), "assay")
  if (packageVersion("SeuratObject") >= "5.0.0") {
    seurat[["RNA"]] <- split(seurat[["RNA"]], f = rep(1:2, 120))
    expect_identical(table_of(seurat, ~ g + (1 | donor)), right)
  }
})

test_that("an object that is no matrix gets a classed error", {
  odd <- methods::setClass("Odd", representation(x = "numeric"), where = environment())
  methods::setMethod("dim", "Odd", function(x) c(2L, 2L), where = environment())
  expect_refusal(found(odd(x = 1), g), "type", "`x`")
})
