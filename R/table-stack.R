# Whether a table stacks several families of tests.

# NULL if the table is no stack. Otherwise:
# * `families`: how many it stacks;
# * `headings` and `example`: any columns that tell the families apart, and one family's values;
# * `is_certain`: whether the table shows that they were never meant as one family.
describe_stack <- function(table, top, ids, adjusted, stated, tested) {
  is_cut <- isTRUE(stated$size > tested) || is_seurat_heading(adjusted$heading)
  is_pooled <- !is_cut && is_adjusted_as_one(adjusted)
  labels <- label_columns(table)
  found <- stack_by_ids(table, labels, ids) %||%
    stack_by_adjusted(top, table, labels, adjusted) %||%
    if (!is_pooled) stack_by_heading(table, ids, is_cut)
  if (is.null(found)) {
    return(if (is_cut) unlabelled_stack(table, ids, adjusted))
  }
  stack <- labelled_stack(table, found)
  is_headed <- any(found %in% columns_headed(table, "stack"))
  lacks_rows <- isFALSE(adjusted$is_explained) ||
    isTRUE(as.double(adjusted$size) * stack$families > 1.01 * tested && !is_pooled)
  stack$is_certain <- any(is_cut, is_headed, lacks_rows)
  # Many small groups, such as the exons of each gene or the genes of each variant, are no stack if
  # the tool adjusted them all together.
  if (any(stack$is_certain, !is_pooled, stack$families <= 10)) stack
}

# Bonferroni's column keeps the order of the p-values even if each family was adjusted alone.
is_adjusted_as_one <- function(adjusted) {
  isTRUE(adjusted$is_in_order) && adjusted$is_explained &&
    !isTRUE(adjusted$size < 0.9 * adjusted$room)
}

labelled_stack <- function(table, labels) {
  families <- family_rows(table$columns[labels])
  first <- utils::head(members_of(families), 1)
  list(
    families = length(families), headings = table$headings[labels],
    example = unlist(lapply(table$columns[labels], function(column) as.character(column[first])))
  )
}

# The columns that could label families: those with few distinct values. A heading such as "cluster"
# comes first, and then the column with the fewest values.
label_columns <- function(table) {
  count <- function(values) length(unique(present(values)))
  values <- table$sample$values
  counts <- vapply(values, function(x) count(spread_out(x, 300)), 1)
  counts[counts <= most_families] <- vapply(values[counts <= most_families], count, 1)
  counts[counts < 2 | counts > min(most_families, length(table$sample$rows) / 2)] <- NA
  order(!seq_along(counts) %in% columns_headed(table, "stack"), counts, na.last = NA)
}

# A column headed as Seurat's clusters or PLINK's tests marks a stack, unless the ids all differ, in
# which case it only annotates them. If the table `is_cut` to its top rows, the ids may differ by
# chance, and so are not consulted.
stack_by_heading <- function(table, ids, is_cut) {
  has_several <- function(index) sum(!is_blank(as.character(unique(table$columns[[index]])))) > 1
  indices <- intersect(columns_headed(table, "stack"), columns_of_kind(table, "text", "whole"))
  label <- Find(has_several, indices)
  if (!is.null(label) && (is_cut || !are_distinct(table, ids, label))) label
}

# Columns that could name what was tested, though they repeat. Numbers count only if no text tells
# the rows apart, since positions repeat between chromosomes.
key_columns <- function(table, ids) {
  has_text_ids <- !is.null(ids$heading) &&
    table$sample$kinds[match(ids$heading, table$headings)] == "text"
  numbers <- if (has_text_ids) columns_headed(table, "id") else seq_along(table$columns)
  numbers <- setdiff(numbers, columns_headed(table, "measure"))
  c(columns_of_kind(table, "text"), intersect(columns_of_kind(table, "whole"), numbers))
}

# The label columns within which repeated ids become unique, as genes are within each contrast.
stack_by_ids <- function(table, labels, ids) {
  values <- table$sample$values
  label_codes <- lapply(values[labels], codes_of)
  sizes <- vapply(label_codes, max, 1)
  for (key in if (length(labels) > 0) key_columns(table, ids)) {
    rows <- which(!is.na(values[[key]]))
    codes <- codes_of(values[[key]][rows])
    # Genes repeat across tissues and tissues across genes. The column with fewer values is the
    # label.
    is_kept <- labels != key & sizes <= max(codes, 0)
    is_key <- max(codes, 0) >= max(3, length(rows) / most_families) &&
      repeat_rate(codes, table$sample$share) > 0.01
    if (is_key && any(is_kept)) {
      found <- separating_labels(codes, lapply(label_codes[is_kept], `[`, rows), table$sample$share)
      if (!is.null(found)) {
        return(sort(labels[is_kept][found]))
      }
    }
  }
}

# The label column that makes sense of an adjusted column: within each label that column is an
# adjustment of the p-values, though over the whole table it is not.
stack_by_adjusted <- function(top, table, labels, adjusted) {
  is_candidate <- function(values) {
    isTRUE(mean(values >= top$p, na.rm = TRUE) > 0.9) && !on_pairs(follows, top$p, values)
  }
  candidates <- utils::head(Filter(is_candidate, top$values), 10)
  separates <- function(label) {
    groups <- split(seq_along(top$rows), codes_of(values_at(table$columns[[label]], top$rows)))
    largest <- groups[utils::head(order(-lengths(groups)), 3)]
    is_adjusted_within <- function(values) {
      is_within <- function(rows) on_pairs(is_adjustment, top$p[rows], values[rows])
      length(largest) > 1 && is.na(Position(Negate(is_within), largest))
    }
    any(vapply(candidates, is_adjusted_within, NA))
  }
  if (length(candidates) > 0 && !isTRUE(adjusted$is_in_order)) Find(separates, labels)
}

