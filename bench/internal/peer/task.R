# What the scripts for a task share: tables.go describes it, and the first argument names its directory.
path <- function(name) file.path(commandArgs(TRUE)[1], name)
task <- jsonlite::fromJSON(path("job.json"))

factors <- unlist(task$Factors)
read_rows <- function(file) {
  read.csv(file, check.names = FALSE,
           colClasses = if (length(factors)) setNames(rep("character", length(factors)), factors) else NA)
}
rows <- read_rows(task$File)
# Levels go in byte order, so that the reference levels are Lariat's.
for (name in factors) rows[[name]] <- factor(rows[[name]], sort(unique(rows[[name]]), method = "radix"))
folds <- rows$fold
rows$fold <- NULL

# timed returns what work does, and its least times.
timed <- function(work) {
  seconds <- cpu <- NULL
  while (length(seconds) < task$Repeats && sum(seconds) < task$Enough) {
    invisible(gc())
    cat("timing\n")
    flush(stdout())
    used <- system.time(value <- work(), gcFirst = FALSE)
    seconds <- c(seconds, used[["elapsed"]])
    cpu <- c(cpu, used[["user.self"]] + used[["sys.self"]])
  }
  list(value = value, times = list(seconds = min(seconds), cpu = min(cpu)))
}

answer <- function(times, ...) {
  version <- packageDescription(commandArgs(TRUE)[2])$Version
  jsonlite::write_json(c(times, list(version = version, ...)), path("answer.json"), auto_unbox = TRUE, digits = I(17))
}
