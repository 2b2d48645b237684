generate <- function() {
  nulls <- 1:50 > 10
  list(e = exp(3 * rnorm(50, 3 * !nulls) - 4.5), nulls = nulls)
}
methods <- list(
  closed = function(data) closed_ebh(data$e),
  coin = function(data) which(runif(50) < 0.1)
)

test_that("rates and standard errors are those of the replications", {
  turn <- 0
  alternate <- function() {
    turn <<- turn + 1
    list(e = c(a = 1, b = 1, c = 1, d = 1), nulls = "d", turn = turn)
  }
  table <- simulate_fdr(alternate, reps = 4, list(
    one = function(data) if (data$turn %% 2 == 0) c("a", "d") else NULL,
    many = function(data) list(1:3, 4)
  ))
  expect_equal(table, data.frame(
    method = c("one", "many"), tpr = c(1 / 6, 1), tpr_se = c(sd(c(0, 0, 1, 1) / 3) / 2, 0),
    fdr = c(1 / 4, 1), fdr_se = c(sd(c(0, 0, 1, 1) / 2) / 2, 0)
  ))
  all_null <- simulate_fdr(function() list(e = 1, nulls = 1), methods["closed"], reps = 2)
  expect_identical(c(all_null$tpr, all_null$fdr), c(NA, 0))
})

test_that("a seed fixes the table and the caller's random state is untouched", {
  set.seed(1)
  before <- .Random.seed
  table <- simulate_fdr(generate, methods, 20, seed = 7)
  expect_gt(table$tpr_se[1], 0)
  expect_identical(simulate_fdr(generate, methods, 20), simulate_fdr(generate, methods, 20))
  expect_identical(.Random.seed, before)
  runif(1)
  expect_identical(simulate_fdr(generate, methods, 20, seed = 7), table)
  expect_false(identical(simulate_fdr(generate, methods, 20, seed = 8), table))

  kind <- RNGkind()
  rm(".Random.seed", envir = globalenv())
  simulate_fdr(generate, methods, 2)
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind(), kind)
})

test_that("every plan, and no future at all, gives the same table", {
  skip_if_not_installed("future.apply")
  skip_on_os("windows")
  output <- in_new_process(quote({
    size <- 40
    draw <- function() exp(3 * rnorm(size, 2) - 4.5)
    level <- 0.1
    shadowing <- function(level) function(data) ebh(data$e, level)
    methods <- list(
      global = function(data) closed_ebh(data$e, level), local = shadowing(0.3),
      threads = function(data) seq_len(getOption("closedebh.threads", 0))
    )
    run <- function() simulate_fdr(function() list(e = draw(), nulls = 2:9), methods, 30, seed = 1)
    serial <- run()
    compare <- function(...) {
      future::plan(...)
      table <- run()
      cat(identical(table[1:2, ], serial[1:2, ]), table$tpr[3] * 32, "")
    }
    compare("multisession", workers = 2)
    compare("multicore", workers = 2)
    cluster <- parallel::makeCluster(2, master = "localhost")
    compare("cluster", workers = cluster)
    future::plan("sequential")
    parallel::stopCluster(cluster)
    utils::assignInNamespace("is_installed", function(package) FALSE, "closedebh")
    cat(identical(run(), serial))
  }))
  expect_identical(output, "TRUE 1 TRUE 1 TRUE 1 TRUE")
})

test_that("progress reaches progressr", {
  skip_if_not_installed("progressr")
  updates <- 0
  count <- function(condition) updates <<- updates + (condition$type == "update")
  old <- options(progressr.enable = TRUE)
  on.exit(options(old))
  withCallingHandlers(simulate_fdr(generate, methods, 5), progression = count)
  expect_identical(updates, 5)
})

test_that("failures name the culprit and the replication", {
  fails <- function(...) stop("50% broken")
  expect_refusal(simulate_fdr(fails, methods), "user_function", "`generate`", "50% broken")
  expect_refusal(simulate_fdr(generate, list(m = fails)), "user_function", "\"m\"", "replication 1")
  expect_refusal(simulate_fdr(function() list(e = 1), methods), "user_function", "`nulls`")
  expect_refusal(simulate_fdr(generate, unname(methods)), "argument", "`methods`")
})

test_that("a global of over 500 MiB is no obstacle", {
  skip_on_os("windows")
  skip_on_cran()
  output <- in_new_process(quote({
    large <- numeric(7e7)
    generate <- function() list(e = c(large[1], 100), nulls = 1)
    run <- function() simulate_fdr(generate, list(m = function(data) ebh(data$e)), 2, 1)$tpr
    cat(run())
    future::plan("multicore", workers = 2)
    cat("", run())
  }))
  expect_identical(output, "1 1")
})
