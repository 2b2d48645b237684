test_that("each setting runs the procedure that it names", {
  table <- small_table()
  table$pvalue[7] <- NA
  table$padj <- p.adjust(replace(table$pvalue, table$baseMean < 5, NA), "BH")
  p <- table$pvalue
  expect_identical(found_rows(table), with_count_scores(p, table$baseMean))
  expect_identical(found_rows(table, weights = NULL), rejected(closed_by(p)))
  expect_identical(found_rows(table[-2], 0.2), rejected(closed_by(p, 0.2)))
  expect_identical(found_rows(replace(table, cbind(1, 2), NA)), rejected(closed_by(p)))
  expect_identical(found_rows(table, n = 1000), rejected(closed_by(p, n = 1000)))
  expect_identical(
    found_rows(table, dependence = "positive"),
    rejected(closed_bh(replace(p, is.na(table$padj), NA)))
  )
  e <- e_from_p(p, "by", alpha = 0.1, n = 300)
  for (weights in list(weights_mean(), weights_beta(), weights_adjusted(table$baseMean))) {
    expected <- rejected(closed_ebh(e, 0.1, weights, n = 300))
    expect_identical(found_rows(table, 0.1, weights = weights, n = 300), expected)
  }
  expect_identical(
    found_rows(table, 0.1, n = 300),
    rejected(closed_ebh(e, 0.1, weights_normalized(rank(table$baseMean)), n = 300))
  )
  by_name <- weights_normalized(rev(setNames(rank(table$baseMean), table$gene)))
  expect_identical(found_rows(table, weights = by_name, n = 300), found_rows(table, n = 300))
  expect_refusal(discover(table, dependence = "positive", weights = weights_mean()), "argument")
  expect_refusal(discover(table, weights = table$baseMean), "argument", "weights_normalized")
})

test_that("the result shows p-values beside BY, says where it came from, and answers queries", {
  table <- small_table()
  res <- discover(table)
  by <- sum(p.adjust(table$pvalue, "BY") <= 0.05)
  expect_gt(length(rejected(res)), by)
  expect_match(printed(res), paste("BY alone finds", by))
  expect_match(printed(res), "\"pvalue\", names from the column \"gene\".*rank of \"baseMean\"")
  expect_match(printed(discover(table, dependence = "positive")), "BH alone finds")
  expect_identical(as.data.frame(res)$p, table$pvalue)
  expect_identical(as.data.frame(res)$name, table$gene)

  plain <- closed_ebh(e_from_p(table$pvalue, "by"), 0.05, weights_normalized(rank(table$baseMean)))
  sets <- list(1:10, 1:75, unname(rejected(res)), 200)
  expect_identical(is_certified(res, sets), is_certified(plain, sets))
  expect_identical(certified_level(res, sets), certified_level(plain, sets))
  expect_identical(certified_sizes(res), certified_sizes(plain))
  expect_identical(witness(res, 1:75)$e_value, witness(plain, 1:75)$e_value)

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_true("Found by BY" %in% plot(res, "ranks")$group)
  curve <- plot(res, type = "levels")
  own <- curve[curve$group == levels(curve$group)[1], ]
  expect_equal(own$y[own$x == 0.2], length(rejected(discover(table, 0.2))))
})

test_that("live DESeq2 results work, in every container", {
  skip_if_not_installed("DESeq2")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(n = 1000, m = 8, betaSD = 1, interceptSD = 4)
  table <- DESeq2::results(DESeq2::DESeq(counts, fitType = "mean", quiet = TRUE))
  expect_gt(sum(is.na(table$padj)), sum(is.na(table$pvalue)))
  found <- rejected(discover(table))
  expect_gt(length(found), 20)
  expect_identical(unname(found), with_count_scores(table$pvalue, table$baseMean))
  expect_identical(names(found), rownames(table)[found])
  expect_true(all(which(table$padj <= 0.05) %in% found_rows(table, dependence = "positive")))
  expect_refusal(discover(subset(table, padj < 0.05)), "filtered", "padj")
  expect_refusal(discover(subset(table, abs(log2FoldChange) > 1)), "filtered", "padj")
  expect_refusal(discover(counts), "type", "results()")

  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  frame <- as.data.frame(table)
  forms <- list(
    frame, as.matrix(frame), tibble::as_tibble(frame, rownames = "gene_id"),
    data.table::as.data.table(frame, keep.rownames = TRUE)
  )
  for (form in forms) {
    expect_identical(rejected(discover(form)), found)
  }
})

