# Small helpers that know nothing of this package.

# As in base R from version 4.4.
`%||%` <- function(given, default) { # nolint: object_name_linter.
  if (is.null(given)) default else given
}

is_installed <- function(package) {
  requireNamespace(package, quietly = TRUE)
}

copied <- function(x) {
  c(x)
}

present <- function(values) {
  values[!is.na(values)]
}

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

# Bioconductor's DataFrame works like a data frame here.
is_table <- function(x) {
  is.data.frame(x) || inherits(x, "DataFrame")
}

is_positive_finite <- function(x) {
  x > 0 & x < Inf
}

members_of <- function(sets) {
  as.integer(unlist(sets, use.names = FALSE))
}

harmonic_number <- function(n) {
  digamma(n + 1) - digamma(1)
}

are_row_names <- function(labels, rows) {
  is_vector <- is.character(labels) || is.integer(labels)
  is_vector && length(labels) == rows && !anyNA(labels) && all(nzchar(labels)) &&
    !anyDuplicated(labels)
}

# So many that, if every id occurs twice, some 200 pairs are in the sample at any size. They are
# scattered as if at random, since rows at even steps could all lie in one family of a stack; but
# without R's generator, whose state is the user's.
scattered_rows <- function(size) {
  draws <- max(10000, 20 * sqrt(size))
  if (size <= draws) {
    return(seq_len(size))
  }
  prime <- 2^31 - 1
  hashes <- (seq_len(draws)^2 %% prime * 3141593) %% prime
  sort(unique(as.integer(hashes / prime * size) + 1L), method = "radix")
}

# The first thousand, and a thousand spread over the rest.
evenly_few <- function(x) {
  if (length(x) <= 2000) x else c(x[1:1000], spread_out(x[-(1:1000)], 1000))
}

spread_out <- function(x, count) {
  if (length(x) <= count) x else x[round(seq(1, length(x), length.out = count))]
}

codes_of <- function(values) {
  match(values, unique(values))
}

# Combinations are numbered as they first appear, so that their names cannot change a result.
joint_codes <- function(...) {
  cross <- function(codes, column) codes_of(codes + as.double(max(codes)) * (codes_of(column) - 1))
  Reduce(cross, list(...)[-1], codes_of(..1))
}

# NULL if the rows are merely numbered from 1.
own_row_names <- function(x) {
  if (!is.data.frame(x)) rownames(x) else if (.row_names_info(x) > 0) attr(x, "row.names")
}

# Sorting or filtering a data frame turns its old row numbers into row names.
has_row_numbers <- function(x) {
  is.data.frame(x) && is.integer(own_row_names(x))
}

names_or_blanks <- function(columns) {
  as.character(names(columns) %||% character(length(columns)))
}

rows_of <- function(columns, rows) {
  lapply(columns, function(own) if (is.matrix(own)) own[rows, , drop = FALSE] else own[rows])
}

# Unlike `[`, this makes no row names, which is slow for a million cells.
table_of_rows <- function(columns, rows) {
  columns <- rows_of(columns, rows)
  structure(columns, class = "data.frame", row.names = .set_row_names(NROW(columns[[1]])))
}

without_nan <- function(values) {
  replace(values, is.nan(values), NA)
}

without_nulls <- function(fields) {
  fields[!vapply(fields, is.null, NA)]
}

valid_text <- function(text) {
  ifelse(validEnc(text), text, encodeString(text))
}

are_unique_labels <- function(labels) {
  length(labels) > 0 && !anyNA(labels) && !anyDuplicated(labels)
}
