skip_if_not_installed("limma")

set.seed(1)
samples <- expand.grid(
  batch = c("x", "y", "z"), cell = c("B", "L"), stage = c("early", "late"), half = 1:2,
  stringsAsFactors = FALSE
)
samples$group <- paste(samples$cell, samples$stage, sep = ".")
x <- noise(100, 24) + (noise(100, 4, 2) * (1:100 <= 40))[, factor(samples$group)]
result_of <- function(formula = ~group, ..., values = x, table = samples) {
  discover_matrix(values, formula, ..., samples = table, draws = 200)
}
table_of <- function(...) as.data.frame(result_of(...))
pair <- function(level, reference, ...) table_of(contrast = c("group", level, reference), ...)
expected <- pair("L.late", "B.early")

test_that("a difference of two levels or cells is the two-group analysis, however it is written", {
  expect_gt(sum(expected$rejected), 10)
  texts <- c(
    "L.late - B.early", "-B.early + L.late", "(2 * L.late - B.early * 2) / 2", "`L.late` - B.early",
    "groupL.late - groupB.early", "L.late - B.early + 0 * B.late", "L.late - (3 - 2) * B.early"
  )
  for (text in texts) {
    expect_identical(table_of(contrast = text), expected)
  }
  for (formula in list(~ cell * stage, ~ 0 + cell:stage, ~ 0 + group, "group")) {
    expect_identical(table_of(formula, contrast = texts[1]), expected)
  }
  text <- "`cellL:stagelate` - cellB.stageearly"
  expect_refusal(table_of(~ cell * stage, contrast = text), "contrast", "none has")
  text <- "cellL.stagelate - cellB.stageearly"
  expect_identical(table_of(~ cell * stage, contrast = text), expected)
  expect_identical(table_of(contrast = c(L.late = 1, B.early = -1)), expected)
  expect_identical(
    table_of(contrast = texts[1], method = "model"), pair("L.late", "B.early", method = "model")
  )
})

test_that("any other contrast is limma's, on the samples of its levels, with a gate if asked", {
  texts <- c("(L.late - L.early) - (B.late - B.early)", "L.late - (B.late + B.early) / 2")
  for (text in texts) {
    kept <- samples$group %in% all.vars(str2lang(text))
    design <- model.matrix(~ 0 + group + batch, samples[kept, ])
    colnames(design) <- sub("group", "", colnames(design))
    weights <- limma::makeContrasts(contrasts = text, levels = design)
    fit <- limma::eBayes(limma::contrasts.fit(limma::lmFit(x[, kept], design), weights))
    res <- result_of(~ group + batch, contrast = text)
    expect_equal(as.data.frame(res)$log2_fold_change, c(fit$coefficients))
    expect_equal(as.data.frame(res)$statistic, c(fit$t))
    gated <- result_of(~ group + batch, contrast = text, min_effect = 2, direction = "down")
    expect_identical(rejected(gated), rejected(largest_within(res, c(fit$coefficients) <= -2)))
    expect_gt(length(rejected(gated)), 3)
  }
  expect_match(printed(res), "positive contrast.*\"L.late - \\(B.late.* in 18 samples")
  expect_refusal(result_of(contrast = text, method = "relabel"), "design", "this contrast")
})

test_that("several contrasts give a family each, with the list that each gives alone", {
  texts <- c(one = "L.late - B.early", wide = "L.late - (B.late + B.early) / 2")
  design <- model.matrix(~ 0 + group + batch, samples)
  weights <- limma::makeContrasts(
    one = "groupL.late - groupB.early", wide = "groupL.late - (groupB.late + groupB.early) / 2",
    levels = design
  )
  forms <- list(
    texts, as.list(texts), weights, list(one = c("group", "L.late", "B.early"), wide = texts[[2]])
  )
  alone <- lapply(texts, function(text) table_of(~ batch + group, contrast = text))
  for (form in forms) {
    res <- result_of(~ batch + group, contrast = form)
    expect_s3_class(res, "closedebh_families")
    expect_equal(lapply(res, as.data.frame), alone)
  }
  expect_identical(summary(res)$contrast, names(texts))
  expect_named(result_of(contrast = unname(texts[c(1, 2)])), unname(texts))
  expect_named(result_of(contrast = texts[1]), "one")
  triples <- list(c("cell", "L", "B"), c("stage", "late", "early"))
  res <- result_of(~ cell + stage, contrast = triples)
  expect_identical(as.data.frame(res[["L - B"]]), table_of(~ stage + cell))
})

test_that("the keywords give pairs, each level against the first, and each against the rest", {
  res <- result_of(contrast = "pairs")
  expect_length(res, 6)
  expect_identical(as.data.frame(res[["L.late - B.early"]]), expected)
  res <- result_of(~ cell * stage, contrast = "reference")
  expect_named(res, paste(c("L.early", "B.late", "L.late"), "- B.early"))
  expect_identical(as.data.frame(res[[3]]), expected)
  expect_refusal(result_of(contrast = "reference", direction = "up"), "argument", "reference")
  res <- result_of(contrast = "rest", min_effect = 1, direction = "up")
  expect_named(res, sort(unique(samples$group)))
  alone <- table_of(~ I(group == "B.late"), min_effect = 1, direction = "up")
  expect_identical(as.data.frame(res[["B.late"]]), alone)
  expect_match(printed(res[["B.late"]]), "\"B.late\" \\(6\\) with \"the rest\" \\(18\\)")
  expect_refusal(result_of(~ log(half), contrast = "pairs"), "argument", "no factor")
})

