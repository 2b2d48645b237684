#' E-values from z, t and p columns
#'
#' Each result has mean 1 under its null hypothesis. All are computed on the log scale, so with
#' `log = TRUE` they stay accurate far beyond the range of doubles.
#'
#' `e_from_z()` is a likelihood ratio for a standard normal statistic. With `shift`, the mean of
#' `z` that you expect of a real effect, it is `exp(shift * z - shift^2 / 2)`, averaged over both
#' signs when two-sided. With `g`, that mean has a normal prior of variance `g` (half-normal when
#' one-sided), which suits effects of unknown size.
#'
#' `e_from_t()` is the two-sided counterpart with `g` for a t statistic:
#' \deqn{(1 + g)^{-1/2} \left(\frac{1 + t^2/\nu}{1 + t^2/(\nu (1 + g))}\right)^{(\nu + 1)/2}
#' }{(1 + g)^(-1/2) ((1 + t^2/df) / (1 + t^2/(df (1 + g))))^((df + 1)/2)}
#' For two groups, `g = d^2 * n1 * n2 / (n1 + n2)` expects effects of about `d` standard deviations.
#'
#' `e_from_p()` works for any valid p-value, and is usually the least powerful. `"mixture"` is
#' `(1 - p + p * log(p)) / (p * log(p)^2)`, `"power"` is `kappa * p^(kappa - 1)`, and `"sqrt"` is
#' `p^(-1/2) - 1`. A p-value of 0 gives `Inf`. One such as 1e-434 becomes 0 when a file is read as
#' numbers, but keeps its value here if it is passed as text.
#'
#' @section Before you publish:
#' * `shift`, `g`, `method` and `kappa` must be fixed in advance, or learned from independent data.
#' * `1/p` is no e-value, and neither is a BLAST E-value.
#' * `e_from_z()` needs a normal tail. It is approximate for DESeq2's Wald statistic. It is invalid
#'   for a t statistic; for DESeq2's `stat` under `test = "LRT"`, `lfcThreshold` or `useT`; and for
#'   `beta / se` from a GWAS, whose tail is far from normal for rare variants and binary traits.
#'   Use the p-values there.
#' * A p-value of 0 is fine as underflow. From a permutation test it is invalid: use
#'   `(b + 1) / (B + 1)` for `b` of `B` permutations.
#' * `e_from_t()` never exceeds `(1 + g)^(df / 2)`, so an experiment with 3 samples against 3 may
#'   find nothing. With `d = 1`, so may 6 against 6: small experiments call for a larger `d`, or
#'   for [closed_by()]. With limma's moderated t it is valid only on average over the variance
#'   prior.
#'
#' @param z,t,p The statistics or p-values. See [closedebh-package] for the forms of input.
#' @param shift,g Positive numbers: one, or one per statistic. `e_from_z()` takes exactly one of the
#'   two. If they share names with the statistics they are matched by name, as `df` is.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`.
#' @param df Degrees of freedom: one, or one per statistic. `Inf` gives `e_from_z()`.
#' @param method The calibrator.
#' @param kappa For `"power"`: between 0 and 1.
#' @param log_p Whether `p` holds natural logs. For a column of `-log10(p)`, pass
#'   `-column * log(10)`.
#' @param log Whether to return natural logs. Without it, values above 1e308 become `Inf`, with a
#'   warning.
#' @return E-values or their logs, with the names and `NA`s of the input.
#' @examples
#' e_from_z(c(a = 0, b = 3, c = NA), g = 4)
#' e_from_z(60, shift = 3, alternative = "greater", log = TRUE)
#' head(e_from_t(leukemia$t, df = 84, g = 64 * 22 / 86))
#' e_from_p(c(1e-8, 0.05, 1))
#' e_from_p("1e-434", log = TRUE)
#' @export
e_from_z <- function(z, shift = NULL, g = NULL, alternative = "two.sided", log = FALSE) {
  is_numbered <- !missing(z) && has_row_numbers(z)
  z <- read_numbers(z, "z")
  alternative <- read_choice(alternative, "alternative", c("two.sided", "greater", "less"))
  if (is.null(shift) == is.null(g)) {
    abort(
      "argument",
      "Give exactly one of `shift` (the z that you expect of a real effect) and `g` (the variance ",
      "of that effect). Choose it without looking at the data."
    )
  }
  signed <- switch(alternative, two.sided = abs(z), greater = z, less = -z)
  log_e <- if (!is.null(shift)) {
    shift <- read_per_statistic(shift, "shift", z, is_numbered)
    other_sign <- if (alternative == "two.sided") log1p(expm1(-2 * (shift * signed)) / 2) else 0
    shift * (signed - shift / 2) + other_sign
  } else {
    g <- read_per_statistic(g, "g", z, is_numbered)
    log_normal_mixture(signed, g, alternative == "two.sided")
  }
  finish_e_values(log_e, z, log)
}

