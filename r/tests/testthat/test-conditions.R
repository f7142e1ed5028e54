totals <- c(a = 5, b = 4, c = 3, d = 2, e = 2)

test_that("notes are messages, and doubts are warnings", {
  expect_match(capture_messages(reconstruct(totals, links = 6)), "the largest node is `a`", all = FALSE)
  expect_warning(quiet(reconstruct(totals, links = 2)), "not every node", class = "reweave_warning")
})

test_that("errors are conditions that name their cause", {
  expect_error(quiet(reconstruct(totals, links = 99)), "99 links", class = "reweave_bad_input")
  expect_error(reconstruct(totals, densty = 0.5), "--density", class = "reweave_bad_input")
  expect_error(reconstruct(totals, 6), "name the others", class = "reweave_bad_input")
  expect_error(reconstruct(sum, links = 6), "cannot be a function", class = "reweave_error")
  unlabelled <- data.frame(node = c("a", NA, "c"), total = c(3, 2, 2))
  expect_error(quiet(reconstruct(unlabelled, links = 2)), "row 2", class = "reweave_bad_input")
  withr::local_options(reweave.path = "no-such-program")
  expect_error(reconstruct(totals, links = 6), "cargo install", class = "reweave_not_found")
})

test_that("an interrupt stops the command", {
  skip_on_os("windows")
  code <- paste0(
    "options(reweave.path = ", deparse(reweave_path()), ");",
    "tryCatch(reweave::reconstruct(1:3000, density = 0.1, model = 'tempered-gravity', samples = 1e4),",
    "interrupt = function(stop) Sys.sleep(60))"
  )
  session <- processx::process$new(file.path(R.home("bin"), "Rscript"), c("-e", code), cleanup_tree = TRUE)
  withr::defer(session$kill_tree())
  commands <- function() {
    children <- ps::ps_children(session$as_ps_handle())
    Filter(function(child) identical(try(ps::ps_name(child), silent = TRUE), basename(reweave_path())), children)
  }
  wait_until <- function(is_so) {
    deadline <- Sys.time() + 30
    while (!is_so() && Sys.time() < deadline) Sys.sleep(0.1)
    is_so()
  }
  expect_true(wait_until(function() length(commands()) == 1))
  session$interrupt()
  expect_true(wait_until(function() length(commands()) == 0))
  expect_true(session$is_alive())
})
