test_that("a filtered table is refused, however it was rounded, and a whole one never is", {
  for (digits in c(2, 3, 6, 15)) {
    table <- small_table(3000)
    table[-1] <- signif(table[-1], digits)
    expect_no_error(discover(table))
    filters <- with(table, list(padj < 0.05, abs(log2FoldChange) > 0.3, pvalue < 0.8))
    for (kept in filters) {
      expect_refusal(discover(table[kept, ]), "filtered", "\"padj\"", "`n`")
      expected <- rejected(closed_by(table$pvalue[kept], n = 3000))
      expect_identical(expect_silent(found_rows(table[kept, ], n = 3000)), expected)
    }
  }
  expect_no_error(discover(within(table, padj[3000] <- NA)))
  table[-1] <- round(table[-1], 4)
  expect_no_error(discover(transform(table, pvalue = pmax(pvalue, 1e-4))))
})

test_that("ones filled in for missing adjusted values change nothing", {
  table <- transform(small_table(), padj = p.adjust(replace(pvalue, baseMean < 20, NA), "BH"))
  filled <- within(table, padj[is.na(padj)] <- 1)
  for (dependence in c("any", "positive")) {
    expect_identical(found_rows(filled, 0.05, dependence), found_rows(table, 0.05, dependence))
  }
  expect_refusal(discover(subset(filled, abs(log2FoldChange) > 0.3)), "filtered")
})

test_that("top hits are told by their lack of large p-values", {
  table <- small_table()[c("gene", "pvalue")]
  for (cut in c(1e-5, 0.05, 0.4)) {
    expect_refusal(discover(table[table$pvalue < cut, ]), "filtered", "largest p-value")
  }
  expect_identical(found_rows(data.frame(p = c(1e-9, 0.3))), 1L)
  expect_identical(found_rows(data.frame(p = c(1e-9, 1e-5)), n = 1e6), 1L)
  expect_identical(found_rows(table[0, ]), integer(0))
  expect_identical(found_rows(data.frame(baseMean = 0, pvalue = NA)), integer(0))
})

test_that("an `n` that the adjusted column contradicts is a warning, and loses the scores", {
  top <- subset(small_table(), padj < 0.05)
  expect_warning(res <- discover(top, n = nrow(top)), class = "closedebh_warning_filtered")
  expect_identical(summary(res)$procedure, "closed BY")
})

test_that("Seurat's table gives its own `n`, one cluster at a time", {
  top <- subset(small_table(), pvalue < 0.01)
  markers <- data.frame(
    p_val = top$pvalue, p_val_adj = pmin(top$pvalue * 1234, 1), cluster = factor(0),
    gene = top$gene, row.names = paste0(top$gene, ".1")
  )
  expected <- rejected(closed_by(setNames(top$pvalue, top$gene), n = 1234))
  expect_identical(rejected(discover(markers)), expected)
  expect_match(printed(discover(markers)), "n = 1234 from \"p_val_adj\"")
  rounded <- summary(discover(replace(markers, 1:2, signif(markers[1:2], 3))))$K
  expect_true(rounded >= 1234 && rounded < 1240)
  expect_refusal(discover(markers[markers$p_val_adj == 1, ]), "filtered")

  stacked <- rbind(markers, transform(markers, cluster = factor(1)))
  expect_refusal(discover(stacked), "stacked", "\"cluster\"", "split(")
  expect_identical(summary(expect_silent(discover(stacked, n = 2468)))$K, 2468L)
  expect_warning(discover(stacked, n = 1234), class = "closedebh_warning_filtered")
  expect_refusal(discover(stacked[-3]), "stacked", "genes repeat")
  expect_identical(rejected(discover(stacked[stacked$cluster == 0, ])), expected)
})

test_that("a GWAS table with its covariates' rows is stacked", {
  table <- data.frame(TEST = c("ADD", "AGE"), P = small_table()$pvalue)
  expect_refusal(discover(table), "stacked", "\"TEST\"", "\"ADD\"")
})
