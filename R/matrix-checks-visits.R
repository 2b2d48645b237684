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

# If the course that the arms share is curved, its slope depends on the times that are seen.
warn_about_follow_up <- function(visits, design) {
  if (times_go_with_arm(visits, design, range(visits$times), 0.001)) {
    warn(
      "visits", "The times of the visits go with the arm. If the course over time is curved, the ",
      "arms' slopes then differ even in rows where the arms are alike. ",
      follow_up_advice(visits, design)
    )
  }
}

# Whether, within a `window` of time, the arms would differ in their slopes on a course that rises
# and then levels off. Any curve is close to a sum of such courses.
times_go_with_arm <- function(visits, design, window, level) {
  is_kept <- visits$times >= window[1] & visits$times <= window[2]
  times <- (visits$times - window[1]) / diff(window) * is_kept
  sums <- function(values) c(rowsum(values, visits$subjects))
  centred <- (times - (sums(times) / pmax(sums(1 * is_kept), 1))[visits$subjects]) * is_kept
  squares <- sums(centred^2)
  has_slope <- squares > 1e-12
  differs <- function(bend) {
    slopes <- sums(centred * pmin(times, bend)) / squares
    trend <- trend_of(replace(slopes, !has_slope, mean(slopes[has_slope])), design)
    trend$p < level && trend$gap > 0.015
  }
  # A window that leaves an arm few slopes is no cure.
  min(tapply(has_slope, visits$arms, mean)) < 0.5 || any(vapply(1:9 / 10, differs, NA))
}

# The widest of a few windows in which the arms' times are alike, or else two visits.
follow_up_advice <- function(visits, design) {
  in_arms <- function(end, share) {
    ends <- tapply(visits$times, visits$subjects, end)
    tapply(ends, visits$arms, stats::quantile, share, type = 1, names = FALSE)
  }
  for (share in c(0.5, 0.25, 0.1)) {
    window <- c(max(in_arms(min, 1 - share)), min(in_arms(max, share)))
    if (window[1] < window[2] && !times_go_with_arm(visits, design, window, 0.05)) {
      return(paste0(
        "Keep only the visits with ", quoted(visits$name), " up to ", format(window[2]),
        if (window[1] > min(in_arms(min, 0.5))) paste(", and from", format(window[1])),
        ", where the arms' times are alike."
      ))
    }
  }
  "If there are two visits that both arms have, keep only those."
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
