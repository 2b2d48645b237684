# The speed of repeated measures, of several contrasts, and of each cluster against the rest.

quietly <- function(...) function() suppressWarnings(discover_matrix(...))

visit_row <- function(scale, subjects, visits) {
  set.seed(1)
  samples <- visit_table(subjects, seq_len(visits))
  x <- visit_study(samples, 20000, real = 0.1)$x
  if (scale == "counts") {
    x <- matrix(rpois(length(x), exp(rnorm(20000, 4) + x / 5)), 20000)
  }
  weights <- diag(subjects) %x% (seq_len(visits) - (visits + 1) / 2)
  one_pass <- function() (if (scale == "counts") log2(x + 0.5) else x) %*% weights
  slopes <- one_pass()
  arms <- samples[!duplicated(samples$id), ]
  seconds <- turn_seconds(list(
    whole = quietly(x, ~ arm * week + (1 | id), samples = samples),
    ready = quietly(slopes, ~arm, samples = arms, scale = "log"),
    pass = function() closedebh:::core_fits(pass_over(x, scale), search_control())
  ), 21)
  label <- paste0(scale, ", ", subjects, " subjects, ", visits, " visits")
  ratio <- seconds[["whole"]] / (seconds[["ready"]] + seconds[["pass"]])
  check_targets(paste("repeated measures over slopes and a pass,", label), ratio, 1.3)
  c(data = label, vapply(seconds, duration, ""), ratio = figure(ratio, 2))
}

# The core's cheapest pass that takes each value to the scale of the test.
pass_over <- function(x, scale) {
  design <- closedebh:::new_design(seq_len(ncol(x)), NULL, NULL)
  closedebh:::new_scaled(closedebh:::from_array(x)$stored, design, scale, rep(1, ncol(x)))
}

print_table("Repeated measures, 20,000 genes", Map(
  visit_row, rep(c("log", "counts"), each = 3), c(20, 40, 200), c(15, 4, 3)
))

contrast_row <- function(label, x, formula, samples) {
  force(x)
  pairs <- combn(letters[1:5], 2, function(own) paste(own[2], "-", own[1]))
  single <- lapply(pairs, function(text) quietly(x, formula, samples = samples, contrast = text))
  seconds <- turn_seconds(list(
    together = quietly(x, formula, samples = samples, contrast = "pairs"),
    apart = function() lapply(single, function(call) call())
  ), 5)
  ratio <- seconds[["together"]] / seconds[["apart"]]
  check_targets(paste("ten contrasts over ten calls,", label), ratio, 1)
  c(data = label, vapply(seconds, duration, ""), ratio = figure(ratio, 2))
}

scope <- new.env()
eval(cell_setup(0.05, 10), scope)
cells <- transform(scope$cells, group = sample(letters[1:5], 1e5, TRUE))
cells$cluster <- sample(20, 1e5, TRUE)
bulk <- function(size) count_study(rows = 20000, samples = 5 * size, real = 0)$x
print_table("Ten contrasts, 20,000 genes", list(
  contrast_row("5 groups of 3, the model", bulk(3), ~group, group_table(rep(3, 5))),
  contrast_row("5 groups of 10", bulk(10), ~group, group_table(rep(10, 5))),
  contrast_row("100,000 cells of 10 donors", scope$x, ~ group + (1 | donor), cells)
))

# Every call of the core on the cells is counted, by the columns that it is given.
columns_read <- 0
readers <- c("core_pool", "core_survey")
for (reader in readers) {
  count_columns <- function(stored) {
    columns_read <<- columns_read + if (is.null(stored$starts)) 0 else length(stored$columns)
  }
  tracer <- bquote(.(count_columns)(stored))
  suppressMessages(trace(reader, tracer, print = FALSE, where = asNamespace("closedebh")))
}
markers <- function(...) quietly(scope$x, ~ cluster + (1 | donor), samples = cells, ...)
seconds <- timed(markers(contrast = "rest", scale = "counts"))$seconds
suppressMessages(untrace(readers, where = asNamespace("closedebh")))
check_targets("times that \"rest\" reads each cell", columns_read / 1e5, 1)
print_table("Each of 20 clusters against the rest, 100,000 cells", list(c(
  `the call` = duration(seconds), `reads of each cell` = figure(columns_read / 1e5)
)))
