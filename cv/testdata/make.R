# Writes glmnet.json: Rscript make.R, from this directory.
suppressMessages({library(glmnet); library(survival); library(jsonlite)})
glmnet.control(fdev = 0, devmax = 1)
d <- read.csv("../../testdata/reference/data/tall.csv")
x <- as.matrix(d[paste0("x", 1:8)])
event <- as.numeric(d$outcome == "yes")
fold <- match(d$fold, sort(unique(d$fold)))
gammas <- c(1e-5, 0.25, 0.5, 0.75, 1) # glmnet computes 0 as 1e-5

curve <- function(s) list(mean = s$cvm, se = s$cvsd)
run <- function(y, top, foldid = fold, ...) {
  lambda <- signif(top * 0.01^((0:11) / 11), 6)
  fit <- suppressWarnings(cv.glmnet(x, y, lambda = lambda, foldid = foldid, thresh = 1e-16, maxit = 1e7, ...))
  r <- fit$relaxed
  if (is.null(r)) {
    return(list(lambda = lambda, curves = list(curve(fit)), min = c(fit$lambda.min, 1), oneSE = c(fit$lambda.1se, 1)))
  }
  list(lambda = lambda, curves = unname(lapply(r$statlist, curve)),
       min = c(r$lambda.min, r$gamma.min), oneSE = c(r$lambda.1se, r$gamma.1se))
}
# The log-likelihood's own degrees of freedom count the variance too.
unpenalised <- function(fit, null, extra) {
  list(df = attr(logLik(fit), "df") - extra, aic = AIC(fit) - AIC(null), bic = BIC(fit) - BIC(null))
}

write_json(list(
  runs = list(
    "relaxed gaussian" = run(d$amount, 12, relax = TRUE, gamma = gammas),
    "relaxed binomial" = run(event, 0.18, family = "binomial", relax = TRUE, gamma = gammas),
    "leave one out" = run(d$amount, 12, foldid = seq_along(fold), weights = d$w),
    "two responses" = run(cbind(d$amount, d$amount2), 12, family = "mgaussian"),
    "weighted auc" = run(event, 0.15, family = "binomial", weights = d$w, type.measure = "auc"),
    "counts" = run(cbind(d$losses, d$wins), 0.1, family = "binomial"),
    "poisson mae" = run(d$count, 1.4, family = "poisson", type.measure = "mae"),
    "multinomial mse" = run(factor(d$kind), 0.17, family = "multinomial", type.measure = "mse")
  ),
  criteria = list(
    gaussian = unpenalised(lm(d$amount ~ x), lm(d$amount ~ 1), 1),
    poisson = unpenalised(glm(d$count ~ x, family = poisson), glm(d$count ~ 1, family = poisson), 0)
  )
), "glmnet.json", digits = 10, auto_unbox = TRUE)
