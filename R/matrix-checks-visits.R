# Signs that the subjects, or their visits, go with the trait or do not suit the test.

check_subjects <- function(plan) {
  units <- plan$units
  if (!is.null(units$pools)) {
    warn_about_pool_sizes(units, plan$column_design)
  }
  if (units$is_paired) {
    warn_about_few_changing(units, plan$tested)
  }
  visits <- units$visits
  if (isTRUE(visits$is_slope) && !visits$is_mirrored) {
    warn_about_follow_up(visits, plan$design)
  }
  if (is.null(visits) && units$is_paired) {
    warn_about_curves(units)
  }
}

warn_about_pool_sizes <- function(units, design) {
  merged <- trend_of(log(tabulate(units$pools)), design)
  if (isTRUE(merged$gap > log(2) && merged$p < 0.01)) {
    warn(
      "subjects", "The number of samples of each ", quoted(units$subjects$name), " differs ",
      format(exp(merged$gap), digits = 2), "-fold with the trait. Subjects with fewer are ",
      "noisier, and rows can be found for that alone. Use about as many samples of each subject."
    )
  }
}

# A few subjects in both groups, perhaps by a slip, turn a study between subjects into one within.
warn_about_few_changing <- function(units, tested) {
  subjects <- units$subjects
  ids <- if (is.null(units$visits)) subjects$changing else unique(units$table[[1]])
  if (length(ids) < least_share_within * subjects$count) {
    warn("few_paired", few_subjects_advice(ids, subjects$count, tested))
  }
}

# If the course that the arms share is curved, its slope depends on the stretch that is seen.
warn_about_follow_up <- function(visits, design) {
  of_each <- function(statistic) c(tapply(visits$times, visits$subjects, statistic))
  goes_with_arm <- function(statistic) {
    trend <- trend_of(of_each(statistic) / unit_of(visits$times), design)
    isTRUE(trend$p < 0.005 && trend$gap * unit_of(visits$times) > diff(range(visits$times)) / 50)
  }
  if (goes_with_arm(max) || goes_with_arm(mean)) {
    medians <- function(statistic) tapply(of_each(statistic), visits$arms, stats::median)
    start <- max(medians(min))
    warn(
      "visits", "The times of the visits go with the arm. If the course over time is curved, the ",
      "arms' slopes then differ even in rows where the arms are alike. Keep only the visits with ",
      quoted(visits$name), " up to ", format(min(medians(max))),
      ", the shorter arm's median last one",
      if (start > min(medians(min))) paste(", and from", format(start)), "."
    )
  }
}

warn_about_curves <- function(units) {
  subject <- codes_of(units$table[[units$formula$subject]])
  is_curve <- function(own) NCOL(own) > 1 && !is_constant_within(own, subject)
  if (any(vapply(units$table[tested_term(units$formula)], is_curve, NA))) {
    warn(
      "visits", "A curve gives no single number for each ", quoted(units$subjects$name), ", so ",
      "its samples are taken as exchangeable. Visits over time are not, and rows with no effect ",
      "are then found. Test a slope, or a `contrast` of visits."
    )
  }
}

# With uneven weights, skewed noise makes the subjects' numbers skewed, and their signs unequal.
warn_about_skew <- function(measured, visits) {
  weights <- visits$weights / unit_of(visits$weights)
  unevenness <- mean(rowsum(weights^3, visits$subjects) / rowsum(weights^2, visits$subjects)^1.5)
  if (abs(unevenness) < 0.3) {
    return(invisible())
  }
  stored <- measured$scaled$stored
  rows <- spread_out(which(measured$fits$spreads > 0), 1000)
  places <- outer(rows, stored$rows * (2 * seq_len(max(visits$subjects)) - 1), `+`)
  numbers <- array(stored$values[c(places)], dim(places)) / measured$fits$spreads[rows]
  numbers <- numbers - rowMeans(numbers, na.rm = TRUE)
  moment <- function(power) rowMeans(numbers^power, na.rm = TRUE)
  if (isTRUE(abs(stats::median(moment(3) / moment(2)^1.5, na.rm = TRUE)) > 0.9)) {
    warn(
      "skew", "One visit weighs most in each subject's ", visits$kind, ", and those are skewed in ",
      "most rows. The test needs them symmetric, and can then find rows with no effect. Compare ",
      "two visits with `contrast`, or use a more even scale of time, such as the visit's number."
    )
  }
}
