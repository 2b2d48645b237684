# Prints the authors and licence of each third-party crate in a `cargo metadata` file.

crates <- jsonlite::read_json(commandArgs(trailingOnly = TRUE))$packages
for (crate in Filter(function(crate) !is.null(crate$source), crates)) {
  authors <- sub(" *<.*", "", unlist(crate$authors))
  if (length(authors) == 0) {
    authors <- paste("the", crate$name, "developers")
  }
  cat(
    "", paste(crate$name, crate$version), paste("  Authors:", toString(authors)),
    paste("  Licence:", crate$license), sprintf("  Source: %s", crate$repository),
    sep = "\n"
  )
}
