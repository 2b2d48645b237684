# Everything that differs between procedures. A result saves only its `rule`, which is plain data;
# the rule's name finds the description here, and no other code branches on it.

procedure_of <- function(rule) {
  describe <- switch(rule$name,
    mean = mean_procedure,
    beta = beta_procedure,
    symmetric = symmetric_procedure,
    normalized = normalized_procedure,
    adjusted = adjusted_procedure,
    custom = custom_procedure,
    collection = collection_procedure,
    self_consistent = ebh_procedure,
    promoted = promoted_procedure,
    by = by_procedure,
    bh = bh_procedure,
    su = su_procedure,
    relabelled = relabelled_procedure,
    model = model_procedure,
    positive_model = positive_model_procedure,
    common = common_procedure,
    abort("format", "This object is damaged, or from a later release: its procedure is unknown.")
  )
  if (is.null(rule$harmonic)) describe(rule) else on_by_e_values(describe(rule), rule$harmonic)
}

# The defaults describe the closure of an e-collection that the core knows by the rule's name.
new_procedure <- function(
    title,
    # "e", "p", or "score" for weighted p-values, which need not be valid ones.
    input = "e",
    # The plain procedure to compare with: a name in `baselines`, or NULL.
    baseline = "eBH",
    # The dependence that it is valid for, if not any.
    assumption = NULL,
    # In plain words, all that its guarantee rests on; and what to say of a result's input.
    premise = table_premise, caveats = input_caveats,
    # The columns of its table after the names, given the verdicts. Each is a function that makes
    # it, as `$` needs only one.
    columns = value_columns,
    # Where the values that the core sees stand in the input; NULL if it sees all.
    positions = tested_positions,
    # What the core needs beyond the values, as fields of its problem; and a last change to that.
    parameters = function(fit) list(), prepare = identity,
    # A verdict on a result whose reported set has `size` members.
    admissibility = function(fit, size) undecided_admissibility(),
    # The largest `n`.
    most_hypotheses = .Machine$integer.max,
    # Whether its function takes `ties`.
    offers_ties = FALSE,
    # The reported set, its verdicts on `core_sets()`, and the sizes that it certifies.
    largest = core_largest, certifies = core_certifies, sizes = core_sizes,
    # Its largest certified subset of a set, if the core does not find that; and whether the union
    # of two certified sets is always certified.
    within = NULL, certifies_unions = FALSE,
    # Why it answers no other query, if it does not.
    refusal = NULL,
    # Whether a subset can merge to more for holding a hypothesis with no evidence.
    gains_from_zeros = FALSE,
    # For plots: the base-10 logs of the evidence, and of any threshold at some ranks.
    evidence = log10_evidence, line = baseline_line,
    # For the plot of levels: whether the core has its adjusted values; else the lowest level it
    # takes, its problem at another level, and whether a search of a large family is too slow.
    has_adjusted_values = FALSE, lowest_level = 0, at_level = with_level, is_slow = FALSE,
    # For weights: their rule on one input, and what the admissibility theorems ask of that rule.
    fit_weights = NULL, traits = NULL) {
  environment()
}

# `sizes` for a procedure that certifies only sets as large as the one it reports.
own_size <- function(largest) {
  function(problem) setdiff(length(largest(problem, search_control())$set), 0L)
}

holds_p_values <- function(fit) {
  procedure_of(fit$rule)$input == "p"
}

prefers_small_values <- function(fit) {
  procedure_of(fit$rule)$input != "e"
}

value_name <- function(fit) {
  if (fit$log) "log_e" else procedure_of(fit$rule)$input
}

value_columns <- function(fit, is_rejected) {
  makers <- list(function() unname(fit$values), function() is_rejected)
  stats::setNames(makers, c(value_name(fit), "rejected"))
}

ready_columns <- function(columns) {
  lapply(columns, function(column) function() column)
}

log10_evidence <- function(fit) {
  values <- unname(fit$values)
  if (holds_p_values(fit)) -log10(values) else if (fit$log) values / log(10) else log10(values)
}

# The weights as they apply to one input: plain data, with nothing left to choose.
fitted_rule <- function(weights, fit) {
  procedure_of(weights)$fit_weights(fit)
}

# The rule of `weights` for a fit of p-values. Its `harmonic` marks it as one that calibrates them.
calibrating_rule <- function(weights, fit) {
  harmonic <- base_r_harmonic(fit$family_size)
  # Weights that read the e-values get them from `fitted_e_values()`, so the others skip that pass.
  fit$harmonic <- harmonic
  c(fitted_rule(weights, fit), harmonic = harmonic)
}
