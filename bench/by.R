# Closed BY against the peer, which takes minutes at a million.

sizes <- c(1e5, if (has_slow_peer) 1e6)
print_table("Closed BY", Map(function(K, factor) {
  p <- pnorm(-plain_z(K))
  own <- median_seconds(function() closed_by(p), repeats_for(K))
  found <- length(rejected(closed_by(p)))
  peer <- time_peer("closedBY", p, if (K < 1e6) 3 else 1)
  stopifnot(found == peer$count)
  c(
    K = count(K), `discoveries, both` = count(found), closedebh = duration(own),
    peer = duration(peer$seconds), `times as fast` = figure(peer$seconds / own),
    target = target(factor, peer$seconds / own >= factor)
  )
}, sizes, c(100, 500)[seq_along(sizes)]))
