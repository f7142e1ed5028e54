# One function for each command. Their help pages are in man/.

reconstruct <- function(totals, ..., pairs = FALSE) {
  outputs <- c("--output=out/nodes.frame", if (pairs) "--pairs=out/pairs.frame")
  table <- if (pairs) "pairs.frame" else "nodes.frame"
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
  run_command(command, input, settings, "--output=out/result.frame", function(folder) {
    read_table(file.path(folder, "result.frame"))
  })
}

# In the order in which they are returned. A run has only some of them.
result_tables <- c(
  "nodes", "scores", "fits", "link-scores", "fitness", "intervals",
  "scenarios", "banks", "system", "assets", "losses", "paths", "what-if", "capital", "sensitivity"
)

all_tables <- function(command, input, settings, out) {
  outputs <- c("--frames=out", paste0("--out=", if (is.null(out)) "out" else absolute_path(out)))
  run_command(command, input, settings, outputs, function(folder) {
    paths <- file.path(folder, paste0(result_tables, ".frame"))
    names(paths) <- gsub("-", "_", result_tables)
    lapply(paths[file.exists(paths)], read_table)
  })
}
