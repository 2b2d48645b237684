# Cells in an HDF5 file: the whole call against DelayedArray's sums alone.

# 20,000 genes in 10x Genomics' sparse layout, or 2,000 in a dense one. 2.5% are not 0.
write_cells <- function(path, cells, is_sparse) {
  set.seed(1)
  genes <- if (is_sparse) 20000L else 2000L
  each <- genes %/% 40L
  patterns <- replicate(101, sort(sample(genes, each)) - 1L)
  rows <- c(patterns[, sample(101, cells, TRUE)])
  counts <- rep_len(rpois(1000003, 1) + 1L, length(rows))
  if (!is_sparse) {
    x <- Matrix::sparseMatrix(rows + 1L, p = each * 0:cells, x = counts, dims = c(genes, cells))
    x <- DelayedArray::`type<-`(DelayedArray::DelayedArray(x), "integer")
    return(HDF5Array::writeHDF5Array(
      x, path, "cells", chunkdim = c(genes, 100), level = 1, as.sparse = FALSE
    ))
  }
  rhdf5::h5createFile(path)
  rhdf5::h5createGroup(path, "cells")
  parts <- list(data = counts, indices = rows, indptr = each * 0:cells, shape = c(genes, cells))
  for (name in names(parts)) {
    size <- length(parts[[name]])
    place <- paste0("cells/", name)
    rhdf5::h5createDataset(
      path, place, size, storage.mode = "integer", chunk = min(size, 1e5), level = 1
    )
    rhdf5::h5write(as.integer(parts[[name]]), path, place)
  }
}

disk_row <- function(cells, is_sparse) {
  path <- tempfile(fileext = ".h5")
  on.exit(unlink(path))
  write_cells(path, as.integer(cells), is_sparse)
  setup <- bquote({
    x <- (if (.(is_sparse)) HDF5Array::TENxMatrix else HDF5Array::HDF5Array)(.(path), "cells")
    set.seed(1)
    donor <- sample(20, ncol(x), TRUE)
    cells <- data.frame(donor, group = donor %% 2, type = sample(letters[1:5], ncol(x), TRUE))
    pools <- paste(cells$donor, cells$type)
  })
  ours <- peak_memory(setup, quote(suppressWarnings(
    discover_matrix(x, ~ group + (1 | donor), samples = cells, by = "type")
  )))
  theirs <- peak_memory(setup, quote(DelayedArray::colsum(x, pools)))
  label <- paste0(count(cells), " cells, ", if (is_sparse) "sparse" else "dense")
  ratios <- ours / theirs
  if (cells >= 1e5) {
    check_targets(paste(c("time", "memory"), "over colsum(),", label), ratios[2:1], c(1.5, 3))
  }
  megabytes <- function(measured) paste(count(round(measured[["bytes"]] / 1e6)), "MB")
  structure(bytes = ours[["bytes"]], c(
    data = label, `colsum()` = paste0(duration(theirs[["seconds"]]), ", ", megabytes(theirs)),
    `the whole call` = paste0(duration(ours[["seconds"]]), ", ", megabytes(ours)),
    time = figure(ratios[["seconds"]], 2), memory = figure(ratios[["bytes"]], 2)
  ))
}

rows <- Map(disk_row, c(1e4, 1e5, 1e6), rep(c(TRUE, FALSE), each = 3))
bytes <- vapply(rows, attr, 1, "bytes")
larger <- c(2, 3, 5, 6)
check_targets(
  paste("memory over that of a tenth of", vapply(rows[larger], `[[`, "", "data")),
  bytes[larger] / bytes[larger - 1], 2
)
print_table("Cells on disk: 20 donors and 5 types", rows)
