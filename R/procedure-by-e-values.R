# The e-values on which eBH is BY, and the procedures that run on them but keep the p-values.

by_conversion <- function(alpha, family_size, harmonic) {
  list(name = "by", alpha = alpha, family_size = family_size, harmonic = harmonic)
}

# To the last bit as in p.adjust(), for as long as its way is affordable.
base_r_harmonic <- function(n) {
  if (n <= 2e7) sum(1 / seq_len(n)) else harmonic_number(n)
}

# The e-values that weights are being fitted to, without the missing ones.
fitted_e_values <- function(fit) {
  if (is.null(fit$harmonic)) {
    return(core_values(fit))
  }
  core_convert(by_conversion(fit$alpha, fit$family_size, fit$harmonic), core_values(fit))$values
}

on_by_e_values <- function(procedure, harmonic) {
  calibrated <- function(problem, alpha, harmonic) {
    problem$p_values <- problem$p_values %||% problem$values
    conversion <- by_conversion(alpha, problem$family_size, harmonic)
    problem$values <- core_convert(conversion, problem$p_values)$values
    with_level(problem, alpha)
  }
  changes <- list(
    title = paste(procedure$title, "on BY's e-values"),
    input = "p",
    baseline = "BY",
    prepare = function(problem) calibrated(problem, problem$alpha, harmonic),
    admissibility = function(fit, size) undecided_admissibility(),
    offers_ties = FALSE,
    has_adjusted_values = FALSE,
    at_level = function(problem, alpha) {
      calibrated(problem, alpha, harmonic_number(problem$family_size))
    }
  )
  list2env(changes, procedure)
}
