# Writes the fixtures in this folder from simulated data: Rscript make.R
library(splines)
library(jsonlite)
invisible(Sys.setlocale("LC_COLLATE", "C"))
set.seed(1)

simulate <- function(n, spread) {
  draw <- function(levels) sample(rep_len(levels, n))
  data.frame(
    y = round(rnorm(n), 2), x = round(spread * rnorm(n), 2), z = round(exp(spread * rnorm(n)), 3),
    k = draw(c(2, 10, 1)), g = draw(c("b", "a", "c")), h = draw(c("v", "u")), b = draw(c(TRUE, FALSE)),
    `net pay` = round(5e4 + spread * 100 * runif(n)), check.names = FALSE
  )
}
train <- simulate(20, 1)
new <- simulate(5, 3) # reaches beyond the boundary knots
write.csv(train, "train.csv", row.names = FALSE)
write.csv(new, "new.csv", row.names = FALSE)

same <- c(
  "x", "x + z", "g", "b", "g - 1", "0 + g + h", "x + g + 0", "-1 + b + g", "g - 1 + 1", "g - 0", "g - (h - 1)",
  "x:z", "x * z", "x * g", "g * x", "x:g", "g:h", "g * h", "g + g:h", "g:h - 1", "x:g - 1", "x:g + h - 1",
  "g * h * b", "g:h:b", "g * h * x - g:h", "x:z + x:g", "h:g + g + x", "b:x", "(x + z):g", "(x + g) * (z + h)",
  "(x + g + h)^2", "(x + z + g + h)^3 - x:z", "x^2", "g / x", "g / h", "g / h / x", "(g + h) / x", "g / (x + z)",
  "x %in% g", "g + h %in% g", "(x + z) %in% (g + h)", ".", ". - g - k", ".^2", ". + log(z)", "g * .", "x + x + z - z",
  "log(z)", "log1p(z) + sqrt(z) + exp(x) + abs(x)", "log(z, 2) + log2(z) + log10(z) + log(z, base = 3)",
  "log(z + 1):g", "sin(2 * pi * x) + cos(x) + tan(x) + tanh(x) + asinh(x) + expm1(x)",
  "floor(x) + ceiling(x) + round(k/4)", "pmin(x, z, 1) + pmax(x, 0)", "as.numeric(b)",
  "I(x^2) + I(x * z) + I(x/z - 1)", "I(-x^2) + I(2^-x) + I(2^k^0.5) + I(x - z - k) + I((x + 1) * z)",
  "I(k%%3) + I(x%%-0.7) + I(x%/%0.7)", "k%%3", "I(x > 0)", "I(x > 0 & z <= 1 | !b)", "I(!x > 0) - 1", "(x >= 0):g",
  'I(g == "a") + I(h != "u")', 'I(g %in% c("a", "c")) + I(k %in% c(1, 10))', "I(b * x) + I(b == TRUE)",
  "ifelse(x > 0, z, -1)", 'ifelse(x > 0, g, "a")', "`net pay` + log(`net pay`):h",
  "scale(x)", "scale(x, center = FALSE) + scale(z, scale = FALSE) + scale(k, center = 1, scale = 2)", "scale(x, center = 1)", "scale(log(z)) * g",
  "poly(x, 1)", "poly(x, 3)", "poly(`net pay`, degree = 5)", "poly(x, 3, raw = TRUE)", "poly(x, 2) * g",
  "poly(x, 2):poly(z, 2)", "bs(x)", "bs(x, df = 6)", "bs(x, 4, degree = 1)", "bs(x, df = 5, degree = 2, intercept = TRUE)",
  "bs(x, knots = c(0.5, -0.5))", "bs(x, df = 5, Boundary.knots = c(-1, 1))", "bs(z, 4):h",
  "ns(x)", "ns(x, 2)", "ns(z, df = 5)", "ns(x, df = 4, intercept = TRUE)", "ns(x, knots = 0, Boundary.knots = c(-1, 1))",
  "bs(k, df = 5)", "bs(pmax(x, 0), knots = c(0, 0, 0.3, 0.8))", "ns(pmax(x, 0), knots = c(0, 0.1, 0.7))", "ns(log(z), 3) * h", "x + offset(log(z))", "x + offset(z) + offset(k)"
)
# Lariat's spelling, then R's.
differing <- c(
  "C(k)" = "factor(k)", "factor(k) * x" = "factor(k) * x", "as.factor(k):g" = "as.factor(k):g",
  "C(g, ref = 'b')" = "relevel(factor(g), 'b')", "C(k, ref = 10) * h" = "relevel(factor(k), '10') * h",
  "C(b, ref = TRUE)" = "I(!b)", "factor(g, c('c', 'a', 'b'))" = "factor(g, c('c', 'a', 'b'))",
  "C(k, levels = c(10, 2, 1, 7))" = "factor(k, c(10, 2, 1, 7))",
  "C(g, sum)" = "sum_coded(g)", "C(factor(g), contr.sum) * x" = "sum_coded(g) * x",
  "C(g, 'sum') * C(h, 'sum')" = "sum_coded(g) * sum_coded(h)", "C(g, sum) - 1" = "sum_coded(g) - 1",
  "h / C(g, sum)" = "h / sum_coded(g)", "C(g, sum, ref = 'a')" = "sum_coded(factor(g, c('b', 'c', 'a')))",
  "C(g, onehot) + h" = "one_hot(g) + h", "x * C(g, coding = 'onehot')" = "x * one_hot(g)",
  "splines::ns(x, 3)" = "ns(x, 3)", "group(x, g) + z" = "x + g + z", "x ** 2 + I(z ** 2)" = "x + I(z^2)",
  # R's predict would learn the inner call again from the new data.
  "I(scale(x)^2)" = "I(((x - mean(train$x)) / sd(train$x))^2)", "poly(scale(x), 2)" = "poly(x, 2)"
)
sum_coded <- function(x) C(factor(x), contr.sum)
one_hot <- function(x) { x <- factor(x); contrasts(x, nlevels(x)) <- diag(nlevels(x)); x }

