p <- small_table()$pvalue
ids <- paste0("rs", seq_along(p))
expected <- rejected(closed_by(setNames(p, ids)))

test_that("the layouts of GWAS tools are recognised", {
  layouts <- list(
    plink_1 = list(CHR = 1, SNP = ids, TEST = "ADD", STAT = 2, P = p),
    plink_2 = list(`#CHROM` = 1, ID = ids, TEST = "ADD", P = p, ERRCODE = "."),
    plink_2_logs = list(`#CHROM` = 1, ID = ids, NEG_LOG10_P = -log10(p)),
    regenie = list(CHROM = 1, ID = ids, TEST = "ADD", LOG10P = -log10(p), EXTRA = NA),
    regenie_traits = list(ID = ids, LOG10P.Y1 = -log10(p)),
    scanpy = list(gene = ids, pvals = p, pvals_adj = p.adjust(p, "BH")),
    saige = list(MarkerID = ids, p.value = p, p.value.NA = p / 100, Is.SPA = TRUE),
    ssf = list(chromosome = 1, p_value = p, variant_id = NA, rsid = ids),
    ssf_logs = list(chromosome = 1, neg_log_10_p_value = -log10(p), rsid = ids),
    shouted = list(GENE = ids, PVALUE = p, FDR = p.adjust(p, "BH"))
  )
  for (layout in layouts) {
    expect_identical(rejected(discover(through_file(as_lines(layout, "\t"), read.delim))), expected)
  }
  ssf <- through_file(c(as_lines(layouts$ssf, "\t"), "1\t#NA\tNA\trs0"), read.delim)
  expect_identical(rejected(discover(ssf)), expected)
  expect_refusal(discover(data.frame(LOG10P = log10(p))), "range", "-log10(p)")
})

test_that("none, two, or an adjusted column is an error that lists the columns", {
  expect_refusal(discover(data.frame(padj = p, `%s` = 1, check.names = FALSE)), "column", "%s")
  expect_refusal(discover(data.frame()), "column", "none")
  two <- data.frame(SNP = ids, P = p, pvalue = 1)
  expect_refusal(discover(two), "column", "several", "\"SNP\"")
  expect_identical(rejected(discover(two, p = "P")), expected)
  expect_refusal(discover(data.frame(pvalue = p, pvalue = 1)), "column", "\"pvalue.1\"")
  expect_refusal(discover(two, p = "absent"), "column", "\"absent\"", "\"SNP\"")
  expect_refusal(discover(two, p = p), "argument", "`p`")
  expect_refusal(discover(small_table(), p = "padj"), "column", "adjusted")
  expect_refusal(discover(p), "type", "closed_by()")
  expect_refusal(discover("results.csv"), "type", "read.csv()")
  expect_refusal(discover(), "argument", "`table`")
})

test_that("the adjusted column is the one that goes with the p-values", {
  table <- data.frame(a_pvalue = p, b_pvalue = rev(p), b_padj = p.adjust(rev(p), "BH"), padj = 1)
  expect_identical(found_rows(table, p = "a_pvalue"), unname(expected))
  expect_refusal(discover(table[-(250:300), ], p = "b_pvalue"), "filtered", "b_padj")
})

test_that("names come from the row names, or else from a unique id column", {
  labels <- function(table) as.data.frame(discover(table))$name
  expect_identical(labels(data.frame(p, gene = rev(ids), row.names = ids)), ids)
  expect_identical(labels(data.frame(p, gene = "same", ID = factor(ids))), ids)
  expect_identical(labels(data.frame(p, gene = ids)[300:1, ]), rev(ids))
  expect_identical(labels(data.frame(X = ids, p)), ids)
  expect_identical(labels(data.frame(ID = 1e5 * 1:300, p))[1], "100000")
  expect_null(labels(data.frame(p, gene = "same")))
})

test_that("a file that R reads rightly gives the same genes", {
  lines <- as_lines(list(p_value = p, gene = ids))
  with_mark <- replace(lines, 1, paste0("\xef\xbb\xbf", lines[1]))
  for (variant in list(with_mark, paste0(lines, ","), c(lines, ",", ","), gsub(",", " ,", lines))) {
    expect_identical(rejected(discover(through_file(variant))), expected)
  }
  expect_identical(rejected(discover(through_file(lines, colClasses = "factor"))), expected)
})

test_that("a file that R misreads is an error that names the cause", {
  table <- small_table()
  lines <- as_lines(table)
  expect_refusal(discover(through_file(as_lines(table, ";"))), "column", "separator")
  expect_refusal(discover(through_file(as_lines(table, "\t"))), "column", "separator")
  expect_refusal(discover(through_file(lines, header = FALSE)), "column", "header = TRUE")
  expect_refusal(discover(through_file(lines[-1])), "column", "header row")
  expect_refusal(discover(through_file(c("Table 2,,,,", lines))), "column", "`skip`")
  expect_refusal(discover(through_file(c(lines[1], paste0(lines[-1], ",")))), "column", "shifted")
  expect_refusal(discover(through_file(c(lines, lines))), "text", "Row 301", "header")
  commas <- through_file(chartr(".", ",", as_lines(table, ";")), sep = ";")
  expect_refusal(discover(commas), "text", "decimal comma")
  expect_refusal(discover(data.frame(p = round(p, 3))), "rounded", "3 decimals")
  expect_gt(length(found_rows(data.frame(p = round(p, 6)))), 10)
})

test_that("a whole GWAS table is quiet, with its annotation and its variants of two alleles", {
  set.seed(1)
  K <- 30000
  site <- cumsum(runif(K) > 0.05)
  z <- rnorm(K, 9 * (runif(K) < 0.001))
  gwas <- data.frame(
    CHR = ceiling(site / 2000), BP = site %% 2000, SNP = paste0("rs", site),
    ALT = ifelse(duplicated(site), "G", sample(c("A", "C", "T"), K, TRUE)), TEST = "ADD",
    INFO = pmin(round(runif(K, 0.8, 1.1), 2), 1), MAF = runif(K) / 2, OR = exp(z / 20), Z = z,
    P = signif(2 * pnorm(-abs(z)), 2), P_GC = 2 * pnorm(-abs(z) / 1.05),
    GENE = paste0("g", site %/% 3)
  )
  seed <- .Random.seed
  under_any_headings(gwas, "P", function(run, heading) {
    expected <- rejected(closed_by(setNames(gwas$P, gwas$SNP)))
    expect_identical(rejected(expect_silent(run())), expected)
  })
  expect_identical(.Random.seed, seed)
})

test_that("columns of any type and any text leave the answer alone", {
  table <- data.frame(p, when = Sys.Date() + 1:300, flag = p < 0.5, odd_text = c("\xff", "%s"))
  names(table)[4] <- "\xff"
  table$members <- as.list(1:300)
  table$pair <- matrix(1:600, 300)
  table$inner <- data.frame(a = 1:300)
  table$odd <- c(Inf, -Inf, NaN, 1e308, -0.5)
  table$note <- paste0("\xfe", 1:300)
  expect_identical(unname(rejected(expect_silent(discover(table)))), unname(expected))
  expect_match(printed(discover(table, by = "\xff")), "%s", fixed = TRUE)
})
