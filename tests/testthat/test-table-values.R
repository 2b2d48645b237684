study <- gene_table()
p <- study$pvalue

test_that("a table cut at a fold change is a warning that points to largest_within()", {
  set.seed(2)
  se <- exp(rnorm(3000, -1, 0.7))
  table <- data.frame(logFC = study$z * se, logCPM = 1 + rexp(3000), PValue = p)
  under_any_headings(table, "PValue", function(run, heading) {
    expect_silent(run())
    for (cut in c(0.1, 0.25)) {
      rows <- abs(table$logFC) > cut
      expect_doubt(run(rows = rows), "filtered", "largest_within()", heading("logFC"))
      expect_silent(run(rows = rows, n = 3000))
    }
  })
  expect_doubt(discover(table[table$logFC > 0.25, ]), "filtered")
  readjusted <- transform(table[abs(table$logFC) > 0.25, ], FDR = p.adjust(PValue, "BH"))
  expect_doubt(discover(readjusted), "filtered")
})

test_that("a gap that the p-values explain is no filter", {
  signed_fold <- function(z) sign(z) * 2^abs(z / 3)
  expect_silent(discover(data.frame(p, k2 = signed_fold(study$z), k3 = signed_fold(rnorm(3000)))))
  expect_silent(discover(data.frame(p, k2 = round(study$z), k3 = sign(study$z) / 2)))
})

test_that("zeros from permutations are refused, and the advised p-values find nothing", {
  set.seed(1)
  exact <- c(rep(0, 30), sample(19675, 19645, TRUE) / 19675)
  for (values in list(exact, signif(exact, 5))) {
    under_any_headings(data.frame(pvalue = values), "pvalue", function(run, heading) {
      expect_refusal(run(), "rounded", "(b + 1) / (B + 1)", "19675")
    })
  }
  expect_silent(discover(data.frame(p = c(0, signif(runif(300, 0.01), 3)))))
  sparse <- c(0, 0.02, 0.07, rep(11:99 / 100, 2))
  expect_refusal(discover(data.frame(p = sparse)), "rounded", "2 decimals")
  p <- exact
  expect_length(found_rows(data.frame(p = eval(advised_code(discover(data.frame(p)), "(p *")))), 0)
  for (procedure in c(closed_by, closed_bh, closed_su, p_adjust, e_from_p)) {
    expect_doubt(procedure(c(0, sample(777, 199, TRUE) / 777)), "rounded", "777")
    expect_silent(procedure(c(0, runif(199))))
  }
})

test_that("the hint for a column of logs gives back the p-values", {
  scales <- list(`log(P)` = log10(p), mlogp = -log10(p), lnp = log(p))
  for (scale in names(scales)) {
    logs <- setNames(data.frame(study$gene, scales[[scale]]), c("MarkerName", scale))
    under_any_headings(logs, scale, function(run, heading) {
      expect_refusal(run(), "range")
      table <- setNames(logs, heading(names(logs)))
      eval(advised_code(run(), "table$p <-"))
      expect_equal(table$p, p)
    })
  }
  expect_refusal(discover(data.frame(mlogp = -log10(p))), "column", "10^-table[[\"mlogp\"]]")
  column <- log10(p)
  expect_refusal(closed_by(column), "range", "of log10(p), use `10^column`")
  expect_refusal(closed_by(log(p)), "range", "of ln(p), use `exp(column)`")
})

test_that("counts, in any container, are sent to discover_matrix()", {
  set.seed(1)
  counts <- matrix(rpois(1200, exp(rnorm(200, 4))), 200)
  expect_refusal(discover(counts), "type", "discover_matrix()")
  colnames(counts) <- paste0("P_", 1:6)
  frames <- list(
    counts, log2(counts + 0.5), data.frame(gene = paste0("g", 1:200), unname(counts[, 1:2])),
    data.frame(Geneid = paste0("g", 1:200), Chr = "chr1", Start = 1:200, unname(counts))
  )
  for (frame in frames) {
    expect_refusal(discover(frame), "column", "discover_matrix()")
  }
  expect_identical(found_rows(data.frame(CHR = 2:4, BP = 5:7, P = c(0, 1, 1))), 1L)

  skip_if_not_installed("edgeR")
  skip_if_not_installed("DESeq2")
  dds <- DESeq2::makeExampleDESeqDataSet(n = 20, m = 4)
  containers <- list(
    edgeR::DGEList(counts), limma::voom(counts), dds, as(dds, "SummarizedExperiment"),
    new("ExpressionSet", exprs = counts)
  )
  for (container in containers) {
    expect_refusal(discover(container), "type", "discover_matrix()")
  }
})
