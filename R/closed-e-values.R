#' E-values from z, t and p columns
#'
#' @description
#' How do I get [e-values][closedebh-glossary] for [closed_ebh()]? These functions make them from z
#' statistics, t statistics or p-values. Each e-value has a mean of 1 if its null hypothesis is
#' true.
#'
#' E-values from z or t suit a study that was designed around them, or that may stop early. For a
#' finished table of p-values, [discover()] usually finds more.
#'
#' @section From z statistics:
#' `e_from_z()` is a likelihood ratio: how much likelier `z` is under a real effect than under the
#' standard normal distribution. Describe the real effect with one of two arguments.
#'
#' * `shift` is the mean of `z` that you expect of a real effect. The e-value is
#'   `exp(shift * z - shift^2 / 2)`. For a two-sided test it is averaged over both signs of `shift`.
#' * `g` suits effects of unknown size. The mean of `z` then has a normal prior with variance `g`.
#'   For a one-sided test the prior is half-normal.
#'
#' @section From t statistics:
#' `e_from_t()` does the same with `g` for a t statistic. To expect effects of about `d` standard
#' deviations between groups of `n1` and `n2` samples, use `g = d^2 * n1 * n2 / (n1 + n2)`. With
#' \eqn{\nu}{df} degrees of freedom, the two-sided e-value is
#' \deqn{(1 + g)^{-1/2} \left(\frac{1 + t^2/\nu}{1 + t^2/(\nu (1 + g))}\right)^{(\nu + 1)/2}
#' }{(1 + g)^(-1/2) ((1 + t^2/df) / (1 + t^2/(df (1 + g))))^((df + 1)/2)}
#'
#' @section From p-values:
#' `e_from_p()` works for any valid p-value. **For FDR control, use `method = "by"`** (Wang and
#' Ramdas, 2022). On those e-values, [ebh()] rejects exactly what `p.adjust(p, "BY")` does. So
#' [closed_ebh()] with [weights_mean()] or [weights_adjusted()] never finds less than BY.
#'
#' Give `e_from_p()` and the procedure the same `alpha` and `n`. Another level or family size in the
#' procedure costs only power, but a table of top hits needs `n` in both calls.
#'
#' In a family of \eqn{K}, BY has \eqn{K} thresholds. The \eqn{k}th is
#' \eqn{\alpha k / (K h_K)}{alpha k / (K h_K)}, where
#' \eqn{h_K = 1 + 1/2 + \dots + 1/K}{h_K = 1 + 1/2 + ... + 1/K}. The first threshold that a p-value
#' meets is number
#' \eqn{k = \max(1, \lceil K h_K p / \alpha \rceil)}{k = max(1, ceiling(K h_K p / alpha))}, and its
#' e-value is \eqn{K / (\alpha k)}{K / (alpha k)}. A p-value that meets no threshold gets 0.
#'
#' The other methods need no `alpha`, and usually find far less than BY:
#'
#' | `method` | e-value |
#' |---|---|
#' | `"mixture"` | `(1 - p + p * log(p)) / (p * log(p)^2)` |
#' | `"power"` | `kappa * p^(kappa - 1)` |
#' | `"sqrt"` | `p^(-1/2) - 1` |
#'
#' With these methods, a p-value of 0 gives `Inf`. A p-value as small as 1e-434 becomes 0 when a
#' file is read as numbers. Pass the column as text to keep such values.
#'
#' @section Studies that may stop early:
#' May I look at the results so far, and then decide whether to collect more samples? Suppose that
#' the samples arrive independently.
#'
#' * **`e_from_z()`** stays valid however you decide to stop, if you bet on the same effect `d`
#'   throughout. After `n` observations of unit variance, use `shift = d * sqrt(n)` or
#'   `g = d^2 * n`.
#' * **`e_from_t()`**, with the ordinary t, is safe only if stopping depends on that one gene's t
#'   statistics. A rule that looks at other, correlated genes can reveal the gene's variance.
#' * **If stopping depends on other genes**, work in batches. Fix the size of each batch before it
#'   starts, and multiply the e-values of the batches. Each batch needs the ordinary t or an exact
#'   p-value. With limma's moderated t the product is **not** valid, because a gene keeps its
#'   variance from batch to batch.
#'
#' @section Before you publish:
#' * Fix `shift`, `g`, `alternative`, `method`, `kappa` and `alpha` in advance, or learn them from
#'   independent data.
#' * `1/p` is not an e-value, and neither is a BLAST E-value.
#' * `e_from_z()` needs a statistic that is normal even far out in its tail. For DESeq2's Wald
#'   statistic that is approximate. For the following it is invalid, so use their p-values:
#'   * a t statistic;
#'   * DESeq2's `stat` under `test = "LRT"`, `lfcThreshold` or `useT`;
#'   * `beta / se` from a GWAS, whose tail is far from normal for rare variants and binary traits.
#' * A p-value of 0 is fine if the true value was too small for the computer to hold. A 0 from a
#'   permutation test is invalid. If `b` of `B` permutations were at least as extreme as the data,
#'   use `(b + 1) / (B + 1)`.
#' * `e_from_t()` never exceeds `(1 + g)^(df / 2)`, so an experiment with 3 samples against 3 may
#'   find nothing. With `d = 1`, even 6 against 6 may find nothing. For a small experiment, choose a
#'   larger `d`, or use [discover()].
#' * With limma's moderated t, `e_from_t()` is valid only on average over limma's prior for the
#'   variances.
#'
#' @param z,t,p The statistics or p-values. See [closedebh-package] for the forms of input.
#' @param shift,g The effect that you expect, as described below. Give one positive number, or one
#'   per statistic. `e_from_z()` takes exactly one of `shift` and `g`. If `shift`, `g` or `df`
#'   shares names with the statistics, it is matched to them by name.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`.
#' @param df Degrees of freedom: one number, or one per statistic. `Inf` gives the e-values of
#'   `e_from_z()`.
#' @param method The formula that turns a p-value into an e-value, also called a calibrator.
#' @param kappa For `"power"`: a number between 0 and 1.
#' @param log_p Whether `p` holds natural logs. For a column of `-log10(p)`, pass
#'   `-column * log(10)`.
#' @param log Whether to return natural logs, which stay accurate far beyond the range of R's
#'   numbers. Without logs, e-values above 1e308 become `Inf`, with a warning.
#' @param alpha,n For `"by"`: the FDR level, and the size \eqn{K} of the family. Give `n` if the
#'   family is larger than the number of p-values that are not missing.
#' @references Wang, R. and Ramdas, A. (2022). False discovery rate control with e-values. *Journal
#'   of the Royal Statistical Society, Series B*, 84(3).
#' @return E-values or their logs, with the names and `NA`s of the input.
#' @seealso [closed_ebh()] and [e_adjust()], which take e-values. [closedebh-glossary] explains the
#'   terms.
#' @examples
#' e_from_z(c(a = 0, b = 3, c = NA), g = 4)
#' e_from_z(60, shift = 3, alternative = "greater", log = TRUE)
#' head(e_from_t(leukemia$t, df = 84, g = 64 * 22 / 86))
#' closed_ebh(e_from_p(leukemia$p, "by"))
#' e_from_p(c(1e-8, 0.05, 1))
#' e_from_p("1e-434", log = TRUE)
#' @export
e_from_z <- function(z, shift = NULL, g = NULL, alternative = "two.sided", log = FALSE) {
  is_numbered <- !missing(z) && has_row_numbers(z)
  z <- read_numbers(z, "z")
  side <- read_side(alternative)
  if (is.null(shift) == is.null(g)) {
    abort(
      "argument",
      "Give exactly one of `shift` (the z that you expect of a real effect) and `g` (the variance ",
      "of that effect). Choose it without looking at the data."
    )
  }
  if (is.null(shift)) {
    return(with_normal_prior(z, Inf, read_per_statistic(g, "g", z, is_numbered), side, log))
  }
  shift <- read_per_statistic(shift, "shift", z, is_numbered)
  converted(list(name = "shift", shift = shift, sign = side), z, log)
}

