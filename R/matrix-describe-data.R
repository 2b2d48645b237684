# What a result from a matrix says of its values.

describe_values <- function(measured, features, seed) {
  container <- features$container
  thinning <- measured$thinning
  assay <- container$assay
  values <- if (is.null(assay)) "The values were" else paste("The assay", quoted(assay), "was")
  source <- measured$factors$source
  scale <- switch(measured$columns$scale,
    log = "logs, with no normalisation",
    counts = paste("counts, and normalised by", source),
    intensity = paste("intensities: logged, with 0 as missing, and centred by", source)
  )
  c(
    if (are_shares(measured)) {
      paste(
        values, "not normalised. All lie between 0 and 1, so effects are plain differences, also",
        "in the column `log2_fold_change`."
      )
    } else {
      paste0(values, " taken as ", scale, ".")
    },
    if (!is.null(features$stored$offsets)) {
      paste0("Each count was first corrected for the container's ", container$offsets$source, ".")
    },
    if (!is.null(thinning$uneven_rows)) {
      paste0(
        "Those differ with the trait in ", counted(thinning$uneven_rows, "row"),
        ", where reads were thinned at random to even them, from seed ", whole(seed), "."
      )
    },
    if (!is.null(thinning$rows)) {
      paste0(
        "Depth differed ", format(thinning$ratio, digits = 2), "-fold with the trait, so the ",
        "deeper samples were thinned at random, from seed ", whole(seed), ", in the ",
        counted(thinning$rows, "row"), " with a mean count below ",
        format(signif(thinning$limit, 3)), ". Then ", counted(sum(thinning$is_emptied), "row"),
        " with under ", fewest_thinned_reads, " reads went untested."
      )
    }
  )
}

describe_matching <- function(features, samples) {
  matched <- switch(samples$matched,
    own = "The samples are those of the container's own table",
    word = "Samples were matched by ids that are whole words of the longer names",
    number = "Samples were matched by the numbers in their names",
    paste0(
      "Samples were ", if (features$is_transposed) "found in the rows and ", "matched by ",
      samples$matched
    )
  )
  paste0(paste(c(matched, describe_names(features$ids)), collapse = ", with feature "), ".")
}
