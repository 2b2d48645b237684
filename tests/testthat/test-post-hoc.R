# `collection` is on all K hypotheses, of which only those in `tested` can be reported.
expect_post_hoc <- function(res, collection, K, alpha, tested, rows = K, may_be_cautious = FALSE) {
  subsets <- all_subsets(K)[-1]
  unrejected <- subsets[vapply(subsets, collection, 1) * alpha * (1 + 1e-10) < 1]
  certified <- Filter(function(set) all(set %in% tested), closure_of(collection, K, alpha))
  sets <- all_subsets(rows)
  exact <- vapply(sets, function(set) {
    length(set) - max(0L, vapply(unrejected, function(subset) sum(set %in% subset), 1L))
  }, 1L)
  inside <- function(set) Filter(function(inner) all(inner %in% set), certified)

  table <- suppressMessages(set_summary(res, sets))
  expect_identical(table$largest, vapply(sets, function(set) max(lengths(inside(set))), 1L))
  expect_identical(table$tested, vapply(sets, function(set) sum(set %in% tested), 1L))
  expect_identical(suppressMessages(true_discoveries(res, sets)), table$true_discoveries)
  if (may_be_cautious) {
    expect_true(all(table$true_discoveries <= exact))
  } else {
    expect_identical(table$true_discoveries, exact)
  }
  index <- sample(length(sets), 1)
  best <- largest_within(res, sets[[index]])
  expect_proven_size(best, table$largest[index])
  expect_true(set_labels(best) %in% set_labels(inside(sets[[index]])))
}

test_that("both answers agree with the definition under every rule, with NAs and `n`", {
  set.seed(1)
  for (K in c(1:6, 4:6, 8)) {
    alpha <- random_alpha()
    tested <- which(runif(K) > 0.2)
    given <- function(values) replace(values, setdiff(seq_len(K), tested), NA)
    e <- replace(numeric(K), tested, random_e(K, alpha)[tested])
    rules <- random_rules(K, alpha)
    for (name in names(rules)) {
      res <- closed_ebh(given(e), alpha, rules[[name]]$weights, n = K)
      collection <- mean_collection(e, rules[[name]]$lambda)
      expect_post_hoc(res, collection, K, alpha, tested, may_be_cautious = name == "adjusted")
    }
    expect_post_hoc(ebh(given(e), alpha, n = K), function(A) sum(e[A]) / K, K, alpha, tested)
    p <- c(replace(rep(Inf, K), tested, random_p(K, alpha)[tested]), Inf)
    res <- closed_by(given(p[1:K]), alpha, n = K + 1)
    expect_post_hoc(res, by_collection(p, alpha), K + 1, alpha, tested, rows = K)
    smallest <- function(A) min(e[A])
    expect_post_hoc(e_closure(smallest, K, alpha), smallest, K, alpha, seq_len(K))
  }
})

test_that("the known answers on leukemia hold", {
  sets <- list(seq_len(12625), leukemia$t < 0, leukemia$t > 0, 1:1000)
  mean <- set_summary(closed_ebh(leukemia$e), sets)
  expect_identical(mean$largest, c(1097L, 567L, 396L, 45L))
  expect_identical(mean$true_discoveries, c(680L, 349L, 244L, 31L))
  by <- set_summary(closed_by(leukemia$p), sets)
  expect_identical(by$largest, c(1160L, 603L, 425L, 51L))
  expect_identical(by$true_discoveries[-1], c(434L, 312L, 40L))
  weighted <- closed_ebh(leukemia$e, weights = weights_normalized(leukemia$pilot_e, 0.5))
  expect_identical(true_discoveries(weighted, sets), c(744L, 389L, 276L, 38L))
  expect_identical(rejected(largest_within(weighted, sets[[1]])), rejected(weighted))
})

