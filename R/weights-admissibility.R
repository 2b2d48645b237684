#' What the paper's theorems say about a choice of weights
#'
#' @description
#' Could another procedure always do better than closed eBH with my weights? `is_admissible()` looks
#' up the answer in the theorems of Sun and Wang. A procedure is *admissible* when no other
#' procedure with the same guarantee on the false discovery rate does at least as well on every
#' input, and better on some.
#'
#' Will my weights always certify whatever eBH does? `dominates_ebh()` answers that. Neither
#' function needs data.
#'
#' @details
#' By default, `is_admissible()` judges the whole collection of
#' [certified sets][closedebh-glossary]. It knows three facts, which involve the *constant terms*
#' that [weights_mean()] describes:
#'
#' * Weights without constant terms are admissible.
#' * [weights_beta()] is admissible exactly when `beta` is at most [beta_star()].
#' * [weights_symmetric()] is admissible if its constants are small, fall gradually as the subsets
#'   grow, and reach 0 early enough.
#'
#' With `point = TRUE`, it judges reporting just one [maximal set][closedebh-glossary]. It knows two
#' facts:
#'
#' * For `alpha < 1/2`, positive weights without constant terms are admissible.
#' * For `alpha >= 1/2`, the mean is inadmissible.
#'
#' `dominates_ebh()` checks that the weights of every subset satisfy
#' \eqn{\alpha \lambda_0 + K \min_i \lambda_i \ge 1}{alpha lambda_0 + K min(lambda_i) >= 1}. Here
#' \eqn{\lambda_0}{lambda_0} is the constant term, and the \eqn{\lambda_i}{lambda_i} are the
#' members' weights. The condition holds exactly when every set of [ebh()] is certified on every
#' input.
#'
#' @param weights The result of [weights_mean()], [weights_normalized()] or another `weights_*()`
#'   function. If there are fewer than `K` scores, the other hypotheses get the smallest score.
#' @param K The number of hypotheses.
#' @param alpha The FDR level.
#' @param point Whether to ask about reporting one maximal set instead of the whole collection.
#' @return `is_admissible()`: `TRUE`, `FALSE`, or `NA` where the paper does not decide. The
#'   attribute `reason` says why. `dominates_ebh()`: `TRUE` or `FALSE`.
#' @inherit closed_ebh references
#' @seealso [dominates()] to compare two results on one input, and [promoted_ebh()] for what beats
#'   the mean from `alpha = 1/2`. [closedebh-glossary] explains the terms.
#' @examples
#' is_admissible(weights_mean(), K = 10, alpha = 0.05)
#' is_admissible(weights_beta(0.5), K = 5000, alpha = 0.05)
#' is_admissible(weights_mean(), K = 10, alpha = 0.5, point = TRUE)
#'
#' dominates_ebh(weights_normalized(1:10), K = 10, alpha = 0.05)
#' dominates_ebh(weights_adjusted(1:10), K = 10, alpha = 0.05)
#' @export
is_admissible <- function(weights, K, alpha, point = FALSE) {
  point <- read_flag(point, "point")
  admissibility(weight_traits(fit_without_data(weights, K, alpha)), point)
}

#' @rdname is_admissible
#' @export
dominates_ebh <- function(weights, K, alpha) {
  weight_traits(fit_without_data(weights, K, alpha))$dominates_ebh
}

fit_without_data <- function(weights, K, alpha) {
  scores <- length(read_weights(weights)$log_scores)
  K <- read_count(K, "K")
  if (scores > K || (scores == 0 && !is.null(weights$log_scores))) {
    require_length(weights$log_scores, "scores", K, "hypothesis")
  }
  # One hypothesis without a score stands for all of them.
  listed <- if (scores > 0) min(K, scores + 1) else if (K <= most_tabulated) K else 0
  weights$log_scores <- unname(weights$log_scores)[seq_len(listed)]
  fit <- new_fit(owned(numeric(listed)), alpha, if (scores == 0) K)
  fit$rule <- fitted_rule(weights, fit)
  fit$family_size <- K
  fit
}

# What the theorems need to know about a fitted weighted mean. `beta` and `constants` are NULL
# unless the weights can be written that way.
weight_traits <- function(fit) {
  K <- fit$family_size
  traits <- procedure_of(fit$rule)$traits(K)
  if (!is.null(traits$constants)) {
    traits <- symmetric_traits(traits$constants, K, fit$alpha)
  }
  is_mean <- isTRUE(traits$beta * K <= 1 + tolerance)
  defaults <- list(
    K = K, alpha = fit$alpha, is_mean = is_mean, is_constant_free = is_mean, is_positive = is_mean,
    dominates_ebh = TRUE
  )
  utils::modifyList(defaults, traits)
}

