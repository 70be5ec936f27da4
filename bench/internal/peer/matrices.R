# Times one of R's solvers on the files that files.go writes.
# Usage: Rscript matrices.R DIRECTORY PACKAGE. The answer goes to DIRECTORY/answer.json.
args <- commandArgs(TRUE)
path <- function(name) file.path(args[1], name)
suppressPackageStartupMessages(library(args[2], character.only = TRUE))
invisible(loadNamespace("Matrix"))
job <- jsonlite::fromJSON(path("job.json"))
n <- job$n
p <- job$p

read <- function(name, type = "double", size = 8)
  readBin(path(name), type, file.size(path(name)) / size, size, endian = "little")
x <- read("x")
if (job$sparse) {
  x <- Matrix::sparseMatrix(i = read("row", "integer", 4), p = read("start", "integer", 4),
                            x = x, dims = c(n, p), index1 = FALSE)
} else {
  dim(x) <- c(n, p)
}
y <- read("y")
size <- max(job$groupSize, 1)
group <- (seq_len(p) - 1) %/% size + 1
fold <- read("fold", "integer", 4) + 1
gamma <- as.double(job$concavity)

# glmnet divides a Gaussian elastic net's squared term by the response's standard deviation.
# The other solvers reach the same model when y and lambda are given in that unit.
unit <- if (job$family == "gaussian" && job$alpha < 1) sqrt(mean((y - mean(y))^2)) else 1

# Each solver prepares its input, untimed. It returns the call to time, and a function that takes
# from the result lambda, the intercepts (outputs by lambda) and the slopes (outputs * p by lambda).
solvers <- list()

solvers$glmnet <- function() {
  response <- switch(job$family, cox = survival::Surv(y, rep(1, n)), multinomial = factor(y), y)
  ratio <- if (job$minRatio > 0) job$minRatio else if (n < p) 0.01 else 1e-4
  grid <- job$lambda
  fit <- function() glmnet(x, response, job$family, alpha = job$alpha, lambda = grid, lambda.min.ratio = ratio)
  extract <- function(f)
    list(lambda = f$lambda, intercept = f$a0, slopes = if (is.list(f$beta)) do.call(rbind, f$beta) else f$beta)
  # Left to choose a grid, glmnet gives each fold its own, and solves ridge's first value at infinity.
  if (is.null(grid) && (job$folds > 0 || job$alpha == 0)) grid <- fit()$lambda
  if (job$folds == 0) return(list(fit = fit, extract = extract))
  list(fit = function() cv.glmnet(x, response, family = job$family, alpha = job$alpha, lambda = grid, foldid = fold,
                                  thresh = if (job$tight) 1e-10 else 1e-7, maxit = if (job$tight) 1e7 else 1e5),
       extract = function(f) c(extract(f$glmnet.fit), list(curve = f$cvm)))
}

# biglasso, grpreg and ncvreg put any intercept in the first row of beta.
from_beta <- function(f)
  list(lambda = unit * f$lambda, intercept = if (nrow(f$beta) > p) unit * f$beta[1, ],
       slopes = unit * f$beta[nrow(f$beta) - p + seq_len(p), , drop = FALSE])

solvers$biglasso <- function() {
  input <- list(X = as.big.matrix(x), y = if (job$family == "cox") cbind(time = y, status = 1) else y / unit,
                family = job$family, penalty = if (job$alpha < 1) "enet" else "lasso", alpha = job$alpha,
                lambda = job$lambda / unit)
  if (job$folds == 0)
    return(list(fit = function() do.call(biglasso, c(input, ncores = job$threads)), extract = from_beta))
  # It runs folds in parallel only from a file, so with the data in memory it has one core.
  list(fit = function() do.call(cv.biglasso, c(input, list(nfolds = job$folds, cv.ind = fold))),
       extract = function(f) from_beta(f$fit))
}

# The limits on iterations are raised so that the whole grid is solved.
solvers$grpreg <- function() {
  fit <- function() grpreg(x, y, group, family = job$family, lambda = job$lambda)
  concave <- function() grpreg(x, y, group, paste0("gr", job$shape), lambda = job$lambda, gamma = gamma,
                               max.iter = 1e6)
  list(fit = if (job$shape == "") fit else concave, extract = from_beta)
}

# It is spared its search for where convexity ends, though Lariat's time includes one.
solvers$ncvreg <- function()
  list(fit = function() ncvreg(x, y, penalty = job$shape, gamma = gamma, lambda = job$lambda,
                               max.iter = 1e6, convex = FALSE, returnX = FALSE), extract = from_beta)

