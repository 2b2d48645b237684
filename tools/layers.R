# Fails unless the files in R/ form the layers that docs/development.md lists, from the bottom up.

map <- readLines("docs/development.md")
layers <- sub("^[|] `R/([a-z]+)[*]` .*", "\\1", grep("^[|] `R/[a-z]+[*]` ", map, value = TRUE))
# The one file that may name what lies above it.
table_file <- "procedure-table.R"
largest_circle <- 12

files <- list.files("R", "[.]R$")
layer_of <- match(sub("[-.].*", "", files), layers)
is_assignment <- function(code) is.call(code) && identical(code[[1]], quote(`<-`))
definitions <- lapply(file.path("R", files), function(path) Filter(is_assignment, parse(path)))
defined <- lapply(definitions, vapply, function(code) as.character(code[[2]]), "")
homes <- setNames(rep(seq_along(files), lengths(defined)), unlist(defined))

names_used <- function(code) codetools::findGlobals(as.function(list(code[[3]])))
calls <- t(vapply(definitions, function(codes) {
  seq_along(files) %in% homes[unlist(lapply(codes, names_used))]
}, logical(length(files))))

reaches <- calls | diag(length(files))
for (doubling in seq_len(ceiling(log2(length(files))))) {
  reaches <- reaches %*% reaches > 0
}
circles <- reaches & t(reaches)
circle <- files[circles[which.max(rowSums(circles)), ]]
upward <- which(calls & outer(layer_of, layer_of, "<") & files != table_file, arr.ind = TRUE)

faults <- c(
  sprintf("%s has a prefix that the map lacks", files[is.na(layer_of)]),
  sprintf("%s is defined twice", names(homes)[duplicated(names(homes))]),
  sprintf("%s calls up into %s", files[upward[, 1]], files[upward[, 2]]),
  if (length(circle) > largest_circle) paste("These call each other in a circle:", toString(circle))
)
writeLines(faults)
cat("layers:", length(faults), "faults; the largest circle has", length(circle), "files\n")
quit(status = as.integer(length(faults) > 0))
