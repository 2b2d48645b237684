# Clocks, and the tables they fill.

timed <- function(run) {
  start <- Sys.time()
  result <- run()
  list(result = result, seconds = as.double(Sys.time() - start, units = "secs"))
}

median_seconds <- function(run, repeats) {
  median(vapply(seq_len(repeats), function(i) timed(run)$seconds, numeric(1)))
}

repeats_for <- function(K) {
  if (K <= 1e5) 101 else if (K <= 1e6) 21 else 11
}

bh_seconds <- function(K) {
  p <- pnorm(-plain_z(K))
  median_seconds(function() p.adjust(p, "BH"), repeats_for(K))
}

# The peer gets the same bytes, and is timed inside Python.
time_peer <- function(name, values, repeats) {
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(values, path)
  arguments <- c("bench/peer.py", name, path, repeats)
  output <- system2(".build/peer/bin/python", arguments, stdout = TRUE)
  as.list(setNames(scan(text = output, quiet = TRUE), c("count", "seconds")))
}

# How far `call` raises the peak resident memory of a new process, in bytes. Linux only.
extra_memory <- function(setup, call) {
  script <- tempfile()
  writeLines(deparse(bquote({
    library(closedebh)
    source("tests/testthat/helper-inputs.R")
    .(setup)
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    invisible(gc())
    cat("5", file = "/proc/self/clear_refs")
    before <- status("VmRSS")
    result <- .(call)
    cat(status("VmHWM") - before)
  })), script)
  # Freed blocks must go back to the system, or the call could reuse them unseen.
  as.double(system2("Rscript", script, stdout = TRUE, env = "MALLOC_MMAP_THRESHOLD_=65536"))
}

figure <- function(x) {
  format(signif(x, 3), big.mark = ",", scientific = FALSE, trim = TRUE, drop0trailing = TRUE)
}

count <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

duration <- function(seconds) {
  if (seconds < 1) paste(figure(1000 * seconds), "ms") else paste(figure(seconds), "s")
}

target <- function(text, is_met) {
  paste0(text, if (is_met) ": met" else ": MISSED")
}

print_table <- function(title, rows) {
  line <- function(cells) paste("|", paste(cells, collapse = " | "), "|")
  header <- names(rows[[1]])
  rule <- paste0(strrep("|---", length(header)), "|")
  writeLines(c(paste("###", title), "", line(header), rule, vapply(rows, line, ""), ""))
}
