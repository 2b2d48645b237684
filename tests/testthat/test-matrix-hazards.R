# Each way in which the FDR is known to be lost: that it is, and the cure or the warning.

test_that("the gate divides the effect by Welch's ratio when the variances may differ", {
  expect_gt(hazard_fdr(uneven_study, 20, gate_without_welch), 0.08)
  cured <- function(study) ask(study, min_effect = 1, equal_variances = FALSE)
  rates <- simulated_rates(uneven_study, 20, cured)
  expect_lte(rates[["fdr"]], 0.05)
  expect_gt(rates[["true"]], 10)
})

test_that("a deeper group is thinned, however the call is spelled", {
  for (gate in list(NULL, list(min_effect = 1), list(min_effect = 1, direction = "up"))) {
    analyse <- function(study) do.call(ask, c(list(study), gate))
    expect_gt(without_thinning(hazard_fdr(shallow_study, 8, analyse)), 0.2)
    expect_lte(hazard_fdr(shallow_study, 20, analyse), 0.05)
  }
  milder <- function() shallow_study(c(14, 6), 3, depth = -0.7)
  towards_deeper <- function(study) ask(study, min_effect = 1, direction = "up")
  expect_gt(without_thinning(hazard_fdr(milder, 40, towards_deeper)), 0.05)
  expect_lte(hazard_fdr(milder, 40, towards_deeper), 0.05)

  study <- shallow_study()
  expect_match(printed(expect_silent(ask(study))), "Depth differed .*-fold.*thinned")
  expect_match(printed(ask(study, "group", min_effect = 1)), "thinned")
  expect_identical(as.data.frame(ask(study, "group")), as.data.frame(ask(study)))
  expect_no_match(printed(ask(shallow_study(ratio = 1.2))), "thinned")
})

test_that("a contrast does not borrow the variance of a quieter group", {
  skip_if_not_installed("limma")
  expect_gt(hazard_fdr(quiet_third_study, 20, borrowing_contrast), 0.15)
  contrasted <- function(study) ask(study, contrast = c("group", "b", "a"))
  expect_lte(hazard_fdr(quiet_third_study, 40, contrasted), 0.05)
})

test_that("cells and repeated samples are merged by subject, or else warned about", {
  for (each in c(3, 10)) {
    repeated <- function() cell_study(rep(each, 12), donor_sd = 3 / each + 0.5)
    expect_gt(hazard_fdr(repeated, 10), 0.19)
    expect_lte(hazard_fdr(repeated, 40, by_donor), 0.05)
    expect_doubt(ask(repeated()), "subjects", "(1 | donor)")
  }
})

test_that("an uneven mix of tissues is analysed by tissue, and never summed as a term", {
  expect_gt(hazard_fdr(mixed_tissue_study, 5, by_donor), 0.5)
  for (tissue in c("gut", "skin")) {
    apart <- function(study) by_donor(study, by = "tissue")[[tissue]]
    expect_lte(hazard_fdr(mixed_tissue_study, 20, apart), 0.05)
  }
  expect_refusal(ask(mixed_tissue_study(), ~ tissue + group + (1 | donor)), "design", "`by`")
})

test_that("subjects whose number of samples goes with the trait get a warning", {
  expect_gt(hazard_fdr(unequal_subjects_study, 40, by_donor), 0.09)
  expect_doubt(allowing("variances", by_donor(unequal_subjects_study())), "subjects", "6-fold")
  expect_lte(hazard_fdr(unequal_subjects_study, 40, one_of_each), 0.05)
  expect_silent(by_donor(cell_study(c(1, 9, 4, 20, 2, 6, 12, 3, 1, 8, 5, 15))))
})

test_that("the model warns at 2 + 2 and says that it is approximate at four pairs", {
  skip_if_not_installed("limma")
  expect_gt(hazard_fdr(tiny_study, 40), 0.1)
  expect_doubt(ask(tiny_study()), "replicates")
  expect_gt(hazard_fdr(function() tiny_study(4), 40, paired), 0.07)
  expect_match(
    printed(expect_silent(allowing("filtered", paired(tiny_study(4))))), "FDR can exceed alpha"
  )
  # With pairs enough to relabel, the same rows do no harm.
  expect_lte(hazard_fdr(function() tiny_study(9), 40, paired), 0.05)
})

test_that("gaps that go with the trait get a warning by either method, whose advice holds", {
  skip_if_not_installed("limma")
  for (method in c("model", "relabel")) {
    analyse <- function(study) ask(study, scale = "intensity", method = method, min_effect = 1)
    expect_gt(hazard_fdr(detection_study, 20, analyse), 0.15)
    expect_lte(hazard_fdr(detection_study, 20, function(study) analyse(without_gaps(study))), 0.05)
    for (load in c(1.4, 2)) {
      expect_doubt(analyse(detection_study(load)), "gaps", "without gaps")
    }
    expect_silent(analyse(detection_study(1)))
  }
})

test_that("TPM is not thinned, which would add noise to one group alone", {
  set.seed(1)
  # One transcript takes half of the first group's reads.
  reads <- matrix(rnbinom(3000 * 26, mu = 30 * exp(rnorm(3000, 2, 2)), size = 30), 3000)
  reads[1, 1:20] <- colSums(reads[, 1:20])
  tpm <- hazard(1e5 * prop.table(reads, 2), group_table(c(20, 6)))
  expect_doubt(res <- ask(tpm), "depth", "never TPM")
  expect_identical(rejected(res), 1L)
  declared <- list(
    counts = tpm$x, abundance = tpm$x, length = 1 + 0 * reads, countsFromAbundance = "no"
  )
  expect_gt(length(rejected(allowing("variances", ask(tpm, x = declared)))), 1)
  expect_doubt(ask(tpm, x = declared, assay = "abundance"), "depth")
})

test_that("lengths that change alone give no discoveries once they are offsets, by either method", {
  skip_if_not_installed("limma")
  for (size in c(3, 6)) {
    isoforms <- function() isoform_study(size)
    expect_gt(hazard_fdr(isoforms, 3), 0.5)
    for (least in 0:1) {
      expect_lte(
        hazard_fdr(isoforms, 20, function(study) ask(study, x = study$salmon, min_effect = least)),
        0.05
      )
    }
  }
})
