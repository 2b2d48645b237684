# The speed of the gate, and of merging cells by donor.

gate_row <- function(scale, real, samples) {
  study <- matrix_study(scale, real, samples = samples)
  gates <- list(
    plain = list(), twofold = list(min_effect = 1), `1.2-fold` = list(min_effect = log2(1.2)),
    `up only` = list(direction = "up")
  )
  seconds <- turn_seconds(lapply(gates, function(gate) {
    function() suppressWarnings(do.call(run_study, c(list(study), gate)))
  }), 7)
  label <- paste0(scale, ", ", 100 * real, "% signal, ", samples, " samples")
  ratios <- seconds[-1] / seconds[1]
  check_targets(paste("gated over plain,", label), max(ratios), 1)
  c(data = label, plain = duration(seconds[1]), figure(ratios, 2))
}
print_table("A gated call over a plain one", Map(
  gate_row, c("counts", "counts", "log", "counts"), c(0.1, 0.6, 0.1, 0.1), c(100, 100, 100, 20)
))

pseudobulk_row <- function(density, donors) {
  scope <- new.env()
  eval(cell_setup(density, donors), scope)
  call <- quote(discover_matrix(x, ~ group + (1 | donor), samples = cells))
  stored <- closedebh:::from_array(scope$x)$stored
  seconds <- turn_seconds(list(
    product = function() scope$x %*% Matrix::sparseMatrix(1:1e5, scope$donor, x = 1),
    sums = function() closedebh:::pool_and_survey(stored, scope$donor, "counts", search_control()),
    whole = function() suppressWarnings(eval(call, scope))
  ), 5)
  rm(scope, stored)
  memory <- peak_memory(cell_setup(density, donors), call, size = quote(object.size(x)))
  label <- paste0(100 * density, "% filled, ", donors, " donors")
  ratios <- c(seconds[-1] / seconds[["product"]], memory = memory[["bytes"]] / memory[["size"]])
  check_targets(paste("pseudobulk over Matrix's product,", label), ratios[["whole"]], 1.5)
  check_targets(paste("pseudobulk's memory over input,", label), ratios[["memory"]], 0.5)
  c(
    cells = label, input = paste(count(round(memory[["size"]] / 1e6)), "MB"),
    product = duration(seconds[["product"]]),
    setNames(figure(ratios, 2), c("sums", "whole call", "extra memory"))
  )
}
print_table(
  "Pseudobulk of 20,000 genes by 100,000 cells",
  Map(pseudobulk_row, c(0.02, 0.05, 0.1), c(12, 40, 200))
)
