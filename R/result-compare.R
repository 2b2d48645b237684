#' Compare sets with each other and with the truth
#'
#' @description
#' Does one procedure offer every list that another does? `dominates()` compares two collections of
#' sets that come from the same input. To compare two procedures, run each with `sets = "all"`.
#'
#' How much of a list is false, in a simulation where I know the truth? `fdp()` gives the false
#' discovery proportion: the share of a set that is truly null, and 0 for the empty set.
#'
#' @details
#' `x` dominates `y` *strongly* when every set of `y` is also a set of `x`.
#'
#' `x` dominates `y` *weakly* when it does so strongly, or when both of these hold:
#'
#' * every set of `y` lies inside some set of `x`;
#' * some set of `x` lies inside no set of `y`.
#'
#' So `list(1:3)` dominates `list(1:2)` weakly, but not strongly.
#'
#' @param x,y,set A [rejection_sets] object, a list of sets, or one set. A set is positions, names
#'   or a logical mask. Names can be compared with positions only if the positions have names too.
#' @param type `"strong"` or `"weak"`.
#' @param nulls The hypotheses that are truly null, as one set.
#' @return `dominates()`: `TRUE` or `FALSE`. `fdp()`: one number. For several sets it is the highest
#'   of their proportions.
#' @inherit closed_ebh references
#' @seealso [simulate_fdr()] to average over many data sets, and [is_admissible()] for what holds on
#'   every input. [closedebh-glossary] explains the terms.
#' @examples
#' e <- c(60, 39, 11)
#' dominates(closed_ebh(e, sets = "all"), ebh(e, sets = "all"))
#' dominates(closed_ebh(e), ebh(e), type = "weak")
#'
#' fdp(closed_ebh(e), nulls = 3)
#' fdp(list(1:3, 3), nulls = c(FALSE, FALSE, TRUE))
#' @export
dominates <- function(x, y, type = c("strong", "weak")) {
  type <- read_choice(type, "type", c("strong", "weak"))
  sets <- comparable(list(x = as_sets(x, "x"), y = as_sets(y, "y")))
  if (all(set_keys(sets$y) %in% set_keys(sets$x))) {
    return(TRUE)
  }
  type == "weak" && covers(sets$x, sets$y) && !covers(sets$y, sets$x)
}

#' @rdname dominates
#' @export
fdp <- function(set, nulls) {
  require_argument(nulls, "nulls")
  sets <- comparable(list(set = as_sets(set, "set"), nulls = list(nulls)))
  largest_fdp(sets$set, sets$nulls[[1]])
}

largest_fdp <- function(sets, nulls) {
  sizes <- lengths(sets)
  is_false <- unlist(sets, use.names = FALSE) %in% nulls
  false <- tabulate(rep(seq_along(sizes), sizes)[is_false], length(sizes))
  max(false / pmax(sizes, 1), 0)
}

as_sets <- function(x, arg) {
  require_argument(x, arg)
  if (is_list_of_sets(x)) x else list(x)
}

# Puts named groups of sets on one footing: positions, unless there are names that no result's
# input can resolve.
comparable <- function(groups) {
  fitted <- Filter(function(sets) inherits(sets, "rejection_sets"), groups)
  values <- if (length(fitted) > 0) fit_of(fitted[[1]], names(fitted)[1])$values
  groups <- lapply(groups, lapply, plain_set)
  has_text <- function(sets) any(vapply(sets, function(set) is_text(set) && length(set) > 0, NA))
  read <- if (!is.null(values)) {
    function(sets, arg) if (length(sets) > 0) read_sets(sets, values, arg) else list()
  } else {
    bare <- if (any(vapply(groups, has_text, NA))) bare_names else bare_positions
    function(sets, arg) lapply(sets, bare, arg)
  }
  Map(read, groups, names(groups))
}

# The size of the family is unknown, so any positive position will do.
bare_positions <- function(set, arg) {
  if (is.numeric(set)) {
    refuse_entries(set, set < 0, "set", arg, "hold positive positions")
  }
  read_set(set, if (is.logical(set)) set else seq_len(.Machine$integer.max), arg)
}

bare_names <- function(set, arg) {
  labels <- as.character(if (is_text(set)) set else names(set))
  if (!is_text(set)) {
    positions <- bare_positions(set, arg)
    if (length(labels) == 0 && length(positions) > 0) {
      abort("set", "`", arg, "` has positions without names, so it cannot be compared with names.")
    }
    labels <- if (is.logical(set)) labels[positions] else labels
  }
  refuse_entries(labels, is.na(labels), "set", arg, "have no missing name")
  sort(unique(escaped(labels)), method = "radix")
}

# Escaping makes every name valid text in one encoding, so that it can be sorted and pasted.
escaped <- function(names) {
  encodeString(enc2utf8(names), quote = "\"")
}

set_keys <- function(sets) {
  vapply(sets, paste, "", collapse = " ")
}

# Whether every set of `inner` lies inside a set of `outer`.
covers <- function(outer, inner) {
  inner <- inner[!set_keys(inner) %in% set_keys(outer)]
  members <- unlist(outer, use.names = FALSE)
  known <- unique(members)
  holders <- split(rep(seq_along(outer), lengths(outer)), match(members, known))
  for (set in inner) {
    around <- seq_along(outer)
    for (holding in holders[match(set, known)]) {
      around <- around[around %in% holding]
    }
    if (length(around) == 0) {
      return(FALSE)
    }
  }
  TRUE
}
