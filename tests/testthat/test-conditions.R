hostile_names <- c("100%s", "g\u00e8ne", "", "twin", "twin", NA, "a\nb", "\xff", strrep("x", 500))

test_that("hostile names print and fail cleanly", {
  e <- stats::setNames(rep(100, 9), hostile_names)
  res <- closed_ebh(e, weights = weights_adjusted(e * 1:9))
  expect_identical(names(rejected(res)), hostile_names)
  expect_match(printed(res), "100%s, g.+ne, 3, twin, twin, 6")
  expect_match(printed(closed_ebh(rev(e), sets = "all")), "a\\nb", fixed = TRUE)
  expect_identical(as.data.frame(res)$name, hostile_names)
  expect_true(is_certified(res, hostile_names[c(1, 2, 7, 8, 9)]))
  expect_true(dominates(res, hostile_names[c(1, 2, 8)], "weak"))
  expect_refusal(is_certified(res, "5%d %n"), "set", "\"5%d %n\"")
  for (position in seq_along(e)) {
    expect_refusal(closed_ebh(replace(e, position, -1)), "negative", paste("entry", position))
  }
  expect_refusal(closed_ebh(-e), "negative", "\"100%s\"")
})

test_that("random arguments give only results or classed errors", {
  e <- c(a = 90, b = 30, c = 0.5)
  res <- closed_ebh(e)
  good <- list(
    e = e, p = 1 / (1 + e), z = 1:3, t = 1:3, df = 5, g = 2, alpha = 0.6, K = 3, x = res, y = res,
    object = res, set = 1:2, nulls = 3, scores = e, constants = c(0.1, 0, 0), collection = length,
    fun = symmetric_lambda(numeric(3)), weights = weights_adjusted(e), reps = 2,
    generate = function() list(e = e, nulls = 3), methods = list(m = function(data) 1)
  )
  bad <- list(
    NULL, NA, NaN, NA_character_, Inf, -Inf, -1, 0, 1, 2, 0.5, 1e-320, 1e308, 3e9, TRUE, "", "a",
    "%s%n", "\xff", "1,5", "all", "together", hostile_names, factor("x"), numeric(0), character(0),
    c(1, NA, 0), c(-Inf, 0, Inf), c(a = 1, a = 2, 3), c(TRUE, NA, FALSE), 1i, as.raw(1), Sys.Date(),
    matrix(1:4, 2), matrix(0.5), array(1, c(1, 1, 1)), matrix(0, 0, 0), matrix(list(1)), iris,
    iris[0, 1, drop = FALSE], data.frame(), list(), list(1, "a"), list(list(1)), list(a = sum), sum,
    stop, function(...) NULL, globalenv(), quote(x), y ~ x, res, unclass(res), closed_by(0.01),
    promoted_ebh(e, 0.5), ebh(e, sets = "singletons"), weights_beta(1), weights_custom(identity),
    search_control(), structure(list(), class = "rejection_sets"), as.POSIXlt("2020-01-01")
  )
  methods <- c("summary", "as.data.frame", "plot")
  functions <- c(
    mget(sort(getNamespaceExports("closedebh")), asNamespace("closedebh")),
    lapply(stats::setNames(nm = methods), getS3method, "rejection_sets")
  )
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  set.seed(1)
  surprises <- NULL
  for (name in names(functions)) {
    accepted <- setdiff(names(formals(functions[[name]])), "...")
    for (i in seq_len(150 * length(accepted))) {
      args <- good[intersect(accepted, names(good))]
      spoiled <- sample(accepted, min(length(accepted), sample(2, 1)))
      args[spoiled] <- sample(bad, length(spoiled))
      args <- args[runif(length(args)) > 0.02]
      surprise <- tryCatch(
        is.null(do.call(functions[[name]], args, quote = TRUE))[0],
        closedebh_error = function(error) NULL, closedebh_warning = function(warning) NULL,
        error = conditionMessage, warning = conditionMessage
      )
      surprises <- c(surprises, sprintf("%s(%s): %s", name, toString(spoiled), surprise))
    }
  }
  expect_identical(unique(surprises), character(0))
})
