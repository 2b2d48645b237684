genes <- paste0("g", 1:7)

random_relabelled <- function(alpha, ids = genes, ...) {
  effects <- sample(c(0, 1, 2.5, 4, -4), length(ids), TRUE, c(1, 1, 3, 4, 1))
  x <- noise(length(ids), 12) + outer(effects, rep(0:1, 6))
  suppressWarnings(discover_matrix(`rownames<-`(x, ids), rep(0:1, 6), alpha, ...))
}

random_p <- function() {
  setNames(sample(c(0, 1e-4, 1e-3, 1e-3, 0.01, 0.05, 1, NA), 7, TRUE), sample(genes))
}

# Every set of names that each result certifies, when it is made again at its share of alpha.
common_by_definition <- function(at_share) {
  shared <- Reduce(intersect, lapply(at_share, function(res) as.data.frame(res)$name))
  sets <- lapply(all_subsets(length(shared)), function(set) shared[set])
  sets[Reduce(`&`, lapply(at_share, is_certified, sets))]
}

test_that("for relabelled results it is the largest set that all certify, by brute force", {
  sizes <- vapply(1:40, function(seed) {
    count <- 2 + seed %% 2
    make <- function(alpha) {
      set.seed(seed)
      lapply(seq_len(count), function(part) {
        ids <- sample(c(genes, "own"), 8 - part %% 2)
        random_relabelled(alpha, ids, min_effect = 2 * (part == 2))
      })
    }
    res <- common_discoveries(make(0.3), signs = "any")
    sets <- common_by_definition(make(0.3 / count))
    expect_setequal(as.character(names(rejected(res))), sets[[which.max(lengths(sets))]])
    expect_identical(size_bound(res), max(lengths(sets)))
    all_sets <- lapply(all_subsets(7), function(set) as.data.frame(res)$name[set])
    expect_identical(sum(is_certified(res, all_sets)), length(sets))
    max(lengths(sets))
  }, 1)
  expect_gt(length(unique(sizes)), 3)
})

test_that("for other results it is certified by all, and its bound holds, by brute force", {
  procedures <- list(
    closed_by, closed_su, function(p, alpha) closed_ebh(1 / p / 10, alpha),
    function(p, alpha) ebh(1 / p / 10, alpha),
    function(p, alpha) closed_by(p, alpha, improve = TRUE)
  )
  set.seed(1)
  is_short <- replicate(60, {
    chosen <- sample(procedures, 2, TRUE)
    inputs <- list(random_p(), random_p())
    make <- function(alpha) Map(function(run, p) suppressWarnings(run(p, alpha)), chosen, inputs)
    res <- common_discoveries(make(0.2))
    sets <- common_by_definition(make(0.1))
    expect_true(any(vapply(sets, setequal, NA, names(rejected(res)))))
    expect_gte(size_bound(res), max(lengths(sets)))
    is_unproven <- size_bound(res) > length(rejected(res))
    expect_identical(grepl("Not proven largest", printed(res)), is_unproven)
    is_unproven
  })
  expect_true(any(is_short) && !all(is_short))
})

# Two treatments with a shared control. Each moves 150 rows, of which so many are in `both`.
venn_study <- function(both = 0, rows = 400) {
  moved <- list(1:150, 151 - both + 0:149)
  effects <- cbind(0, sapply(moved, function(own) 2.5 * (seq_len(rows) %in% own)))
  x <- noise(rows, 36) + effects[, rep(1:3, each = 12)]
  rownames(x) <- paste0("g", seq_len(rows))
  hazard(x, group_table(c(12, 12, 12)), seq_len(rows) %in% intersect(moved[[1]], moved[[2]]))
}
both_lists <- function(study, ...) ask(study, contrast = "reference", ...)

test_that("the plain overlap loses the FDR, and the common discoveries keep it", {
  for (both in c(0, 10)) {
    set.seed(1)
    shares <- replicate(30, {
      study <- venn_study(both)
      lists <- both_lists(study)
      sets <- list(Reduce(intersect, lapply(lists, rejected)), rejected(common_discoveries(lists)))
      false_share <- function(set) sum(!study$is_real[set]) / max(length(set), 1)
      c(vapply(sets, false_share, 1), length(sets[[2]]))
    })
    expect_gt(mean(shares[1, ]), 0.1)
    expect_lte(mean(shares[2, ]), 0.05)
    expect_gte(mean(shares[3, ]), both / 2)
  }
})

