\name{fire_sales}
\alias{fire_sales}
\title{Follow losses through the assets that banks share}
\description{
Lowers the price of each asset in turn, and follows what the sales of the banks that lose add to that. The price impact is assumed.
}
\usage{
fire_sales(banks, ..., out = NULL)
}
\arguments{
\item{banks}{A data frame with a label, equity and, unless \code{holdings} is given, a column \code{holdings} of totals; or the path of a file.}
\item{\dots}{The flags of \code{reweave fire-sales}, as \link{reweave-package} describes, such as \code{assets} with \code{density}, or \code{holdings}; and \code{rule}, \code{shock}, \code{base_shock}, \code{what_if} or \code{impact}.}
\item{out}{A folder in which to keep all that the command writes, with its figures and the page \file{report.html}. By default nothing is kept.}
}
\value{
A list of data frames: \code{scenarios}, \code{banks}, \code{system} and \code{losses}, and where they apply \code{assets}, \code{what_if}, \code{capital} and \code{sensitivity}.
}
\examples{
if (nzchar(reweave_path())) {
  # Made-up numbers.
  banks <- data.frame(bank = c("A", "B", "C"), holdings = c(600, 300, 100), equity = c(40, 30, 8))
  fire_sales(banks, assets = c(loans = 700, bonds = 300), density = 0.9)$scenarios
}
}
