# Times one way of running a graphical lasso path in R.
# Arguments: directory, p, threshold, method. Reads covariance and lambda from the directory,
# writes precision there, and prints the seconds taken. All files hold little-endian doubles.
library(glasso)

args <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  path <- file.path(args[1], name)
  readBin(path, "double", file.size(path) / 8, endian = "little")
}
s <- matrix(read("covariance"), as.integer(args[2]))
lambda <- read("lambda")
thr <- as.numeric(args[3])
fit <- function(rho, ...) glasso(s, rho, thr = thr, penalize.diagonal = FALSE, ...)

methods <- list(
  cold = function() lapply(lambda, function(rho) fit(rho)$wi),
  # A warm start has to be feasible at the new lambda, or glasso may never return.
  warm = function() {
    fits <- list(fit(lambda[1]))
    for (k in seq_along(lambda)[-1]) {
      last <- fits[[k - 1]]
      w <- s + (last$w - s) * lambda[k] / lambda[k - 1]
      fits[[k]] <- fit(lambda[k], start = "warm", w.init = w, wi.init = last$wi)
    }
    lapply(fits, function(f) f$wi)
  },
  glassopath = function() {
    path <- glassopath(s, rev(lambda), thr = thr, penalize.diagonal = FALSE, trace = 0)
    path$wi[, , rev(seq_along(lambda))]
  }
)

seconds <- system.time(precision <- methods[[args[4]]]())[["elapsed"]]
writeBin(as.vector(unlist(precision)), file.path(args[1], "precision"), endian = "little")
cat(seconds)
