# Mean closed eBH against the peer, its memory, and the beta rule against p.adjust().

print_table("Mean closed eBH", Map(function(K, factor) {
  e <- plain_e(K)
  with_threads <- function(threads) {
    timed(function() closed_ebh(e, control = search_control(threads = threads)))$seconds
  }
  # Taking turns gives both settings the same state of the machine.
  seconds <- apply(replicate(repeats_for(K), c(with_threads(NULL), with_threads(1))), 1, median)
  own <- seconds[1]
  peer <- time_peer("closedeBH", e, repeats_for(K))
  c(
    K = count(K), discoveries = count(length(rejected(closed_ebh(e)))),
    `peer's` = count(peer$count), closedebh = duration(own),
    `one thread` = duration(seconds[2]),
    peer = duration(peer$seconds), `times as fast` = figure(peer$seconds / own),
    target = target(factor, peer$seconds / own >= factor)
  )
}, c(2e4, 1e6, 1e7), c(3, 10, 10)))

inputs <- list(
  plain = quote(e <- plain_e(1e7)),
  `all signal` = quote(e <- exp(3 * rnorm(1e7, 3) - 4.5)),
  `all ties` = quote(e <- rep(21, 1e7))
)
print_table("Extra memory of mean closed eBH at K = 10,000,000", Map(function(name, setup) {
  ratio <- extra_memory(setup, quote(closed_ebh(e))) / 8e7
  c(input = name, `times the input` = figure(ratio), target = target(2, ratio <= 2))
}, names(inputs), inputs))

e <- plain_e(1e6)
reference <- bh_seconds(1e6)
betas <- list(NULL, 0.01, 0.5, 0.8, 0.9, 1)
print_table("The beta rule at K = 1,000,000", lapply(betas, function(beta) {
  own <- median_seconds(function() closed_ebh(e, weights = weights_beta(beta)), 7)
  c(
    beta = if (is.null(beta)) "beta*" else beta, closedebh = duration(own),
    `times BH` = figure(own / reference), target = target(3, own / reference <= 3)
  )
}))