# Whether the rows have names that show them to be different hypotheses. rbind() makes row names
# unique by a prefix or a suffix, which shows nothing.
are_distinct <- function(table, ids, label) {
  if (is.null(ids) || ids$are_numbered) {
    return(FALSE)
  }
  families <- family_rows(table$columns[label])
  first <- ids$labels[families[[1]]]
  others <- ids$labels[-families[[1]]]
  shared_without <- function(affix) {
    bare <- function(names) unique(sub(affix, "", names, perl = TRUE, useBytes = TRUE))
    sum(bare(first) %in% bare(others)) / length(first)
  }
  # rbind() turns a second "gene7" into "gene71". Names that are numbered anyway have "gene70" as
  # often as "gene71", so only the excess of 1s counts.
  shared <- c(
    mean(paste0(first, "1") %in% others) - mean(paste0(first, "0") %in% others),
    shared_without("^[^.]*[.]"), shared_without("[._]+[0-9]+$")
  )
  max(shared) < 0.25 && repeat_rate(ids$labels[!is_blank(ids$labels)], 1) <= 0.02
}

# A stack with no column of labels. If each comparison was adjusted alone and cut to its top rows,
# even one repeated id suggests several comparisons. For Seurat that is certain, as a gene never
# repeats within one comparison.
unlabelled_stack <- function(table, ids, adjusted) {
  genes <- if (is_seurat_heading(adjusted$heading)) which(table$keys == "gene")
  indices <- c(genes, match(ids$heading, table$headings))
  if (length(indices) == 0 && !isFALSE(ids$are_numbered)) {
    counts <- lengths(lapply(table$sample$values, unique))
    is_varied <- counts >= max(10, length(table$sample$rows) / 10)
    indices <- intersect(columns_of_kind(table, "text"), which(is_varied))
  }
  labels <- if (length(indices) > 0) values_at(table$columns[[indices[1]]], seq_len(table$rows))
  families <- max(tabulate(codes_of(present(labels))))
  if (families > 1) list(families = families, is_certain = length(genes) > 0)
}

# With more labels than this, the rows are taken for pairs, such as of variants and genes.
most_families <- 200

# Picks up to three label columns, such as cell type and contrast, that together make `ids` unique.
# Each must separate repeated ids better than chance would. From here on, ids and groups are codes
# from 1, in a sample that holds a `share` of the table.
separating_labels <- function(ids, labels, share) {
  groups <- rep(1L, length(ids))
  within <- ids
  chosen <- NULL
  while (length(chosen) < min(3, length(labels))) {
    repeats <- vapply(labels, function(label) count_repeats(within, label), 1)
    expected <- vapply(labels, function(label) chance_repeats(within, label), 1)
    repeats[repeats > expected - sqrt(expected)] <- NA
    if (all(is.na(repeats))) {
      return(NULL)
    }
    chosen <- c(chosen, which.min(repeats))
    groups <- joint_codes(groups, labels[[which.min(repeats)]])
    within <- joint_codes(ids, groups)
    if (is_stack(ids, groups, share)) {
      return(chosen)
    }
  }
}

count_repeats <- function(ids, groups) {
  sum(duplicated(ids + max(ids) * (groups - 1)))
}

# The mean of `count_repeats()` if the groups were dealt out at random.
chance_repeats <- function(ids, groups) {
  shares <- tabulate(groups) / length(groups)
  ids_of_size <- tabulate(tabulate(ids))
  sizes <- which(ids_of_size > 0)
  reached <- vapply(sizes, function(size) sum(1 - (1 - shares)^size), 1)
  max(sum(ids_of_size[sizes] * (sizes - reached)), 0)
}

# Whether `groups` are stacked families. Enough ids must repeat across the groups, since a few do in
# any table, as a variant with two alleles does. Within a group few may repeat, but not always none:
# a gene symbol can occur twice.
is_stack <- function(ids, groups, share) {
  repeats <- count_repeats(ids, groups)
  expected <- chance_repeats(ids, groups)
  is_grid <- repeats == 0 && length(ids) == max(ids) * max(groups)
  is_separated <- expected >= 10 && repeats <= 0.2 * expected &&
    repeats <= 0.2 * share * length(ids)
  outside <- 1 - max(tabulate(groups)) / length(groups)
  max(groups) <= most_families && (is_grid || is_separated) &&
    repeat_rate(ids, share) >= 0.3 * outside
}

# The `rows` of each family, under its name, and a table of their `labels`.
find_families <- function(columns) {
  rows <- family_rows(columns)
  labels <- list2DF(lapply(columns, function(column) column[vapply(rows, `[`, 1L, 1)]))
  names(labels) <- sub("^$", "family", names_or_blanks(labels), useBytes = TRUE)
  names(rows) <- family_names(labels)
  list(rows = rows, labels = labels)
}

family_names <- function(labels) {
  make.unique(do.call(paste, c(unname(lapply(labels, as.character)), sep = ".")))
}
