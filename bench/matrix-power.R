# discover_matrix() beside the routes through limma's table, on every study that has a matrix.

# The peer takes neither counts nor blocks, so it gets our logs, and only studies without blocks.
peer_bound <- function(study, result) {
  if (!is.null(study$block)) {
    return(NA)
  }
  values <- study$x
  if (study$is_counts) {
    values <- sweep(values[rowMeans(values) >= 1, ], 2, summary(result)$size_factors, "/")
    values <- peer_logs(values)
  }
  ask_sanssouci("bound", values, study$trait, 1000)
}

true_among_all <- function(result) {
  true_discoveries(result, seq_len(nrow(as.data.frame(result))))
}

study_row <- function(name, study) {
  table <- limma_table(study)
  from_table <- discover(table)
  warned <- character(0)
  note <- function(warning) {
    warned <<- c(warned, sub("closedebh_warning_", "", class(warning)[1]))
    invokeRestart("muffleWarning")
  }
  from_matrix <- withCallingHandlers(run_study(study), closedebh_warning = note)
  counts <- c(
    BY = sum(p.adjust(table$P.Value, "BY") <= 0.05), `discover()` = found(from_table),
    `discover_matrix()` = found(from_matrix), BH = sum(table$adj.P.Val <= 0.05),
    `true: discover()` = true_among_all(from_table), `true: matrix` = true_among_all(from_matrix),
    `true: sanssouci` = peer_bound(study, from_matrix)
  )
  samples <- paste(tabulate(study$trait), collapse = " + ")
  c(study = name, samples = samples, sub("NA", "", count(counts)), warnings = toString(warned))
}

with_small_studies <- function(name, study) {
  sizes <- if (is.null(study$block)) Filter(function(k) k < min(tabulate(study$trait)), c(10, 6, 4))
  small <- lapply(sizes, function(size) study_row("", first_of_each(study, size)))
  c(list(study_row(name, study)), Filter(function(row) row[["BH"]] != "0", small))
}

studies <- c(
  array_studies(), list(Marioni = marioni_study()), do.call(c, lapply(counts_files, file_studies))
)
print_table("From the matrix", do.call(c, Map(with_small_studies, names(studies), studies)))
