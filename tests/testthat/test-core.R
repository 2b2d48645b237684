test_that("results do not depend on the number of threads", {
  e <- round(plain_e(1e6))
  for (weights in list(weights_mean(), weights_beta(0.9))) {
    with_threads <- function(threads) {
      closed_ebh(e, weights = weights, control = search_control(threads = threads))
    }
    expect_identical(with_threads(2), with_threads(1))
  }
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
  output <- in_new_process(quote({
    set.seed(1)
    weights <- weights_adjusted(exp(rnorm(12625, sd = 4)))
    endless <- function() {
      closed_ebh(leukemia$e, weights = weights, control = search_control(1e9, progress = TRUE))
    }
    shown <- capture.output(type = "message", {
      system(paste0("(sleep 2; kill -INT ", Sys.getpid(), ")"), wait = FALSE)
      cat(tryCatch(endless(), interrupt = function(condition) "interrupted "))
    })
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    cat(tryCatch(endless(), error = function(condition) "limited "))
    cat(any(grepl("certified, at most", shown)), length(rejected(closed_ebh(leukemia$e))))
  }))
  expect_identical(output, "interrupted limited TRUE 1097")
})

test_that("bad limits are refused", {
  expect_refusal(search_control(effort = 0), "argument", "`effort`")
  expect_refusal(search_control(threads = 1.5), "argument", "`threads`")
  expect_refusal(closed_ebh(1, control = list(effort = 1)), "argument", "`control`")
})
