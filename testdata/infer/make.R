# Writes data.csv and tables.json. Run it in this folder: Rscript make.R
library(survival)
library(sandwich)
set.seed(7)
n <- 90
d <- data.frame(
  a = round(rnorm(n), 3), b = round(runif(n, 0, 4), 3), g = sample(c("p", "q", "r"), n, TRUE),
  year = sample(1990:2020, n, TRUE), w = sample(1:4, n, TRUE), v = round(runif(n, 0.2, 3), 2),
  site = sample(1:15, n, TRUE), arm = sample(c("x", "y"), n, TRUE), exposure = round(runif(n, 1, 9), 1), one = 0.1)
eta <- with(d, 0.6 * a - 0.3 * (b - 2) + 0.5 * (g == "q"))
d <- within(d, {
  total <- a + 2 * b
  near <- a + round(rnorm(n), 2) * 1e-5
  y <- round(3 + eta + rnorm(n) * (1 + b / 3), 3)
  y2 <- round(rnorm(n) - eta, 3)
  event <- rbinom(n, 1, plogis(eta))
  hits <- rbinom(n, 8, plogis(eta))
  misses <- 8 - hits + rpois(n, 1)
  third <- rpois(n, 2)
  count <- rpois(n, exposure * exp(eta))
  cost <- round(rgamma(n, 2, 2 / exp(5 + eta)), 2)
  claim <- cost * rbinom(n, 1, 0.7)
  kind <- c("k", "l", "m")[max.col(cbind(0, eta, -a) + matrix(rlogis(3 * n), n))]
  stop <- ceiling(8 * rexp(n, exp(eta)))
  start <- floor(stop * runif(n, 0, 0.7))
  died <- rbinom(n, 1, 0.75)
  w0 <- w - 1
})
write.csv(d, "data.csv", row.names = FALSE, quote = FALSE)
d <- read.csv("data.csv")

cases <- list()
add <- function(name, formula, family, fit, weights = "", sandwiches = c("HC0", "HC1", "HC2", "HC3"), cluster = FALSE, dispersion = NULL) {
  b <- coef(fit)
  order <- if (inherits(fit, "multinom")) c(t(b)) else c(b)
  full <- function(v) replace(order, !is.na(order), sqrt(diag(v)))
  case <- list(name = name, formula = formula, family = family, weights = weights, estimate = I(order))
  if (inherits(fit, "coxph")) {
    kept <- !is.na(b)
    case$se <- I(full(fit$naive.var[kept, kept, drop = FALSE]))
    case$sandwich$hc0 <- I(full(fit$var[kept, kept, drop = FALSE]))
    case$clustered <- cluster
  } else {
    case$se <- I(full(if (is.null(dispersion)) vcov(fit, complete = FALSE) else vcov(fit, complete = FALSE, dispersion = dispersion)))
    case$clustered <- cluster
    for (type in sandwiches) {
      v <- if (cluster) vcovCL(fit, d$site, type = type, cadjust = type == "HC1") else vcovHC(fit, type)
      case$sandwich[[tolower(type)]] <- I(full(v))
    }
  }
  if (inherits(fit, "lm") && !inherits(fit, "mlm")) {
    s <- if (is.null(dispersion)) summary(fit) else summary(fit, dispersion = dispersion)
    case$p <- I(replace(order, !is.na(order), coef(s)[, 4]))
    case$dispersion <- if (inherits(fit, "glm")) s$dispersion else s$sigma^2
    case$deviance <- deviance(fit)
    case$null_deviance <- fit$null.deviance
    if (!inherits(fit, "glm")) case$lower <- I(confint(fit, level = 0.9)[, 1])
  }
  if (inherits(fit, "coxph")) case$lower <- I(b - qnorm(0.95) * case$se)
  if (!inherits(fit, "mlm")) case[c("log", "aic", "bic")] <- list(c(logLik(fit)), AIC(fit), BIC(fit))
  cases[[length(cases) + 1]] <<- case
}
weighted <- function(f, formula, weights, ...) {
  args <- list(as.formula(formula), data = quote(d), ...)
  if (weights != "") args$weights <- as.name(weights)
  do.call(f, args, envir = globalenv())
}
linear <- function(name, formula, weights = "", ...) add(name, formula, "gaussian", weighted("lm", formula, weights), weights, ...)
general <- function(name, formula, spelling, family, weights = "", ...) {
  # glm reports the weights of its last step but one, so it is restarted from its answer.
  fit <- weighted("glm", formula, weights, family = family)
  for (i in 1:30) fit <- weighted("glm", formula, weights, family = family, etastart = fit$linear.predictors)
  add(name, formula, spelling, fit, weights, ...)
}
cox <- function(name, formula, ties, weights = "", cluster = FALSE) {
  d$id <<- if (cluster) d$site else seq_len(n)
  fit <- weighted("coxph", formula, weights, ties = ties, cluster = quote(id), control = coxph.control(eps = 1e-11))
  add(name, formula, paste0("cox:", ties), fit, weights, cluster = cluster)
}
multinomial <- function(name, formula, weights = "") {
  fit <- weighted(nnet::multinom, formula, weights, Hess = TRUE, reltol = 1e-16, maxit = 1000, trace = FALSE)
  add(name, formula, "multinomial", fit, weights, sandwiches = NULL)
}

