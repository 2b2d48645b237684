# Closed BH and closed Su, straight from their formulas.

# For subsets of `s` among `m`: how far each rank can `reach`, and its `weight`, which times alpha
# is its threshold.
bh_column <- function(m, s) {
  d <- m - s
  reach <- as.double(seq_len(m))
  for (k in seq_len(m)) {
    if (d == 0) {
      reach[k] <- m
    } else if (k > d + 1) {
      room <- (k - d) * d - reach[k - 1]
      steady <- if (room > 0) (d * (k - d - 1) * reach[k - 1]) %/% room else m
      reach[k] <- min(m, steady, if (k < m) (k * s) %/% (m - k))
    }
  }
  k <- seq_len(m)
  list(reach = reach, weight = ifelse(reach > k, (k - d) * reach / ((reach - d) * s), k / s))
}

# The smallest alpha at which each top set passes.
bh_levels <- function(p) {
  m <- length(p)
  sorted <- sort(p)
  by_size <- vapply(seq_len(m), function(s) {
    column <- bh_column(m, s)
    levels <- sorted / column$weight
    vapply(seq_len(m), function(k) min(levels[seq_len(m) <= k & column$reach >= k]), 1)
  }, numeric(m))
  apply(matrix(by_size, m), 1, max)
}

bh_collection <- function(p, alpha, count) {
  m <- length(p)
  thresholds <- vapply(seq_len(m), function(s) {
    bars <- alpha * bh_column(m, s)$weight[seq_len(count)]
    max(bars[sort(p)[seq_len(count)] <= bars * (1 + 1e-11)], 0)
  }, 1)
  function(A) {
    bar <- thresholds[length(A)]
    if (bar == 0) 0 else sum(p[A] <= bar * (1 + 1e-11)) / (length(A) * bar)
  }
}

su_factor <- function(alpha) {
  stats::uniroot(function(l) l - 1 - log(l / alpha), c(1, 1000), tol = 1e-14)$root
}

su_collection <- function(p, alpha) {
  factor <- su_factor(alpha)
  function(A) 1 / max(factor * min(sort(p[A]) * length(A) / seq_along(A)), alpha)
}

# With ties, 0, 1 and values on the thresholds of both procedures.
random_positive_p <- function(m, alpha) {
  pick <- function() sample(m, 1)
  on_bh <- replicate(4, alpha * bh_column(m, pick())$weight[pick()])
  on_su <- replicate(2, alpha * pick() / (su_factor(alpha) * pick()))
  pmin(sample(c(3 * alpha * runif(m)^3, on_bh, on_su, 0, 1), m, replace = TRUE), 1)
}
