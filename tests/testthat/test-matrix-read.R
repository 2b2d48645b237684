study <- named_study()
x <- study$x
samples <- study$samples
table_of <- function(...) as.data.frame(allowing("small", discover_matrix(...)))
expected <- table_of(x, samples$group, block = samples$batch)
expect_same <- function(x, ...) {
  expect_identical(expect_silent(table_of(x, "group", block = "batch", ...)), expected)
}

test_that("matrices and data frames give the same, with or without a column of ids", {
  expect_gt(sum(expected$rejected), 10)
  frame <- data.frame(x, check.names = FALSE)
  with_ids <- data.frame(gene = rownames(x), type = "coding", frame, row.names = NULL)
  as_text <- replace(frame, 2, list(as.character(frame[[2]])))
  positioned <- cbind(with_ids[1], Chr = c("1", "X"), Length = 1:200, frame)
  forms <- list(
    positioned, x + 0, `mode<-`(x, "integer"), frame, with_ids, with_ids[c(3:14, 2, 1)], as_text
  )
  for (form in forms) {
    expect_same(form, samples = samples)
  }
  expect_same(through_file(paste0(as_lines(with_ids), ",")), samples = samples)
  expect_refusal(table_of(replace(frame, cbind(5, 3), "n/a"), samples$group), "text", "3-day a")
  expect_refusal(table_of(as.matrix(with_ids), samples$group), "type", "table itself")
  expect_refusal(table_of("counts.csv", samples$group), "type", "read.csv()")
  expect_refusal(table_of(x[0, ], samples$group), "shape", "no rows")
})

test_that("a first column of numbers is taken for ids, and a set of them is doubted", {
  ids <- 200:1
  for (heading in c("gene", "number")) {
    frame <- setNames(data.frame(ids + 0, x, row.names = NULL), c(heading, colnames(x)))
    for (given in list(list(samples$group), list("group", samples = samples))) {
      res <- do.call(discover_matrix, c(list(frame), given))
      expect_identical(as.data.frame(res)$name, as.character(ids))
    }
  }
  expect_warning(true_discoveries(res, 150:200), class = "closedebh_warning_numeric_ids")
  # A sample is never lost to make the lengths agree.
  expect_refusal(table_of(data.frame(x), samples$group[-1]), "length", "11 samples", "12 columns")
  distinct <- data.frame(x * 1000 + 1:200, row.names = NULL)
  names(distinct)[1] <- "Allogeneic1"
  expect_refusal(table_of(distinct, samples$group[-1]), "length", "Allogeneic1")
  expect_no_error(table_of(distinct, samples$group))
  # Nor are ids taken for one.
  expect_refusal(table_of(data.frame(EntrezID = 1:200 %/% 2, x[, -1]), samples$group), "length")
})

test_that("sparse matrices give the same", {
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  triplets <- methods::as(sparse, "TsparseMatrix")
  for (form in list(sparse, triplets, Matrix::Matrix(x, sparse = FALSE))) {
    expect_same(form, samples = samples)
  }
  holed <- replace(x * (x > 90), 5, NA)
  expect_identical(
    table_of(Matrix::Matrix(holed, sparse = TRUE), samples$group), table_of(holed, samples$group)
  )
})

test_that("so do Bioconductor's containers, with their own tables of samples", {
  for (package in c("DESeq2", "edgeR", "Biobase", "SummarizedExperiment", "DelayedArray")) {
    skip_if_not_installed(package)
  }
  table <- data.frame(samples[-1], row.names = samples$id)
  experiment <- function(...) SummarizedExperiment::SummarizedExperiment(list(...), colData = table)
  expect_same(experiment(logcounts = log1p(x), counts = x))
  expect_same(experiment(DelayedArray::DelayedArray(Matrix::Matrix(x, sparse = TRUE))))
  expect_same(suppressMessages(DESeq2::DESeqDataSetFromMatrix(x, table, ~1)))
  expect_same(edgeR::DGEList(x, samples = table))
  expect_same(Biobase::ExpressionSet(x, Biobase::AnnotatedDataFrame(table)))
  reordered <- edgeR::DGEList(x, samples = table)
  reordered$samples <- reordered$samples[c(5:12, 1:4), ]
  expect_same(reordered)
  expect_same(edgeR::DGEList(x), samples = S4Vectors::DataFrame(table[12:1, ]))

  logs <- table_of(log1p(x), samples$group)
  expect_identical(
    table_of(experiment(counts = x, logcounts = log1p(x)), "group", scale = "log"), logs
  )
  expect_identical(
    table_of(methods::new("EList", list(E = log1p(x), targets = table)), "group"), logs
  )
  expect_match(printed(discover_matrix(edgeR::DGEList(x %% 3), samples$group)), "as counts")
})

