main <- gene_table(1, shift = 0)
pilot <- gene_table(2, shift = 0)
score_of <- function(table) -log(table$pvalue)
named_scores <- weights_normalized(setNames(score_of(pilot), pilot$gene))

test_that("scores from a second sorted table are a warning, and names put them right", {
  sorted <- sorted_by(main, main$pvalue)
  unnamed <- weights_normalized(score_of(sorted_by(pilot, pilot$pvalue)))
  under_any_headings(sorted, "pvalue", function(run, heading) {
    res <- expect_doubt(run(weights = unnamed), "position", "does not hold", "setNames")
    expect_match(summary(res)$caveats, "matched by position", all = FALSE)
    res <- expect_silent(run(weights = named_scores))
    expect_match(summary(res)$caveats, "matched by name", all = FALSE)
  })
  for (e in list(e_from_p(sorted$pvalue), e_from_p(sorted$pvalue, "by"), e_from_p(main$pvalue))) {
    expect_doubt(closed_ebh(e, weights = unnamed), "position")
  }
  in_gene_order <- weights_adjusted(log1p(score_of(pilot)))
  expect_doubt(closed_ebh(e_from_p(sorted$pvalue), weights = in_gene_order), "position")
  bound <- cbind(sorted, score = sort(score_of(pilot), decreasing = TRUE))
  expect_doubt(discover(bound, weights = unnamed), "position")
})

test_that("row numbers on both sides are no names", {
  numbered <- function(x) setNames(sort(x, TRUE), seq_along(x))
  weights <- weights_normalized(numbered(score_of(pilot)))
  expect_doubt(closed_ebh(numbered(e_from_p(main$pvalue)), weights = weights), "position")
})

test_that("scanpy's rows, in order of a signed score, meet their scores by name", {
  study <- gene_table()
  scanpy <- with(study, data.frame(
    names = gene, scores = z, logfoldchanges = z * runif(3000), pvals = pvalue, pvals_adj = padj
  ))
  scanpy <- sorted_by(scanpy, -scanpy$scores)
  expected <- names(rejected(discover(study, weights = named_scores)))
  under_any_headings(scanpy, "pvals", function(run, heading) {
    expect_setequal(names(rejected(expect_silent(run(weights = named_scores)))), expected)
    expect_doubt(run(weights = weights_normalized(score_of(pilot))), "position")
  })
  under_any_headings(scanpy[-1], "pvals", function(run, heading) {
    expect_doubt(run(weights = named_scores), "position", "in order of")
  })
  expect_doubt(closed_ebh(e_from_z(scanpy$scores, g = 9), weights = named_scores), "position")
})

test_that("any statistic can give the order, and a table's own column is in that order", {
  table <- transform(main, other = rnorm(3000), depth = rexp(3000))
  under_any_headings(sorted_by(table, abs(table$other)), "pvalue", function(run, heading) {
    expect_doubt(run(weights = weights_normalized(score_of(pilot))), "position", heading("other"))
  })
  sorted <- sorted_by(table, table$pvalue)
  under_any_headings(sorted, "pvalue", function(run, heading) {
    expect_silent(run(weights = weights_normalized(rank(sorted$depth))))
  })
  expect_silent(discover(table, weights = weights_normalized(score_of(pilot))))
  expect_silent(discover(sorted, weights = weights_normalized(rep(2, 3000))))
  expect_false(any(grepl("matched", summary(discover(small_table()))$caveats)))
})

test_that("of the columns that could be names, the scores pick the one that they share", {
  table <- data.frame(first = paste0("T", 1:3000), second = main$gene, p = main$pvalue)[3000:1, ]
  expect_identical(names_of(expect_silent(discover(table, weights = named_scores))), table$second)
  expect_doubt(discover(table[-2], weights = named_scores), "position", "\"first\"", "`id`")
  expect_refusal(discover(table, weights = named_scores, id = "first"), "names", "in common")
})

test_that("effects and degrees of freedom from an unsorted table are a warning", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  study <- gene_table()[sample(3000), ]
  sorted <- sorted_by(study, study$pvalue)
  res <- discover(sorted)
  expect_doubt(plot(res, type = "volcano", effect = study$z), "position", "`effect`")
  expect_silent(plot(res, type = "volcano", effect = sorted$z))
  expect_silent(plot(res, type = "volcano", effect = setNames(study$z, study$gene)))

  df <- rep_len(5:8, 3000)
  expect_doubt(e_from_t(sorted$z, df, g = 9), "position", "`df`")
  expect_silent(e_from_t(study$z, df, g = 9))
  expect_silent(e_from_t(sorted$z, rep(5, 3000), g = 9))
  expect_silent(e_from_t(setNames(sorted$z, sorted$gene), setNames(df, study$gene), g = 9))
})

test_that("limma's default order is seen in the evidence alone, with no signal", {
  skip_if_not_installed("limma")
  set.seed(1)
  design <- cbind(1, rep(0:1, each = 4))
  counts <- matrix(rnbinom(4e4, mu = exp(rnorm(5000, 4, 1.5)), size = 20), 5000)
  fit <- limma::eBayes(limma::lmFit(limma::voom(counts, design), design))
  e <- e_from_p(limma::topTable(fit, 2, number = Inf)$P.Value)
  expect_doubt(closed_ebh(e, weights = weights_normalized(rexp(5000))), "position")
})

test_that("order is seen through ties, gaps and noise, and not in linkage or in chance", {
  set.seed(1)
  x <- sort(rnorm(5000))
  gapped <- replace(x, 1:2500 * 2, NA)
  for (sorted in list(x, rev(x), abs(x), round(x, 1), gapped, jitter(x, 1, 0.2))) {
    expect_true(is_sorted(sorted))
  }
  linked <- as.vector(stats::filter(rnorm(1000), 0.9, "recursive"))
  for (unsorted in list(sample(x), linked, gene_table()$z, 1:19, rep(1:2, each = 99), numeric(0))) {
    expect_false(is_sorted(unsorted))
  }
})
