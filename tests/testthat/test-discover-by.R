long <- do.call(rbind, lapply(1:4, function(seed) {
  part <- gene_table(seed, 1 + seed)
  cbind(cells = c("T", "B")[1 + seed %% 2], dose = (seed > 2) / 2, part, baseMean = rexp(3000))
}))
long <- `rownames<-`(long[sample(nrow(long)), ], NULL)
by <- c("cells", "dose")
parts <- split(long, long[by])

test_that("`by` equals the call on each part", {
  scores <- weights_normalized(setNames(rexp(3000), gene_table()$gene))
  settings <- list(list(), list(0.1, "positive"), list(weights = scores), list(n = 5000))
  for (setting in settings) {
    res <- expect_silent(do.call(discover, c(list(long, by = by), setting)))
    each <- lapply(parts, function(part) do.call(discover, c(list(part), setting)))
    expect_identical(lapply(res, identity), each)
  }
  expect_refusal(discover(long, by = "cells"), "stacked", "In the family \"B\"", "\"dose\"")
})

test_that("scores for the rows, and sizes for the families, go to their own", {
  expected <- lapply(discover(long, by = by), rejected)
  ranks <- ave(long$baseMean, long[by], FUN = rank)
  for (scores in list(ranks, setNames(ranks, long$gene))) {
    res <- discover(long, by = by, weights = weights_normalized(scores))
    expect_identical(lapply(res, rejected), expected)
  }
  expect_refusal(discover(long, by = by, weights = weights_normalized(1:3000)), "length", "12000")
  sizes <- setNames(4:1 * 3000, rev(names(parts)))
  expect_identical(summary(discover(long, by = by, n = sizes))$tests, 1:4 * 3000)
  expect_refusal(discover(long, by = by, n = sizes[-1]), "argument", "\"B.0\"")
})

test_that("the result is one data frame in the rows' order, and plain data", {
  table <- rbind(long, NA)
  res <- discover(table, by = by)
  frame <- as.data.frame(res)
  expect_identical(frame[1:4], setNames(table[c(by, "gene", "pvalue")], c(by, "name", "p")))
  each <- unsplit(lapply(parts, function(part) as.data.frame(discover(part))$rejected), long[by])
  expect_identical(frame$rejected, c(each, NA))
  expect_identical(unserialize(serialize(res, NULL)), res)
  expect_identical(eval(parse(text = deparse(attr(res, "layout")))), attr(res, "layout"))
  expect_refusal(rejected(res), "argument", "one result per family")
  expect_refusal(long$hit <- res, "unsupported")

  res[["B.0"]] <- NULL
  expect_identical(sum(is.na(as.data.frame(res)$rejected)), 3001L)
  names(res)[1] <- "other"
  expect_refusal(as.data.frame(res), "format")
})

test_that("the result prints as one table, with its guarantee", {
  res <- discover(long, by = by)
  strongest <- with(parts$T.0.5, gene[which.min(pvalue)])
  row <- paste(
    "T.0.5 3000", length(rejected(res$T.0.5)),
    paste(summary(res$T.0.5)$directions, collapse = " "),
    sum(p.adjust(parts$T.0.5$pvalue, "BY") <= 0.05), strongest
  )
  expect_match(printed(res), row, fixed = TRUE)
  expect_match(printed(res), "4 families.*at most 5% of each family's.*in any way")
  expect_match(printed(discover(long, 0.1, "positive", by = by)), "BH alone.*10%.*as BH does")
  expect_match(printed(discover(long[0, ], by = by)), "0 families")
  many <- data.frame(p = c(1e-9, 0.9), name = rep(1:50, each = 2))
  expect_match(printed(discover(many, by = "name")), "and 10 more")
})

test_that("a Seurat cluster whose adjusted values are all 1 takes `n` from the others", {
  cluster_of <- function(cluster, shift) {
    top <- subset(gene_table(cluster, shift), pvalue < 0.01 & (shift > 0 | pvalue > 1e-3))
    with(top, data.frame(p_val = pvalue, p_val_adj = pmin(pvalue * 13714, 1), cluster, gene))
  }
  markers <- rbind(cluster_of(1, 4), cluster_of(2, 0), cluster_of(3, 5), cluster_of(4, 0)[1, ])
  under_any_headings(markers, "p_val", function(run, heading) {
    expect_refusal(run(), "stacked")
    res <- expect_silent(run(by = heading("cluster")))
    expect_identical(summary(res)$tests, rep(13714, 4))
    expect_identical(as.data.frame(res)$name, markers$gene)
    first <- markers[markers$cluster == 1, ]
    expected <- closed_by(setNames(first$p_val, first$gene), n = 13714)
    expect_identical(rejected(res[[1]]), rejected(expected))
  })
})

test_that("a bad `by` is refused, and a warning is given once for all its families", {
  expect_refusal(discover(long, by = "absent"), "column", "`by`")
  for (bad in list(1, long$cells, character(0), NA_character_)) {
    expect_refusal(discover(long, by = bad), "argument", "`by`")
  }
  expect_refusal(discover(within(long, cells[7] <- NA), by = by), "column", "Row 7")
  cut <- long[abs(long$z) > 0.4, names(long) != "padj"]
  doubts <- capture_warnings(discover(cut, by = by))
  expect_length(doubts, 1)
  expect_match(doubts, "In the family \"B.0\" (and 3 more)", fixed = TRUE)
})

test_that("`by` takes any container", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  skip_if_not_installed("S4Vectors")
  expected <- as.data.frame(discover(long, by = by))
  for (convert in c(tibble::as_tibble, data.table::as.data.table, S4Vectors::DataFrame)) {
    expect_identical(as.data.frame(discover(convert(long), by = by)), expected)
  }
})

test_that("families whose labels are negative or long 64-bit integers stay apart", {
  skip_if_not_installed("bit64")
  for (labels in list(c("-7", "-5"), c("9007199254740992", "9007199254740993"))) {
    table <- rbind(gene_table(1), gene_table(2))
    table$part <- bit64::as.integer64(rep(labels, each = 3000))
    expect_named(discover(table, by = "part"), labels)
  }
})