set.seed(1)
study <- venn_study(80)
lists <- both_lists(study)
common <- common_discoveries(lists)

test_that("it takes results or a list, and prints each comparison's reference", {
  first <- lists[[1]]
  res <- common_discoveries(first, other = lists[[2]])
  expect_identical(rejected(res), rejected(common))
  expect_gt(length(rejected(res)), 60)
  expect_named(as.data.frame(res), c("name", "p", "rejected", "effect_first", "effect_other"))
  expect_match(printed(res), "List \"first\".*reference is \"a\".*List \"other\".*alpha / 2")
  expect_identical(unserialize(serialize(res, NULL)), res)
  unnamed <- common_discoveries(both_lists(study, x = unname(study$x)))
  expect_identical(rejected(unnamed), unname(rejected(common)))
})

test_that("it names the families that were not tested", {
  study$samples$part <- c("rare", rep_len(c("x", "y"), 35))
  parts <- suppressMessages(ask(study, by = "part", method = "relabel"))
  expect_match(printed(common_discoveries(parts)), "not asked: \"rare\"")
})

test_that("the signs must agree, unless they are asked to differ", {
  flipped <- ask(study, contrast = "a - c")
  res <- common_discoveries(lists[[1]], flipped)
  expect_length(rejected(res), 0)
  expect_match(printed(res), "reference is \"c\".*same signs can be listed: 0 of those")
  for (signs in c("opposite", "any")) {
    found <- rejected(common_discoveries(lists[[1]], flipped, signs = signs))
    expect_identical(found, rejected(common))
  }
  expect_refusal(common_discoveries(lists, flipped, signs = "opposite"), "argument", "two results")
})

test_that("a filter or a gate stays in force, and a second filter says that it replaces it", {
  is_even <- 1:400 %% 2 == 0
  filtered <- largest_within(lists[[1]], is_even)
  found <- rejected(common_discoveries(lists[[2]], filtered))
  expect_true(length(found) > 20 && all(is_even[found]))
  expect_identical(rejected(largest_within(common, is_even)), found)
  expect_message(largest_within(filtered, 1:400), "replaces", class = "closedebh_message_filter")
  expect_silent(largest_within(filtered, is_even & 1:400 < 100))
  skip_if_not_installed("limma")
  gated <- ask(study, contrast = "b - a", min_effect = 2.5, method = "model")
  found <- rejected(common_discoveries(lists[[2]], gated))
  expect_true(length(found) > 10 && all(as.data.frame(gated)$effect[found] >= 2.5))
})

test_that("a repeated name would make a false overlap, and is refused like other unfit results", {
  p <- c(a = 1e-9, a = 0.9, b = 1e-9)
  expect_refusal(common_discoveries(closed_by(p[-1]), closed_by(p)), "names", "more than once")
  expect_refusal(common_discoveries(closed_by(unname(p)), lists[[1]]), "names", "no names")
  expect_refusal(common_discoveries(closed_by(p[-1]), lists[[1]]), "names", "No name", "\"g1\"")
  expect_refusal(common_discoveries(closed_by(p[-1], 0.1), lists[[1]]), "alpha", "0.1, 0.05")
  expect_refusal(common_discoveries(closed_bh(p[-1]), lists[[1]]), "unsupported", "closed_su()")
  expect_refusal(common_discoveries(lists[[1]]), "argument", "at least two")
  expect_refusal(common_discoveries(lists[[1]], p), "argument", "`p`")
  expect_refusal(common_discoveries(), "argument", "at least two")
  for (query in list(true_discoveries, certified_level, function(x, set) certified_sizes(x))) {
    expect_refusal(query(common, 1:3), "unsupported", "each result")
  }
  expect_refusal(plot(common, "levels"), "unsupported", "volcano")
})
