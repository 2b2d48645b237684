set.seed(1)
x <- count_study(rows = 120, samples = 24, depth = 6)$x
samples <- data.frame(
  group = c("a", "b"), sex = rep(c("f", "m"), each = 12), site = rep(c("x", "x", "y", "y"), 6),
  pair = rep(1:12, each = 2), age = round(rnorm(24, 50, 9), 1),
  stage = rep(c("u", "v", "w"), each = 8)
)
result_of <- function(..., values = x, table = samples) {
  discover_matrix(values, ..., samples = table, draws = 200)
}
table_of <- function(...) as.data.frame(result_of(...))
plan_of <- function(...) summary(result_of(...))$plan

test_that("other factors are crossed into blocks, and the last term is tested", {
  expected <- table_of("group", block = c("sex", "site"))
  expect_gt(sum(expected$rejected), 10)
  for (formula in c(~ sex + site + group, ~ sex * site + group, ~ 0 + sex:site + group)) {
    expect_identical(expect_silent(table_of(formula)), expected)
  }
  expect_identical(table_of(~ site + group, block = "sex"), expected)
  expect_identical(table_of(~ factor(pair) + group), table_of("group", block = "pair"))
  expect_match(printed(result_of(~ sex + site + group)), "within 4 blocks of \"sex\" and \"site\"")
  expect_no_match(printed(result_of(~ sex + site + group)), "approximate")
})

test_that("a factor that would cost too much of the trait as blocks becomes a covariate", {
  samples$lane <- rep(c(1, 2, 2, 1, 2, 1, 1, 2), 3) == 1
  samples$tray <- letters[c(1, 2, 3, 4, 1, 2, 4, 3, 1, 2, 3, 4, 2, 1, 3, 4, 1, 2, 3, 4, 1, 2, 4, 3)]
  left_by <- function(model) deviance(lm(update(model, I(group == "b") ~ .), samples))
  expect_lt(left_by(~ tray * stage), 0.8 * left_by(~ tray + stage))
  res <- result_of(~ tray + stage + group, table = samples, method = "relabel")
  expect_identical(
    summary(res)$plan[c("blocks", "covariates")], list(blocks = "tray", covariates = "stage")
  )
  expect_identical(
    as.data.frame(res), table_of("group", block = "tray", covariates = "stage", table = samples)
  )
  expect_match(printed(res), "too little to compare.*approximate")
})

test_that("other numbers are covariates, and ones that look like ids get a warning", {
  expect_identical(expect_silent(table_of(~ age + group)), table_of("group", covariates = "age"))
  expect_identical(table_of(~ log(age) + group), table_of("group", covariates = log(samples$age)))
  spline <- splines::ns(samples$age, 3)
  expect_equal(table_of(~ splines::ns(age, 3) + group), table_of("group", covariates = spline))
  expect_doubt(result_of(~ pair + group), "numbered", "factor(pair)")
  samples$zz <- rep(c(4, 6, 7), 8)
  expect_doubt(result_of(~ zz + group, table = samples), "numbered", "factor(zz)")
  expect_silent(result_of(~ I(zz) + round(age) + group, table = samples))
  samples$years <- round(samples$age)
  expect_silent(result_of(~ years + group, table = samples))
})

test_that("a term with several columns is tested as a whole", {
  logs <- log2(x + 1)
  table <- table_of(~ group + poly(age, 2), values = logs)
  expect_equal(table$statistic[3], anova(lm(logs[3, ] ~ group + poly(age, 2), samples))$F[2])
  expect_true(all(is.na(table$effect)))
})

test_that("a contrast takes only the samples of its two levels, wherever its column stands", {
  kept <- samples$stage != "v"
  expected <- table_of(
    ~ group + factor(stage, c("w", "u")), values = x[, kept], table = samples[kept, ]
  )
  for (formula in c(~ stage + group, ~ group + stage)) {
    expect_identical(table_of(formula, contrast = c("stage", "u", "w")), expected)
  }
  alone <- table_of(~stage, contrast = c("stage", "u", "w"))
  expect_identical(table_of(contrast = c("stage", "u", "w")), alone)
  expect_identical(table_of("stage", contrast = c("stage", "u", "w")), alone)
  expect_refusal(result_of(~stage, contrast = c("stage", "u", "%s")), "design", "\"%s\"", "\"w\"")
  expect_refusal(result_of(~group, contrast = c("stage", "u", "w")), "column", "\"stage\"")
  expect_refusal(result_of(~ stage * sex, contrast = c("stage", "u", "w")), "formula", "`by`")
  expect_refusal(result_of(samples$stage, contrast = c("stage", "u", "w")), "argument", "formula")
  for (contrast in list(c("stage", "u"), c("stage", "u", "u"), c("stage", NA, "u"), 1:3)) {
    expect_refusal(result_of(~stage, contrast = contrast), "argument", "`contrast`")
  }
})

