# Simulated studies of 2,000 genes, for the README, the demo and the vignettes.

# The first 200 genes change, up or down, by up to eightfold.
simulated_counts <- function(depths, is_changed) {
  changes <- c(runif(200, 0.5, 3) * c(-1, 1), numeric(1800))
  means <- outer(exp(rnorm(2000, 4.5, 1.5)), depths) * 2^outer(changes, is_changed)
  genes <- list(paste0("gene", 1:2000), NULL)
  matrix(rnbinom(length(means), mu = means, size = 20), 2000, dimnames = genes)
}

# Three treated samples and three controls.
small_study <- function() {
  set.seed(1)
  sheet <- data.frame(sample = paste0("S", 1:6), group = rep(c("control", "treated"), each = 3))
  counts <- simulated_counts(runif(6, 0.7, 1.3), sheet$group == "treated")
  list(counts = `colnames<-`(counts, sheet$sample), sheet = sheet)
}

# 100 cells from each of 12 donors. Only the T cells change with the illness.
single_cell_study <- function() {
  set.seed(1)
  cells <- data.frame(donor = rep(1:12, each = 100), type = c("B", "T"))
  cells$state <- factor(ifelse(cells$donor > 6, "ill", "well"), c("well", "ill"))
  rownames(cells) <- paste0("cell", 1:1200)
  bulk <- simulated_counts(rep(1, 24), 1:24 > 18)
  means <- bulk[, cells$donor + 12 * (cells$type == "T")] / 200
  counts <- matrix(rpois(length(means), means), 2000)
  dimnames(counts) <- list(rownames(bulk), rownames(cells))
  list(counts = Matrix::Matrix(counts, sparse = TRUE), cells = cells)
}

# Counts for any table of samples. The first 200 genes change by their `dose`.
counts_for <- function(sheet, dose) {
  set.seed(1)
  simulated_counts(runif(nrow(sheet), 0.8, 1.25), dose)
}