test_that("the bounds cover with probability 1 - alpha, and bounds raised by one do not", {
  K <- 4
  alpha <- 0.3
  sets <- all_subsets(K)[-1]
  # The chance that some set has fewer non-nulls than its bound, raised by `extra` where it is not
  # 0.
  miss <- function(procedure, law, extra = 0) {
    truth <- vapply(sets, function(set) sum(!set %in% law$nulls), 1)
    misses <- function(input) {
      bounds <- suppressMessages(true_discoveries(procedure(input), sets))
      any(bounds + extra * (bounds > 0) > truth)
    }
    sum(law$chances * vapply(law$inputs, misses, NA))
  }
  expect_coverage <- function(procedure, laws) {
    expect_equal(max(vapply(laws, miss, 1, procedure = procedure)), alpha)
    expect_gt(max(vapply(laws, miss, 1, procedure = procedure, extra = 1)), 1.3 * alpha)
  }
  laws <- list()
  for (value in c(1, 4 / 3, 1.5, 2, 3, 4, 2 * alpha) / alpha) {
    for (nulls in list(1L, 2:3, 1:K)) {
      laws <- c(laws, lapply(seq_along(nulls), rotating_jump, value = value, nulls = nulls, K = K))
    }
  }
  scores <- c(1, 5, 2, 3)
  all_weights <- list(
    weights_mean(), weights_beta(), weights_normalized(scores), weights_adjusted(scores)
  )
  for (weights in all_weights) {
    expect_coverage(function(e) closed_ebh(e, alpha, weights), laws)
  }
  # One uniform null, beside three certain discoveries.
  uniform <- list(inputs = lapply(1:20 / 20, c, 0, 0, 0), chances = rep(1 / 20, 20), nulls = 1)
  expect_coverage(function(p) closed_by(p, alpha), list(uniform))
  expect_lte(miss(function(p) closed_su(p, alpha), uniform), alpha)
})

test_that("a filter is a mask with NAs, and its result prints and answers like any other", {
  table <- small_table()
  table[3, -1] <- NA
  table$padj <- NULL
  res <- discover(table)
  hits <- largest_within(res, abs(table$log2FoldChange) > 1.4)
  passing <- which(abs(table$log2FoldChange) > 1.4)
  expect_true(length(rejected(hits)) > 10 && all(rejected(hits) %in% passing))
  expect_identical(names(rejected(hits)), table$gene[rejected(hits)])
  expect_true(is_certified(hits, rejected(hits)))
  expect_match(printed(hits), paste0("of 299 tested.*a set of ", length(passing)))
  expect_identical(rejected(largest_within(hits, 1:300)), rejected(res))
  expect_identical(rejected(largest_within(res, integer(0))), integer(0))
  expect_identical(true_discoveries(res, list(a = NULL, b = 3)), c(a = 0L, b = 0L))

  constrained <- closed_ebh(c(60, 59, 11, 1), include = 1, sets = "all", ties = "together")
  expect_identical(lapply(largest_within(constrained, 2:4), identity), list(2L))
})

test_that("names that were not measured are dropped, unless they all are", {
  res <- closed_ebh(c(a = 900, b = 800, c = NA, d = 0.1))
  pathways <- list(one = c("b", "a", "a", "zz", "zz", "c"), factor("d"), none = c("zz", NA))
  expected <- data.frame(
    set = c("one", "2", "none"), size = c(4L, 1L, 2L), tested = 2:0, largest = c(2L, 0L, 0L),
    true_discoveries = c(2L, 0L, 0L)
  )
  expect_identical(expect_silent(set_summary(res, pathways)), expected)
  expect_identical(set_summary(res, list()), expected[0, ])
  expect_message(hits <- largest_within(res, pathways$one), class = "closedebh_message_dropped")
  expect_identical(rejected(hits), c(a = 1L, b = 2L))
  expect_message(true_discoveries(res, pathways), "3 names")
  expect_refusal(set_summary(res, pathways[3]), "set", "no name in common", "\"zz\"", "\"a\"")
  expect_refusal(true_discoveries(closed_ebh(1:3), "a"), "set", "no names")
  expect_refusal(set_summary(res, list(1, 9)), "set", "sets[[2]]")
  expect_refusal(largest_within(res, pathways), "set")
})

test_that("numeric ids that would be read as positions are a warning", {
  table <- data.frame(gene_id = 300:1 * 2L, p = small_table()$pvalue)
  res <- discover(table)
  expect_warning(set_summary(res, list(1:50 * 2)), class = "closedebh_warning_numeric_ids")
  expect_warning(largest_within(res, 1:50 * 2), "as.character")
  expect_silent(true_discoveries(res, list(1:50, rejected(res), as.character(1:50 * 2))))
})

test_that("what is unproven or cautious is said, and closed BH points to closed Su", {
  study <- scored(5000, 1, TRUE)
  hasty <- search_control(effort = 1e-6)
  res <- closed_ebh(study$e, weights = weights_adjusted(study$scores), control = hasty)
  suppressMessages(expect_message(set_summary(res, 1:5000), class = "closedebh_message_unproven"))
  expect_match(printed(largest_within(res, 1:5000, hasty)), "Not proven largest")
  study <- scored(1e5, 1, TRUE)
  res <- closed_ebh(study$e, weights = weights_adjusted(study$scores), sets = "singletons")
  sets <- lapply(1:100 * 100, seq_len)
  expect_message(true_discoveries(res, sets), class = "closedebh_message_cautious")

  for (query in c(largest_within, true_discoveries, set_summary)) {
    expect_refusal(query(closed_bh(leukemia$p), 1:10), "unsupported", "closed_su()")
  }
})
