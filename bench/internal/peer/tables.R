# Times glmnet on the task that tables.go describes: from a data frame, through the model matrix, to the CV curves.
# Usage: Rscript tables.R DIRECTORY glmnet. The answer goes to DIRECTORY/answer.json.
suppressPackageStartupMessages(for (name in c("glmnet", "splines", "survival")) library(name, character.only = TRUE))
source(file.path(commandArgs(TRUE)[1], "task.R"))

model <- as.formula(paste(task$Response, "~", task$Terms))
response <- eval(model[[2]], rows)
family <- switch(task$Family, "tweedie:1.5" = statmod::tweedie(var.power = 1.5, link.power = 0),
                 gaussian = if (is.matrix(response)) "mgaussian" else "gaussian", task$Family)
offset <- if (task$Exposure != "") log(rows[[task$Exposure]])
weights <- if (task$Weights != "") rows[[task$Weights]]

best_score <- function() {
  predictors <- delete.response(terms(model, data = rows))
  x <- if (task$Sparse) Matrix::sparse.model.matrix(predictors, rows) else model.matrix(predictors, rows)
  x <- x[, -1]
  best <- Inf
  for (alpha in task$Alphas) {
    # The relaxed fit evaluates its call again, so the settings go in as values.
    fit <- suppressWarnings(do.call(cv.glmnet, list(quote(x), quote(response), weights, offset, foldid = folds,
                                                    family = family, alpha = alpha, relax = task$Relax)))
    curves <- if (task$Relax) fit$relaxed$statlist else list(fit)
    for (curve in curves) best <- min(best, curve$cvm)
  }
  best
}

run <- timed(best_score)
best <- run$value
# Lariat's Cox deviance is for each event, as glmnet's was up to 4.1-6. Later it is for each row.
if (task$Family == "cox" && packageVersion("glmnet") > "4.1.6") best <- best / mean(response[, "status"])
answer(run$times, best = best)
