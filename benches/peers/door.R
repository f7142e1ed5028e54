# Times the R call that a command stands for, from frames to frames. Prints the seconds.
#
# Usage: door.R COMMAND TABLE [--FLAG VALUE]...

library(reweave)

value_of <- function(word) {
  if (word == "pairs.csv") {
    return(TRUE)
  }
  if (endsWith(word, ".csv")) utils::read.csv(word, encoding = "UTF-8") else word
}

words <- commandArgs(trailingOnly = TRUE)
call <- switch(words[1], sample = "sample_networks", gsub("-", "_", words[1]))
flags <- matrix(words[-(1:2)], nrow = 2)
arguments <- c(list(value_of(words[2])), stats::setNames(lapply(flags[2, ], value_of), substring(flags[1, ], 3)))
names(arguments) <- gsub("-", "_", names(arguments))
cat(system.time(suppressWarnings(suppressMessages(do.call(call, arguments))))[["elapsed"]], "\n", sep = "")
