# Against the peer, which gets the same bytes and is timed inside Python.

patience <- 60

time_peer <- function(name, values, repeats) {
  path <- tempfile()
  on.exit(unlink(path))
  writeBin(values, path)
  arguments <- c("bench/peer.py", name, path, repeats)
  output <- suppressWarnings(
    system2(".build/peer/bin/python", arguments, stdout = TRUE, timeout = patience * repeats)
  )
  if (length(output) > 0) {
    as.list(setNames(scan(text = output, quiet = TRUE), c("count", "seconds")))
  }
}

peer_row <- function(procedure, name, column, shape, K, fewest = NULL) {
  values <- study_of(shape, K)[[column]]
  own <- median_seconds(function() procedure(values), if (K <= 1e5) 101 else 11)
  peer <- time_peer(name, values, 1)
  if (isTRUE(peer$seconds < 3)) {
    peer <- time_peer(name, values, 7)
  }
  ratio <- (if (is.null(peer)) patience else peer$seconds) / own
  check_targets(paste0(name, " of the peer, K = ", count(K)), ratio, fewest, is_floor = TRUE)
  over <- if (is.null(peer)) "over "
  c(
    K = count(K), shape = shape, discoveries = count(length(rejected(procedure(values)))),
    `peer's` = if (is.null(peer)) "" else count(peer$count), closedebh = duration(own),
    peer = paste0(over, duration(ratio * own)), `times as fast` = paste0(over, figure(ratio))
  )
}

mean_row <- function(...) peer_row(closed_ebh, "closedeBH", "e", ...)
print_table("Mean closed eBH against the peer", c(
  list(mean_row(usual, 2e4, 3)),
  lapply(shapes, function(shape) mean_row(shape, 1e6, if (shape == usual) 10)),
  list(mean_row(usual, 1e7, 10))
))
print_table("Closed BY against the peer", lapply(shapes, function(shape) {
  peer_row(closed_by, "closedBY", "p", shape, 1e5, if (shape == usual) 100)
}))
