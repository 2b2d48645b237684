skip_if_not(Sys.info()[["sysname"]] == "Linux")
skip_on_cran()

# CLOSEDEBH_MEMORY_LIMITS="500 600 700" tries other limits, in MB.
limits <- scan(text = Sys.getenv("CLOSEDEBH_MEMORY_LIMITS", "500 800"), quiet = TRUE)
# A threaded BLAS takes address space for each core before R has started.
one_blas_thread <- "OPENBLAS_NUM_THREADS=1"

test_that("with 1e7 values and too little memory, every call answers or fails, and R lives", {
  for (limit in limits) {
    output <- in_new_process(limit = limit, env = one_blas_thread, quote({
      options(closedebh.threads = 16)
      grDevices::pdf(NULL)
      set.seed(1)
      x <- runif(1e7)
      x[1:1e5] <- x[1:1e5] / 1e7
      e <- function() 0.5 / sqrt(x) + 1e9 * (x < 1e-8)
      hasty <- search_control(effort = 1e-3)
      calls <- expression(
        closed_bh(x), closed_su(x), p_adjust(x),
        closed_by(x), e_from_p(x), e_from_z(x, g = 1), e_from_t(x, 5, 1), ebh(e()), e_adjust(e()),
        closed_ebh(e(), weights = weights_beta(0.5)), promoted_ebh(e(), 0.5),
        closed_ebh(e(), weights = weights_normalized(x), control = hasty),
        closed_ebh(e(), weights = weights_adjusted(x), sets = "singletons"),
        is_admissible(weights_symmetric(x), 1e7, 0.05),
        dominates_ebh(weights_adjusted(x), 1e7, 0.1),
        res <- closed_ebh(e()), is_certified(res, 1:1e6), witness(res, 1:1e6), summary(res),
        certified_level(res, 1:10), certified_sizes(res), as.data.frame(res), plot(res),
        dominates(res, 1:1e6), fdp(res, -1), size_bound(res), largest_within(res, x < 0.5),
        true_discoveries(res, 1:1e6), set_summary(res, list(1:1e6, 5)),
        plot(res, "volcano", effect = x), discover(list2DF(list(p = x, baseMean = x)))
      )
      outcomes <- vapply(calls, function(call) {
        class(tryCatch(is.null(eval(call, globalenv())), error = identity))[1]
      }, "")
      rm(x)
      cat(outcomes, length(rejected(closed_ebh(leukemia$e))), sep = "\n")
    }))
    expect_identical(output[length(output)], "1097")
    expect_true(limit > 500 || "closedebh_error_memory" %in% output)
  }
})

test_that("nothing leaks when R has no room for a result", {
  output <- in_new_process(quote({
    resident <- function() {
      gc()
      as.double(gsub("\\D", "", grep("VmRSS", readLines("/proc/self/status"), value = TRUE))) / 1e3
    }
    e <- rep(c(50, 0), 4e6)
    # Room for the copy of the input, and not for the adjusted values.
    heap <- gc()[2, 4]
    filler <- numeric((heap + 100 - gc()[2, 2] - 90) * 2^20 / 8)
    mem.maxVSize(heap + 100)
    fail <- function() class(tryCatch(e_adjust(e, "ebh"), error = identity))[1]
    cat(fail(), "")
    before <- resident()
    for (i in 1:5) fail()
    cat(resident() - before < 60)
  }))
  expect_identical(output, "closedebh_error_memory TRUE")
})
