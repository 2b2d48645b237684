study <- gene_table()
genes <- study$gene

test_that("stacked terms are a warning that offers `by`, which finds none of the nulls", {
  set.seed(1)
  terms <- rep(c("(Intercept)", "treated"), each = 3000)
  table <- data.frame(gene = genes, term = terms, p.value = c(rep(1e-30, 3000), runif(3000)))
  for (rows in list(1:6000, order(table$gene))) {
    under_any_headings(table[rows, ], "p.value", function(run, heading) {
      expect_doubt(run(), "stacked", paste0("`by = \"", heading("term"), "\"`"), "2 families")
      found <- lapply(expect_silent(run(by = heading("term"))), rejected)
      expect_identical(lengths(found), c(`(Intercept)` = 3000L, treated = 0L))
      expect_silent(run(n = 6000))
      top_hits <- table$term[rows] == "treated" | table$gene[rows] %in% genes[1:50]
      expect_refusal(run(by = heading("term"), rows = top_hits), "filtered", "(Intercept)")
    })
  }
  for (heading in c("contrast", "cell_type", "tissue", "group", "Label", "study")) {
    expect_doubt(discover(setNames(table, c("gene", heading, "p"))), "stacked", heading)
  }
})

test_that("a stack is seen through a unique key, numeric ids, repeated symbols and two labels", {
  set.seed(1)
  grid <- expand.grid(gene = genes, cells = c("B", "T", "NK"), dose = c(0.5, 1))
  grid$p <- runif(nrow(grid))
  under_any_headings(grid, "p", function(run, heading) {
    expect_doubt(run(), "stacked", "6 families", heading("cells"), heading("dose"))
  })
  one_dose <- grid[grid$dose == 1, -3]
  tables <- list(
    cbind(X = paste0("row", 1:9000), one_dose), transform(one_dose, gene = as.integer(gene) * 3L),
    transform(one_dose, gene = replace(genes, 1:60, "Y_RNA")), one_dose[runif(9000) < 0.3, ],
    one_dose[one_dose$gene %in% genes[1:4], ]
  )
  for (table in tables) {
    expect_doubt(discover(table), "stacked", "\"cells\"")
  }
})

test_that("a stack is seen in a sample of a long table, in blocks or interleaved", {
  set.seed(1)
  table <- data.frame(k1 = paste0("v", 1:1e5), k2 = rep(1:2, each = 1e5), p = runif(2e5))
  expect_doubt(discover(table), "stacked", "\"k2\"")
  expect_doubt(discover(table[order(rep(1:1e5, 2)), ]), "stacked", "\"k2\"")
})

test_that("groups that were adjusted one by one are stacked, with or without ids", {
  groups <- lapply(1:3, function(seed) cbind(group = seed, gene_table(seed, 2 * seed)))
  scanpy <- setNames(do.call(rbind, groups), c("group", "names", "scores", "pvals", "pvals_adj"))
  expect_refusal(discover(scanpy), "stacked", "`by = \"group\"`")
  for (table in list(scanpy, scanpy[-2])) {
    under_any_headings(table, "pvals", function(run, heading) {
      doubt <- tryCatch(run(), condition = identity)
      expect_match(class(doubt)[1], "_stacked$")
      expect_match(conditionMessage(doubt), heading("group"))
      found <- lapply(expect_silent(run(by = heading("group"))), function(x) unname(rejected(x)))
      expect_identical(unname(found), lapply(groups, found_rows))
    })
  }
})

test_that("filtered clusters are stacked even if their rows outnumber the genes", {
  markers <- do.call(rbind, lapply(1:12, function(cluster) {
    top <- subset(gene_table(cluster), pvalue < 0.01 | pvalue > 0.9)
    with(top, data.frame(p_val = pvalue, p_val_adj = pmin(3000 * pvalue, 1), cluster, gene))
  }))
  expect_gt(nrow(markers), 6000)
  under_any_headings(markers, "p_val", function(run, heading) {
    expect_refusal(run(), "stacked", "12 families")
    expect_doubt(run(n = nrow(markers)), "filtered")
    expect_silent(run(n = 36000))
  })
})

test_that("top hits that give their own `n` are stacked only if their ids repeat", {
  top <- transform(study[1:15, ], padj = pmin(3000 * pvalue, 1), side = c("up", "down", "up"))
  named <- `rownames<-`(top[-1], top$gene)
  for (table in list(named, cbind(top[-1], SNP = paste0("rs", 1:15), gene = c("A", "B", "C")))) {
    under_any_headings(table, "pvalue", function(run, heading) {
      expect_identical(summary(expect_silent(run()))$K, 3000L)
    })
  }
  both <- rbind(top[-5], transform(top[-5], pvalue = pvalue / 2, padj = pmin(1500 * pvalue, 1)))
  under_any_headings(both, "pvalue", function(run, heading) {
    expect_doubt(run(), "stacked", "genes repeat")
  })
})

test_that("a heading alone makes no stack", {
  set.seed(1)
  cluster <- sample(5, 3000, TRUE)
  tables <- list(
    cbind(study, test = rnorm(3000)), cbind(study[c(1, 3)], test = rnorm(3000)),
    cbind(study, cluster), cbind(study[c(1, 3)], cluster), cbind(study[-1], cluster),
    data.frame(pvalue = study$pvalue, cluster = sort(cluster), row.names = genes)
  )
  for (table in tables) {
    under_any_headings(table, "pvalue", function(run, heading) {
      expect_identical(unname(rejected(expect_silent(run()))), found_rows(study))
    })
  }
})

test_that("row names that rbind() made unique do not vouch for a table", {
  part <- function(cluster) data.frame(p = study$pvalue, cluster, row.names = genes)
  expect_refusal(discover(rbind(part(1), part(2))), "stacked", "\"cluster\"")
  expect_refusal(discover(rbind(a = part(1), b = part(2))), "stacked", "\"cluster\"")
})

test_that("exons within genes, adjusted together, are one family", {
  exons <- data.frame(gene = rep(genes[1:200], 15), exon = rep(1:15, each = 200), study[3:4])
  under_any_headings(exons, "pvalue", function(run, heading) expect_silent(run()))
})

test_that("rows that a join repeated are reported, with a line that drops them", {
  one <- merge(study, data.frame(gene = c(genes, "G1"), entrez = 1:3001))
  every <- merge(study, expand.grid(gene = genes, category = c("BP", "MF", "CC")))
  expect_doubt(discover(every), "repeated")
  many <- every[every$category == "BP" | every$pvalue < 0.2, ]
  for (joined in list(one, many)) {
    under_any_headings(joined, "pvalue", function(run, heading) {
      expect_refusal(run(), "repeated", whole(nrow(joined) - 3000), "merge()")
      expect_doubt(run(n = 10000), "repeated")
      table <- setNames(joined, heading(names(joined)))
      dropped <- eval(advised_code(run(), "table["))
      res <- expect_silent(discover(dropped, p = heading("pvalue")))
      expect_setequal(names(rejected(res)), names(rejected(discover(study))))
    })
    under_any_headings(joined[names(joined) != "padj"], "pvalue", function(run, heading) {
      expect_doubt(run(), "repeated")
    })
  }
  expect_refusal(discover(one[is_kept(one$pvalue), ]), "filtered")
})

test_that("two genes with one symbol and the same counts are no join", {
  twins <- study[c(1:3000, 5), ]
  expect_silent(discover(transform(twins, padj = p.adjust(pvalue, "BH"))))
})