test_that("the model keeps the other samples only if a level has fewer than three", {
  skip_if_not_installed("limma")
  samples$arm <- rep(c("p", "q", "r", "s"), c(2, 3, 3, 16))
  logs <- log2(x + 1)
  limma_t <- function(kept, reference) {
    arm <- relevel(factor(samples$arm[kept]), reference)
    unname(limma::eBayes(limma::lmFit(logs[, kept], model.matrix(~arm)))$t[, "armq"])
  }
  ask_for <- function(reference) {
    result_of(contrast = c("arm", "q", reference), values = logs, table = samples)
  }
  expect_equal(as.data.frame(ask_for("r"))$statistic, limma_t(3:8, "r"))
  expect_doubt(res <- ask_for("p"), "replicates")
  expect_equal(as.data.frame(res)$statistic, limma_t(1:24, "p"))
  expect_match(printed(res), "\"q\" \\(3\\) with \"p\" \\(2\\).* The other 19 samples")
})

# Each count is dealt out at random among `cells` columns.
split_into_cells <- function(counts, cells) {
  parts <- lapply(seq_len(ncol(counts)), function(sample) {
    t(vapply(counts[, sample], function(count) rmultinom(1, count, seq_len(cells)), integer(cells)))
  })
  do.call(cbind, parts)
}

test_that("cells split from a bulk matrix give the bulk's answer", {
  skip_if_not_installed("Matrix")
  samples$donor <- paste0("d", 1:24)
  shuffled <- c(seq(1, 120, 5), sample(setdiff(1:120, seq(1, 120, 5))))
  cells <- split_into_cells(x, 5)[, shuffled]
  table <- samples[rep(1:24, each = 5)[shuffled], ]
  for (values in list(cells, Matrix::Matrix(cells, sparse = TRUE))) {
    res <- expect_silent(
      result_of(~ sex + group + (1 | donor), values = values, table = table, min_effect = 0.5)
    )
    expect_identical(as.data.frame(res), table_of(~ sex + group, min_effect = 0.5))
    paired <- result_of(~ (1 | pair) + group, values = values, table = table)
    expect_identical(as.data.frame(paired), table_of(~ factor(pair) + group))
  }
  expect_match(printed(res), "120 columns were merged into 24.* 24 subjects inform")
  expect_match(printed(paired), "12 of the 12 subjects inform.*within 12 blocks")
})

test_that("a subject's logs are averaged, and only subjects with both values inform pairs", {
  logs <- replace(log2(x + 1), 1:3, NA)
  samples$donor <- rep(c(1, 2), 12) + 2 * rep(0:5, each = 4)
  means <- sapply(1:12, function(donor) rowMeans(logs[, samples$donor == donor], na.rm = TRUE))
  expected <- as.data.frame(discover_matrix(means, rep(c("a", "b"), 6), draws = 200))
  expect_equal(table_of(~ group + (1 | donor), values = logs, table = samples), expected)
  samples$pair[1:4] <- 21:24
  expect_match(
    printed(plan_of(~ group + (1 | pair), table = samples)), "10 of the 14 subjects inform"
  )
})

test_that("a term that varies within a subject's columns is an error that offers `by`", {
  study <- mixed_tissue_study()
  expect_refusal(ask(study, ~ tissue + group + (1 | donor)), "design", "\"tissue\"", "`by`")
  expect_refusal(ask(study, ~ group + (1 | donor), covariates = 1:96), "design", "covariate")
})

