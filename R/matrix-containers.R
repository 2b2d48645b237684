# What each container says about its matrix. No other file knows the containers.

new_container <- function(
    # The matrix, the name of its assay, and the scale that the container says it is on.
    values = NULL, assay = NULL, scale = NULL,
    # Its tables of samples and of features, and its own design, as a formula or as columns.
    table = NULL, annotation = NULL, formula = NULL, design_columns = NULL,
    # Whether its users expect those columns to be used.
    needs_formula = FALSE,
    # `logs` for each entry, their `source`, and whether they `hold_depth`.
    offsets = NULL,
    # edgeR's factors; whether the values are rates, as TPM is; whether the columns are cells.
    norm_factors = NULL, are_rates = FALSE, are_cells = FALSE) {
  as.list(environment())
}

unpack_container <- function(x, scale, assay) {
  require_own_package(x)
  if (inherits(x, "SummarizedExperiment")) {
    unpack_experiment(x, scale, assay)
  } else if (inherits(x, "Seurat")) {
    unpack_seurat(x, scale, assay)
  } else if (inherits(x, "ExpressionSet")) {
    name <- choose_assay(Biobase::assayDataElementNames(x), assay %||% "exprs")
    new_container(
      Biobase::assayDataElement(x, name), name,
      table = Biobase::pData(x), annotation = Biobase::fData(x)
    )
  } else if (is_tximport_list(x)) {
    name <- choose_assay(c("counts", "abundance"), assay %||% "counts")
    offsets <- if (name == "counts") length_offsets(x[["length"]], x[["countsFromAbundance"]])
    new_container(x[[name]], name, "counts", offsets = offsets, are_rates = name == "abundance")
  } else if (!is.null(assay)) {
    abort("argument", "`x` has only one matrix, so there is no `assay` to choose.")
  } else if (inherits(x, "DGEList")) {
    unpack_dge_list(unclass(x))
  } else if (inherits(x, c("EList", "EListRaw", "MAList", "RGList"))) {
    new_container(
      as.matrix(x), table = .subset2(x, "targets"), annotation = .subset2(x, "genes"),
      scale = if (!inherits(x, "EListRaw")) "log", design_columns = .subset2(x, "design")
    )
  } else {
    new_container(x)
  }
}

# Asking an S4 object for its class loads the package that defines it.
require_own_package <- function(x) {
  package <- if (isS4(x)) attr(class(x), "package")
  if (!is.null(package) && package != ".GlobalEnv" && !is_installed(package)) {
    abort("type", "`x` is of class ", quoted(class(x)[1]), ", which needs ", quoted(package), ".")
  }
}

is_tximport_list <- function(x) {
  is.list(x) && !is.object(x) && all(c("counts", "countsFromAbundance") %in% names(x))
}

# Counts that were made from abundances have had their lengths taken out already. Sparse ones
# come without lengths.
length_offsets <- function(lengths, counts_from_abundance) {
  if (!is.null(lengths) && identical(counts_from_abundance %||% "no", "no")) {
    list(logs = log(as.matrix(lengths)), source = "transcript lengths", hold_depth = FALSE)
  }
}

unpack_dge_list <- function(x) {
  logs <- x[["offset"]] %||% x[["offset.prior"]]
  new_container(
    x[["counts"]], table = x[["samples"]], annotation = x[["genes"]], scale = "counts",
    norm_factors = x[["samples"]][["norm.factors"]], design_columns = x[["design"]],
    # One offset for each sample is only a size factor.
    offsets = if (identical(dim(logs), dim(x[["counts"]]))) {
      list(logs = as.matrix(logs), source = "offsets", hold_depth = TRUE)
    }
  )
}

unpack_experiment <- function(x, scale, assay) {
  count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
  if (count == 0) {
    abort("shape", "`x` has no assay.")
  }
  known <- SummarizedExperiment::assayNames(x) %||% character(count)
  name <- choose_assay(known, assay %||% usual_assay(known, scale))
  design <- if (inherits(x, "DESeqDataSet")) DESeq2::design(x)
  place <- if (is.numeric(assay)) assay else match(name, known)
  new_container(
    SummarizedExperiment::assay(x, place), assay = if (nzchar(name)) name,
    scale = if (name == "counts") "counts" else if (name == "logcounts") "log",
    table = SummarizedExperiment::colData(x), annotation = SummarizedExperiment::rowData(x),
    formula = if (inherits(design, "formula")) in_deseq_order(design),
    design_columns = if (is.matrix(design)) design, needs_formula = is.matrix(design),
    offsets = if (name == "counts") experiment_offsets(x, known),
    are_cells = inherits(x, "SingleCellExperiment")
  )
}

