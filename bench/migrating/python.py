"""Prints the figures of docs/migrating.md for scikit-learn and statsmodels.

Run it at the root of the checkout, with lariat on the PATH.
"""
import json
import subprocess

import pandas as pd
import sklearn
import statsmodels.api as sm
from sklearn import linear_model as lm


def lariat(data, formula, flags, command="fit"):
    args = ["lariat", command, f"examples/data/{data}.csv", formula, *flags.split(), "--json"]
    return json.loads(subprocess.run(args, check=True, capture_output=True).stdout)


def table(data, formula, column):
    """Returns a function that shows a peer's coefficient beside Lariat's, for each set of flags."""
    def show(what, theirs, *settings):
        print(f"{what}: {column} = {theirs:.6g}")
        for flags in settings:
            ours = lariat(data, formula, flags + " --tol 1e-9")["chosen"]["coef"].get(column, [0])[0]
            print(f"    {ours:<10.6g} {flags}")
    return show


print("scikit-learn", sklearn.__version__, "statsmodels", sm.__version__)
tight = dict(tol=1e-12, max_iter=100_000)
raw = "--no-standardize --no-scale-response"

x = pd.read_csv("examples/data/diabetes.csv")
y = x.pop("progression")
show = table("diabetes", "progression ~ .", "bmi")
show("Lasso", lm.Lasso(5, **tight).fit(x, y).coef_[2], "--lambda 5", "--lambda 5 --no-standardize")
net = "--lambda 5 --alpha 0.5"
show("ElasticNet", lm.ElasticNet(5, l1_ratio=0.5, **tight).fit(x, y).coef_[2], net, f"{net} --no-standardize", f"{net} {raw}")
show("Ridge", lm.Ridge(442).fit(x, y).coef_[2], "--alpha 0 --lambda 442", f"--alpha 0 --lambda 1 {raw}")
ols, free = sm.OLS(y, sm.add_constant(x)), [0] + [5] * 10
centred = sm.OLS(y, sm.add_constant(x - x.mean()))
for what, model, alpha in ("centred", centred, 5), ("centred, free", centred, free), ("uncentred, free", ols, free):
    beta = model.fit_regularized(alpha=alpha, L1_wt=1).params
    objective = ((y - model.predict(beta)) ** 2).mean() / 2 + 5 * beta.drop("const").abs().sum()
    show(f"OLS, {what}: objective = {objective:.6g}, constant = {beta['const']:.6g}", beta["bmi"])
best = lariat("diabetes", "progression ~ .", "--lambda 5 --no-standardize")["chosen"]
print("    objective", best["deviance"] / 2 + 5 * sum(abs(b) for b, in best["coef"].values()))
print("    centred intercept", best["intercept"][0] + sum(b * x[name].mean() for name, (b,) in best["coef"].items()))
print("OLS AIC", ols.fit().aic, lariat("diabetes", "progression ~ .", "--lambda 0", "infer")["likelihood"]["aic"])

x = pd.read_csv("examples/data/tumours.csv")
y = x.pop("diagnosis") == "malignant"
show = table("tumours", "diagnosis ~ .", "mean_radius")
fit = lm.LogisticRegression(C=1, solver="newton-cholesky", **tight).fit(x, y)
show("LogisticRegression", fit.coef_[0, 0], "--alpha 0 --lambda 1", f"--alpha 0 --lambda {1 / len(y)} --no-standardize")

x = pd.read_csv("examples/data/visits.csv")
y, x = x["visits"], x[["diseases", "limitation"]]
show = table("visits", "visits ~ diseases + limitation", "limitation")
fit = lm.PoissonRegressor(alpha=1, solver="newton-cholesky", **tight).fit(x, y)
show("PoissonRegressor", fit.coef_[1], "--family poisson --alpha 0 --lambda 1", "--family poisson --alpha 0 --lambda 1 --no-standardize")
fit = sm.Poisson(y, sm.add_constant(x)).fit_regularized(alpha=[0, 201.9, 201.9], acc=1e-12, disp=False)
show("Poisson", fit.params["limitation"], "--family poisson --lambda 0.1", "--family poisson --lambda 0.1 --no-standardize")
fit = sm.GLM(y, sm.add_constant(x), sm.families.NegativeBinomial(alpha=0.5)).fit(tol=1e-12)
show("NegativeBinomial", fit.params["limitation"], "--family negbin:0.5 --lambda 0", "--family negbin:2 --lambda 0")
