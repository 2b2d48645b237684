# Time courses and lopsided groups on real samples, with nothing to find: how many runs find any.

runs <- 200

file_of <- function(name) {
  path <- files[study_name(files) == name]
  if (length(path) != 1) {
    stop("The part `design-nulls` needs the paths of flu, hmp2, exercise and nivolumab.")
  }
  samples <- read_samples(path)
  list(x = read_counts(path)[, samples$sample], samples = samples)
}

# `ask` takes the samples after `scramble`.
null_row <- function(study, question, data, scramble, ask, count = runs, has_target = TRUE) {
  finds_any <- unlist(parallel::mclapply(seq_len(count), function(seed) {
    set.seed(seed)
    samples <- scramble(data$samples)
    run <- function(formula, ...) {
      discover_matrix(data$x[, samples$sample], formula, ..., samples = samples, draws = 1000)
    }
    found(suppressMessages(suppressWarnings(ask(run)))) > 0
  }))
  stopifnot(is.logical(finds_any), length(finds_any) == count)
  if (has_target) {
    # Within sampling error: the 95% point of 5% of the runs.
    label <- paste0("runs that find any, ", study, ": ", question)
    check_targets(label, sum(finds_any), qbinom(0.95, count, 0.05))
  }
  c(study = study, question = question, `runs that find any` = paste(sum(finds_any), "of", count))
}

within_subjects <- function(change) {
  function(samples) {
    replace(samples, "time", list(ave(samples$time, samples$subject, FUN = change)))
  }
}
reversed <- within_subjects(function(time) if (runif(1) < 0.5) sum(range(time)) - time else time)
shuffled <- within_subjects(function(time) time[sample(length(time))])
among_subjects <- function(samples) {
  firsts <- samples[!duplicated(samples$subject), ]
  place <- match(samples$subject, firsts$subject)
  samples$age <- rnorm(nrow(firsts), 50, 10)[place] + samples$time / max(samples$time)
  transform(samples, arm = sample(firsts$arm)[place])
}

time_rows <- function(name, data) {
  samples <- data$samples
  times <- sort(unique(samples$time))[c(1, 2, 3) * if (name == "exercise") 1 else 4]
  late <- function(arm = "") {
    cells <- paste0("`", arm, times, "`")
    sprintf("(%s - (%s + %s) / 2)", cells[3], cells[1], cells[2])
  }
  arms <- paste0(unique(samples$arm)[1:2], ".")
  two_visits <- function(samples) among_subjects(samples[samples$time %in% times[c(1, 3)], ])
  trend <- ~ time + (1 | subject)
  crossed <- ~ arm * time + (1 | subject)
  row <- function(...) null_row(name, data = data, ...)
  list(
    row("a slope", reversed, function(run) run(trend)),
    row("its interaction with the arm", among_subjects, function(run) run(crossed)),
    row("the same, two visits", two_visits, function(run) run(crossed)),
    row("a contrast of three visits", shuffled, function(run) run(trend, contrast = late())),
    row("that between arms", among_subjects, function(run) {
      run(crossed, contrast = paste(late(arms[1]), "-", late(arms[2])))
    }),
    row("two visits", shuffled, function(run) run(trend, contrast = c("time", times[3:2]))),
    row("all visits as a factor", shuffled, function(run) run(~ factor(time) + (1 | subject))),
    row("an age that hardly varies", among_subjects, function(run) run(~ age + (1 | subject)))
  )
}

options(closedebh.threads = 1)
courses <- lapply(c(flu = "flu", hmp2 = "hmp2", exercise = "exercise"), file_of)
courses$hmp2$samples <- transform(courses$hmp2$samples, arm = diagnosis, time = visit)
courses$exercise$samples$time <- as.integer(factor(courses$exercise$samples$time))
print_table("Time courses", unlist(Map(time_rows, names(courses), courses), recursive = FALSE))

tumours <- file_of("nivolumab")
lopsided_row <- function(sizes) {
  labelled <- function(samples) {
    kept <- samples[sample(which(samples$group == "Pre"), sum(sizes)), ]
    transform(kept, group = rep(letters[seq_along(sizes)], sizes))
  }
  design <- paste(sizes, collapse = " + ")
  row <- function(...) null_row("nivolumab", design, tumours, labelled, ...)[[3]]
  c(
    design = design, `discover_matrix()` = row(function(run) run(~group)),
    `the model` = row(function(run) run(~group, method = "model"), 40, FALSE)
  )
}
print_table("Lopsided groups", lapply(
  list(c(3, 40), c(24, 24, 2), c(2, 12), c(3, 6), c(3, 3)), lopsided_row
))
options(closedebh.threads = NULL)
