# Writes survival.json. Run from this directory: Rscript survival.R
# Each model is fitted without a penalty to the first 90 rows, and judged on the other 60.
suppressMessages({ library(survival); library(jsonlite) })
d <- read.csv("../../../../testdata/reference/data/tall.csv")
d$k <- ceiling(d$w)
d$untied <- d$time + seq_len(nrow(d)) / 1000
train <- d[1:90, ]; test <- d[91:150, ]
times <- c(10.5, 30.5, 70.5)
exact <- coxph.control(eps = 1e-12, toler.chol = 1e-13, iter.max = 100)

# The chance that each new row survives each time: a row for each row.
chances <- function(fit, new, at) {
  unname(do.call(rbind, lapply(seq_len(nrow(new)), function(i)
    summary(survfit(fit, new[i, ], se.fit = FALSE), times = at, extend = TRUE)$surv)))
}
scores <- function(s, rows, w, at) {
  parts <- sapply(seq_along(at), function(j) {
    rows$w <- w
    v <- as.vector(rttright(Surv(time, status) ~ 1, rows, weights = w, times = at[j]))
    alive <- as.numeric(rows$time > at[j]); known <- v > 0
    auc <- if (length(unique(alive[known])) < 2) NA else
      concordance(alive[known] ~ s[known, j], weights = v[known])$concordance
    c(sum(v * (alive - s[, j])^2) / sum(v), auc)
  })
  list(brier = parts[1, ], auc = parts[2, ])
}
held <- function(fit, w) {
  out <- scores(chances(fit, test, times), test, w, times)
  days <- 0:29 + 0.5 # The times are whole, so the score is constant within a day.
  out$integrated <- mean(scores(chances(fit, test, days), test, w, days)$brier)
  out
}
zph <- function(formula, rows, ties) {
  table <- cox.zph(coxph(formula, rows, ties = ties, control = exact, model = TRUE, x = TRUE))$table
  c(t(table))
}

plain <- coxph(Surv(time, status) ~ x1 + x2 + region, train, ties = "breslow", control = exact)
layered <- coxph(Surv(time, status) ~ x1 + x2 + strata(plan), train, weights = w, ties = "efron", control = exact)
untied <- coxph(Surv(untied, status) ~ x1 + x2, train, ties = "breslow", control = exact)
late <- coxph(Surv(start, time, status) ~ x1 + x2, train, ties = "breslow", control = exact)
out <- list(plain = held(plain, rep(1, 60)), layered = held(layered, test$w))
out$ipred <- list(brier = sapply(times, function(at)
  as.numeric(ipred::sbrier(Surv(test$untied, test$status), chances(untied, test, at)[, 1], at))))

s <- matrix(NA, nrow(d), length(times))
for (f in unique(d$fold)) {
  rest <- d[d$fold != f, ]
  fit <- coxph(Surv(time, status) ~ x1 + x2 + strata(plan), rest, weights = w, ties = "efron", control = exact)
  s[d$fold == f, ] <- chances(fit, d[d$fold == f, ], times)
}
out$folds <- scores(s, d, d$w, times)
# Each fold is scored with the censoring weights of all the rows.
d$v <- as.vector(rttright(Surv(time, status) ~ 1, d, weights = w, times = times[2]))
d$alive <- as.numeric(d$time > times[2]); d$s <- s[, 2]
by_fold <- sapply(split(d, d$fold), function(f) concordance(alive ~ s, f[f$v > 0, ], weights = v)$concordance)
out$cv <- list(brier = out$folds$brier[2], auc = weighted.mean(by_fold, tapply(d$w, d$fold, sum)))

out$zph <- list(
  plain = zph(Surv(time, status) ~ x1 + x2 + region, test, "breslow"),
  layered = zph(Surv(time, status) ~ x1 + x2 + strata(plan), test, "efron"),
  late = zph(Surv(start, time, status) ~ x1 + x2, test, "efron"),
  repeated = zph(Surv(time, status) ~ x1 + x2 + region, test[rep(1:60, test$k), ], "breslow"),
  all = zph(Surv(time, status) ~ x1 + x2 + region, d, "breslow"))

test$third <- ceiling(rank(predict(plain, test)) / 20)
km <- summary(survfit(Surv(time, status) ~ third, test, conf.type = "log-log"), times = 30.5)
out$calibration <- list(expected = as.vector(tapply(1 - chances(plain, test, 30.5)[, 1], test$third, mean)),
  actual = 1 - km$surv, lower = 1 - km$upper, upper = 1 - km$lower, at_risk = km$n.risk)
km <- survfit(Surv(start, time, status) ~ 1, test, weights = k, conf.type = "log-log", robust = FALSE)
km <- summary(km, censored = TRUE); stops <- km$time %in% test$time
out$curve <- list(time = km$time[stops], at_risk = km$n.risk[stops], survival = km$surv[stops], lower = km$lower[stops])
out$events <- list(actual = as.vector(tapply(test$status, test$plan, sum)),
  expected = as.vector(tapply(predict(late, test, type = "expected"), test$plan, sum)))

median_of <- function(i, ...) unname(quantile(survfit(layered, test[i, ], se.fit = FALSE, ...), 0.5, conf.int = FALSE))
out$rows <- list(median = sapply(1:8, median_of), median_given = sapply(1:8, median_of, start.time = 20.5),
  given = sapply(1:8, function(i)
    summary(survfit(layered, test[i, ], se.fit = FALSE, start.time = 20.5), times = 70.5, extend = TRUE)$surv))
write_json(out, "survival.json", digits = 12, na = "null")
