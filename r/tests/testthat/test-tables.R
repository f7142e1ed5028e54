awkward <- c("NA", "007", "Soci\u00e9t\u00e9", "\u9280\u884c", "a, \"b\"", "=1+1", "'-x", "#3", "TRUE", "1e5", "a\\b")

test_that("labels and numbers survive the way there and back", {
  network <- made_up_network(awkward)
  graph <- igraph::graph_from_adjacency_matrix(network, weighted = TRUE)
  for (form in list(network, graph, igraph::as_data_frame(graph))) {
    expect_identical(as_matrix(quiet(tidy_network(form)), awkward), network)
  }
  totals <- rowSums(network) + colSums(network)
  expect_identical(quiet(reconstruct(totals, density = 0.5))$node, awkward)
})

test_that("they do so in any locale", {
  withr::local_locale(c(LC_CTYPE = "C"))
  network <- made_up_network(awkward)
  expect_identical(as_matrix(quiet(tidy_network(network)), awkward), network)
})

test_that("no number loses its last bit", {
  weights <- withr::with_seed(2, stats::runif(50000) * 10^stats::runif(50000, -30, 30))
  links <- data.frame(source = sprintf("s%05d", seq_along(weights)), target = c("x", "y"), weight = weights)
  expect_identical(quiet(tidy_network(links))$weight, weights)
})

test_that("row names, factors and an undirected graph are read as they are meant", {
  totals <- data.frame(total = c(5, 4, 3), row.names = c("b", "a", "c"))
  expect_identical(quiet(reconstruct(totals, links = 2))$node, c("b", "a", "c"))
  totals <- data.frame(bank = factor(c("b", "a", "c")), total = c(5L, 4L, 3L))
  expect_identical(quiet(reconstruct(totals, links = 2))$node, c("b", "a", "c"))
  ring <- igraph::make_ring(5)
  expect_identical(quiet(evaluate(ring, model = "maxent"))$fits$links, 5)
  expect_identical(quiet(evaluate(ring, model = "maxent", keep_direction = TRUE))$fits$links, 10)
})

test_that("a matrix states its shape, with names on both sides, on one or on none", {
  cells <- matrix(c(0, 70, 31, 5, 52, 0, 8, 17, 23, 6, 0, 11, 7, 19, 9, 0), 4, byrow = TRUE)
  codes <- c("1", "2", "30", "4")
  for (names in list(NULL, list(codes, codes), list(codes, NULL), list(NULL, codes))) {
    links <- quiet(tidy_network(structure(cells, dimnames = names)))
    expect_equal(c(nrow(links), sum(links$weight)), c(12, 258))
    expect_equal(sum(links$weight[links$source == "1"]), 106)
  }
  totals <- quiet(reconstruct(cbind(rowSums(cells), colSums(cells)), model = "maxent"))
  expect_equal(totals$in_strength, colSums(cells))
})

test_that("the names of a table's sides give its direction", {
  loans <- data.frame(lender = c("A", "B", "C", "A"), borrower = c("B", "C", "A", "C"), amount = c(3, 20, 5, 4))
  right <- quiet(tidy_network(loans))
  expect_equal(quiet(tidy_network(stats::xtabs(amount ~ borrower + lender, loans))), right)
  expect_equal(quiet(tidy_network(stats::xtabs(amount ~ lender + borrower, loans))), right)
})

test_that("row names are labels, unless a column holds those", {
  totals <- utils::read.csv(text = "id,assets,liabilities\n3,120,90\n1,80,95\n2,45,50\n5,30,25\n4,10,25", row.names = 1)
  expect_equal(quiet(tidy_network(totals))$node, c("3", "1", "2", "5", "4"))
  named <- data.frame(total = c(120, 80, 45), country = c("DE", "FR", "IT"), row.names = c("Alder", "Birch", "Cedar"))
  expect_equal(quiet(tidy_network(named))$node, row.names(named))
  subset <- data.frame(bank = c("A", "B", "C", "D"), total = c(9, 8, 7, 6))[c(4, 2, 1), ]
  expect_equal(quiet(tidy_network(subset))$node, c("D", "B", "A"))
})

