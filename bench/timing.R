# Clocks and other measures, and the tables they fill.

timed <- function(run) {
  start <- Sys.time()
  result <- run()
  list(result = result, seconds = as.double(Sys.time() - start, units = "secs"))
}

median_seconds <- function(run, repeats) {
  median(vapply(seq_len(repeats), function(i) timed(run)$seconds, numeric(1)))
}

# The rise in peak resident memory (`bytes`) during `call`, in a new process. Linux only.
peak_memory <- function(setup, call, size = NA) {
  script <- tempfile()
  writeLines(deparse(bquote({
    library(closedebh)
    .(setup)
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.double(gsub("\\D", "", line))
    }
    invisible(gc())
    cat("5", file = "/proc/self/clear_refs")
    before <- status("VmRSS")
    seconds <- system.time(result <- .(call), gcFirst = FALSE)[["elapsed"]]
    cat(status("VmHWM") - before, seconds, as.double(.(size)))
  })), script)
  # Freed blocks must go back to the system, or the call could reuse them unseen.
  output <- system2("Rscript", script, stdout = TRUE, env = "MALLOC_MMAP_THRESHOLD_=65536")
  setNames(scan(text = output, quiet = TRUE), c("bytes", "seconds", "size"))
}

figure <- function(x, digits = 3) {
  vapply(signif(x, digits), format, "", big.mark = ",", scientific = FALSE)
}

count <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

duration <- function(seconds) {
  if (seconds < 1) paste(figure(1000 * seconds), "ms") else paste(figure(seconds), "s")
}

targets <- new.env()

# Each of `measured` must be at most its `limit`, or at least that if it `is_floor`.
check_targets <- function(labels, measured, limit, is_floor = FALSE) {
  is_met <- if (is_floor) measured >= limit else measured <= limit
  row <- function(label, measured, limit, is_met) {
    c(
      what = label, measured = figure(measured),
      target = paste(if (is_floor) "at least" else "at most", limit),
      verdict = if (is_met) "met" else "MISSED"
    )
  }
  if (!is.null(limit)) {
    targets$rows <- c(targets$rows, Map(row, labels, measured, limit, is_met))
  }
}

print_table <- function(title, rows) {
  line <- function(cells) paste("|", paste(cells, collapse = " | "), "|")
  header <- names(rows[[1]])
  rule <- paste0(strrep("|---", length(header)), "|")
  writeLines(c(paste("###", title), "", line(header), rule, vapply(rows, line, ""), ""))
}

# The causes of the warnings and of any error, when `call` is run on `study` in `scope`.
conditions_of <- function(call, study, scope) {
  seen <- NULL
  note <- function(condition) seen <<- c(seen, sub("^closedebh_[a-z]+_", "", class(condition)[1]))
  muffle <- function(warning) {
    note(warning)
    invokeRestart("muffleWarning")
  }
  run <- function() eval(call, list(study = study), scope)
  tryCatch(withCallingHandlers(run(), warning = muffle), error = note)
  seen
}

# The calls take turns, so that all meet the same state of the machine.
turn_seconds <- function(calls, repeats) {
  apply(replicate(repeats, vapply(calls, function(call) timed(call)$seconds, 1)), 1, median)
}
