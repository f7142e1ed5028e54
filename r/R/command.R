# Finding the command, running it, and passing on what it says.

reweave_path <- function() {
  unname(Sys.which(path.expand(getOption("reweave.path", "reweave"))))
}

# `input` is a named list of the one first table. `read` gets the scratch folder `out` before that is removed.
run_command <- function(command, input, settings, outputs, read) {
  program <- reweave_path()
  if (!nzchar(program)) {
    refuse("reweave_not_found", paste0(
      "the command `", getOption("reweave.path", "reweave"), "` was not found; install it with ",
      "`cargo install --locked --path .` in reweave's folder, or give `options(reweave.path = \"/path/to/reweave\")`"
    ))
  }
  folder <- tempfile("reweave-")
  dir.create(file.path(folder, "out"), recursive = TRUE)
  on.exit(unlink(folder, recursive = TRUE))
  first <- as_file(input[[1]], names(input), folder)
  # processx kills the command if R is interrupted.
  ran <- processx::run(
    absolute_path(program), c(command, as_flags(settings, folder), outputs, "--", first),
    wd = folder, error_on_status = FALSE, encoding = "UTF-8"
  )
  pass_on(ran$stderr, ran$status)
  read(file.path(folder, "out"))
}

pass_on <- function(log, status) {
  # A remark may go on over several lines.
  remarks <- strsplit(log, "\n(?=(note|detail|warning|error): )", perl = TRUE)[[1]]
  kinds <- sub("(?s):.*", "", remarks, perl = TRUE)
  texts <- trimws(sub("^(note|detail|warning|error): ", "", remarks))
  for (place in seq_along(texts)) {
    if (kinds[place] %in% c("note", "detail")) {
      message(condition(c("reweave_note", "message"), paste0(texts[place], "\n")))
    } else if (kinds[place] == "warning") {
      warning(condition(c("reweave_warning", "warning"), texts[place]))
    }
  }
  if (identical(status, 0L)) {
    return(invisible())
  }
  why <- texts[!kinds %in% c("note", "detail", "warning")]
  if (length(why) == 0) {
    why <- paste("the command was stopped, with the status", status)
  }
  # The command's usage is no help here.
  why <- sub("(?s)\\s*(Usage:|For more information).*", "", paste(why, collapse = "\n"), perl = TRUE)
  refuse(if (identical(status, 2L)) "reweave_bad_input" else "reweave_failure", why)
}

condition <- function(classes, text) {
  structure(class = c(classes, "condition"), list(message = text, call = NULL))
}

refuse <- function(class, text) {
  stop(condition(c(class, "reweave_error", "error"), text))
}