test_that("an interaction as the last term goes to the model", {
  skip_if_not_installed("limma")
  logs <- log2(x + 1)
  fit <- function(formula) limma::eBayes(limma::lmFit(logs, model.matrix(formula, samples)))
  res <- result_of(~ sex * group, values = logs)
  expect_match(printed(res), "interaction \"sex:group\".*no relabelling tests")
  expect_equal(as.data.frame(res)$effect, unname(fit(~ sex * group)$coefficients[, 4]))
  expect_equal(
    table_of(~ age * group, values = logs)$effect, unname(fit(~ age * group)$coefficients[, 4])
  )
  several <- limma::topTable(fit(~ stage * group), 5:6, Inf, sort.by = "none")
  expect_equal(table_of(~ stage * group, values = logs)$statistic, several$F)
  nested <- limma::topTable(fit(~ sex + sex:group), 3:4, Inf, sort.by = "none")
  expect_equal(suppressMessages(table_of(~ sex + sex:group, values = logs))$statistic, nested$F)
  expect_refusal(result_of(~ sex * group, method = "relabel"), "design", "interaction")
  expect_refusal(result_of(~ sex:group + group), "formula", "interaction")
})

test_that("size factors follow the rows that an interaction leaves alone", {
  skip_if_not_installed("limma")
  set.seed(1)
  is_hit <- samples$sex == "m" & samples$group == "b"
  means <- exp(rnorm(600, 6)) * (1 + outer(1:600 <= 200, is_hit))
  counts <- matrix(rnbinom(600 * 24, mu = means, size = 50), 600)
  found <- rejected(result_of(~ sex * group, values = counts))
  expect_gt(sum(found <= 200), 150)
  expect_lt(mean(found > 200), 0.05)
})

test_that("`by` gives each family its own analysis, and lists those with too few samples", {
  skip_if_not_installed("limma")
  samples$type <- rep(c("big", "small", "lone"), c(16, 6, 2))
  expect_message(res <- result_of(~group, by = "type", table = samples), "1 family was not tested")
  expect_named(res, c("big", "small"))
  for (type in names(res)) {
    own <- samples$type == type
    expect_identical(
      as.data.frame(res[[type]]), table_of(~group, values = x[, own], table = samples[own, ])
    )
  }
  expect_identical(summary(res)$method, c("relabel", "model", NA))
  expect_match(summary(res)$not_tested[3], "needs replicates")
  expect_match(
    printed(res), "each family's.*Relabelling assumes.*The model assumes.*Not tested: \"lone\""
  )
  long <- as.data.frame(res)
  expect_named(long, c("type", names(as.data.frame(res$big))))
  expect_identical(long$adjusted[long$type == "small"], as.data.frame(res$small)$adjusted)
  expect_refusal(result_of(~group, by = "pair"), "design", "In the family \"1\" (and 11 more)")
})

test_that("a confounded term, or a column that is not there, is an error that names it", {
  samples$donor <- paste0("d", c(1, 2, 1, 2) + 2 * rep(0:5, each = 4))
  samples$dose <- ifelse(samples$group == "a", 0, 1) + samples$age
  samples$batch <- samples$stage == "u"
  refuse <- function(formula, ...) expect_refusal(result_of(formula, table = samples), ...)
  refuse(~ sex + donor + group, "design", "\"group\" is confounded with \"donor\"", "(1 | donor)")
  refuse(~ age + dose + group, "design", "together", "\"age\", \"dose\"")
  refuse(~ batch + stage, "design", "\"batch\"")
  refuse(~ Sex + group, "column", "\"Sex\"", "\"sex\"")
  refuse(~ group + (1 | mouse), "column", "\"mouse\"")
  tissue <- rep(1:2, 12)
  refuse(~ factor(tissue) + group, "column", "\"tissue\"")
  for (formula in c(age ~ group, ~1, ~., ~ (1 | pair), ~ group + (age | pair), ~ group + 1 | pair,
                    ~ group + (1 | sex / pair), ~ group + (1 | sex) + (1 | pair), ~ samples$group,
                    ~ group + offset(age), ~ log(group))) {
    refuse(formula, "formula")
  }
})

test_that("a formula's columns go by name, and vectors serve where there is no table", {
  named <- `colnames<-`(x, paste0("s", 1:24))
  table <- cbind(samples, `the id` = colnames(named), `my group` = samples$group)[24:1, ]
  expected <- table_of(~ sex + splines::ns(age, 2) + group)
  pieces <- 2
  formula <- ~ sex + splines::ns(age, pieces) + `my group`
  expect_equal(table_of(formula, values = named, table = table), expected)
  expect_identical(
    with(samples, table_of(~ sex + splines::ns(age, 2) + group, table = NULL)), expected
  )
  samples$sex[3] <- NA
  expect_message(result_of(~ sex + group, table = samples), "1 sample was dropped.*`sex`")
})

