study <- gene_table()
p <- study$pvalue
methods <- c("BH", "BY", "holm", "hochberg", "hommel", "bonferroni")

test_that("a filtered table is refused by its adjusted column, whatever that is called", {
  kept <- is_kept(p)
  expect_refusal(discover(data.frame(p_val = p, p_adj.loc = study$padj)[kept, ]), "filtered")
  two_sided <- data.frame(p.twosided = p, FDR = study$padj)
  expect_refusal(discover(two_sided[kept, ], p = "p.twosided"), "filtered", "\"FDR\"")
  for (shift in c(0, 2, 4.5)) {
    for (digits in c(3, 15)) {
      table <- signif(gene_table(shift = shift)[3:4], digits)
      under_any_headings(table, "pvalue", function(run, heading) {
        expect_silent(run())
        expect_refusal(run(rows = is_kept(table$pvalue)), "filtered", heading("padj"))
        expect_silent(run(rows = is_kept(table$pvalue), n = 3000))
      })
    }
  }
})

test_that("every method of p.adjust() is accepted on a whole table, and shows a filter", {
  is_counted <- seq_along(p) %% 3 > 0
  for (method in methods) {
    for (digits in c(3, 15)) {
      adjusted <- p.adjust(replace(p, !is_counted, NA), method)
      table <- signif(data.frame(pvalue = p, padj = adjusted), digits)
      under_any_headings(table, "pvalue", function(run, heading) {
        expect_identical(summary(expect_silent(run()))$K, 3000L)
        expect_silent(run(n = 3000))
        if (method == "bonferroni") {
          expect_equal(summary(run(rows = is_kept(p)))$K, 2000, tolerance = 0.01)
        } else {
          expect_refusal(run(rows = is_kept(p)), "filtered")
        }
      })
      expect_silent(discover(within(table, padj[!is_counted] <- 1)))
    }
  }
})

test_that("columns that follow the p-values but count no tests are passed over", {
  p <- c(1e-200, p)
  cuts <- c(1e-8, 1e-5, 0.001, 0.01, 0.05, 1)
  others <- list(
    controlled = pchisq(qchisq(p, 1, lower.tail = FALSE) / 1.2, 1, lower.tail = FALSE),
    doubled = pmin(2 * p, 1), floored = pmax(p, 1e-16), constant = 1,
    class = cuts[1 + findInterval(p, cuts)]
  )
  for (other in others) {
    for (digits in c(3, 15)) {
      table <- signif(data.frame(k1 = p, k2 = other), digits)
      expect_identical(summary(expect_silent(discover(table, p = "k1")))$K, 3001L)
    }
  }
  skip_if_not_installed("fdrtool")
  rates <- fdrtool::fdrtool(p, "pvalue", plot = FALSE, verbose = FALSE)
  expect_silent(discover(data.frame(p, lfdr = rates$lfdr)))
  expect_silent(discover(data.frame(p, k2 = rates$qval)))
})

test_that("a column that was adjusted with weights is accepted, and closed BH says it has none", {
  weight <- rep(c(3, 0.5, 0.5, 0), 750)
  ihw <- data.frame(pvalue = p, padj = p.adjust(pmin(p / weight, 1), "BH"), weight)
  under_any_headings(ihw, "pvalue", function(run, heading) {
    expect_identical(rejected(expect_silent(run())), rejected(closed_by(p)))
    res <- run(dependence = "positive")
    expect_identical(rejected(res), rejected(closed_bh(p)))
    notice <- paste0("not use the weights in \"", heading("weight"))
    expect_match(summary(res)$origin, notice, all = FALSE)
    expect_refusal(run(rows = is_kept(p)), "filtered")
  })
})

test_that("ones that stand for NAs are told from p-values of 1", {
  p[1501:3000] <- 1
  is_counted <- seq_along(p) %% 3 > 0
  table <- data.frame(pvalue = p, padj = 1)
  table$padj[is_counted] <- p.adjust(p[is_counted], "BH")
  under_any_headings(table, "pvalue", function(run, heading) {
    expect_identical(summary(expect_silent(run()))$K, 3000L)
    res <- run(dependence = "positive")
    expect_identical(summary(res)$K, 2000L)
    expect_identical(rejected(res), rejected(closed_bh(replace(p, !is_counted, NA))))
  })
  all_counted <- data.frame(pvalue = p, padj = p.adjust(p, "BH"))
  for (digits in c(2, 3, 15)) {
    expect_identical(summary(discover(signif(all_counted, digits), 0.05, "positive"))$K, 3000L)
  }
})

test_that("untested rows with p and q of 1 cost closed BH none of the tool's discoveries", {
  cuffdiff <- data.frame(
    status = rep(c("OK", "NOTEST"), c(3000, 6000)), p_value = c(p, rep(1, 6000)),
    q_value = c(signif(study$padj, 6), rep(1, 6000))
  )
  under_any_headings(cuffdiff, "p_value", function(run, heading) {
    found <- rejected(expect_silent(run(dependence = "positive")))
    expect_identical(found, rejected(closed_bh(p)))
    expect_true(all(which(cuffdiff$q_value <= 0.05) %in% found))
  })
})

test_that("conserved markers take `n` from either condition's pair of columns", {
  other <- gene_table(2)$pvalue
  markers <- data.frame(
    ctrl_p_val = p, ctrl_p_val_adj = pmin(5000 * p, 1), stim_p_val = other,
    stim_p_val_adj = pmin(5000 * other, 1), max_pval = pmax(p, other),
    minimump_p_val = 1 - (1 - pmin(p, other))^2
  )[c(1:100, 2001:2060), ]
  for (column in c("ctrl_p_val", "max_pval", "minimump_p_val")) {
    under_any_headings(markers, column, function(run, heading) {
      res <- expect_silent(run(dependence = "positive"))
      expect_identical(unname(rejected(res)), rejected(closed_bh(markers[[column]], n = 5000)))
      expect_identical(summary(res)$K, 5000L)
      expect_doubt(run(n = 160), "filtered")
    })
  }
})

test_that("adjusted values are refused as `p`, by their heading or beside their p-values", {
  for (heading in c("neg.fdr", "ctrl_p_val_adj", "qval_individual", "svalue")) {
    expect_refusal(discover(setNames(study[4], heading), p = heading), "column", "adjusted")
  }
  for (method in methods) {
    table <- data.frame(k1 = p, k2 = p.adjust(p, method))
    expect_refusal(discover(table, p = "k2"), "column", "adjusted values of \"k1\"")
  }
  for (heading in c("P_adj_BMI", "Stockholm_p", "Q_pval", "unadjusted")) {
    expect_silent(discover(setNames(study[3], heading), p = heading))
  }
  expect_silent(discover(data.frame(k1 = p / 2, k2 = p), p = "k2"))
})

test_that("a lone column of adjusted values gets a warning as `p`, under any heading", {
  for (heading in c("padj_treated", "zz")) {
    for (shift in c(0, 2, 4.5)) {
      table <- setNames(gene_table(shift = shift)["padj"], heading)
      expect_doubt(discover(table, p = heading, n = 3000), "adjusted", "looks adjusted")
    }
  }
  set.seed(1)
  exact <- replicate(1000, fisher.test(matrix(rpois(4, 4), 2))$p.value)
  for (p in list(gene_table()$pvalue, exact, (rbinom(3000, 999, runif(3000)) + 1) / 1000)) {
    expect_silent(discover(data.frame(zz = p), p = "zz"))
  }
  expect_silent(discover(data.frame(P_adj_BMI = gene_table()$pvalue), p = "P_adj_BMI"))
})