test_that("live limma and edgeR results work, and their default ten rows are refused", {
  skip_if_not_installed("edgeR")
  set.seed(1)
  design <- cbind(1, rep(0:1, each = 5))
  means <- exp(rnorm(1000, 4, 1.5) + outer(rep(c(1.2, 0), c(100, 900)), design[, 2]))
  counts <- matrix(rnbinom(1e4, mu = means, size = 10), 1000)
  rownames(counts) <- paste0("g", 1:1000)

  fit <- limma::eBayes(limma::lmFit(limma::voom(counts, design), design))
  table <- limma::topTable(fit, 2, number = Inf)
  expect_identical(rejected(discover(table)), rejected(closed_by(table["P.Value"])))
  expect_refusal(discover(limma::topTable(fit, 2)), "filtered", "number = Inf")
  expect_length(rejected(discover(limma::topTable(fit, 2), n = 1000)), 10)
  for (method in c("BY", "holm", "bonferroni", "none")) {
    adjusted_otherwise <- limma::topTable(fit, 2, number = Inf, adjust.method = method)
    expect_identical(found_rows(adjusted_otherwise), found_rows(table))
  }

  test <- edgeR::exactTest(edgeR::estimateCommonDisp(edgeR::DGEList(counts, group = design[, 2])))
  tags <- edgeR::topTags(test, n = Inf)
  expect_identical(found_rows(tags), with_count_scores(tags$table$PValue, tags$table$logCPM))
  expect_gt(length(found_rows(tags)), 50)
  expect_setequal(names(rejected(discover(test))), names(rejected(discover(tags))))
  expect_refusal(discover(edgeR::topTags(test)), "filtered", "FDR")
})

test_that("a result owns the ids of a data.table", {
  skip_if_not_installed("data.table")
  for (ids in list(paste0("g", 1:300), 300:1 + 0L)) {
    table <- data.table::data.table(id = ids, small_table()[-1])
    res <- discover(table)
    data.table::setorder(table, pvalue)
    expect_identical(as.data.frame(res)$name, as.character(ids))
  }
})

test_that("whole tables from DESeq2 and edgeR are quiet under their options", {
  skip_if_not_installed("DESeq2")
  skip_if_not_installed("edgeR")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(n = 1500, m = 8, betaSD = 1, interceptSD = 4)
  fitted <- DESeq2::DESeq(counts, fitType = "mean", quiet = TRUE)
  beyond <- DESeq2::results(fitted, lfcThreshold = 0.5)
  beyond$padj[is.na(beyond$padj)] <- 1
  reads <- edgeR::DGEList(DESeq2::counts(counts), group = counts$condition)
  test <- edgeR::exactTest(edgeR::estimateCommonDisp(reads))
  methods <- c("BY", "holm", "bonferroni", "hommel")
  tables <- c(
    list(beyond, test$table),
    lapply(methods, function(method) DESeq2::results(fitted, pAdjustMethod = method)),
    lapply(methods, function(method) edgeR::topTags(test, Inf, method)$table)
  )
  for (table in lapply(tables, as.data.frame)) {
    p <- intersect(names(table), c("pvalue", "PValue"))
    under_any_headings(table, p, function(run, heading) {
      expect_identical(rejected(expect_silent(run(weights = NULL))), rejected(closed_by(table[p])))
    })
  }
  expect_true(all(which(beyond$padj <= 0.05) %in% found_rows(beyond, dependence = "positive")))
})
