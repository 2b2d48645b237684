# The rise in peak resident memory during a call, in a new process. Linux only.

extra_bytes <- function(call, shape, K) {
  script <- tempfile()
  writeLines(deparse(bquote({
    library(closedebh)
    source("bench/shapes.R")
    study <- study_of(.(shape), .(K))
    invisible(mget(intersect(.(all.vars(call)), ls(study)), study))
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    invisible(gc())
    cat("5", file = "/proc/self/clear_refs")
    before <- status("VmRSS")
    result <- with(study, .(call))
    cat(status("VmHWM") - before)
  })), script)
  # Freed blocks must go back to the system, or the call could reuse them unseen.
  as.double(system2("Rscript", script, stdout = TRUE, env = "MALLOC_MMAP_THRESHOLD_=65536")) / K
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
