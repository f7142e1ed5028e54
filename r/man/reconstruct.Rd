\name{reconstruct}
\alias{reconstruct}
\title{Estimate a network from its totals}
\description{
Gives each node's expected number of partners and other properties, or each pair's chance of a link and expected weight.
}
\usage{
reconstruct(totals, ..., pairs = FALSE)
}
\arguments{
\item{totals}{A data frame with a label and one or two totals for each node, a named vector, or the path of a file.}
\item{\dots}{The flags of \code{reweave reconstruct}, as \link{reweave-package} describes, such as \code{links}, \code{density}, \code{model}, \code{intervals}, \code{prior} or \code{history}.}
\item{pairs}{Whether to return the pairs in place of the nodes.}
}
\value{
A data frame with a row for each node, or with \code{source}, \code{target}, \code{probability} and \code{weight}.
}
\examples{
if (nzchar(reweave_path())) {
  # Made-up numbers.
  banks <- data.frame(
    bank = c("Alder", "Birch", "Cedar", "Elm", "Fir"),
    assets = c(120, 80, 45, 30, 10),
    liabilities = c(90, 95, 50, 25, 25),
    equity = c(60, 45, 20, 15, 8)
  )
  nodes <- reconstruct(banks, density = 0.6)
  print(nodes[c("node", "out_degree", "in_degree")])
  head(reconstruct(banks, density = 0.6, intervals = 0.95, pairs = TRUE))
}
}
