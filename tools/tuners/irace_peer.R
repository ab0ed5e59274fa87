# irace as a peer, with its default settings: prints each run that it wants, and
# reads the cost from standard input. The caller defines space, starts,
# instances, experiments and seed above this line.
suppressPackageStartupMessages(library(irace))
answers <- file("stdin", open = "r")

# The names have a prefix, since some, such as repeat, are reserved in R.
fields <- function(configuration) {
  paste0(sub("^p_", "", names(configuration)), "=", sapply(configuration, as.character), collapse = " ")
}

runner <- function(experiment, scenario) {
  cat("RUN", experiment$instance, sprintf("%.0f", experiment$seed), fields(experiment$configuration), "\n")
  flush(stdout())
  list(cost = as.numeric(readLines(answers, n = 1)))
}

scenario <- list(targetRunner = runner, instances = seq_len(instances),
                 maxExperiments = experiments, seed = seed, logFile = "")
scenario$configurationsFile <- tempfile()
writeLines(starts, scenario$configurationsFile)
elites <- irace(scenario = defaultScenario(scenario), parameters = readParameters(text = space))
cat("BEST", fields(removeConfigurationsMetaData(elites[1, ])), "\n")