test_that("the plan comes from the table alone, and picks the method by the design", {
  skip_if_not_installed("limma")
  expect_identical(
    plan_of(~ sex + age + group), plan_of(~ sex + age + group, values = noise(30, 24))
  )
  method_for <- function(sizes, formula = ~group, ...) {
    table <- cbind(group_table(sizes), pair = letters[sequence(sizes)])
    plan_of(formula, values = noise(30, sum(sizes)), table = table, ...)$method
  }
  expect_identical(
    vapply(list(c(6, 6), c(4, 6), c(5, 5), c(3, 3), c(3, 20)), method_for, ""),
    c("relabel", "relabel", "model", "model", "relabel")
  )
  expect_identical(
    vapply(9:8, function(n) method_for(c(n, n), ~ pair + group), ""), c("relabel", "model")
  )
  expect_identical(method_for(c(4, 6), alpha = 0.009), "model")
  expect_identical(method_for(c(6, 6), method = "model"), "model")
  expect_identical(method_for(c(5, 5), "group", method = "auto"), "model")
  expect_doubt(expect_identical(method_for(c(5, 5), "group"), "relabel"), "small", "A formula")
  expect_doubt(method_for(c(5, 5), method = "relabel"), "small", "model")
  expect_refusal(method_for(c(3, 3), method = "relabel"), "too_few", "formula")
  expect_refusal(method_for(c(3, 3), method = "model", equal_variances = FALSE), "argument")
})

test_that("a vector with names does not reorder those without", {
  named <- `colnames<-`(x, paste0("s", 1:24))
  group <- samples$group
  age <- setNames(samples$age, colnames(named))
  expect_identical(table_of(~ age + group, values = named, table = NULL), table_of(~ age + group))
  age <- rev(age)
  expect_refusal(result_of(~ age + group, values = named, table = NULL), "names", "unclear")
  covariates <- list(age, samples$pair)
  expect_refusal(
    result_of(
      setNames(group, colnames(named)), covariates = covariates, values = named, table = NULL
    ),
    "names", "unclear"
  )
})

test_that("a vector from outside does not stand in for a column of a longer table", {
  dose <- 1:20
  table <- cbind(samples, id = paste0("s", 1:24))
  named <- `colnames<-`(x[, 1:20], table$id[1:20])
  expect_refusal(result_of(~ log(dose) + group, values = named, table = table), "column", "dose")
})

test_that("a contrast names the column's own levels, in any encoding", {
  samples$dose <- rep(c(1, 2, 4), 8)
  doses <- function(formula) table_of(formula, contrast = c("dose", "2", "1"), table = samples)
  expect_identical(doses(~ factor(dose)), doses(~dose))
  expect_refusal(doses(~ log2(dose)), "formula", "as it is")
  samples$latin <- c("t\xe9moin", "trait\xe9")
  contrast <- c("latin", samples$latin[2:1])
  expect_identical(table_of(contrast = contrast, table = samples), table_of(~group))
})

test_that("a constant factor in an interaction, or a gap in a polynomial, is no obstacle", {
  women <- transform(samples, sex = "f")
  expect_identical(table_of(~ sex * age + group, table = women), table_of(~ age + group))
  expect_refusal(result_of(~ sex * group, table = women), "design", "sex:group")
  samples$age[5] <- NA
  expect_message(table <- table_of(~ poly(age, 2) + group, table = samples), "1 sample was dropped")
  expect_equal(table, table_of(~ poly(age, 2) + group, values = x[, -5], table = samples[-5, ]))
})

test_that("a family with an empty sample is listed as not tested", {
  x[, 24] <- 0
  res <- suppressMessages(result_of(~group, by = "sex", values = x))
  expect_match(summary(res)$not_tested[2], "no counts at all")
})

test_that("an interaction with a large number raises no false warning about depth", {
  skip_if_not_installed("limma")
  expect_silent(result_of(~ I(age + 2000) * group))
})
