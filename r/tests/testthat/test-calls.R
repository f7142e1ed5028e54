test_that("each function gives the numbers of its command", {
  withr::local_dir(example_project())
  banks <- example_table(".", "banks.csv")
  wrote <- function(line, path) {
    processx::run(reweave_path(), strsplit(line, " ")[[1]])
    read_csv(path)
  }
  expect_identical(
    quiet(reconstruct(banks, density = 0.3)),
    wrote("reconstruct banks.csv --density 0.3 -o nodes.csv --pairs pairs.csv", "nodes.csv")
  )
  expect_identical(quiet(reconstruct("banks.csv", density = 0.3, pairs = TRUE)), read_csv("pairs.csv"))
  expect_identical(
    quiet(sample_networks(banks, links = 70, count = 3, seed = 5)),
    wrote("sample banks.csv --links 70 --count 3 --seed 5 -o samples.csv", "samples.csv")
  )
  expect_identical(
    quiet(reconstruct(banks, links = 70, intervals = 0.9)),
    wrote("reconstruct banks.csv --links 70 --intervals 0.9 --model tempered-gravity -o nodes.csv", "nodes.csv")
  )
  changes <- list("limit:25%", capital = example_table(".", "capital.csv"))
  risk <- quiet(stress(banks, density = c(0.3, 0.5), samples = 39, what_if = changes, out = "kept"))
  line <- "stress banks.csv --density 0.3,0.5 --samples 39 --what-if limit:25% --what-if capital.csv --out risk"
  expect_identical(risk$what_if, wrote(line, "risk/what-if.csv"))
  expect_named(risk, c("scenarios", "banks", "system", "losses", "paths", "what_if"))
  expect_true(file.exists("kept/report.html"))
  sales <- quiet(fire_sales("holders.csv", assets = example_table(".", "assets.csv"), density = 0.6, samples = 39))
  line <- "fire-sales holders.csv --assets assets.csv --density 0.6 --samples 39 --out sales"
  expect_identical(sales$assets, wrote(line, "sales/assets.csv"))
})

test_that("a matrix of one's own is scored, and a list is a history", {
  drifted <- function(seed) made_up_network(letters) + made_up_network(letters, seed) / 10
  periods <- lapply(c("2019" = 2, "2017" = 3, "2018" = 4), drifted)
  today <- drifted(5)
  found <- quiet(evaluate(today, keep_direction = TRUE, history = periods, estimate = list(mine = today), samples = 39))
  expect_identical(found$link_scores$model, c("history", "mine"))
  expect_identical(found$link_scores$misplaced[2], 0)
  expect_identical(found$fits$uses_degrees, c(FALSE, FALSE))
  in_order <- unname(periods[c("2017", "2018", "2019")])
  again <- quiet(evaluate(today, keep_direction = TRUE, history = in_order, samples = 39))
  expect_identical(again$link_scores$misplaced, found$link_scores$misplaced[1])
})

test_that("rows can be chosen", {
  links <- data.frame(source = c("a", "b", "a"), target = c("b", "c", "b"), weight = 1:3, year = c(2020, 2020, 2021))
  expect_identical(quiet(tidy_network(links, where = list(year = 2020), exclude = "c"))$weight, 1)
})

test_that("group totals are a matrix, a total may be missing, and a range is text", {
  network <- made_up_network(letters)
  groups <- stats::setNames(rep(c("north", "south"), 13), letters)
  sums_of <- function(weights) t(rowsum(t(rowsum(weights, groups)), groups))
  banks <- data.frame(assets = rowSums(network), liabilities = colSums(network), equity = 3 + 1:26, group = groups)
  links <- quiet(sample_networks(banks, density = 0.5, count = 1, group_totals = sums_of(network)))
  expect_equal(sums_of(as_matrix(links, letters)), sums_of(network), tolerance = 1e-9)

  banks$liabilities[2] <- NA
  risk <- quiet(stress(banks, density = "any", inside = "30%..70%", missing = "estimate", samples = 39))
  expect_identical(risk$sensitivity$assumption, c("density", "inside", "network"))
  expect_equal(sum(risk$sensitivity$share), 1)
})
