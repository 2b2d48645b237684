library(testthat)
library(closedebh)

test_check("closedebh")
