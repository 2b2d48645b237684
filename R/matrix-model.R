# The method for what cannot be relabelled: limma's moderated test, then closed BY or BH.

least_mean_count <- 1

analyse_by_model <- function(measured, gate, settings) {
  scaled <- measured$scaled
  if (!is_installed("limma")) {
    abort(
      "package", "This design needs the model, which needs the package limma. Install it with ",
      "`install.packages(\"BiocManager\")` and `BiocManager::install(\"limma\")`."
    )
  }
  stored <- core_pool(scaled$stored, seq_along(scaled$stored$columns), "counts", settings$control)
  values <- matrix(stored$values, stored$rows)
  is_tested <- measured$fits$spreads > 0
  levels <- NULL
  if (scaled$scale == "counts") {
    # voom takes no missing count.
    is_tested <- is_tested & (rowMeans(values) >= least_mean_count) %in% TRUE
  } else if (scaled$scale == "intensity") {
    values[values <= 0] <- NA
    values <- log2(values / rep(scaled$size_factors, each = nrow(values)))
  } else if (measured$columns$scale == "counts") {
    is_tested <- is_tested & measured$means >= least_mean_count
    levels <- log2(measured$means[is_tested])
  }
  tests <- moderated_tests(values[is_tested, , drop = FALSE], scaled, levels)
  tests <- lapply(tests, function(own) {
    without_nan(replace(rep(NA_real_, nrow(values)), is_tested, own))
  })
  effect <- at_edge(tests$effect, gate)
  columns <- list(
    mean = without_nan(measured$means), effect = effect, statistic = tests$statistic,
    log2_fold_change = effect
  )
  passes <- if (!is.null(gate)) passes_gate(effect, gate)
  if (!is.null(measured$is_faint)) {
    passes <- (passes %||% TRUE) & !measured$is_faint
  }
  name <- if (settings$is_positive) "positive_model" else "model"
  new_evidence(tests$p, columns, list(name = name, is_gated = !is.null(passes)), passes)
}

# The subjects' numbers from counts vary more at low `levels`, which limma then fits as a trend.
moderated_tests <- function(values, scaled, levels) {
  if (nrow(values) < 2) {
    abort("design", "The model shares variances between rows, but fewer than two can be tested.")
  }
  design <- scaled$design
  blocks <- 1 * outer(design$blocks, seq_len(max(design$blocks)), "==")
  without_trait <- cbind(blocks, design$nuisance)
  with_trait <- cbind(without_trait, design$columns)
  with_limma({
    if (scaled$scale == "counts") {
      depths <- scaled$size_factors * mean(colSums(values) / scaled$size_factors)
      values <- limma::voom(values, with_trait, lib.size = depths)
    }
    fit <- limma::lmFit(values, with_trait)
    fit$Amean <- levels %||% fit$Amean
    fit <- limma::eBayes(fit, trend = !is.null(levels))
    if (design$has_effect) {
      last <- ncol(with_trait)
      effect <- fit$coefficients[, last] / design$unit
      list(p = fit$p.value[, last], effect = effect, statistic = fit$t[, last])
    } else {
      moderated_f(fit, limma::lmFit(values, without_trait))
    }
  })
}

# From the two fits. limma's own F is the same on complete logs, but treats every row's coefficients
# as correlated alike, which weights and gaps make untrue.
moderated_f <- function(full, reduced) {
  squares <- function(fit) ifelse(fit$df.residual > 0, fit$sigma^2 * fit$df.residual, 0)
  df <- reduced$df.residual - full$df.residual
  df[df == 0] <- NA
  statistic <- pmax(squares(reduced) - squares(full), 0) / df / full$s2.post
  p <- stats::pf(statistic, df, full$df.total, lower.tail = FALSE)
  list(p = p, effect = NA_real_, statistic = statistic)
}

# The result itself reports rows that lack a group, and a row with no noise takes the others'.
with_limma <- function(code) {
  withCallingHandlers(
    code,
    warning = function(warning) {
      if (grepl("^(Partial NA coefficients|Zero sample variances)", conditionMessage(warning))) {
        invokeRestart("muffleWarning")
      }
    },
    error = function(error) {
      cause <- if (is_out_of_memory(error)) "memory" else "design"
      abort(cause, "limma could not fit this study: ", conditionMessage(error))
    }
  )
}