symmetric_traits <- function(constants, K, alpha) {
  size <- seq_len(K)
  # Only one beta can give the first constant.
  reach <- if (K > 0) (1 - alpha * constants[1]) / (1 - constants[1]) else 0
  of_beta <- ifelse(size < reach, (reach - size) / (reach - alpha * size), 0)
  is_beta <- reach <= K * (1 + 1e-6) && all(abs(constants - of_beta) <= 1e-8)
  list(
    beta = if (is_beta) reach / max(K, 1),
    constants = constants,
    dominates_ebh = all(protects_ebh(constants, (1 - constants) / size, K, alpha))
  )
}

protects_ebh <- function(constant, smallest, K, alpha) {
  (alpha * constant + K * smallest) * (1 + tolerance) >= 1
}

admissibility <- function(traits, point) {
  if (traits$K < 2) {
    verdict(NA, "The theorems need at least two hypotheses.")
  } else if (point) {
    point_admissibility(traits)
  } else if (traits$is_constant_free) {
    is_largest <- traits$is_mean && traits$alpha * (1 + tolerance) * traits$K < 1
    verdict(
      TRUE, "Weights without constant terms are admissible at every level.",
      if (is_largest) " As alpha < 1/K, the mean is also the largest symmetric procedure."
    )
  } else {
    constant_admissibility(traits)
  }
}

point_admissibility <- function(traits) {
  is_plain <- traits$is_constant_free && traits$is_positive
  if (is_plain && traits$alpha < 0.5) {
    verdict(TRUE, "Positive, constant-free weights cannot be improved at alpha < 1/2.")
  } else if (traits$is_mean) {
    verdict(FALSE, "For alpha >= 1/2, `promoted_ebh()` improves on any one set of the mean.")
  } else {
    obstacle <- if (is_plain) "alpha >= 1/2" else "constant terms or weights of zero"
    verdict(NA, "The paper does not decide whether one set is admissible with ", obstacle, ".")
  }
}

constant_admissibility <- function(traits) {
  threshold <- beta_star(traits$K, traits$alpha)
  if (!is.null(traits$constants) && has_gentle_constants(traits$constants, traits$alpha)) {
    verdict(TRUE, "The constant terms are small, fall gradually and reach 0 in time.")
  } else if (is.null(traits$beta)) {
    verdict(NA, "The paper does not decide whether these constant terms are admissible.")
  } else if (traits$beta <= threshold * (1 + tolerance)) {
    verdict(TRUE, "Beta is at most beta* = ", format(threshold), ".")
  } else {
    verdict(
      FALSE, "Beta is above beta* = ", format(threshold),
      ", so lowering a constant term would certify more sets and lose none."
    )
  }
}

# The paper's three sufficient conditions. The last is strict, so rounding counts against it.
has_gentle_constants <- function(constants, alpha) {
  K <- length(constants)
  size <- seq_len(K)
  m <- floor(inverse_level(alpha))
  fall <- -diff(constants)
  all(fall >= -tolerance) && constants[1] <= (1 + tolerance) / (alpha * (m + 1)) &&
    all(constants[size > K - m] <= tolerance) &&
    all(fall * (1 + tolerance) < (1 - constants[-1]) / (size[-1] * (1 - alpha)))
}

weighted_admissibility <- function(fit, size) {
  traits <- weight_traits(fit)
  whole_collection <- admissibility(traits, point = FALSE)
  is_whole <- fit$sets == "all" && is_unconstrained(fit)
  if (is_whole || !isTRUE(whole_collection)) {
    return(whole_collection)
  }
  if (fit$sets != "largest") {
    return(verdict(TRUE, "That is said of the whole collection, of which these sets are a part."))
  }
  one_set <- admissibility(traits, point = TRUE)
  if (is.na(one_set)) {
    verdict(NA, "The collection of certified sets is admissible. ", attr(one_set, "reason"))
  } else if (one_set && !is_proven_maximal(fit, size)) {
    verdict(NA, "This set is not proven maximal.")
  } else {
    one_set
  }
}

# Keeping ties together can leave out part of a tie that would fit.
is_proven_maximal <- function(fit, size) {
  never_rejected <- c(NA, NaN, if (fit$log) -Inf else 0)
  size == fit$search$bound && (fit$ties == "split" || !anyDuplicated(fit$values, never_rejected))
}

#' The largest admissible beta
#'
#' How large can `beta` be in [weights_beta()] before another procedure always does at least as
#' well, and sometimes better? Those weights are [admissible][closedebh-glossary] exactly when
#' `beta` is at most
#' \deqn{\frac{1}{K} \min\left(\frac{\alpha m}{\alpha (m + 1) - 1}, \max(1, K - m + 1)\right),
#' }{min(alpha m / (alpha (m + 1) - 1), max(1, K - m + 1)) / K,}
#' where \eqn{m} is \eqn{1/\alpha}{1 / alpha} rounded down. `beta_star()` gives that limit.
#'
#' @param K The number of hypotheses.
#' @param alpha The FDR level.
#' @return One number.
#' @inherit closed_ebh references
#' @seealso [is_admissible()], and `vignette("simulation-constants")` for what a larger `beta`
#'   costs.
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
