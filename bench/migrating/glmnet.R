# Prints the figures of docs/migrating.md for glmnet. Run it at the root of the
# checkout, with lariat on the PATH.
suppressMessages({ library(glmnet); library(jsonlite) })

path <- function(name) file.path("examples/data", paste0(name, ".csv"))
lariat <- function(command, file, formula, flags = "") {
  out <- system2("lariat", c(command, file, shQuote(formula), flags, "--json"), stdout = TRUE, stderr = FALSE)
  fromJSON(paste(out, collapse = "\n"), simplifyDataFrame = FALSE)
}
show <- function(what, ...) cat(sprintf("%-44s", what), format(unlist(list(...)), digits = 6), "\n")
cat("glmnet", format(packageVersion("glmnet")), "\n")

d <- read.csv(path("diabetes")); x <- as.matrix(d[1:10]); y <- d$progression
theirs <- function(...) coef(glmnet(x, y, thresh = 1e-16, maxit = 1e7, ...))["bmi", 1]
ours <- function(flags) lariat("fit", path("diabetes"), "progression ~ .", c(flags, "--tol 1e-9"))$chosen$coef$bmi
show("lasso: glmnet, Lariat", theirs(lambda = 5), ours("--lambda 5"))
show("elastic net: glmnet, Lariat", theirs(lambda = 5, alpha = 0.5), ours("--lambda 5 --alpha 0.5"))
show("Gaussian family object: glmnet, Lariat", theirs(lambda = 5, alpha = 0.5, family = gaussian()),
     ours("--lambda 5 --alpha 0.5 --no-scale-response"))
show("factors: glmnet, Lariat, rescaled", theirs(lambda = 5, penalty.factor = c(0, 0, rep(1, 8))),
     sapply(c(5, 6.25), function(l) ours(c("--lambda", l, "--penalty-factor age=0 --penalty-factor sex=0"))))

loose <- glmnet(x, y)
tight <- glmnet(x, y, lambda = loose$lambda, thresh = 1e-16, maxit = 1e7)
fit <- lariat("fit", path("diabetes"), "progression ~ .")
shared <- lariat("fit", path("diabetes"), "progression ~ .", c("--lambda", paste(loose$lambda, collapse = ",")))
slopes <- sapply(shared$path, function(s) sapply(colnames(x), function(j) c(s$coef[[j]], 0)[1]))
kkt <- function(beta) {
  z <- scale(x) * sqrt(nrow(x) / (nrow(x) - 1))
  g <- crossprod(z, y - x %*% beta) / nrow(x) / rep(loose$lambda, each = ncol(x))
  max(ifelse(beta == 0, abs(g) - 1, abs(g - sign(beta))))
}
last <- length(loose$lambda)
show("lambda max: glmnet, Lariat", loose$lambda[1], fit$lambda_max)
show("path length: glmnet, tight, Lariat", last, length(glmnet(x, y, thresh = 1e-16, maxit = 1e7)$lambda), length(fit$path))
show("worst KKT: glmnet, Lariat", kkt(as.matrix(loose$beta)), kkt(slopes))
show("last tc: glmnet, tight, Lariat", loose$beta["tc", last], tight$beta["tc", last], slopes["tc", last])
show("deviance: glmnet, Lariat", deviance(tight)[last], shared$chosen$deviance)

d$fold <- rep_len(1:10, nrow(d)); folded <- tempfile(fileext = ".csv"); write.csv(d, folded, row.names = FALSE)
own <- cv.glmnet(x, y, foldid = d$fold, thresh = 1e-14)
given <- cv.glmnet(x, y, foldid = d$fold, lambda = own$lambda, thresh = 1e-14)
curve <- lariat("cv", folded, "progression ~ .", "--fold-column fold")$cv
show("first CV error: glmnet, given grid, Lariat", own$cvm[1], given$cvm[1], curve$mean[1])
show("lambda 1se: glmnet, given grid, Lariat", own$lambda.1se, given$lambda.1se, curve$lambda_1se)

d <- read.csv(path("tumours")); d$fold <- rep_len(1:10, nrow(d)); write.csv(d, folded, row.names = FALSE)
for (measure in c("mse", "mae", "deviance")) {
  score <- cv.glmnet(as.matrix(d[1:30]), d$diagnosis, family = "binomial", foldid = d$fold,
                     lambda = c(0.1, 0.01), type.measure = measure, thresh = 1e-14)$cvm[2]
  flags <- c("--fold-column fold --lambda 0.1,0.01 --tol 1e-8 --measure", measure)
  show(paste0("binomial ", measure, ": glmnet, Lariat"), score, lariat("cv", folded, "diagnosis ~ .", flags)$cv$mean[2])
}