# DESeq2 puts interactions last, wherever they were written, and tests the last term.
in_deseq_order <- function(formula) {
  terms <- labels(stats::terms(formula))
  if (length(terms) > 1) stats::reformulate(terms, env = environment(formula)) else formula
}

# The default assay is often a corrected one, which holds no counts or changed ones.
unpack_seurat <- function(x, scale, assay) {
  known <- SeuratObject::Assays(x)
  usual <- if ("RNA" %in% known) "RNA" else SeuratObject::DefaultAssay(x)
  name <- choose_assay(known, assay %||% usual)
  own <- x[[name]]
  layer <- if (scale == "log") "data" else "counts"
  values <- seurat_layer(own, layer)
  if (min(dim(values) %||% 0) == 0) {
    abort("assay", "The assay ", quoted(name), " of `x` has no ", layer, ". Choose with `assay`.")
  }
  if (layer == "data" && max(values) > 100) {
    abort("assay", "The data of the assay ", quoted(name), " are no logs. Leave out `scale`.")
  }
  new_container(
    # Seurat takes natural logs, and fold changes are to base 2.
    if (layer == "data") values / log(2) else values, name, if (layer == "counts") "counts",
    table = x[[]][colnames(values), , drop = FALSE], annotation = own[[]], are_cells = TRUE
  )
}

# From version 5, an assay can hold each sample's cells in a layer of their own.
seurat_layer <- function(assay, layer) {
  if (!inherits(assay, "StdAssay")) {
    return(methods::slot(assay, layer))
  }
  seurat <- function(name, ...) getExportedValue("SeuratObject", name)(...)
  layers <- grep(paste0("^", layer, "($|[.])"), seurat("Layers", assay), value = TRUE)
  if (length(layers) > 1) {
    assay <- seurat("JoinLayers", assay, layers = layer, new = layer)
    layers <- layer
  }
  if (length(layers) == 1) seurat("LayerData", assay, layer = layers)
}

usual_assay <- function(known, scale) {
  usual <- switch(scale, auto = c("counts", "logcounts"), counts = "counts", log = "logcounts")
  if (length(known) > 1 && !any(usual %in% known)) {
    abort(
      "assay", "`x` has several assays, and their names do not say which to use. Give one as ",
      "`assay`: ", listed(known), "."
    )
  }
  if (length(known) == 1) 1 else intersect(usual, known)[1]
}

choose_assay <- function(known, assay) {
  is_place <- is_one_number(assay) && assay %in% seq_along(known)
  if (!is_place && !(is.character(assay) && length(assay) == 1 && assay %in% known)) {
    refuse_argument(assay, "assay", paste("one of", listed(known)), "assay")
  }
  if (is_place) known[assay] else assay
}

experiment_offsets <- function(x, known) {
  lengths <- intersect(c("avgTxLength", "length"), known)
  if ("normalizationFactors" %in% known) {
    logs <- log(as.matrix(SummarizedExperiment::assay(x, "normalizationFactors")))
    list(logs = logs, source = "normalization factors", hold_depth = TRUE)
  } else if (length(lengths) > 0) {
    made_from <- S4Vectors::metadata(x)[["countsFromAbundance"]]
    length_offsets(SummarizedExperiment::assay(x, lengths[1]), made_from)
  }
}

# The numbers to divide the counts by. They keep each row's level, and leave each sample's depth to
# its size factor. An unusable entry, such as the length 0 of a gene with no reads, becomes 1.
offset_divisors <- function(offsets, size) {
  logs <- offsets$logs
  if (!identical(dim(logs), as.integer(size)) || !is.numeric(logs)) {
    abort("shape", "The ", offsets$source, " of `x` must have a number for each of its counts.")
  }
  logs[!is.finite(logs)] <- NA
  centred <- function(logs) logs - rowMeans(logs, na.rm = TRUE)
  if (offsets$hold_depth) {
    depths <- apply(centred(logs), 2, function(sample) quick_median(present(sample)))
    logs <- logs - rep(depths, each = nrow(logs))
  }
  logs <- centred(logs)
  unname(exp(replace(logs, is.na(logs), 0)))
}