log_normal_mixture <- function(z, g, is_two_sided) {
  shrunk <- z * sqrt(g / (1 + g))
  gain <- if (is_two_sided) shrunk^2 / 2 else log(2) + log_scaled_pnorm(shrunk)
  gain - log1p(g) / 2
}

# log(exp(x^2 / 2) * pnorm(x)). Far to the left the two factors cancel, so a series takes over.
log_scaled_pnorm <- function(x) {
  result <- x^2 / 2 + stats::pnorm(x, log.p = TRUE)
  far <- which(x < -100)
  small <- 1 / x[far]^2
  result[far] <- log1p(-small * (1 - 3 * small * (1 - 5 * small))) - log(-x[far]) - log(2 * pi) / 2
  result
}

#' @rdname e_from_z
#' @export
e_from_t <- function(t, df, g, log = FALSE) {
  is_numbered <- !missing(t) && has_row_numbers(t)
  t <- read_numbers(t, "t")
  df <- read_per_statistic(df, "df", t, is_numbered, may_be_infinite = TRUE)
  g <- read_per_statistic(g, "g", t, is_numbered)
  # The ratio in the formula, less 1, in a form that holds from t = 0 to t = Inf.
  excess <- 1 / (1 / g + (1 + 1 / g) * (sqrt(df) / t)^2)
  log_e <- (df + 1) / 2 * log1p(excess) - log1p(g) / 2
  is_normal <- which(df == Inf)
  log_e[is_normal] <- log_normal_mixture(t[is_normal], g[is_normal], is_two_sided = TRUE)
  finish_e_values(log_e, t, log)
}

#' @rdname e_from_z
#' @export
e_from_p <- function(p, method = c("mixture", "power", "sqrt"), kappa = 0.5, log_p = FALSE,
                     log = FALSE) {
  method <- read_choice(method, "method", c("mixture", "power", "sqrt"))
  kappa <- read_number(kappa, "kappa", "a number between 0 and 1", function(x) x > 0 && x < 1)
  surprise <- -read_log_p(p, read_flag(log_p, "log_p"))
  log_e <- switch(method,
    mixture = log_mixture_calibrator(surprise),
    power = base::log(kappa) + (1 - kappa) * surprise,
    sqrt = surprise / 2 + base::log(-expm1(-surprise / 2))
  )
  finish_e_values(log_e, surprise, log)
}

read_log_p <- function(p, is_log) {
  values <- read_p_values(p, is_log, extent)$values
  if (is_log) {
    return(values)
  }
  log_p <- log(values)
  text <- as_column(p, "p")
  if (is_text(text)) {
    # Text can hold p-values that doubles cannot.
    tiny <- which(values < 1e-300)
    log_p[tiny] <- log_of_text(as.character(text)[tiny])
  }
  log_p
}

# log((exp(x) - 1 - x) / x^2) for x = -log(p). Near p = 1 the series avoids the cancellation.
log_mixture_calibrator <- function(x) {
  result <- rep(Inf, length(x))
  far <- which(x >= 0.5 & x < Inf)
  result[far] <- x[far] + log1p(-(1 + x[far]) * exp(-x[far])) - 2 * log(x[far])
  near <- which(x < 0.5)
  series <- Reduce(function(sum, k) 1 + sum * x[near] / k, 18:3, 1)
  result[near] <- log(series / 2)
  result
}

# A parameter, recycled to the statistics. Where a statistic is missing it may be anything.
read_per_statistic <- function(x, arg, statistics, is_numbered, may_be_infinite = FALSE) {
  require_argument(x, arg)
  x <- aligned_column(
    read_numbers(x, arg), statistics, arg, "statistic (or just one)",
    is_numbered || has_row_numbers(x), may_be_one = TRUE
  )
  is_used <- if (length(x) == 1) TRUE else !is.na(statistics)
  is_bad <- is_used & (is.na(x) | x <= 0 | (x == Inf & !may_be_infinite))
  expected <- if (may_be_infinite) "be positive" else "be positive and finite"
  refuse_entries(x, is_bad, "range", arg, expected)
  rep_len(replace(unname(x), !is_used, NA), length(statistics))
}

finish_e_values <- function(log_e, input, as_log) {
  log_e[is.na(input)] <- NA
  names(log_e) <- copied(names(input))
  if (read_flag(as_log, "log")) {
    return(log_e)
  }
  e <- exp(log_e)
  overflowed <- sum(e == Inf & log_e < Inf, na.rm = TRUE)
  if (overflowed > 0) {
    warn(
      "overflow", counted(overflowed, "e-value"), " overflowed to Inf. To keep the values, use ",
      "`log = TRUE` here and in the procedure."
    )
  }
  e
}
