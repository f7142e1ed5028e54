# One function for each command. Their help pages are in man/.

reconstruct <- function(totals, ..., pairs = FALSE) {
  outputs <- c("--output=nodes.csv", if (pairs) "--pairs=pairs.csv")
  table <- if (pairs) "pairs.csv" else "nodes.csv"
  run_command("reconstruct", list(totals = totals), list(...), outputs, function(folder) {
    read_table(file.path(folder, table))
  })
}

sample_networks <- function(totals, ..., count = 1, seed = 0) {
  one_table("sample", list(totals = totals), list(..., count = count, seed = seed))
}

tidy_network <- function(table, ...) {
  one_table("tidy", list(table = table), list(...))
}

evaluate <- function(network, ..., out = NULL) {
  all_tables("evaluate", list(network = network), list(...), out)
}

stress <- function(banks, ..., out = NULL) {
  all_tables("stress", list(banks = banks), list(...), out)
}

fire_sales <- function(banks, ..., out = NULL) {
  all_tables("fire-sales", list(banks = banks), list(...), out)
}

one_table <- function(command, input, settings) {
  run_command(command, input, settings, "--output=result.csv", function(folder) {
    read_table(file.path(folder, "result.csv"))
  })
}

# The folder may also hold files of the user's own, so only these are read.
result_tables <- list(
  evaluation = c("nodes", "scores", "fits", "link-scores", "fitness", "intervals"),
  risk = c("scenarios", "banks", "system", "assets", "losses", "paths", "what-if", "capital", "sensitivity")
)

all_tables <- function(command, input, settings, out) {
  if (is.null(out)) {
    out <- tempfile("reweave-out-")
    on.exit(unlink(out, recursive = TRUE))
  }
  out <- absolute_path(out)
  kind <- if (command == "evaluate") "evaluation" else "risk"
  tables <- result_tables[[kind]]
  paths <- file.path(out, paste0(tables, ".csv"))
  names(paths) <- gsub("-", "_", tables)
  run_command(command, input, settings, paste0("--out=", out), function(folder) {
    # The command lists what it wrote, each name after its checksum.
    written <- substring(readLines(file.path(out, paste0(".reweave-", kind, ".sha256"))), 67)
    lapply(paths[basename(paths) %in% written], read_table)
  })
}
