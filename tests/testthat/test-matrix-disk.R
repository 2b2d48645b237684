for (package in c("HDF5Array", "BiocParallel", "Matrix", "limma")) {
  skip_if_not_installed(package)
}

set.seed(1)
cells <- data.frame(donor = paste0("d", sample(12, 600, TRUE)), type = c("B", "T", "NK"))
cells$group <- as.integer(substring(cells$donor, 2)) > 6
x <- matrix(rpois(48000, exp(rnorm(80)) * (1 + outer(1:80 <= 10, cells$group))), 80)
dimnames(x) <- list(paste0("g", 1:80), paste0("c", 1:600))
table_of <- function(values, formula = ~ group + (1 | donor), ...) {
  size <- DelayedArray::getAutoBlockSize()
  suppressMessages(DelayedArray::setAutoBlockSize(8 * 80 * 70))
  on.exit(suppressMessages(DelayedArray::setAutoBlockSize(size)))
  as.data.frame(discover_matrix(values, formula, samples = cells, draws = 200, ...))
}
on_disk <- function(values) HDF5Array::writeHDF5Array(values, with.dimnames = TRUE)
dense <- on_disk(x)
expected <- table_of(x, by = "type")

test_that("a matrix on disk gives the table that it does in memory", {
  expect_gt(sum(expected$rejected), 10)
  sparse <- HDF5Array::writeHDF5Array(x, with.dimnames = TRUE, as.sparse = TRUE)
  for (form in list(dense, sparse, DelayedArray::DelayedArray(Matrix::Matrix(x, sparse = TRUE)))) {
    expect_identical(table_of(form, by = "type"), expected)
  }
  pair <- function(values) table_of(values, ~ type + (1 | donor), contrast = "T - B")
  expect_identical(pair(sparse), pair(x))
  unmerged <- function(values) suppressWarnings(table_of(values, ~group, by = "type"))
  expect_identical(unmerged(sparse), unmerged(x))
  logs <- replace(log2(x + 1), sample(48000, 3000), NA)
  expect_equal(table_of(on_disk(logs)), table_of(logs))
  expect_equal(table_of(sparse, scale = "intensity"), table_of(x, scale = "intensity"))
  expect_refusal(table_of(on_disk(replace(x, 48000, Inf))), "range", "c600")
})

test_that("a file that has gone is a classed error, before or during the pass", {
  gone <- on_disk(x)
  half_gone <- DelayedArray::cbind(dense[, 1:300], gone[, 301:600])
  dimnames(half_gone) <- lapply(dimnames(x), toupper)
  unlink(DelayedArray::path(gone))
  expect_refusal(table_of(gone), "file", "Is its file still there")
  expect_refusal(table_of(half_gone), "file")
})

test_that("its offsets are applied", {
  lengths <- matrix(2^sample(0:1, 48000, TRUE), 80)
  salmon <- function(counts) list(counts = counts, length = lengths, countsFromAbundance = "no")
  expect_equal(table_of(salmon(dense)), table_of(salmon(x)))
})

test_that("it is read once for all families, a block at a time", {
  widths <- NULL
  original <- core_pool
  counting <- function(stored, ...) {
    if (is.integer(stored$values)) widths <<- c(widths, length(stored$columns))
    original(stored, ...)
  }
  with_replaced("in_memory", function(stored) stop("loaded"), {
    found <- with_replaced("core_pool", counting, table_of(dense, by = "type", scale = "counts"))
  })
  expect_identical(found, expected)
  expect_identical(c(sum(widths), max(widths)), c(600L, 140L))
})

test_that("every back end gives the same result", {
  skip_on_os("windows")
  logs <- on_disk(log2(x + 1))
  serial <- table_of(logs)
  on.exit(DelayedArray::setAutoBPPARAM())
  backends <- list(
    BiocParallel::SerialParam(), BiocParallel::MulticoreParam(2),
    BiocParallel::bpstart(BiocParallel::SnowParam(2, manager.hostname = "127.0.0.1"))
  )
  on.exit(BiocParallel::bpstop(backends[[3]]), add = TRUE)
  for (backend in backends) {
    DelayedArray::setAutoBPPARAM(backend)
    expect_identical(table_of(dense, by = "type"), expected)
    expect_identical(table_of(logs), serial)
  }
})