columns <- function(x) x[, colnames(x) != "(Intercept)", drop = FALSE]
case <- function(ours, theirs, named) {
  frame <- model.frame(as.formula(paste("y ~", theirs)), train)
  model <- terms(frame)
  x <- model.matrix(model, frame)
  later <- model.frame(model, new, xlev = .getXlevels(model, frame))
  out <- list(
    formula = unbox(paste("y ~", ours)), intercept = unbox(attr(model, "intercept") == 1),
    train = t(columns(x)), new = t(columns(model.matrix(model, later, attr(x, "contrasts"))))
  )
  if (named) out$names <- colnames(columns(x))
  if (named) out$terms <- attr(x, "assign")[attr(x, "assign") > 0]
  out$offset <- model.offset(later)
  out
}
write_lines <- function(cases, file) {
  lines <- vapply(cases, function(case) as.character(toJSON(case, digits = I(12))), "")
  writeLines(c("[", paste0(lines, c(rep(",", length(lines) - 1), "")), "]"), file)
}
suppressWarnings(write_lines(c(Map(case, same, same, TRUE), Map(case, names(differing), differing, FALSE)), "designs.json"))

# Random formulas check the algebra and the marginality rules by column names alone.
random <- function(depth) {
  if (depth == 0 || runif(1) < 0.15) return(sample(c("x", "z", "g", "h", "b"), 1))
  op <- sample(c("+", "+", "+", ":", ":", "*", "/", "%in%", "^"), 1)
  if (op == "^") return(sprintf("(%s + %s)^%d", random(depth - 1), random(depth - 1), sample(2:3, 1)))
  sprintf(sample(c("%s %s %s", "(%s %s %s)"), 1), random(depth - 1), op, random(depth - 1))
}
# An argument asks for more of them.
count <- as.integer(c(commandArgs(TRUE), 150)[1])
write_lines(lapply(seq_len(count), function(i) {
  text <- paste0("y ~ ", random(3), sample(c("", "", " - 1", " - g", " - x - 1", " - g:h"), 1))
  list(formula = unbox(text), names = as.character(colnames(columns(model.matrix(as.formula(text), train)))))
}), "algebra.json")
