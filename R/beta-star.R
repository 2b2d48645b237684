#' The largest admissible beta
#'
#' [weights_beta()] is admissible exactly when `beta` is at most
#' \deqn{\frac{1}{K} \min\left(\frac{\alpha m}{\alpha (m + 1) - 1}, \max(1, K - m + 1)\right),
#' }{min(alpha m / (alpha (m + 1) - 1), max(1, K - m + 1)) / K,}
#' where \eqn{m} is \eqn{1/\alpha} rounded down.
#'
#' @param K The number of hypotheses.
#' @param alpha The FDR level.
#' @return One number.
#' @inherit closed_ebh references
#' @examples
#' beta_star(5000, 0.05)
#' @export
beta_star <- function(K, alpha) {
  K <- read_count(K, "K")
  inverse <- inverse_level(read_alpha(alpha))
  m <- floor(inverse)
  if (m >= K) {
    return(1 / K)
  }
  min(m / (m + 1 - inverse), K - m + 1) / K
}

# 1 / alpha, as a whole number where only rounding keeps it from being one.
inverse_level <- function(alpha) {
  inverse <- 1 / alpha
  if (isTRUE(abs(inverse - round(inverse)) <= tolerance * inverse)) round(inverse) else inverse
}
