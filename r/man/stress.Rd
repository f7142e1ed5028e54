\name{stress}
\alias{stress}
\title{Find which banks could bring down which}
\description{
Draws networks of claims that fit the banks' totals, and follows the losses of each scenario on each. It is no forecast, and its intervals cover nothing but the unknown network and the ranges that are given, as in \code{inside = "30\%..70\%"}.
}
\usage{
stress(banks, ..., out = NULL)
}
\arguments{
\item{banks}{A data frame with a label, interbank assets and liabilities, and equity, and perhaps \code{minimum_capital} and \code{recovery}; or the path of a file.}
\item{\dots}{The flags of \code{reweave stress}, as \link{reweave-package} describes, such as \code{density}, \code{network}, \code{contagion}, \code{shock}, \code{base_shock}, \code{what_if} or \code{holdings}.}
\item{out}{A folder in which to keep all that the command writes, with its figures and the page \file{report.html}. By default nothing is kept.}
}
\value{
A list of data frames: \code{scenarios}, \code{banks}, \code{system} and \code{losses}, and where they apply \code{paths}, \code{assets}, \code{what_if}, \code{capital} and \code{sensitivity}.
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
  risk <- stress(banks, density = 0.6, what_if = "budget:10\%")
  risk$scenarios[c("scenario", "contagion_amount", "defaults")]
  risk$capital
}
}