# A robust family is spelt with its parameter. hqreg divides Huber's loss by the threshold.
parameter <- function() as.double(sub(".*:", "", job$family))
solvers$hqreg <- function() {
  method <- sub(":.*", "", job$family)
  input <- list(x, y, method = method, lambda = job$lambda, tau = parameter())
  if (method == "huber") input <- list(x, y, method = method, lambda = job$lambda / parameter(), gamma = parameter())
  list(fit = function() do.call(hqreg, input),
       extract = function(f) modifyList(from_beta(f), list(lambda = job$lambda[seq_along(f$lambda)])))
}

# quantreg sums the loss, and halves the penalty.
solvers$quantreg <- function() {
  design <- cbind(1, x)
  weight <- c(0, 2 * n * sqrt(colMeans(sweep(x, 2, colMeans(x))^2)))
  solve <- function(lambda) rq.fit.lasso(design, y, parameter(), lambda * weight)$coefficients
  list(fit = function() list(lambda = job$lambda, beta = sapply(job$lambda, solve)), extract = from_beta)
}

# cmprsk is spared its standard errors.
solvers$cmprsk <- function()
  list(fit = function() crr(y, rep_len(c(0, 1, 2, 1), n), x, variance = FALSE),
       extract = function(f) from_beta(list(lambda = 0, beta = cbind(f$coef))))

# ordinalNet's slopes have the other sign, and follow the thresholds. Its limits on iterations are its own.
solvers$ordinalNet <- function() {
  classes <- factor(y)
  cuts <- seq_len(nlevels(classes) - 1)
  list(fit = function() ordinalNet(x, classes, lambdaVals = job$lambda, stopThresh = 0, keepTrainingData = FALSE),
       extract = function(f) list(lambda = f$lambdaVals, slopes = -t(f$coefs[, -cuts]), parameters = f$coefs[, cuts]))
}

# adelie gets standardised columns and orthonormal groups: the centred x times a basis.
solvers$adelie <- function() {
  centre <- colMeans(x)
  z <- x - rep(centre, each = n)
  basis <- if (size == 1) Matrix::Diagonal(x = 1 / sqrt(colMeans(z^2))) else
    Matrix::bdiag(lapply(split(seq_len(p), group), function(j) solve(chol(crossprod(z[, j]) / n))))
  z <- as.matrix(z %*% basis)
  loss <- function() switch(job$family, gaussian = glm.gaussian(y / unit), binomial = glm.binomial(y),
                            poisson = glm.poisson(y), cox = glm.cox(stop = y, status = rep(1, n)))
  list(fit = function() grpnet(z, loss(), groups = seq(1, p, size), alpha = job$alpha, lambda = job$lambda / unit,
                               standardize = FALSE, early_exit = FALSE, n_threads = job$threads),
       extract = function(f) {
         slopes <- unit * basis %*% as(Matrix::t(f$state$betas), "CsparseMatrix")
         list(lambda = unit * f$state$lmdas, slopes = slopes,
              intercept = if (job$family != "cox") unit * f$state$intercepts - as.vector(centre %*% slopes))
       })
}

# The best of job$repeats timings, each the mean of as many calls as fill job$minSeconds.
time_calls <- function(fit) {
  best <- list(seconds = Inf)
  for (r in seq_len(job$repeats)) {
    gc()
    calls <- 0
    before <- proc.time()
    start <- Sys.time()
    repeat {
      result <- fit()
      calls <- calls + 1
      elapsed <- as.double(Sys.time() - start, units = "secs")
      if (elapsed >= job$minSeconds) break
    }
    if (elapsed / calls < best$seconds)
      best <- list(seconds = elapsed / calls, cpu = sum((proc.time() - before)[1:2]) / calls, result = result)
  }
  best
}

solver <- solvers[[args[2]]]()
best <- time_calls(solver$fit)
found <- solver$extract(best$result)
slopes <- as(found$slopes, "CsparseMatrix")
intercept <- matrix(if (is.null(found$intercept)) 0 else found$intercept, ncol = ncol(slopes))
models <- lapply(seq_len(ncol(slopes)), function(k) {
  at <- slopes@p[k] + seq_len(slopes@p[k + 1] - slopes@p[k])
  list(intercept = I(intercept[, k]), index = I(slopes@i[at]), value = I(slopes@x[at]),
       parameters = I(as.double(found$parameters[k, ])))
})
jsonlite::write_json(
  list(version = packageDescription(args[2])$Version, seconds = best$seconds, cpu = best$cpu,
       lambda = I(found$lambda), curve = I(as.double(found$curve)), models = models),
  path("answer.json"), auto_unbox = TRUE, digits = I(17))
