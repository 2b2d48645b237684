# Saves results of every procedure, with their answers, as the fixture of the current format
# version. Run it once per version, from the repository's root; later releases must load the file.

library(closedebh)
source("tests/testthat/helper-definition.R")

e <- c(a = 300, b = 45, c = NA, d = 18, e = 18, f = 2, g = Inf)
scores <- c(g = 1, a = 2, b = 0, d = 9, e = 4, f = 0.5)
table <- data.frame(gene = names(e), baseMean = 7:1, pvalue = unname(0.5 / e^1.5))
counts <- outer(1:7, 1:10, function(i, j) (i * j) %% 11 + 40 * (i < 4) * (j > 5))
dimnames(counts) <- list(names(e), LETTERS[1:10])
trait <- rep(c("before", "after"), each = 5)
results <- list(
  closed_ebh(e),
  closed_ebh(log(e), log = TRUE, n = 9, sets = "singletons"),
  closed_ebh(e, 0.2, weights_beta(), sets = "maximal"),
  closed_ebh(e, weights = weights_symmetric(6:1 / 10), ties = "together"),
  closed_ebh(e, weights = weights_normalized(scores, 0.5), include = "d"),
  closed_ebh(e, weights = weights_adjusted(scores), sets = "all"),
  closed_ebh(e, weights = weights_custom(function(A) prop.table(c(1, A)))),
  ebh(unname(e)),
  closed_by(0.2 / e),
  closed_by(0.2 / e, improve = TRUE),
  e_closure(function(A) 5 * sum(A), 7),
  promoted_ebh(e, 0.5),
  closed_bh(0.2 / e),
  closed_su(0.2 / e, n = 8),
  closed_ebh(e, weights = weights_normalized(7:1), n = 7),
  discover(table),
  discover(table, 0.1, weights = weights_adjusted(7:1), n = 7),
  discover(table, dependence = "positive"),
  largest_within(discover(table), -1),
  discover_matrix(counts, trait, size_factors = rep(1:2, 5)),
  largest_within(discover_matrix(log1p(counts), 1:10, 0.2, covariates = sin(1:10), draws = 50), -1),
  discover_matrix(counts, ~ factor(trait), min_effect = 1, direction = "down", method = "relabel"),
  discover_matrix(counts, ~trait),
  discover_matrix(counts, ~trait, min_effect = 1),
  discover(cbind(table, logFC = -3:3 / 2)),
  discover_matrix(counts, ~trait, min_effect = 1, dependence = "positive"),
  discover_matrix(counts, ~ day + (1 | id), data.frame(day = 1:10, id = rep_len(1:3, 10))),
  largest_within(discover_matrix(counts, ~trait), -1)
)
answers <- function(result) {
  list(
    result = result, rejected = rejected(result), size_bound = size_bound(result),
    is_certified = is_certified(result, all_subsets(7)), certified_sizes = certified_sizes(result),
    table = as.data.frame(result),
    set_summary = tryCatch(set_summary(result, all_subsets(7)), closedebh_error = function(e) NULL)
  )
}

path <- sprintf("tests/testthat/fixtures/format-%d.rds", attr(results[[1]], "format_version"))
stopifnot(!file.exists(path))
families <- discover(rbind(cbind(table, part = "x"), cbind(table, part = "y")), by = "part")
types <- discover_matrix(counts, ~trait, by = c("y", rep("x", 9)))
described <- function(x) list(families = x, table = as.data.frame(x), summary = summary(x))
common <- common_discoveries(results[[16]], results[[23]])
saveRDS(structure(
  lapply(results, answers), by = described(families), by_matrix = described(types),
  common = list(result = common, table = as.data.frame(common))
), path)
