# Tables to the command and back, with labels and numbers as they are.

# The arguments that list nodes, and never links.
node_tables <- c("totals", "banks", "targets", "assets", "places")

is_table <- function(value) {
  is.data.frame(value) || length(dim(value)) == 2 || inherits(value, c("igraph", "dist"))
}

# The first line states the shape, so that the command need not guess it. The rest is binary, which loses no bit.
write_table <- function(value, path, argument) {
  table <- as_table(value, argument)
  columns <- lapply(unname(table$columns), function(column) {
    if (is_number(column)) as.double(column) else enc2utf8(as.character(column))
  })
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(paste("%%reweave", table$shape, table$count), file)
  serialize(c(list(enc2utf8(as.character(names(table$columns)))), columns), file, xdr = FALSE, version = 2)
}

# The command writes the names, the labels of any column that has only their numbers, and then the columns
# of one batch of rows after another.
read_table <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  parts <- as.list(unserialize(file))
  column <- function(labels, ...) if (is.null(labels)) c(...) else labels[c(...)]
  list2DF(stats::setNames(do.call(Map, c(column, parts[-1])), parts[[1]]))
}

is_number <- function(values) {
  is.numeric(values) && !is.object(values)
}

# `index` holds the labels of the rows, if there are any, and goes last.
shaped <- function(shape, columns, index = list()) {
  list(shape = shape, columns = c(columns, index), count = length(index))
}

as_table <- function(value, argument) {
  if (inherits(value, "igraph")) {
    return(shaped("list", links_of_graph(value, argument)))
  }
  if (is.data.frame(value)) {
    return(table_of_frame(value))
  }
  if (is_table(value)) {
    return(table_of_matrix(as_matrix(value), argument))
  }
  if (is.numeric(value) || is_by_label(argument, value)) {
    return(table_of_vector(value, argument))
  }
  refuse("reweave_bad_input", paste0(
    "`", argument, "` cannot be a ", class(value)[1], "; give a data frame, a matrix, a graph or the path of a file"
  ))
}

# as.matrix() would number the nodes of a dist() without labels, and they would then pass for labels.
as_matrix <- function(value) {
  is_unlabelled <- inherits(value, "dist") && is.null(labels(value))
  if (is_unlabelled) unname(as.matrix(value)) else as.matrix(value)
}

table_of_vector <- function(values, argument) {
  headers <- switch(argument,
    shock = ,
    base_shock = c("", "loss"),
    what_if = c("bank", "added_equity"),
    c("node", "total")
  )
  columns <- list(labels_or_numbers(names(values), length(values)), as.vector(values))
  shaped("list", stats::setNames(columns, headers))
}

table_of_frame <- function(frame) {
  columns <- flat_columns(frame)
  # Automatic row names have a negative count.
  if (.row_names_info(frame) <= 0) {
    return(shaped("list", columns))
  }
  # Numbers may be labels, or what is left of the rows' places in a subset. They count if no column holds labels.
  are_words <- anyNA(suppressWarnings(as.numeric(row.names(frame))))
  header <- if (are_words && !any(tolower(names(columns)) %in% c("node", "bank"))) "node" else ""
  shaped("list", columns, stats::setNames(list(row.names(frame)), header))
}

# A matrix or a frame in a column, as aggregate() and jsonlite make, gives a column for each of its own.
flat_columns <- function(frame) {
  columns <- list()
  for (place in seq_along(frame)) {
    column <- frame[[place]]
    name <- names(frame)[place]
    if (length(dim(column)) == 2) {
      own <- flat_columns(as.data.frame(column))
      columns <- c(columns, stats::setNames(own, if (length(own) == 1) name else paste(name, names(own), sep = ".")))
    } else {
      columns <- c(columns, stats::setNames(list(column), name))
    }
  }
  columns
}

table_of_matrix <- function(values, argument) {
  columns <- lapply(seq_len(ncol(values)), function(column) unname(values[, column]))
  if (is.logical(values)) {
    columns <- lapply(columns, as.numeric)
  }
  names(columns) <- labels_or_numbers(colnames(values), ncol(values))
  if (argument %in% node_tables) {
    return(matrix_of_nodes(values, columns))
  }
  is_bare <- is.null(c(rownames(values), colnames(values)))
  if (is_bare && !is.character(values)) {
    return(list(shape = "array", columns = columns, count = nrow(values)))
  }
  names_sources <- is.null(rownames(values)) && any(tolower(names(columns)) %in% c("source", "from", "lender"))
  if (is_bare || names_sources) shaped("list", columns) else labelled_matrix(values, columns)
}

matrix_of_nodes <- function(values, columns) {
  if (is.null(colnames(values)) && ncol(values) <= 2) {
    names(columns) <- if (ncol(values) == 2) c("out", "in") else "total"
  }
  shaped("list", columns, if (!is.null(rownames(values))) list(node = rownames(values)))
}

# In a square one, the names of one side serve both.
labelled_matrix <- function(values, columns) {
  rows <- rownames(values)
  if (nrow(values) == ncol(values) && is.null(rows)) {
    rows <- names(columns)
  } else if (nrow(values) == ncol(values) && is.null(colnames(values))) {
    names(columns) <- rows
  }
  # As in the corner of a printed table, such as `lender\borrower`.
  corner <- paste(names(dimnames(values)), collapse = "\\")
  shaped("matrix", columns, stats::setNames(list(labels_or_numbers(rows, nrow(values))), corner))
}

labels_or_numbers <- function(labels, count) {
  if (is.null(labels)) as.character(seq_len(count)) else labels
}

links_of_graph <- function(graph, argument) {
  ends <- igraph::as_edgelist(graph)
  weights <- igraph::edge_attr(graph, "weight")
  if (is.null(weights)) {
    message(condition(c("reweave_note", "message"), paste0("`", argument, "` has no weights, so each edge weighs 1\n")))
    weights <- rep(1, nrow(ends))
  }
  links <- list(source = ends[, 1], target = ends[, 2], weight = weights)
  if (igraph::is_directed(graph)) links else c(links, list(type = rep("undirected", nrow(ends))))
}
