study <- gene_table()
p <- study$pvalue
genes <- study$gene

test_that("ids are names under any heading", {
  headings <- c(
    "MarkerName", "Protein", "target_id", "test_id", "pathway", "taxon", "sgrna", "hgnc_symbol",
    "k7"
  )
  for (heading in headings) {
    table <- setNames(data.frame(c("A", "C"), p, genes), c("allele", "pvalue", heading))
    expect_identical(names_of(expect_silent(discover(table))), genes)
  }
  expect_null(names_of(discover(data.frame(X = 1:3000, POS = 1:3000 * 7L, p))))
})

test_that("`id` says which column names the rows", {
  table <- data.frame(gene = genes, other = rev(genes), big = 1:3000 + 1e10, z = study$z, p)
  rownames(table) <- paste0("r", 1:3000)
  expect_identical(names_of(discover(table, id = "other")), rev(genes))
  expect_identical(names_of(discover(table, id = "big"))[1], "10000000001")
  expect_refusal(discover(table, id = "z"), "column", "text or whole numbers")
  expect_refusal(discover(table, id = "absent"), "column", "`id`", "\"other\"")
  expect_refusal(discover(table, id = 1), "argument", "`id`")
})

test_that("Entrez ids stay names through a file, and numbers as a set are a warning", {
  path <- tempfile()
  write.csv(data.frame(pvalue = p, row.names = as.character(3000:1)), path)
  tables <- list(
    read.csv(path), read.csv(path, row.names = 1), data.frame(ENTREZID = 3000:1, pvalue = p),
    data.frame(pvalue = p, k2 = as.double(3000:1))
  )
  for (table in tables) {
    res <- expect_silent(discover(table))
    expect_identical(names_of(res), as.character(3000:1))
    expect_identical(set_summary(res, list(as.character(200:1)))$true_discoveries, 0L)
    expect_doubt(set_summary(res, list(200:1)), "numeric_ids", "`sets`", "as.character")
  }
})

test_that("every query warns of numbers that are also names", {
  e <- setNames(e_from_z(study$z, g = 9), 3000:1)
  res <- closed_ebh(e)
  for (query in c(is_certified, witness, certified_level, largest_within, true_discoveries)) {
    expect_doubt(query(res, 1:5), "numeric_ids")
    expect_silent(query(res, 1:3000 <= 5))
  }
  expect_doubt(closed_ebh(e, include = 1), "numeric_ids", "`include`")
  expect_silent(is_certified(closed_ebh(setNames(e, 1:3000)), 1:5))
})

test_that("a few repeated symbols cost no names, and a set takes all the rows of one", {
  symbols <- replace(genes, c(2, 3, 2001:2500), c("G1", "G1", rep("", 500)))
  under_any_headings(data.frame(symbol = symbols, p), "p", function(run, heading) {
    res <- expect_silent(run())
    expect_identical(names_of(res), symbols)
    expect_identical(
      set_summary(res, list(c("G9", "G1"), "G1", "G4")), set_summary(res, list(c(1:3, 9), 1:3, 4))
    )
    expect_identical(largest_within(res, symbols[1:300]), largest_within(res, 1:300))
    expect_refusal(is_certified(res, "G1"), "set", "positions")
  })
})

test_that("pathways are named by their term, and not by their members", {
  set.seed(1)
  members <- replicate(200, paste(sample(genes[1:500], sample(2:9, 1)), collapse = ";"))
  enrichr <- data.frame(Genes = members, Term = paste("Process", 1:200), P.value = p[201:400])
  under_any_headings(enrichr, "P.value", function(run, heading) {
    expect_identical(names_of(run()), enrichr$Term)
  })
})

test_that("names that differ by case or by a version are a warning", {
  mouse <- c(paste0("Abc", 1:2999), "C3")
  versioned <- c(paste0("ENSG", 1:2999, ".", 1:2999 %% 12), "C3")
  for (ids in list(mouse, versioned)) {
    set <- c(toupper(sub("[.].*", "", ids[1:200])), "C3")
    under_any_headings(data.frame(gene = ids, p), "p", function(run, heading) {
      res <- run()
      expect_doubt(set_summary(res, list(set)), "spelling", "200 more", set[1], ids[1])
      expect_doubt(suppressMessages(largest_within(res, set)), "spelling")
      expect_refusal(set_summary(res, list(set[1:200])), "set", "their case")
      expect_refusal(is_certified(res, set), "set", "their case")
      expect_silent(set_summary(res, list(c(ids[1:5], paste0("other", 1:200)))))
      expect_doubt(run(weights = weights_normalized(setNames(rexp(201), set))), "spelling")
    })
  }
})
