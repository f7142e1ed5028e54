# Named arguments as the command's flags.

# The command runs in a scratch folder, so the paths among these must be absolute.
file_flags <- c(
  "targets", "known", "prior", "distances", "places", "network", "holdings", "assets", "estimate", "matrix",
  "group_totals"
)
file_or_word_flags <- c("shock", "base_shock", "what_if")
# Each of their values is NAME=VALUE.
named_flags <- c("where", "estimate")

as_flags <- function(settings, folder) {
  if (length(settings) > 0 && (is.null(names(settings)) || !all(nzchar(names(settings))))) {
    refuse("reweave_bad_input", "only the first argument may lack a name; name the others, as in `density = 0.3`")
  }
  flags <- character()
  for (place in seq_along(settings)) {
    name <- names(settings)[place]
    value <- settings[[place]]
    flag <- paste0("--", switch(name, total_rows = "totals", gsub("_", "-", name)))
    if (isTRUE(value)) {
      flags <- c(flags, flag)
    } else if (length(value) > 0 && !isFALSE(value)) {
      flags <- c(flags, paste0(flag, "=", flag_values(name, value, folder)))
    }
  }
  flags
}

flag_values <- function(name, value, folder) {
  if (name == "history") {
    return(history_file(value, folder))
  }
  if (name %in% setdiff(file_flags, named_flags) || is_table(value) || is_by_label(name, value)) {
    return(as_file(value, name, folder))
  }
  unlist(lapply(seq_along(value), function(place) one_of_several(name, value, place, folder)))
}

# Amounts under the labels of their banks or assets, as in `shock = c(A = 30)` or `c(A = "50%")`.
is_by_label <- function(name, value) {
  are_amounts <- is.numeric(value) || (is.character(value) && all(grepl("^-?[0-9.]+ ?%$", value)))
  name %in% file_or_word_flags && are_amounts && !is.null(names(value))
}

# Whether a value is a table or its file, and no word.
is_for_a_file <- function(name, value) {
  is_path <- name %in% file_or_word_flags && is.character(value) && isTRUE(utils::file_test("-f", value))
  any(is_path, is_table(value), is_by_label(name, value), name %in% file_flags)
}

one_of_several <- function(name, values, place, folder) {
  value <- values[[place]]
  own_name <- c(names(values)[place], "")[1]
  if (is_for_a_file(name, value)) {
    # A what-if goes by the name of its file.
    text <- as_file(value, if (nzchar(own_name)) own_name else paste0(name, "-", place), folder, name)
  } else {
    text <- as_text(value)
  }
  if (name %in% named_flags && nzchar(own_name)) paste0(own_name, "=", text) else text
}

# A list has a network for each period: in the order of its names, or else the oldest first.
history_file <- function(history, folder) {
  if (is_table(history) || !is.list(history)) {
    return(as_file(history, "history", folder))
  }
  periods <- if (is.null(names(history))) seq_along(history) else names(history)
  dir.create(file.path(folder, "history"))
  for (place in seq_along(history)) {
    write_table(history[[place]], new_file(periods[place], file.path(folder, "history")), "history")
  }
  "history/*.csv"
}

# Its path as seen from `folder`, where it is written unless it is a file already.
as_file <- function(value, stem, folder, argument = stem) {
  if (is.character(value) && length(value) == 1 && !is.matrix(value) && !is_by_label(argument, value)) {
    return(absolute_path(value))
  }
  path <- new_file(stem, folder)
  write_table(value, path, argument)
  basename(path)
}

# The command tells its form by its contents. Its name is what messages and the column `what_if` call it.
new_file <- function(stem, folder) {
  path <- file.path(folder, paste0(gsub("[/\\\\:*?]", "-", stem), ".csv"))
  if (file.exists(path)) {
    refuse("reweave_bad_input", paste0("two tables are called `", stem, "`; give each a name of its own"))
  }
  path
}

absolute_path <- function(path) {
  path <- path.expand(path)
  if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else file.path(getwd(), path)
}

# A number has 15 digits where they are enough, so that messages show 0.3 as 0.3.
as_text <- function(values) {
  text <- if (is_number(values)) sprintf("%.15g", values) else enc2utf8(as.character(values))
  text[is.na(values)] <- ""
  if (is_number(values)) {
    rough <- which(as.numeric(text) != values)
    text[rough] <- sprintf("%.17g", values[rough])
  }
  text
}
