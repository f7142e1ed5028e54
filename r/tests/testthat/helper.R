# The inputs are made up. They test the code, and say nothing of the method.

quiet <- suppressMessages

example_project <- function(envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  processx::run(reweave_path(), c("init", folder))
  folder
}

example_table <- function(folder, name) {
  utils::read.csv(file.path(folder, name), comment.char = "#", check.names = FALSE)
}

# A matrix in which each node has a link to the next, and to half of the others.
made_up_network <- function(labels, seed = 1) {
  size <- length(labels)
  weights <- withr::with_seed(seed, stats::rlnorm(size^2) * (stats::runif(size^2) < 0.5))
  network <- matrix(weights, size, dimnames = list(labels, labels))
  network[cbind(seq_len(size), c(2:size, 1))] <- 1 / 3
  diag(network) <- 0
  network
}

as_matrix <- function(links, labels) {
  network <- matrix(0, length(labels), length(labels), dimnames = list(labels, labels))
  network[cbind(match(links$source, labels), match(links$target, labels))] <- links$weight
  network
}

# R's own parser can be off in the last bit, and that of JSON is not.
read_csv <- function(path) {
  table <- utils::read.csv(path, colClasses = "character")
  for (name in names(Filter(Negate(is.character), utils::type.convert(table, as.is = TRUE)))) {
    cells <- ifelse(nzchar(table[[name]]), table[[name]], "null")
    table[[name]] <- as.numeric(jsonlite::fromJSON(paste0("[", paste(cells, collapse = ","), "]")))
  }
  table
}
