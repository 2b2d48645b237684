# Fails unless the files in R/ form the layers that docs/development.md lists, from the bottom up,
# and no files of the core import each other in a circle.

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

longest_circle <- function(links) {
  reaches <- links | diag(nrow(links))
  for (doubling in seq_len(ceiling(log2(nrow(links))))) {
    reaches <- reaches %*% reaches > 0
  }
  circles <- reaches & t(reaches)
  which(circles[which.max(rowSums(circles)), ])
}

core <- "src/rust/core/src"
core_files <- grep("tests[.]rs$", list.files(core, recursive = TRUE), value = TRUE, invert = TRUE)
modules <- sub("::(mod|lib)$", "", gsub("/", "::", sub("^(.*)[.]rs$", "crate/\\1", core_files)))
imports <- t(mapply(function(file, module) {
  code <- readLines(file.path(core, file))
  code <- sub("//.*|pub[(]in .*", "", code[cumsum(code == "mod tests {") == 0])
  paths <- unlist(regmatches(code, gregexpr("([a-z_]+::)+[a-z_]*", code)))
  paths <- sub("^super", sub("::[a-z_]+$", "", module), paths)
  is_local <- paste0(module, "::", sub("::.*", "", paths)) %in% modules
  paths[is_local] <- paste0(module, "::", paths[is_local])
  home <- function(path) which.max(startsWith(path, paste0(modules, "::")) * nchar(modules))
  seq_along(modules) %in% vapply(sprintf("%s::", paths[startsWith(paths, "crate")]), home, 1L)
}, core_files, modules))

circle <- files[longest_circle(calls)]
core_circle <- core_files[longest_circle(imports)]
upward <- which(calls & outer(layer_of, layer_of, "<") & files != table_file, arr.ind = TRUE)

faults <- c(
  sprintf("%s has a prefix that the map lacks", files[is.na(layer_of)]),
  sprintf("%s is defined twice", names(homes)[duplicated(names(homes))]),
  sprintf("%s calls up into %s", files[upward[, 1]], files[upward[, 2]]),
  if (length(circle) > largest_circle) paste("These call in a circle:", toString(circle)),
  if (length(core_circle) > 1) paste("These import in a circle:", toString(core_circle))
)
writeLines(faults)
cat("layers:", length(faults), "faults; the largest circle has", length(circle), "files\n")
quit(status = as.integer(length(faults) > 0))
