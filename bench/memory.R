# The memory of the calls on columns.

extra_bytes <- function(call, shape, K) {
  setup <- bquote({
    source("bench/shapes.R")
    study <- study_of(.(shape), .(K))
    invisible(mget(intersect(.(all.vars(call)), ls(study)), study))
  })
  peak_memory(setup, bquote(with(study, .(call))))[["bytes"]] / K
}

calls <- alist(
  "`closed_ebh()`" = closed_ebh(e),
  "normalized rule" = closed_ebh(e, weights = weights_normalized(scores)),
  "adjusted rule" = closed_ebh(e, weights = weights_adjusted(scores)),
  "`e_adjust()`" = e_adjust(e),
  "`closed_by()`" = closed_by(p),
  "`closed_bh()`" = closed_bh(p),
  "`p_adjust()`" = p_adjust(p),
  "`closed_su()`" = closed_su(p),
  "`discover()`" = discover(table),
  "`p.adjust()`" = p.adjust(p, "BH")
)
print_table("Extra bytes per hypothesis", Map(function(label, call) {
  bytes <- mapply(extra_bytes, list(call), c("10%", "10%", "60%"), c(2e5, 1e6, 1e6))
  check_targets(paste(label, "memory, growth from 2e5 to 1e6"), bytes[2] / bytes[1], 1.5)
  columns <- c("10%, K = 200,000", "10%, K = 1,000,000", "60%, K = 1,000,000")
  c(call = label, setNames(count(round(bytes)), columns))
}, names(calls), calls))