linear("linear", "y ~ a * g + b")
linear("weights and offset", "y ~ a + g + offset(b)", "v")
linear("zero weights", "y ~ a + g", "w0", sandwiches = NULL)
linear("no intercept", "y ~ a + g - 1")
linear("aliased", "y ~ a + one + total + b + g")
linear("ill-conditioned: polynomial", "y ~ year + I(year^2) + a + near", sandwiches = NULL)
linear("ill-conditioned: dropped power", "y ~ year + I(year^2) + I(year^3) + I(year^4)", sandwiches = NULL)
linear("clustered", "y ~ a + g", sandwiches = c("HC0", "HC1"), cluster = TRUE)
linear("two responses", "cbind(y, y2) ~ a + g", sandwiches = "HC0")
general("logistic", "event ~ a + b + g", "binomial", binomial())
general("logistic, aliased", "event ~ a + b + total", "binomial", binomial(), "w")
general("ill-conditioned: logistic", "event ~ year + I(year^2) + a + near", "binomial", binomial(), sandwiches = NULL)
general("counts", "cbind(hits, misses) ~ a + g", "binomial", binomial(), "w")
general("probit", "event ~ a + b + offset(v / 9)", "binomial:probit", binomial("probit"))
general("cloglog", "cbind(hits, misses) ~ a + b", "binomial:cloglog", binomial("cloglog"))
general("poisson", "count ~ a + g + offset(log(exposure))", "poisson", poisson(), "v")
general("gamma", "cost ~ a + b + g", "gamma", Gamma("log"), "v")
general("negative binomial", "count ~ a + b", "negbin:2", MASS::negative.binomial(2), "w", dispersion = 1)
# MASS counts θ as a parameter, though here it is fixed.
cases[[length(cases)]][c("aic", "bic")] <- NULL
tweedie <- quasi("log", list(name = "power", varfun = function(mu) mu^1.5, validmu = function(mu) all(mu > 0),
  dev.resids = function(y, mu, wt) 4 * wt * (sqrt(y) - sqrt(mu))^2 / sqrt(mu),
  initialize = expression({n <- rep.int(1, nobs); mustart <- y + 1})))
general("tweedie", "claim ~ a + b", "tweedie:1.5", tweedie)
cox("breslow", "Surv(stop, died) ~ a + b + g", "breslow")
cox("efron", "Surv(stop, died) ~ a + g + offset(b / 4)", "efron", "v")
cox("intervals and strata", "Surv(start, stop, died) ~ a + b + strata(arm)", "efron", "w", cluster = TRUE)
cox("cox, aliased", "Surv(stop, died) ~ a + I(arm == 'x') + b + total + strata(arm)", "breslow")
multinomial("multinomial", "kind ~ a + g", "w")
multinomial("multinomial counts", "cbind(hits, misses, third) ~ a + b")

lines <- sapply(cases, function(case) jsonlite::toJSON(Filter(Negate(is.null), case), digits = I(15), auto_unbox = TRUE, na = "null"))
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "tables.json")
