test_that("results do not depend on the number of threads", {
  e <- round(plain_e(1e6))
  for (weights in list(weights_mean(), weights_beta(0.9))) {
    with_threads <- function(threads) {
      closed_ebh(e, weights = weights, control = search_control(threads = threads))
    }
    expect_identical(with_threads(2), with_threads(1))
  }
})

test_that("nor do adjusted values, or a search whose levels are shared among threads", {
  study <- scored(2e5, 1, TRUE)
  with_threads <- function(threads) {
    old <- options(closedebh.threads = threads)
    on.exit(options(old))
    weights <- weights_adjusted(study$scores)
    list(e_adjust(study$e), closed_ebh(study$e, weights = weights, control = search_control(0.1)))
  }
  expect_identical(with_threads(2), with_threads(1))
})

test_that("lists of sets, adjusted values and draws show progress, and stop on Ctrl-C", {
  skip_on_os("windows")
  output <- in_new_process(bquote({
    # The queries take their progress setting from interactive().
    control <- search_control(progress = TRUE)
    assignInNamespace("search_control", function(...) control, "closedebh")
    res <- closed_ebh(leukemia$e, weights = weights_adjusted(leukemia$pilot_e), sets = "singletons")
    interrupt_at <- .(interrupter)
    interrupt_at("of 2000 sets done", set_summary(res, rep(list(1:2000), 2000)))
    interrupt_at("% of the values adjusted", p_adjust((1:5e5 / 5e5)^2))
    interrupt_at(
      "% of the draws done", discover_matrix(leukemia_matrix, 1:20, draws = 1e8, control = control)
    )
  }))
  expect_identical(output, rep("shown and interrupted", 3))
})

test_that("a threaded call in the parent does not hang forked children", {
  skip_on_os("windows")
  output <- in_new_process(quote({
    options(closedebh.threads = 2)
    count <- function(...) length(rejected(closed_ebh(rep(c(50, 0), 5e5))))
    cat(count(), unlist(parallel::mclapply(1:2, count, mc.cores = 2)))
  }))
  expect_identical(output, "500000 500000 500000")
})

test_that("Ctrl-C and time limits stop an endless search, which shows progress, and R goes on", {
  skip_on_os("windows")
  output <- in_new_process(bquote({
    set.seed(1)
    weights <- weights_adjusted(exp(rnorm(12625, sd = 4)))
    endless <- function() {
      closed_ebh(leukemia$e, weights = weights, control = search_control(1e9, progress = TRUE))
    }
    interrupt_at <- .(interrupter)
    interrupt_at("certified, at most", endless())
    # R's compiler swallows any error, so the limit would be lost if it struck there.
    compiler::enableJIT(0)
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    cat(tryCatch(endless(), error = function(condition) "limited "))
    cat(length(rejected(closed_ebh(leukemia$e))))
  }))
  expect_identical(output, c("shown and interrupted", "limited 1097"))
})

test_that("bad limits are refused", {
  expect_refusal(search_control(effort = 0), "argument", "`effort`")
  expect_refusal(search_control(threads = 1.5), "argument", "`threads`")
  expect_refusal(closed_ebh(1, control = list(effort = 1)), "argument", "`control`")
})

test_that("Ctrl-C ends a batch script as it does in plain R", {
  skip_on_os("windows")
  output <- suppressWarnings(in_new_process(quote({
    options(error = function() q(status = 7))
    set.seed(1)
    weights <- weights_adjusted(exp(rnorm(12625, sd = 4)))
    system(paste0("(sleep 1; kill -INT ", Sys.getpid(), ")"), wait = FALSE)
    closed_ebh(leukemia$e, weights = weights, control = search_control(1e9))
  })))
  expect_identical(attr(output, "status"), 7L)
})

test_that("the default number of threads is small, and within the job's limits", {
  skip_on_os("windows")
  threads <- function(...) in_new_process(quote(cat(search_control()$threads)), env = c(...))
  for (limit in c("OMP_NUM_THREADS=1,4", "OMP_THREAD_LIMIT=1", "SLURM_CPUS_PER_TASK=1")) {
    expect_identical(threads(limit), "1")
  }
  expect_true(threads("OMP_NUM_THREADS=64", "SLURM_CPUS_PER_TASK=many") %in% 1:4)
})

test_that("orders, ranks and medians are those of base R", {
  set.seed(1)
  odd <- sample(c(-2:2, -0, NA, Inf, -Inf), 50, replace = TRUE)
  for (x in list(numeric(0), NA_real_, rnorm(20), round(rnorm(5001), 2), odd, rep(odd, 300))) {
    expect_identical(safe_order(x), order(x, na.last = NA))
    for (ties in c("average", "min")) {
      expect_identical(quick_ranks(x, ties), as.double(rank(x, "keep", ties)))
    }
    expect_identical(quick_median(x[!is.na(x)]), median(x, na.rm = TRUE))
  }
})
