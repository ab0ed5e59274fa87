# irace as a peer; peers.go describes the lines. It has its default settings, except that it
# makes fewer iterations where it would refuse the tuning budget as too small.
suppressPackageStartupMessages(library(irace))
input <- file("stdin", open = "r")
fields <- function(configuration) paste0(names(configuration), "=", unlist(configuration), collapse = " ")
runner <- function(experiment, scenario) {
  bound <- if (is.null(experiment$bound)) 0 else experiment$bound
  cat("RUN", experiment$instance - 1, sprintf("%.0f", experiment$seed), bound, fields(experiment$configuration), fill = 1e6)
  flush(stdout())
  cost <- as.numeric(readLines(input, n = 1))
  if (scenario$maxTime > 0) list(cost = cost, time = cost) else list(cost = cost)
}
tune <- function(scenario, iterations) {
  scenario$nbIterations <- iterations
  tryCatch(irace(scenario = defaultScenario(scenario)), error = function(e) {
    if (iterations == 1 || !grepl("Insufficient budget", conditionMessage(e))) stop(e)
    tune(scenario, if (iterations == 0) 4 else iterations - 1)
  })
}
while (length(line <- readLines(input, n = 1)) > 0) {
  words <- strsplit(line, " ")[[1]]
  given <- as.numeric(words[-1])
  scenario <- list(
    targetRunner = runner, instances = seq_len(given[1]), seed = given[3], deterministic = given[4] == 1,
    parameters = readParameters(file.path(words[1], "parameters.txt")),
    configurationsFile = file.path(words[1], "default.txt"), logFile = "", quiet = TRUE)
  limits <- list(maxExperiments = given[2])
  if (length(given) > 4) {
    limits <- list(maxTime = given[5], capping = TRUE, boundMax = given[6], boundPar = given[7], boundDigits = given[8])
  }
  elites <- tune(c(scenario, limits), 0)
  cat("BEST", fields(removeConfigurationsMetaData(elites[1, ])), fill = 1e6)
  flush(stdout())
}
