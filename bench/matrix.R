# The speed and memory of discover_matrix().

own_seconds <- function(study, draws = 1e4, repeats = 7) {
  force(study)
  median_seconds(function() suppressWarnings(run_study(study, draws = draws)), repeats)
}

# The others are timed on fewer draws, and scaled to ours.
call_row <- function(scale, real) {
  study <- matrix_study(scale, real)
  logs <- if (scale == "log") study$x else peer_logs(study$x)
  own <- own_seconds(study)
  peer <- 20 * ask_sanssouci("seconds", logs, study$trait, 500)
  max_t <- function() capture.output(multtest::mt.maxT(logs, study$trait, B = 200))
  limma <- function() limma_table(real_study(study$x, study$trait, is_counts = scale != "log"))
  label <- paste0(scale, ", ", 100 * real, "% signal")
  check_targets(paste("times sanssouci,", label), peer / own, 150, is_floor = TRUE)
  c(
    data = label, `discover_matrix()` = duration(own), sanssouci = duration(peer),
    `times as fast` = figure(peer / own), mt.maxT = duration(50 * timed(max_t)$seconds),
    `one limma fit` = duration(median_seconds(limma, 3))
  )
}
print_table(
  "The whole call: 20,000 x 100, 10,000 draws",
  Map(call_row, rep(c("counts", "log"), each = 2), c(0.1, 0.6))
)

pass_row <- function(samples, kind, most = NULL) {
  df <- switch(kind, two = samples - 2, pairs = samples / 2 - 1, three = samples - 3)
  cuts <- qbeta(2^(-(1:4096) / 32), df / 2, if (kind == "three") 1 else 0.5)
  path <- tempfile()
  on.exit(unlink(path))
  writeLines(sprintf("%.17g", cuts[cuts >= 2^-20]), path)
  arguments <- c(20000L, samples, 10000L, search_control()$threads, kind, path)
  output <- system2(".build/target/release/examples/pass", arguments, stdout = TRUE)
  seconds <- scan(text = output, quiet = TRUE)
  check_targets(paste("pass over product,", samples, "samples"), seconds[1] / seconds[2], most)
  c(
    samples = samples, design = if (kind == "pairs") kind else paste(kind, "groups"),
    pass = duration(seconds[1]), product = duration(seconds[2]),
    ratio = figure(seconds[1] / seconds[2])
  )
}
print_table("The core's pass against the bare product", list(
  pass_row(20, "two"), pass_row(100, "two", 2.5), pass_row(500, "two", 1.5), pass_row(100, "pairs"),
  pass_row(100, "three")
))

growth_row <- function(scale) {
  seconds <- function(draws = 1e4, ...) own_seconds(matrix_study(scale, 0.1, ...), draws, 3)
  larger <- c(rows = seconds(rows = 2e5), samples = seconds(samples = 1000), draws = seconds(1e5))
  growth <- larger / own_seconds(matrix_study(scale, 0.1))
  check_targets(paste0("ten times the ", names(growth), ", ", scale), growth, 12)
  c(data = scale, figure(growth))
}
print_table("Times as long for ten times the input", lapply(c("counts", "log"), growth_row))

memory_row <- function(label, setup, most = NULL) {
  call <- quote(discover_matrix(x, rep(0:1, length.out = ncol(x))))
  run <- peak_memory(setup, call, size = quote(object.size(x)))
  check_targets(paste("memory over input,", label), run[["bytes"]] / run[["size"]], most)
  megabytes <- paste(count(round(run[c("size", "bytes")] / 1e6)), "MB")
  c(matrix = label, time = duration(run[["seconds"]]), input = megabytes[1], extra = megabytes[2])
}
print_table("Large matrices, 10,000 draws", list(
  memory_row("methylation, 850,000 x 200", quote({
    x <- rnorm(850000 * 200)
    dim(x) <- c(850000, 200)
  }), 1),
  memory_row("sparse counts, 30,000 x 5,000 (1,200 MB if dense)", quote({
    x <- Matrix::rsparsematrix(30000, 5000, 0.03, rand.x = function(n) rpois(n, 1) + 1)
  }))
))
