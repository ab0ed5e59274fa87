suppressPackageStartupMessages(library(irace))
given <- as.integer(commandArgs(trailingOnly = TRUE)) # instances, runs and seed
answers <- file("stdin", open = "r")
fields <- function(configuration) paste0(names(configuration), "=", unlist(configuration), collapse = " ")
runner <- function(experiment, scenario) {
  cat("RUN", experiment$instance, sprintf("%.0f", experiment$seed), fields(experiment$configuration), fill = 1e6)
  flush(stdout())
  list(cost = as.numeric(readLines(answers, n = 1)))
}
scenario <- list(targetRunner = runner, instances = seq_len(given[1]), maxExperiments = given[2], seed = given[3],
                 logFile = "", configurationsFile = "default.txt")
elites <- irace(scenario = defaultScenario(scenario), parameters = readParameters("parameters.txt"))
cat("BEST", fields(removeConfigurationsMetaData(elites[1, ])), fill = 1e6)
