\name{sample_networks}
\alias{sample_networks}
\title{Draw networks that fit the totals}
\description{
Under the default model, \code{"tempered-gravity"}, each network meets every total. Under \code{"fitness-ecm"} they hold on average.
}
\usage{
sample_networks(totals, ..., count = 1, seed = 0)
}
\arguments{
\item{totals}{A data frame with a label and one or two totals for each node, a named vector, or the path of a file.}
\item{\dots}{The flags of \code{reweave sample}, as \link{reweave-package} describes, such as \code{links}, \code{density} or \code{model}.}
\item{count}{How many networks to draw.}
\item{seed}{The seed of the draws. R's own random numbers play no part.}
}
\value{
A data frame with \code{sample}, \code{source}, \code{target} and \code{weight}. Samples are numbered from 0, and a node without links has no row.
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
  head(sample_networks(banks, density = 0.6, count = 10, seed = 7))
}
}
