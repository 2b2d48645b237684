skip_if_not(Sys.info()[["sysname"]] == "Linux")
skip_on_cran()

# CLOSEDEBH_MEMORY_LIMITS="500 600 700" tries other limits, in MB.
limits <- scan(text = Sys.getenv("CLOSEDEBH_MEMORY_LIMITS", "500 800"), quiet = TRUE)
# A threaded BLAS takes address space for each core before R has started.
one_blas_thread <- "OPENBLAS_NUM_THREADS=1"

# Each call on `K` values, and "answer" or its error's class and message.
try_calls <- quote(function(K) {
  set.seed(1)
  x <- runif(K)
  x[1:(K / 100)] <- x[1:(K / 100)] / K
  e <- function() 0.5 / sqrt(x) + 1e9 * (x < 0.1 / K)
  tenth <- function() 1:(K / 10)
  hasty <- search_control(effort = 1e-3)
  calls <- expression(
    # On exactly uniform nulls p_adjust() would take minutes.
    closed_bh(x), closed_su(x), p_adjust(x^0.9),
    closed_by(x), e_from_p(x), e_from_z(x, g = 1), e_from_t(x, 5, 1), ebh(e()), e_adjust(e()),
    closed_ebh(e(), weights = weights_beta(0.5)), promoted_ebh(e(), 0.5),
    closed_ebh(e(), weights = weights_normalized(x), control = hasty),
    closed_ebh(e(), weights = weights_adjusted(x), sets = "singletons"),
    is_admissible(weights_symmetric(x), K, 0.05), dominates_ebh(weights_adjusted(x), K, 0.1),
    res <- closed_ebh(e()), is_certified(res, tenth()), witness(res, tenth()), summary(res),
    certified_level(res, 1:10), certified_sizes(res), as.data.frame(res), plot(res),
    dominates(res, tenth()), fdp(res, -1), size_bound(res), largest_within(res, x < 0.5),
    true_discoveries(res, tenth()), set_summary(res, list(tenth(), 5)),
    plot(res, "volcano", effect = x), discover(list2DF(list(p = x, baseMean = x))),
    discover_matrix(matrix(x, ncol = 10), rep(0:1, 5), scale = "counts", draws = 20)
  )
  frame <- environment()
  vapply(calls, function(call) {
    describe <- function(error) paste(class(error)[1], conditionMessage(error))
    outcome <- tryCatch(list("answer", eval(call, frame))[[1]], error = describe)
    paste(deparse1(call), "->", gsub("\n", " ", outcome))
  }, "")
})

test_that("with 1e7 values and too little memory, every call answers or says so, and R lives", {
  # R's own failures have no class.
  out_of_memory <- c("closedebh_error_memory", "(cannot|could not) allocate", "memory exhausted")
  for (limit in limits) {
    output <- in_new_process(limit = limit, env = c(one_blas_thread, "LANGUAGE=en"), bquote({
      options(closedebh.threads = 16)
      grDevices::pdf(NULL)
      try_calls <- .(try_calls)
      cat(paste("large:", try_calls(1e7)), sep = "\n")
      invisible(gc())
      # A call that ran out of memory early could hide a mistake in its later arguments.
      cat(paste("small:", try_calls(1e4)), length(rejected(closed_ebh(leukemia$e))), sep = "\n")
    }))
    has_no_fit <- !"large: res <- closed_ebh(e()) -> answer" %in% output
    excuses <- paste(c(out_of_memory, if (has_no_fit) "object 'res' not found"), collapse = "|")
    is_fine <- grepl(paste0("-> answer$|^large: .* -> .*(", excuses, ")"), output)
    expect_identical(output[!is_fine], "1097")
    expect_true(limit > 500 || any(grepl("-> closedebh_error_memory", output)))
  }
})

# Freed blocks must go back to the system, or they would look like a leak.
no_spare_memory <- "MALLOC_MMAP_THRESHOLD_=65536"

# In MB.
resident_memory <- quote(function() {
  gc()
  as.double(gsub("\\D", "", grep("VmRSS", readLines("/proc/self/status"), value = TRUE))) / 1e3
})

test_that("nothing leaks when R has no room for a result", {
  output <- in_new_process(env = no_spare_memory, bquote({
    resident <- .(resident_memory)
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

test_that("nor when a lazy column warns as it is read, and the caller's handler jumps", {
  skip_if_not_installed("vroom")
  output <- in_new_process(env = no_spare_memory, bquote({
    resident <- .(resident_memory)
    path <- tempfile()
    writeLines(c("p", rep("0.5", 1e6), "oops"), path)
    lazy <- function() vroom::vroom(path, "\t", col_types = "d", progress = FALSE)$p
    jump <- function(call) tryCatch(call(lazy()), warning = function(condition) "caught")
    leak <- function(call) {
      before <- resident()
      for (i in 1:10) jump(call)
      resident() - before
    }
    cat(jump(closed_by), jump(e_from_p), "")
    # The first calls also grow R's heap, once.
    invisible(leak(closed_by))
    # vroom loses memory of its own in any such jump.
    cat(leak(closed_by) < leak(function(p) p + 0) + 30, length(suppressWarnings(closed_by(lazy()))))
  }))
  expect_identical(output, "caught caught TRUE 1")
})

test_that("a sparse matrix that could never be dense is analysed", {
  skip_if_not_installed("Matrix")
  output <- in_new_process(limit = 900, env = one_blas_thread, quote({
    set.seed(1)
    trait <- rep(0:1, 1500)
    x <- Matrix::rsparsematrix(1e5, 3000, nnz = 3e5, rand.x = function(n) rpois(n, 3) + 1)
    x[7, ] <- 20 * trait
    cat(rejected(discover_matrix(x, trait, size_factors = rep(1, 3000), draws = 40)))
  }))
  expect_identical(output, "7")
})
