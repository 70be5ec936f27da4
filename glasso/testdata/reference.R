# Makes reference.json with R's glasso package: run `Rscript reference.R` in this directory.
library(glasso)
library(jsonlite)
set.seed(1)

# Columns follow a chain, share a factor, and have different units and means.
simulate <- function(n, p) {
  x <- matrix(rnorm(n * p), n) %*% chol(toeplitz(0.6^(0:(p - 1)))) + 0.5 * rnorm(n)
  round(sweep(x, 2, runif(p, 0.5, 3), "*") + rep(1:p, each = n), 3)
}
covariance <- function(x) cov(x) * (nrow(x) - 1) / nrow(x)

precision <- function(x, lambda, standardize, diagonal) {
  s <- covariance(x)
  units <- if (standardize) tcrossprod(sqrt(diag(s))) else 1
  wi <- glasso(s / units, lambda, thr = 1e-12, penalize.diagonal = diagonal)$wi / units
  (wi + t(wi)) / 2
}

# Minus twice the mean log-likelihood of the rows of x.
deviance <- function(x, centre, theta) {
  mean(mahalanobis(x, centre, theta, inverted = TRUE)) - c(determinant(theta)$modulus) + ncol(x) * log(2 * pi)
}

case <- function(x, standardize, diagonal) {
  n <- nrow(x)
  lambda <- c(0.6, 0.25, 0.03) * if (standardize) 1 else 3
  theta <- lapply(lambda, function(l) precision(x, l, standardize, diagonal))
  ebic <- sapply(theta, function(t) {
    n * deviance(x, colMeans(x), t) + sum(t[upper.tri(t)] != 0) * (log(n) + 2 * log(ncol(x)))
  })
  fold <- seq_len(n) %% 3
  held <- sapply(0:2, function(k) sapply(lambda, function(l) {
    train <- x[fold != k, ]
    deviance(x[fold == k, ], colMeans(train), precision(train, l, standardize, diagonal))
  }))
  weight <- as.vector(table(fold)) / n
  mean <- drop(held %*% weight)
  list(NoStandardize = !standardize, PenalizeDiagonal = diagonal, Lambda = lambda,
       Precision = lapply(theta, as.vector), EBIC = ebic,
       FoldOf = fold, Mean = mean, SE = sqrt(drop((held - mean)^2 %*% weight) / 2))
}

data <- function(n, p) {
  x <- simulate(n, p)
  list(Rows = n, Cols = p, X = as.vector(t(x)),
       Cases = list(case(x, TRUE, FALSE), case(x, TRUE, TRUE), case(x, FALSE, FALSE), case(x, FALSE, TRUE)))
}

write_json(list(tall = data(40, 8), wide = data(11, 14)), "reference.json", auto_unbox = TRUE, digits = I(10))
