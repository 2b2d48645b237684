# Whether the table that `describe_table()` saw is one whole family of unadjusted p-values.

# Stops or warns if the table is not one whole family. Otherwise gives:
# * `n`: the size of the family, or NULL if that is just the number of p-values;
# * `source`: the heading of the column that `n` was read from, if any;
# * `is_whole`: whether the table holds every test.
check_family <- function(description, n) {
  if (!is.null(description$unadjusted)) {
    abort(
      "column", quoted(description$p$heading), " holds the adjusted values of ",
      quoted(description$unadjusted), ". ", unadjusted_hint
    )
  }
  if (description$is_levelled) {
    warn(
      "adjusted", quoted(description$p$heading),
      " looks adjusted already: many rows share each of ",
      "its values. Correcting it again loses most discoveries. ", unadjusted_hint
    )
  }
  if (!is.null(n)) {
    return(check_given_size(description, read_family_size(n, description$tested)))
  }
  if (is_joined(description)) {
    report_repeats(description$repeats, if (description$repeats$is_certain) abort else warn)
  } else if (!is.null(description$stack)) {
    report_stack(description$stack)
  }
  stated <- description$stated
  if (isTRUE(stated$size > description$tested)) {
    return(list(n = stated$size, is_whole = FALSE, source = stated$heading))
  }
  refuse_filtered(description)
  warn_about_gap(description$gap)
  list(n = NULL, is_whole = TRUE)
}

# Whether to report repeated ids as a join rather than a stack. The two can look alike: after a join
# with categories, each id is unique within its category, as it is within a stack's family.
is_joined <- function(description) {
  repeats <- description$repeats
  !is.null(repeats) && (repeats$is_certain || !isTRUE(description$stack$is_certain))
}

check_given_size <- function(description, n) {
  stack <- description$stack
  adjusted <- description$adjusted
  families <- if (isTRUE(stack$is_certain)) stack$families else 1
  stated <- description$stated %||% if (families > 1) adjusted
  is_enough <- if (!is.null(stated$size)) {
    as.double(stated$size) * families <= n * 1.01
  } else {
    is.null(adjusted) || explains_adjusted(adjusted, n)
  }
  if (is_joined(description)) {
    report_repeats(description$repeats, warn)
  }
  if (!is_enough && !isTRUE(description$repeats$is_certain)) {
    warn(
      "filtered", "The column ", quoted((stated %||% adjusted)$heading), " seems to come from ",
      "more than `n` = ", whole(n), " tests. The guarantee holds only if the other tests were ",
      "dropped without looking at their results; otherwise `n` must count them too."
    )
  }
  list(n = n, is_whole = is_enough && n %in% c(description$tested, description$rows))
}

report_repeats <- function(repeats, signal) {
  signal(
    "repeated", counted(repeats$count, "row repeats", "rows repeat"), " the ",
    quoted(repeats$headings[1]), " and the p-value of an earlier one, as after a `merge()` ",
    "with an annotation that has several entries for a gene. Each copy counts as a test, and as a ",
    "discovery. Drop them with `table[!duplicated(table[, ", headings_code(repeats$headings),
    "]), ]`."
  )
}

report_stack <- function(stack) {
  remedy <- if (is.null(stack$headings)) {
    " or more, as its genes repeat. Add a column that tells them apart, and name it with `by`."
  } else {
    joined <- function(text) paste(quoted(text), collapse = " and ")
    paste0(
      ", one for each value of ", joined(stack$headings), ", such as ", joined(stack$example),
      ". Use `by = ", headings_code(stack$headings), "` to analyse each alone, as `split()` would."
    )
  }
  pooled <- if (!stack$is_certain) {
    " They were pooled, so the guarantee is for all discoveries together, and for no one family."
  }
  (if (stack$is_certain) abort else warn)(
    "stacked", "The table stacks ", whole(stack$families), " families of tests", remedy, pooled,
    " To treat them as one family, give the number of tests in all of them together as `n`."
  )
}

refuse_filtered <- function(description) {
  highest <- description$p$found$highest
  adjusted <- description$adjusted
  # If even a tenth of the rows were null, all of those would lie below `highest` with this chance.
  is_unlikely <- highest <= 0.5 && highest^(description$tested / 10) < 0.01
  sign <- if (description$tested == 0) {
    NULL
  } else if (isFALSE(adjusted$is_explained)) {
    paste("its column", quoted(adjusted$heading), "is larger than its rows can explain")
  } else if ((highest <= 0.1 || is_unlikely) && !isTRUE(description$is_full_length)) {
    paste("its largest p-value is", format(highest, digits = 3))
  } else if (is_seurat_heading(adjusted$heading) && is.null(description$stated)) {
    "Seurat leaves out genes with small differences, and its adjusted column does not show how many"
  }
  if (!is.null(sign)) {
    abort(
      "filtered", "The table looks filtered: ", sign, ". The guarantee needs every test, ",
      "significant or not. Use the whole table (`topTable(number = Inf)`, `topTags(n = Inf)`), or ",
      "give the number of tests that were made as `n`, even if the filter ignored the results."
    )
  }
}

warn_about_gap <- function(gap) {
  if (!is.null(gap)) {
    warn(
      "filtered", "The table looks cut at a fold change: ", quoted(gap$heading), " has no value ",
      "within ", format(gap$edge, digits = 3), " of 0. If so, the guarantee does not hold. Pass ",
      "the whole table and filter the result with `largest_within()`, or give the number of ",
      "tests that were made as `n`."
    )
  }
}
