\name{reweave-package}
\alias{reweave-package}
\alias{reweave}
\docType{package}
\title{Estimate weighted networks from totals, and their systemic risk}
\description{
\code{\link{reconstruct}} and \code{\link{sample_networks}} estimate a network, \code{\link{evaluate}} tests that on a known
one, \code{\link{stress}} and \code{\link{fire_sales}} run stress tests, and \code{\link{tidy_network}} shows how a table is read.
Each runs the command that \code{\link{reweave_path}} finds, and gives its numbers to the last digit.
}
\section{Arguments}{
Each further argument is a flag of the command, with \code{_} for \code{-}. The command's \code{--help} lists them.
\tabular{ll}{
\code{density = c(0.2, 0.4)} \tab \code{--density 0.2 --density 0.4} \cr
\code{keep_direction = TRUE} \tab \code{--keep-direction} \cr
\code{where = list(year = 2020)} \tab \code{--where year=2020} \cr
\code{total_rows = "keep"} \tab \code{--totals keep}
}
Where a flag takes a file, give a data frame, a matrix, an igraph graph, a named vector of amounts, or a path. A matrix
without names has the nodes 1, 2, and so on, or those of the first table in their order. \code{history} may also be a list of networks, named by their periods or else
the oldest first, and \code{what_if} a list of texts and named data frames. Labels come back as text.
}
\section{Conditions}{
What the command assumed is a message of the class \code{reweave_note}, and a limit of the method is a warning of the class
\code{reweave_warning}. An error has the class \code{reweave_error}, and also \code{reweave_bad_input},
\code{reweave_failure} or \code{reweave_not_found}. An interrupt stops the command.
}
