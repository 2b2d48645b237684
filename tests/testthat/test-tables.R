# From the tables that users hold to a joined table of results.

test_that("a GWAS table survives a trip through CSV", {
  set.seed(1)
  p <- c("1e-434", "", "3.2E-12", format(runif(200)))
  path <- tempfile(fileext = ".csv")
  writeLines(c("SNP,P", paste0("rs", seq_along(p), ",", p)), path)
  for (classes in c(NA, "character", "factor")) {
    gwas <- read.csv(path, colClasses = classes)
    e <- e_from_p(gwas$P, log = TRUE)
    joined <- cbind(gwas, as.data.frame(closed_ebh(e, log = TRUE)), padj = e_adjust(e, log = TRUE))
    expect_identical(as.character(joined$SNP[which(joined$rejected)]), c("rs1", "rs3"))
    expect_identical(joined$padj <= 0.05, c(TRUE, NA, TRUE, logical(200)))
  }

  writeLines(c("SNP;P", "rs1;0,5"), path)
  expect_refusal(e_from_p(read.csv(path, sep = ";")$P), "text", "decimal comma")
  writeLines(c("SNP,P", "rs1,0.5", "rs2,<2e-16"), path)
  expect_refusal(closed_by(read.csv(path)$P), "text", "entry 2", "bound")
})

test_that("limma's table keeps its rows aligned", {
  skip_if_not_installed("limma")
  set.seed(1)
  group <- rep(0:1, each = 10)
  expression <- matrix(rnorm(2e4), 1000, dimnames = list(paste0("g", 1:1000), NULL))
  expression[1:50, group == 1] <- expression[1:50, group == 1] + 3
  fit <- limma::eBayes(limma::lmFit(expression, cbind(1, group)))
  table <- limma::topTable(fit, coef = 2, number = Inf, sort.by = "none")
  e <- e_from_t(table["t"], df = fit$df.total, g = 5)
  joined <- cbind(table, as.data.frame(closed_ebh(e)), padj = e_adjust(e))
  expect_identical(joined$name, rownames(expression))
  expect_identical(joined$rejected, joined$padj <= 0.05)
  expect_gt(sum(joined$rejected[1:50]), 45)
  expect_lt(sum(joined$rejected[-(1:50)]), 3)
})

test_that("DESeq2's table, with its NAs, keeps its rows aligned", {
  skip_if_not_installed("DESeq2")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(n = 500, m = 8, betaSD = 1.5, interceptSD = 4)
  table <- DESeq2::results(DESeq2::DESeq(counts, fitType = "mean", quiet = TRUE))
  expect_true(anyNA(table$stat))
  e <- e_from_z(table["stat"], g = 9)
  joined <- cbind(data.frame(table), as.data.frame(closed_ebh(e)), e_padj = e_adjust(e))
  expect_identical(joined$name, rownames(table))
  expect_identical(is.na(joined$rejected), is.na(table$stat))
  expect_identical(joined$rejected, joined$e_padj <= 0.05)
  expect_gt(sum(joined$rejected, na.rm = TRUE), 20)
  expect_lt(max(joined$pvalue[which(joined$rejected)], na.rm = TRUE), 0.01)
})
