# Running replications, each on its own random stream, serially or on futures.

random_state_restorer <- function() {
  state <- globalenv()$.Random.seed
  kind <- RNGkind()
  function() {
    if (is.null(state)) {
      # Setting the kinds warns about the old sampler, if that was in use.
      suppressWarnings(do.call(RNGkind, as.list(kind)))
      rm(".Random.seed", envir = globalenv())
    } else {
      use_random_state(state)
    }
  }
}

use_random_state <- function(state) {
  assign(".Random.seed", state, envir = globalenv()) # nolint: object_name_linter.
}

random_streams <- function(count, seed) {
  if (is.null(seed)) {
    seed <- sample.int(.Machine$integer.max, 1)
  }
  set.seed(seed, kind = "L'Ecuyer-CMRG", normal.kind = "Inversion", sample.kind = "Rejection")
  stream <- globalenv()$.Random.seed
  lapply(seq_len(count), function(replication) stream <<- parallel::nextRNGStream(stream))
}

# `run(i)` for each stream i. `functions` are the user's, whose globals the workers will need.
map_replications <- function(streams, run, functions) {
  numbers <- seq_along(streams)
  batches <- lapply(split(numbers, ceiling(numbers * 100 / length(numbers))), function(batch) {
    list(numbers = batch, streams = streams[batch])
  })
  report <- if (is_installed("progressr")) progressr::progressor(length(batches)) else invisible
  results <- if (is_installed("future.apply") && !inherits(future::plan(), "sequential")) {
    # The user chose to send their data to the workers, so only their own limit on its size applies.
    old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
    on.exit(options(old))
    needs <- worker_needs(functions)
    future.apply::future_lapply(
      batches, batch_runner(run, report, is_shared = future::nbrOfWorkers() > 1),
      future.globals = needs$globals, future.packages = needs$packages, future.seed = NULL
    )
  } else {
    lapply(batches, batch_runner(run, report, is_shared = FALSE))
  }
  unlist(results, recursive = FALSE, use.names = FALSE)
}

batch_runner <- function(run, report, is_shared) {
  force(run)
  force(report)
  force(is_shared)
  function(batch) {
    if (is_shared) {
      old <- options(closedebh.threads = 1L)
      on.exit(options(old))
    }
    results <- Map(function(number, stream) {
      use_random_state(stream)
      run(number)
    }, batch$numbers, batch$streams)
    report()
    results
  }
}

# future cannot see into functions held in a list, so each is inspected here. A closure carries its
# own variables with it; only those of the global environment have to be sent.
worker_needs <- function(functions) {
  found <- lapply(functions, function(fun) {
    future::getGlobalsAndPackages(quote(fun), envir = environment(), globals = TRUE)
  })
  names <- unique(unlist(lapply(found, function(needs) names(needs$globals))))
  list(
    globals = mget(intersect(names, ls(globalenv(), all.names = TRUE)), envir = globalenv()),
    packages = unique(c("closedebh", unlist(lapply(found, `[[`, "packages"))))
  )
}
