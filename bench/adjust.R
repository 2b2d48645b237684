# Adjusted values against p.adjust().

print_table("Adjusted values", lapply(c(6e4, 1e6), function(K) {
  e <- plain_e(K)
  own <- median_seconds(function() e_adjust(e), 5)
  ratio <- own / bh_seconds(K)
  c(
    K = count(K), `e_adjust()` = duration(own), `times BH` = figure(ratio),
    target = target(200, ratio <= 200)
  )
}))
