# The definition of discover_matrix(), over every relabelling. Scores are rows by draws.

permutations <- function(items) {
  if (length(items) < 2) {
    return(list(items))
  }
  from <- function(first) lapply(permutations(items[-first]), function(rest) c(items[first], rest))
  unlist(lapply(which(!duplicated(items)), from), recursive = FALSE)
}

# Every distinct arrangement of `labels` within blocks. The first is the identity.
relabellings <- function(labels, block = rep(1, length(labels))) {
  ways <- lapply(split(labels, block), permutations)
  choices <- expand.grid(lapply(ways, seq_along))
  lapply(seq_len(nrow(choices)), function(row) unsplit(Map(`[[`, ways, choices[row, ]), block))
}

# The share of each row's `squares` that each draw leaves `unexplained`, and the `df` of the test.
fits_by_definition <- function(x, trait, block = NULL, covariates = NULL) {
  block <- block %||% rep(1, ncol(x))
  filled <- t(apply(x, 1, function(row) {
    means <- ave(row, block, FUN = function(own) mean(own, na.rm = TRUE))
    ifelse(is.na(row), replace(means, is.na(means), 0), row)
  }))
  nuisance <- qr(cbind(1 * outer(block, unique(block), "=="), covariates))
  rows <- qr.resid(nuisance, t(filled))
  squares <- colSums(rows^2)
  squares[squares <= 1e-18 * rowSums(filled^2)] <- NA
  columns <- qr.resid(nuisance, model.matrix(~trait)[, -1, drop = FALSE])
  keys <- apply(round(columns, 9) + 0, 1, toString)
  draws <- relabellings(match(keys, keys), block)
  unexplained <- vapply(draws, function(donors) {
    left <- svd(qr.resid(nuisance, columns[donors, , drop = FALSE]))
    basis <- left$u[, left$d > 1e-8, drop = FALSE]
    if (ncol(basis) == 0) squares + Inf else 1 - colSums(crossprod(basis, rows)^2) / squares
  }, squares)
  df <- c(ncol(columns), ncol(x) - nuisance$rank - ncol(columns))
  labels <- lapply(draws, function(donors) columns[donors, 1])
  list(unexplained = unexplained, squares = squares, df = df, labels = labels)
}

# Each row's coefficient on each draw's `labels`, by least squares on the values that are there.
effects_by_definition <- function(x, labels, block = NULL, covariates = NULL) {
  block <- block %||% rep(1, ncol(x))
  nuisance <- cbind(1 * outer(block, unique(block), "=="), covariates)
  labels <- do.call(cbind, labels)
  t(apply(x, 1, function(row) {
    seen <- !is.na(row)
    if (!any(seen)) {
      return(labels[1, ] + NA)
    }
    left <- qr.resid(qr(nuisance[seen, , drop = FALSE]), labels[seen, , drop = FALSE])
    ifelse(colSums(left^2) > 1e-12, colSums(left * row[seen]) / colSums(left^2), NA)
  }))
}

# For logs of counts plus 5. A slope is read between the trait's mean and one deviation either side.
fold_changes_by_definition <- function(logs, effects, trait) {
  share <- mean(as.integer(factor(trait)) == 2)
  deviation <- if (is.numeric(trait)) sqrt(mean((trait - mean(trait))^2))
  reach <- rep(deviation, 2) %||% c(share, 1 - share)
  unshrunk <- function(v) log2(pmax(2^v - 5, 0) + 0.5)
  centre <- rowMeans(logs, na.rm = TRUE)
  (unshrunk(centre + effects * reach[2]) - unshrunk(centre - effects * reach[1])) / sum(reach)
}

passes_by_definition <- function(changes, gate) {
  signs <- switch(gate$direction, both = c(-1, 1), up = 1, down = -1)
  !is.na(changes) & abs(changes) >= gate$min_effect & sign(changes) %in% signs
}

# Scores on the grid. `side` is -1 or 1 for the least and the most that the package's stated
# rounding allows. A draw with nothing left scores 0.
scores_by_definition <- function(fits, weights, side, is_rounded) {
  share <- pmin(pmax(fits$unexplained, 0), 1)
  error <- 2e-6 + is_rounded * 1.2e-3 * sqrt(share * (1 - share))
  share <- pmin(pmax(share * (1 + (side > 0) * 0.006 / fits$df[2]) + side * error, 2^-20), 1)
  bins <- ceiling(32 * log2(pbeta(share, fits$df[2] / 2, fits$df[1] / 2)))
  scores <- 2^((bins - round(32 * log2(weights))) / 32)
  scores[is.na(scores)] <- Inf
  scores[, colSums(fits$unexplained == Inf, na.rm = TRUE) > 0] <- 0
  scores
}

shape_of <- function(size) {
  size * (size + 3) / (size + 30)
}

mean_loss <- function(scores, level) {
  shares <- lapply(seq_len(nrow(scores)), function(size) {
    pmin(colSums(scores <= level * shape_of(size)), size) / size
  })
  mean(Reduce(pmax, shares))
}

# The mean loss at the lowest level of the grid that certifies `set`.
level_by_definition <- function(set, observed, scores) {
  needed <- max(observed[set]) / shape_of(length(set))
  if (needed == Inf) Inf else mean_loss(scores, 2^(ceiling(32 * log2(needed)) / 32))
}

slopes_of <- function(scores) {
  apply(scores, 2, function(draw) min(sort(draw) / seq_along(draw)))
}

true_by_definition <- function(set, observed, slopes, alpha) {
  slope <- sort(slopes)[floor(alpha * length(slopes) + 1e-9) + 1]
  max(vapply(seq_along(observed), function(k) sum(observed[set] / k < slope) - k + 1, 1), 0)
}

observed_scores <- function(result) {
  unname(attr(result, "fit")$values)
}
