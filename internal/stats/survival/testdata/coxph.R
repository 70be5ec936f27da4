# Writes coxph.json. Run from this directory: Rscript coxph.R
suppressMessages({ library(survival); library(jsonlite) })
set.seed(2)
n <- 24
d <- data.frame(
  x = round(rnorm(n), 1), stop = sample(4:14, n, TRUE), event = runif(n) < 0.7,
  w = round(runif(n, 0.5, 2), 2), s = rep(c(7, -2), n / 2)
)
d$start <- d$stop - sample(1:8, n, TRUE)
times <- c(1, 4, 6.5, 9, 14, 20)
new_x <- 0.8

one <- function(ties, intervals, stratified, weighted) {
  d$weight <- if (weighted) d$w else 1
  f <- as.formula(paste(
    if (intervals) "Surv(start, stop, event)" else "Surv(stop, event)", "~ x", if (stratified) "+ strata(s)"
  ))
  fit <- coxph(f, d, weights = weight, ties = ties, model = TRUE)
  curves <- summary(survfit(fit, data.frame(x = new_x)), times = times, extend = TRUE)$surv
  toJSON(digits = 12, list(
    efron = unbox(ties == "efron"), intervals = unbox(intervals), stratified = unbox(stratified),
    weighted = unbox(weighted), beta = unbox(unname(coef(fit))), loglik = unbox(fit$loglik[2]),
    concordance = unbox(concordance(fit)$concordance),
    martingale = resid(fit, "martingale"), deviance = resid(fit, "deviance"),
    score = resid(fit, "score", weighted = TRUE), curves = c(curves)
  ))
}
grid <- expand.grid(ties = c("breslow", "efron"), intervals = c(FALSE, TRUE), rich = c(FALSE, TRUE), stringsAsFactors = FALSE)
lines <- mapply(one, grid$ties, grid$intervals, grid$rich, grid$rich)
writeLines(c(
  sprintf('{"data":%s,', toJSON(as.list(d))), sprintf('"times":%s,"newX":%s,"cases":[', toJSON(times), new_x),
  paste(lines, collapse = ",\n"), "]}"
), "coxph.json")
