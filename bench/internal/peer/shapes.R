# Times mgcv or glinternet from a data frame to a tuned model, and predicts the held-out rows.
# Usage: Rscript shapes.R DIRECTORY PEER. The answer goes to DIRECTORY/answer.json.
source(file.path(commandArgs(TRUE)[1], "task.R"))
peer <- commandArgs(TRUE)[2]
suppressPackageStartupMessages(library(peer, character.only = TRUE))

test <- read_rows(task$TestFile)
for (name in factors) test[[name]] <- factor(test[[name]], levels(rows[[name]]))
predictors <- setdiff(names(rows), task$Response)

if (peer == "mgcv") {
  run <- timed(function() {
    # The default basis needs ten distinct values.
    smooth <- sapply(rows[predictors], function(x) is.numeric(x) && length(unique(x)) >= 10)
    model <- reformulate(ifelse(smooth, sprintf("s(%s)", predictors), predictors), task$Response)
    gam(model, task$Family, rows, select = TRUE, method = "REML")
  })
  predicted <- list(predict(run$value, test, type = "response"))
} else {
  # glinternet wants a factor's levels numbered from 0, and a number to count as one level.
  coded <- function(frame) sapply(frame[predictors], function(x) as.numeric(x) - is.factor(x))
  run <- timed(function() {
    set.seed(1) # It draws its own folds.
    glinternet.cv(coded(rows), rows[[task$Response]], pmax(sapply(rows[predictors], nlevels), 1),
                  nFolds = task$Folds, family = task$Family)
  })
  predicted <- lapply(c("lambdaHat", "lambdaHat1Std"), function(rule) {
    predict(run$value, coded(test), type = "response", lambdaType = rule)
  })
}
answer(run$times, predicted = lapply(predicted, as.vector))
