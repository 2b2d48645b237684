# Samples whose names differ between the matrix and the table, but share a number or some words.

# Sample 7 is often the column "S7" or "7.bam". Gives the distinct orders that are `sure`, and any
# labels that cast doubt on going by position.
orders_by_number <- function(candidates, headings) {
  candidates <- Filter(holds_numeric_ids, candidates)
  if (length(candidates) == 0 || are_made_up(headings)) {
    return(list())
  }
  numbers <- heading_numbers(headings)
  found <- list()
  for (one in candidates) {
    orders <- lapply(numbers$varying, match, suppressWarnings(as.double(one$labels)))
    orders <- Filter(function(index) is_one_to_one(index, one), orders)
    if (numbers$is_clear && cannot_be_an_order(one)) {
      found$sure <- unique(c(found$sure, orders))
    }
    if (is_meant_as_id(one) || any(vapply(orders, is.unsorted, NA))) {
      found$doubted <- one$labels
    }
  }
  found
}

# The runs of digits that vary between the headings. In "WT2_S3" it is not clear which is meant.
heading_numbers <- function(headings) {
  runs <- regmatches(headings, gregexpr("[0-9]+", headings, useBytes = TRUE))
  numbers <- lapply(seq_len(min(lengths(runs))), function(at) as.double(vapply(runs, `[`, "", at)))
  varying <- Filter(function(own) any(own != own[1]), numbers)
  list(varying = varying, is_clear = length(varying) == 1 && all(lengths(runs) == length(numbers)))
}

holds_numeric_ids <- function(one) {
  ids <- present(one$labels)
  look_like_numbers(ids) && are_unique_labels(ids)
}

# Under another heading, the numbers from 1 could as well be an order of the rows.
cannot_be_an_order <- function(one) {
  one$is_called_id || !(one$is_doubtful || are_row_numbers(present(one$labels)))
}

# By its heading, or as a first column that rises and does not just count the rows.
is_meant_as_id <- function(one) {
  rises <- isFALSE(is.unsorted(suppressWarnings(as.double(one$labels))))
  one$is_called_id || (!one$is_doubtful && rises && !are_row_numbers(one$labels))
}

# Headings are often paths, or "LFQ intensity A1", where the table has "A1"; or the other way round.
order_by_word <- function(candidates, headings, arg) {
  candidates <- Filter(function(one) one$is_binding && !look_like_numbers(one$labels), candidates)
  orders <- lapply(candidates, function(one) match_words(headings, one$labels))
  is_whole <- vapply(orders, are_unique_labels, NA)
  if (any(is_whole)) agreed_order(orders[is_whole], candidates[is_whole], arg)
}

# For each heading, the one label that is whole words of it, or holds it so. NULL if any has not
# one.
match_words <- function(headings, labels) {
  words <- function(text) {
    paste0(" ", trimws(gsub("[[:punct:][:space:]]+", " ", valid_text(text))), " ")
  }
  # Every heading is set against every label, and cells are never named so.
  if (length(labels) > 2000) {
    return(NULL)
  }
  labels <- words(labels)
  index <- integer(0)
  for (heading in words(headings)) {
    is_inside <- vapply(labels, grepl, NA, heading, fixed = TRUE, USE.NAMES = FALSE)
    found <- which(is_inside | grepl(heading, labels, fixed = TRUE))
    if (length(found) != 1) {
      return(NULL)
    }
    index <- c(index, found)
  }
  index
}
