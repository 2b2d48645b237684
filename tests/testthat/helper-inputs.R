# Simulated inputs with known answers. bench/ uses them too.

# z statistics, a tenth of them shifted by 3.
plain_z <- function(K) {
  set.seed(1)
  rnorm(K) + 3 * (seq_len(K) <= K / 10)[sample(K)]
}

plain_e <- function(K) {
  exp(3 * plain_z(K) - 4.5)
}

# A study of 40 observations each, with scores from a pilot of 20 that may have measurement error.
scored <- function(K, seed, noisy) {
  set.seed(seed)
  effect <- rep(c(0.45, 0), c(K / 10, K - K / 10))
  log_ratio <- function(n) 0.45 * rnorm(K, n * effect, sqrt(n)) - n / 2 * 0.45^2
  scores <- exp(log_ratio(20) + 9 * rnorm(K, 0, sqrt(0.1)) * noisy)
  list(scores = scores, e = exp(log_ratio(40)))
}
