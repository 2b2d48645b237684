test_that("closed BH agrees with its e-closure on every subset", {
  set.seed(1)
  for (m in rep(1:8, 12)) {
    alpha <- random_alpha()
    p <- random_positive_p(m, alpha)
    listed <- if (runif(1) < 0.3) sample(m, 1) else m
    p[-seq_len(listed)] <- Inf
    count <- max(0, which(bh_levels(p) <= alpha * (1 + 1e-11)))
    expected <- closure_of(bh_collection(p, alpha, count), m, alpha)
    res <- closed_bh(p[seq_len(listed)], alpha, n = m)
    expect_identical(rejected(res), sort(order(p)[seq_len(count)]))
    expect_sets(all_subsets(listed)[is_certified(res, all_subsets(listed))], expected)
    expect_identical(certified_sizes(res), setdiff(lengths(expected), 0L))
  }
})

test_that("adjusted values follow the formulas, give the set, and never exceed BH's", {
  set.seed(2)
  for (m in c(1:20, 60, 200)) {
    p <- random_positive_p(m, 0.2)
    adjusted <- p_adjust(p)
    expect_equal(adjusted[order(p)], pmin(rev(cummin(rev(bh_levels(p)))), 1), tolerance = 1e-9)
    for (n in c(m, m + 3, 2e9)) {
      adjusted <- p_adjust(p, n = n)
      expect_true(all(adjusted <= p.adjust(p, "BH", n)))
      for (alpha in utils::head(setdiff(c(0.2, sample(c(1, adjusted))), 0:1), 8)) {
        expect_identical(rejected(closed_bh(p, alpha, n)), which(adjusted <= alpha))
      }
    }
  }
  expect_identical(p_adjust(c(a = 1, b = NA)), c(a = 1, b = NA))
  expect_refusal(p_adjust(0.5, "BH"), "argument", "closed_bh")
  expect_refusal(closed_bh(0.5, n = 3e9), "too_large")
})

test_that("the known counts hold for both procedures", {
  drawn <- function(m, n) {
    set.seed(1)
    pnorm(rnorm(m, rep(c(3, 0), c(n, m - n))), lower.tail = FALSE)
  }
  expect_counts <- function(p, counts, alpha = 0.05) {
    expect_identical(summary(closed_bh(p, alpha))$baseline, c(BH = as.integer(counts[1])))
    expect_proven_size(closed_bh(p, alpha), counts[2])
    expect_identical(which(p_adjust(p) <= alpha), rejected(closed_bh(p, alpha)))
    expect_proven_size(closed_su(p, alpha), counts[3])
  }
  expect_counts(drawn(200, 100), c(93, 96, 71))
  expect_counts(drawn(200, 100), c(126, 148, 122), alpha = 0.5)
  expect_counts(drawn(1000, 600), c(534, 563, 414))
  expect_counts(drawn(20000, 2000), c(1230, 1240, 676))
  expect_counts(drawn(20000, 12000), c(10466, 10954, 8009))
  expect_counts(leukemia$p, c(2000, 2035, 1284))
  adjusted <- sort(p_adjust(drawn(200, 100)))[c(50, 100, 150)]
  expect_equal(adjusted / c(0.002809432, 0.06318703, 0.5046154), rep(1, 3), tolerance = 1e-6)
  skip_if_not_installed("fdrtool")
  utils::data("pvalues", package = "fdrtool", envir = environment())
  expect_counts(get("pvalues"), c(767, 801, 187))
})

test_that("both control the FDR under independence and positive correlation", {
  for (setting in list(c(0, 0), c(0, 20), c(0, 36), c(0.5, 0), c(0.5, 20), c(0.9, 36))) {
    generate <- function() {
      nulls <- seq_len(40) > setting[2]
      z <- sqrt(setting[1]) * rnorm(1) + sqrt(1 - setting[1]) * rnorm(40) + 3 * !nulls
      list(p = pnorm(-z), nulls = nulls)
    }
    methods <- list(
      bh = function(data) closed_bh(data$p, 0.2), su = function(data) closed_su(data$p, 0.2),
      hits = function(data) closed_bh(replace(data$p, data$p > 0.1, NA), 0.2, n = 40)
    )
    found <- simulate_fdr(generate, methods, reps = 600, seed = 1)
    expect_lte(max(found$fdr - 2.5 * found$fdr_se), 0.2)
    # Closed BH spends all of alpha on independent nulls, so a looser one would show.
    expect_true(any(setting != 0) || found$fdr[1] > 0.16)
  }
})

test_that("closed BH says what it assumes, and where to take other questions", {
  res <- closed_bh(leukemia$p)
  expect_match(printed(res), "2035 of 12625.*BH alone finds 2000.*Valid for independent or pos")
  expect_false(is_certified(res, which(p.adjust(leukemia$p, "BH") <= 0.05)))
  expect_null(witness(res, rejected(res)))
  for (query in c(witness, certified_level)) {
    expect_refusal(query(res, 1:3), "unsupported", "closed_su()")
  }
})

test_that("slow adjusted values show progress and stop at Ctrl-C", {
  skip_on_os("windows")
  output <- in_new_process(bquote({
    # A script is not interactive, so it asks for progress.
    control <- search_control
    formals(control)$progress <- TRUE
    assignInNamespace("search_control", control, "closedebh")
    interrupt_at <- .(interrupter)
    interrupt_at("% of the values adjusted", p_adjust((1:2e6 / 2e6)^2))
  }))
  expect_identical(output, "shown and interrupted")
})