#' @rdname e_from_z
#' @export
e_from_t <- function(t, df, g, log = FALSE, alternative = "two.sided") {
  is_numbered <- !missing(t) && has_row_numbers(t)
  t <- read_numbers(t, "t")
  df <- read_per_statistic(df, "df", t, is_numbered, may_be_infinite = TRUE)
  g <- read_per_statistic(g, "g", t, is_numbered)
  with_normal_prior(t, df, g, read_side(alternative), log)
}

read_side <- function(alternative) {
  sides <- c(two.sided = 0, greater = 1, less = -1)
  sides[[read_choice(alternative, "alternative", names(sides))]]
}

with_normal_prior <- function(t, df, g, side, as_log) {
  conversion <- list(name = "student", df = df, g = g)
  if (side == 0) {
    return(converted(conversion, t, as_log))
  }
  # A half-normal prior doubles the value, times the posterior chance of its side.
  signed <- side * unname(t)
  log_e <- log_scaled_pnorm(signed * sqrt(g / (1 + g))) - log1p(g) / 2
  if (any(df < Inf, na.rm = TRUE)) {
    shrunk <- sign(signed) * sqrt((df + 1) / (1 / g + (1 + 1 / g) * (sqrt(df) / signed)^2))
    has_t_tail <- which(rep_len(df < Inf, length(t)))
    chance <- stats::pt(shrunk[has_t_tail], rep_len(df + 1, length(t))[has_t_tail], log.p = TRUE)
    log_e[has_t_tail] <- core_convert(conversion, t, as_log = TRUE)$values[has_t_tail] + chance
  }
  log_e <- log_e + log(2)
  e <- if (read_flag(as_log, "log")) log_e else exp(log_e)
  labelled_e_values(e, t, overflowed = sum(e == Inf & log_e < Inf, na.rm = TRUE))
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
e_from_p <- function(p, method = c("mixture", "power", "sqrt", "by"), kappa = 0.5, log_p = FALSE,
                     log = FALSE, alpha = 0.05, n = NULL) {
  method <- read_choice(method, "method", c("mixture", "power", "sqrt", "by"))
  kappa <- read_number(kappa, "kappa", "a number between 0 and 1", function(x) x > 0 && x < 1)
  log_p <- read_flag(log_p, "log_p")
  fit <- new_fit(read_p_values(p, log_p, extent), alpha, n)
  if (method == "by") {
    conversion <- by_conversion(fit$alpha, fit$family_size, base_r_harmonic(fit$family_size))
    return(converted(c(conversion, log_p = log_p), fit$values, log))
  }
  conversion <- list(name = method, kappa = kappa)
  text <- as_column(p, "p")
  # Text can hold p-values that doubles cannot.
  tiny <- if (!log_p && is_text(text)) which(fit$values < 1e-300)
  if (length(tiny) == 0) {
    return(converted(c(conversion, log_p = log_p), fit$values, log))
  }
  e <- converted(conversion, replace(fit$values, tiny, 1), log)
  e[tiny] <- converted(c(conversion, log_p = TRUE), log_of_text(as.character(text)[tiny]), log)
  e
}

# A parameter: one number, or one per statistic. Where a statistic is missing it may be anything.
read_per_statistic <- function(x, arg, statistics, is_numbered, may_be_infinite = FALSE) {
  require_argument(x, arg)
  x <- aligned_column(
    read_numbers(x, arg), statistics, arg, "statistic (or just one)",
    is_numbered || has_row_numbers(x), may_be_one = TRUE, is_misplaced = is_misplaced_parameter
  )
  is_used <- if (length(x) == 1) TRUE else !is.na(statistics)
  is_bad <- is_used & (is.na(x) | x <= 0 | (x == Inf & !may_be_infinite))
  expected <- if (may_be_infinite) "be positive" else "be positive and finite"
  refuse_entries(x, is_bad, "range", arg, expected)
  replace(unname(x), !is_used, NA)
}

converted <- function(conversion, input, as_log) {
  found <- core_convert(conversion, input, read_flag(as_log, "log"))
  labelled_e_values(found$values, input, found$overflowed)
}

labelled_e_values <- function(e, input, overflowed) {
  if (overflowed > 0) {
    warn(
      "overflow", counted(overflowed, "e-value"), " overflowed to Inf. To keep the values, use ",
      "`log = TRUE` here and in the procedure."
    )
  }
  if (anyNA(input)) {
    e[is.na(input)] <- NA
  }
  if (!is.null(names(input))) {
    names(e) <- copied(names(input))
  }
  e
}
