# Fold changes, and the gate on them that `min_effect` and `direction` set.

# NULL if every row passes.
read_gate <- function(min_effect, direction) {
  is_size <- function(x) x >= 0 && x < Inf
  gate <- list(
    min_effect = read_number(min_effect, "min_effect", "a log2 fold change of 0 or more", is_size),
    direction = read_choice(direction, "direction", c("both", "up", "down"))
  )
  if (gate$min_effect > 0 || gate$direction != "both") gate
}

# The fields of the core's gate, and the arguments that were `given`.
fitted_gate <- function(gate, plan) {
  if (is.null(gate)) {
    return(NULL)
  }
  design <- plan$design
  if (!design$has_effect) {
    abort(
      "argument", "`min_effect` and `direction` need one effect for each row, but this tests ",
      ncol(design$contrasts), " at once. ",
      if (plan$is_interaction) {
        "Give a `contrast` of its cells, such as \"(B.late - B.early) - (A.late - A.early)\"."
      } else {
        "Choose two groups with `contrast = c(column, level, reference)`."
      }
    )
  }
  if (gate$direction != "both" && !plan$has_reference) {
    abort(
      "argument", "`direction` needs to know which group is the reference, and text has only the ",
      "order of the alphabet. Make the column a factor whose first level is the reference",
      if (!plan$is_interaction) ", or give `contrast = c(column, level, reference)`", "."
    )
  }
  span <- trait_span(design)
  list(
    least = gate$min_effect * span$step, share = span$share,
    per_projection = span$step / design$unit / drop(design$triangle),
    admits_up = gate$direction != "down", admits_down = gate$direction != "up", given = gate
  )
}

# The two values of the trait between which a fold change is read: the `step` from one to the
# other, and how far along it their mean lies. For a number they are one deviation from its mean.
trait_span <- function(design) {
  column <- drop(design$columns)
  if (is.null(design$groups)) {
    list(step = 2 * sqrt(mean((column - mean(column))^2)) * design$unit, share = 0.5)
  } else {
    list(step = 1, share = mean(column))
  }
}

# `effect` is on the scale of the analysis, where the count that was added shrinks it.
fold_changes <- function(effect, fits, scaled) {
  if (scaled$scale != "counts" || !scaled$design$has_effect) {
    return(effect)
  }
  span <- trait_span(scaled$design)
  changes <- core_fold_changes(fits$centres, effect * span$step, span$share, scaled$added_count)
  without_nan(changes) / span$step
}

# A change that is exactly the least one on paper must not fail by rounding.
at_edge <- function(changes, gate) {
  least <- gate$given$min_effect %||% 0
  edge <- which(abs(abs(changes) - least) < 1e-12 * least)
  replace(changes, edge, sign(changes[edge]) * least)
}

passes_gate <- function(changes, gate) {
  is_admitted <- (changes > 0 & gate$admits_up) | (changes < 0 & gate$admits_down)
  (is_admitted & abs(changes) >= gate$given$min_effect) %in% TRUE
}
