# Writes deviance.json. Run from this directory: Rscript deviance.R
suppressMessages({ library(glmnet); library(survival); library(jsonlite) })
set.seed(1)
n <- 16
w <- round(runif(n, 0.5, 2), 2)
eta <- round(rnorm(n), 2)
cases <- list()
add <- function(family, deviance, ..., predictor = eta) {
  cases[[length(cases) + 1]] <<- list(family = unbox(family), deviance = unbox(deviance), eta = c(predictor), ...)
}
glm_deviance <- function(f, y, weights = w) sum(f$dev.resids(y, f$linkinv(eta), weights))

y <- round(rnorm(n), 2)
add("gaussian", glm_deviance(gaussian(), y), y = list(y))
wins <- rbinom(n, 4, 0.5)
losses <- rbinom(n, 3, 0.5) + (wins == 0)
y <- rbinom(n, 1, 0.5)
for (link in c("logit", "probit", "cloglog")) {
  name <- paste0("binomial:", link)
  add(name, glm_deviance(binomial(link), y), y = list(y))
  add(name, glm_deviance(binomial(link), wins / (wins + losses), w * (wins + losses)), y = list(wins, losses))
}
y <- rpois(n, 1.5)
add("poisson", glm_deviance(poisson(), y), y = list(y))
add("negbin:1.5", glm_deviance(MASS::negative.binomial(1.5), y), y = list(y))
y <- round(y * rexp(n), 2)
# Base R has no Tweedie family, so integrate the quasi-likelihood, over u = log(mean).
quasi <- function(y, eta) integrate(function(u) y * exp(-0.3 * u) - exp(0.7 * u), eta, max(log(y), -60), rel.tol = 1e-12)$value
add("tweedie:1.3", 2 * sum(w * mapply(quasi, y, eta)), y = list(y))
add("gamma", glm_deviance(Gamma("log"), y + 0.1), y = list(y + 0.1))

scores <- matrix(round(rnorm(3 * n), 2), n)
p <- exp(scores) / rowSums(exp(scores))
counts <- cbind(wins, losses, rpois(n, 1))
gap <- sapply(1:n, function(i) dmultinom(counts[i, ], prob = counts[i, ], log = TRUE) - dmultinom(counts[i, ], prob = p[i, ], log = TRUE))
add("multinomial", 2 * sum(w * gap), y = lapply(1:3, function(k) counts[, k]), predictor = scores)

stop <- sample(3:8, n, TRUE)
start <- stop - sample(1:3, n, TRUE)
event <- runif(n) < 0.7
stratum <- rep(1:2, n / 2)
cox_deviance <- function(y) coxnet.deviance(eta, y, weights = w, std.weights = FALSE)
add("cox", cox_deviance(Surv(stop, event)), y = list(stop), event = event)
add("cox", cox_deviance(Surv(start, stop, event)), y = list(stop), event = event, start = start)
add("cox", cox_deviance(stratifySurv(Surv(stop, event), stratum)), y = list(stop), event = event, stratum = stratum)
# Efron's likelihood is greatest in the limit where earlier failures have far larger predictors.
efron <- function(predictor) coxph(Surv(stop, event) ~ offset(predictor), weights = w, ties = "efron")$loglik
add("cox:efron", 2 * (efron(30 * event - 60 * stop) - efron(eta)), y = list(stop), event = event)

lines <- sapply(cases, toJSON, digits = NA)
writeLines(c(sprintf('{"weights":%s,"cases":[', toJSON(w)), paste(lines, collapse = ",\n"), "]}"), "deviance.json")
