# Bounded samples, so that a check costs as much on ten million rows as on ten thousand.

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

present <- function(values) {
  values[!is.na(values)]
}