test_that("samples are matched by name, wherever the names are and however they were mangled", {
  shuffled <- samples[c(5:12, 1:4), ]
  by_row <- data.frame(shuffled[-1], row.names = shuffled$id)
  for (table in list(shuffled, shuffled[4:1], by_row)) {
    expect_same(x, samples = table)
    expect_same(data.frame(x), samples = table)
  }
  named <- lapply(shuffled, setNames, shuffled$id)
  expect_identical(table_of(x, named$group, block = by_row["batch"]), expected)
  expect_identical(
    table_of(x, named$group, covariates = as.matrix(by_row["age"]), size_factors = named$batch),
    table_of(x, "group", covariates = "age", size_factors = "batch", samples = samples)
  )
  for (ids in list(101:112, 1:12)) {
    numbered <- data.frame(`colnames<-`(x, ids))
    expect_same(numbered, samples = transform(samples, id = ids)[c(5:12, 1:4), ])
  }
  numbered <- `colnames<-`(x, sprintf("%03d", 101:112 - 90))
  expect_same(numbered, samples = cbind(samples[-1], patient = 11:22)[12:1, ])
  by_number <- lapply(samples, function(column) setNames(column, 1:12)[12:1])
  expect_identical(
    table_of(`colnames<-`(x, 1:12), by_number$group, block = by_number$batch), expected
  )
  expect_same(`colnames<-`(x, samples$group), samples = samples[-1])
  latin <- paste0("\xe9", 1:12)
  expect_same(`names<-`(as.data.frame(x), latin), samples = transform(samples, id = latin)[12:1, ])
  expect_match(printed(discover_matrix(x, samples$group)), "matched by position")
  expect_no_match(printed(discover_matrix(x, "group", samples = samples)), "by position")
  expect_same(`colnames<-`(x, NULL), samples = samples)
  expect_same(x, samples = samples[12:1, -1][12:1, ])
})

test_that("what cannot be lined up is an error that names the cause", {
  renamed <- replace(samples, cbind(3, 1), "%s")
  expect_refusal(table_of(x, "group", samples = renamed), "names", "\"%s\"", "\"3-day a\"")
  expect_refusal(table_of(x, "group", samples = transform(samples, id = letters[1:12])), "names")
  expect_refusal(table_of(x, "group", samples = samples[-1, ]), "names", "12", "11")
  expect_refusal(
    table_of(x, "group", samples = cbind(samples, mate = rev(samples$id))), "names", "orders"
  )
  expect_refusal(table_of(x, samples$group, samples = samples[12:1, ]), "names", "unclear")
  for (flaw in c(NA, samples$id[2])) {
    expect_refusal(
      table_of(x, "group", samples = replace(samples, cbind(1, 1), flaw)[12:1, ]), "names"
    )
  }
  numbered <- `colnames<-`(x, 101:112)
  expect_refusal(
    table_of(numbered, "group", samples = transform(samples, id = c(112:102, 110))), "names"
  )
  expect_refusal(table_of(x, "group", samples = transform(samples, id = 32:21)), "names")
  expect_refusal(
    table_of(data.frame(unname(x)), "group", samples = samples[12:1, -1]), "names", "orders"
  )
  expect_refusal(table_of(x, samples$group, covariates = c("n/a", 2:12)), "text", "n/a")
  expect_refusal(table_of(x, samples$group, covariates = rep(NA, 12)), "design", "`covariates`")
  expect_refusal(table_of(x, samples$group, block = 1:3), "length", "`block`")
  expect_refusal(table_of(unname(t(x)), samples$group), "shape", "transposed")
  expect_refusal(table_of(t(x[1:12, ]), "group", samples = renamed), "shape", "transposed")
  expect_refusal(table_of(x, "Group", samples = samples), "column", "\"group\"")
  expect_refusal(table_of(x, "group"), "column", "`samples`")
  expect_refusal(table_of(x, samples[2:3]), "shape", "one column")
  expect_refusal(table_of(x, mean, samples = samples), "type", "`trait`")
  expect_refusal(table_of(x, c(Inf, 2:12)), "range", "finite")
})

test_that("several blocks are crossed, and a sample with a missing value is dropped", {
  samples$sex <- rep(c("f", "f", "m", "m"), 3)
  expect_identical(
    table_of(x, "group", block = c("batch", "sex"), samples = samples),
    table_of(x, samples$group, block = paste(samples$batch, samples$sex))
  )
  samples$group[1:2] <- c("", "treated ")
  samples$age[12] <- NA
  expect_message(
    table <- table_of(x, "group", covariates = "age", samples = samples),
    "2 samples.*`trait` or `covariates`.*1-day a", class = "closedebh_message_dropped"
  )
  expect_identical(
    table, table_of(x[, 2:11], study$samples$group[2:11], covariates = samples$age[2:11])
  )
})

test_that("a result owns the ids of a data.table", {
  skip_if_not_installed("data.table")
  table <- data.table::data.table(gene = rownames(x), x)
  res <- discover_matrix(table, samples$group)
  data.table::setorderv(table, colnames(x)[1])
  expect_identical(as.data.frame(res)$name, rownames(x))
})

test_that("a stray blank before a label does not change the reference", {
  padded <- replace(samples$group, 2, " treated")
  expect_identical(table_of(x, padded, block = samples$batch), expected)
})