test_that("a matrix or a frame in a column repeats no row", {
  loans <- data.frame(lender = c("A", "A", "B", "C"), borrower = c("B", "C", "C", "A"), amount = c(30, 5, 25, 8))
  right <- quiet(tidy_network(loans))
  nested <- loans
  nested$meta <- data.frame(currency = "EUR", desk = 1:4)
  expect_equal(quiet(tidy_network(nested)), right)
  summed <- stats::aggregate(amount ~ lender + borrower, loans, function(own) c(sum = sum(own), n = length(own)))
  expect_error(quiet(tidy_network(summed)), "amount.sum", class = "reweave_bad_input")
  expect_equal(quiet(tidy_network(summed, weight_column = "amount.sum")), right)
})

test_that("a named vector is a table of shocks or of added equity, and dist() one of distances", {
  banks <- data.frame(bank = c(10, 20, 30), equity = c(60, 45, 20))
  claims <- data.frame(lender = c(10, 20, 30), borrower = c(20, 30, 10), amount = c(9, 7, 4))
  initial <- function(shock) quiet(stress(banks, network = claims, shock = shock))$scenarios$initial_amount
  expect_equal(c(initial(c("10" = 30)), initial(c("20" = "20%", "30" = "50%"))), c(30, 19))
  changed <- function(what_if) quiet(stress(banks, network = claims, what_if = what_if))$what_if
  expect_equal(changed(c("30" = 5)), changed(data.frame(bank = 30, added_equity = 5)))
  places <- matrix(c(0, 3, 0, 0, 0, 4), 3, dimnames = list(c("a", "b", "c"), NULL))
  expect_equal(quiet(tidy_network(stats::dist(places), kind = "distances"))$distance, c(3, 4, 3, 5, 4, 5))
})

test_that("a base shock may be a named vector with gains, and a budget's table goes back in", {
  banks <- data.frame(bank = c(10, 20, 30), equity = c(50, 20, 40), minimum_capital = c(0, 8, 0))
  banks$recovery <- c(0.2, NA, NA)
  claims <- data.frame(lender = c(20, 30), borrower = c(10, 20), amount = c(15, 45))
  base <- c("20" = "10%", "30" = "-5%")
  tested <- function(what_if) quiet(stress(banks, network = claims, base_shock = base, what_if = what_if, title = "A"))
  risk <- tested("budget:3")
  expect_equal(risk$scenarios$initial_amount[1], 50)
  expect_equal(risk$capital, data.frame(bank = "20", added_equity = 3))
  expect_equal(tested(risk$capital)$what_if$written_off_change[2], -45)
})

test_that("what we return reads back with any labels", {
  texts <- c("NA", "007", "=1+1", "'x", "'=y", "say \"hi\"", "a,b", "# 1", "é", "2020", "TRUE", "x;y")
  for (seed in 1:6) {
    labels <- withr::with_seed(seed, sample(if (seed %% 2 == 0) texts else as.character(0:7), 5))
    network <- made_up_network(labels, seed)
    links <- quiet(tidy_network(network))
    expect_equal(links$weight, network[cbind(links$source, links$target)])
    expect_equal(nrow(links), sum(network > 0))
    expect_identical(quiet(tidy_network(links)), links)
  }
})

test_that("a table of several batches comes back whole, and one without rows has its columns", {
  links <- data.frame(source = sprintf("s%06d", 1:140000), target = c("x", "y"), weight = sqrt(1:140000))
  expect_identical(quiet(tidy_network(links)), links)
  none <- suppressWarnings(quiet(reconstruct(rep(1, 9), links = 9, pairs = TRUE, min_probability = 0.9)))
  expect_identical(none, data.frame(source = "", target = "", probability = 0, weight = 0)[0, ])
})
