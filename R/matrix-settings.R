# The arguments of `discover_matrix()` that say how to test, and not what.

read_settings <- function(alpha, weights, equal_variances, draws, seed, control, gate, method,
                          dependence, has_formula) {
  is_seed <- function(x) x == floor(x) && abs(x) <= 2^53
  weights <- read_matrix_weights(weights)
  equal_variances <- read_flag(equal_variances, "equal_variances")
  c(read_method(method, has_formula, is.list(weights) || !equal_variances), list(
    alpha = read_alpha(alpha), draws = read_count(draws, "draws"),
    seed = read_number(seed, "seed", "a whole number", is_seed), weights = weights, gate = gate,
    equal_variances = equal_variances, control = read_control(control),
    is_positive = read_choice(dependence, "dependence", c("any", "positive")) == "positive"
  ))
}

read_matrix_weights <- function(weights) {
  is_pilot <- inherits(weights, "closedebh_weights") && identical(weights$name, "normalized")
  if (!is.null(weights) && !identical(weights, "auto") && !is_pilot) {
    refuse_argument(weights, "weights", "\"auto\", NULL or the result of `weights_normalized()`")
  }
  weights
}

# The `method` that the other arguments leave, and what to advise if a small design is relabelled.
read_method <- function(method, has_formula, needs_relabelling) {
  is_default <- length(method) > 1 && !has_formula
  method <- read_choice(method, "method", c("auto", "relabel", "model"))
  if (needs_relabelling && method == "model") {
    abort("argument", "The model takes neither a pilot's `weights` nor `equal_variances = FALSE`.")
  }
  list(
    method = if (is_default || needs_relabelling) "relabel" else method,
    way_to_model = if (method == "relabel") {
      "`method = \"auto\"`"
    } else if (!has_formula) {
      "A formula, such as `~ group`,"
    }
  )
}