test_that("with subjects the rest keeps a column for each level, and the cells are read once", {
  samples$donor <- paste0(samples$batch, samples$half)
  samples$cluster <- as.integer(factor(samples$group))
  cells <- c(1:24, sample(rep(1:24, 4)))
  passes <- 0
  counting <- local({
    original <- core_pool
    function(stored, ...) {
      passes <<- passes + (length(stored$columns) > 24)
      original(stored, ...)
    }
  })
  of_cells <- function(...) {
    with_replaced("core_pool", counting, result_of(
      ~ cluster + (1 | donor), ..., values = x[, cells], table = samples[cells, ]
    ))
  }
  res <- of_cells(contrast = "rest")
  expect_equal(as.data.frame(res[["2"]]), table_of(~ donor + I(cluster == 2), table = samples))
  res <- allowing("replicates", of_cells(contrast = "pairs", by = "half"))
  expect_identical(passes, 2)
  expect_identical(as.list(summary(res)[7, 1:2]), list(half = 2, contrast = "2 - 1"))
  own <- samples$half == 2
  expect_equal(
    as.data.frame(res[["2.4 - 1"]]),
    allowing("replicates", table_of(
      ~ donor + cluster, contrast = "`4` - `1`", values = x[, own], table = samples[own, ]
    ))
  )
})

test_that("odd names take backticks or limma's spelling, and a triple may hold minus signs", {
  samples[["my-group"]] <- c("pre-op", "3", "%s", "day 2")[factor(samples$group)]
  forms <- list("`day 2` - `pre-op`", "day.2 - pre.op", c("my-group", "day 2", "pre-op"))
  for (form in forms) {
    expect_identical(table_of(~`my-group`, contrast = form, table = samples), expected)
  }
})

test_that("text is never evaluated, and what cannot be used is an error that says why", {
  refuse <- function(contrast, ..., formula = ~group) {
    expect_refusal(result_of(formula, contrast = contrast, table = samples), ...)
  }
  path <- tempfile()
  refuse(sprintf("B.late - B.early * file.create('%s')", path), "argument", "only add and subtract")
  expect_false(file.exists(path))
  texts <- c(
    "B.late * L.late - B.early", "1 / B.late - B.early", "B.late - B.early + 1", "10 - 0", "",
    "B.late^2 - B.early", "(B.late - B.early) / 0", "'B.late' - B.early", "B.late -", "\xe9 - a",
    "a; b"
  )
  for (text in texts) {
    refuse(text, "argument", "backticks")
  }
  refuse("B.late", "argument", "sum to 0", "is 1")
  refuse("B.late - B.late", "argument", "not all be 0")
  refuse(c(a = "B.late - L.late", a = "B.late - B.early"), "argument", "twice")
  refuse(matrix(c(1, -1)), "argument", "row names")
  refuse(list(), "argument", "\"pairs\"")
  refuse("B.late - `%d`", "contrast", "none has", "\"%d\"", "\"group\" has \"B.early\"")
  refuse("L.late - B.early", "contrast", "\"cell\" has \"B\", \"L\"", formula = ~ cell + stage)
  refuse("late - early", "formula", "no single effect", formula = ~ cell * stage)
  samples$copy <- rev(samples$batch)
  refuse("y - x", "contrast", "several have", "\"copy\"", formula = ~ batch + copy)
  expect_refusal(discover_matrix(x, contrast = "y - x", samples = samples), "argument", "formula")
})

test_that("the method goes by the sizes of the groups, and a small level is relabelled alone", {
  plan_for <- function(sizes, ...) {
    table <- group_table(sizes)
    summary(suppressWarnings(result_of(..., values = noise(30, sum(sizes)), table = table)))$plan
  }
  sizes <- list(c(3, 9), c(2, 6), c(1, 19), c(24, 24, 2), c(4, 4, 4), c(3, 8), c(2, 5), c(3, 3, 3))
  expect_identical(
    vapply(sizes, function(own) plan_for(own)$method, ""), rep(c("relabel", "model"), c(5, 3))
  )
  expect_identical(plan_for(c(2, 6), alpha = 0.03)$method, "model")
  plan <- plan_for(c(2, 12, 5), contrast = "b - a")
  expect_true(plan$method == "relabel" && !grepl("other", plan$design))
  expect_match(plan_for(c(2, 6, 5), contrast = "b - a", alpha = 0.03)$design, "The other 5")
})

test_that("`dependence = \"positive\"` gives the model closed BH, and changes nothing else", {
  expect_identical(pair("L.late", "B.early", dependence = "positive"), expected)
  kept <- samples$half == 1 & samples$stage == "late"
  small <- function(...) result_of(values = x[, kept], table = samples[kept, ], ...)
  fit <- limma::eBayes(limma::lmFit(x[, kept], model.matrix(~group, samples[kept, ])))
  p <- fit$p.value[, 2]
  res <- small(dependence = "positive")
  expect_identical(rejected(res), rejected(closed_bh(p)))
  expect_gt(length(rejected(res)), length(rejected(small())))
  expect_equal(as.data.frame(res)$adjusted, p_adjust(p))
  expect_match(printed(res), "BH alone finds.*closed BH.*positively dependent")
  gated <- small(dependence = "positive", min_effect = 3)
  failing <- replace(p, abs(fit$coefficients[, 2]) < 3, 1)
  expect_identical(rejected(gated), rejected(closed_bh(failing)))
  expect_identical(which(as.data.frame(gated)$adjusted <= 0.05), rejected(gated))
  expect_match(printed(gated), "proven only for independent rows")
  expect_refusal(largest_within(res, 1:10), "unsupported", "dependence = \"any\"")
  expect_refusal(small(dependence = "negative"), "argument", "`dependence`")
})
