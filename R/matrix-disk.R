# A DelayedArray, such as an HDF5 file, which is merged block by block and never loaded whole.

in_memory <- function(stored) {
  if (is.null(stored$delayed)) {
    return(stored)
  }
  x <- stored$delayed[, stored$columns, drop = FALSE]
  x <- reading(if (DelayedArray::is_sparse(x)) methods::as(x, "CsparseMatrix") else as.matrix(x))
  replace(from_array(x)$stored, "offsets", list(stored$offsets))
}

# A saved object keeps only the path of its file.
reading <- function(code) {
  tryCatch(code, error = function(error) {
    if (inherits(error, "closedebh_error")) {
      stop(error)
    }
    cause <- if (is_out_of_memory(error)) "memory" else "file"
    hint <- if (cause == "file") " Is its file still there, also for any workers?"
    abort(cause, "`x` could not be read.", hint, " The error was: ", conditionMessage(error))
  })
}

# As `core_pool()`, on the back end of DelayedArray::setAutoBPPARAM(). A few blocks are read at a
# time, and their sums are added in order, so neither memory nor rounding depends on the workers.
pool_blocks <- function(stored, pools, scale, control) {
  backend <- DelayedArray::getAutoBPPARAM()
  workers <- if (is.null(backend)) 1 else BiocParallel::bpnworkers(backend)
  if (workers > 1) {
    control <- search_control(threads = 1, progress = FALSE)
  }
  # Workers that start afresh for each run would spend their time loading packages.
  if (inherits(backend, "SnowParam") && !BiocParallel::bpisup(backend)) {
    BiocParallel::bpstart(backend)
    on.exit(BiocParallel::bpstop(backend))
  }
  width <- ncol(DelayedArray::colAutoGrid(stored$delayed)[[1L]])
  places <- seq_along(pools)
  sums <- matrix(0, stored$rows, max(pools, na.rm = TRUE))
  seen <- if (scale != "counts") sums
  surveys <- list()
  for (run in split(places, (places - 1) %/% (width * (2 * workers - 1)))) {
    x <- stored$delayed[, stored$columns[run], drop = FALSE]
    blocks <- DelayedArray::blockApply(
      x, pool_block, pools[run], stored$offsets[, run, drop = FALSE], width, scale, control,
      grid = DelayedArray::colAutoGrid(x, ncol = min(width, length(run))), as.sparse = NA,
      BPPARAM = backend
    )
    for (block in blocks) {
      sums[, block$pools] <- sums[, block$pools] + block$sums
      if (!is.null(seen)) seen[, block$pools] <- seen[, block$pools] + block$seen
      surveys[[length(surveys) + 1]] <- block$survey
    }
  }
  survey <- do.call(Map, c(list(c), surveys))
  survey$are_whole <- all(survey$are_whole)
  values <- switch(scale, counts = sums, log = sums / seen, intensity = exp(sums / seen))
  c(dense_stored(values, stored$rows), list(survey = survey))
}

# The `sums` of one block for the `pools` that it has, and for logs the number of values `seen`.
pool_block <- function(block, pools, offsets, width, scale, control) {
  columns <- (DelayedArray::currentBlockId() - 1) * width + seq_len(ncol(block))
  own <- unique(present(pools[columns]))
  sums_of <- function(values, offsets = NULL, is_surveyed = FALSE) {
    stored <- replace(from_array(values)$stored, "offsets", list(offsets))
    core_pool(stored, match(pools[columns], own), "counts", control, is_surveyed)
  }
  if (scale == "counts") {
    found <- sums_of(block, offsets[, columns, drop = FALSE], is_surveyed = TRUE)
    return(list(pools = own, sums = found$values, survey = found$survey))
  }
  values <- as.matrix(block)
  logs <- if (scale == "log") values else log(replace(values, values <= 0, NA))
  list(
    pools = own, sums = sums_of(replace(logs, is.na(logs), 0))$values,
    seen = sums_of(!is.na(logs))$values, survey = core_survey(from_array(values)$stored, control)
  )
}
