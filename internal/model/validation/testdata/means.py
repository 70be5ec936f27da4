# Writes means.json. Run from this directory: python means.py
# Each model is fitted without a penalty to the first 90 rows, and judged on the other 60.
import json
import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from sklearn import metrics
from sklearn.linear_model import LogisticRegression
from sklearn.utils import compute_class_weight

d = pd.read_csv("../../../../testdata/reference/data/tall.csv")
d["y"] = (d.outcome == "yes").astype(int)
train, test = d[:90], d[90:]
out = {}

for name, terms in {"numbers": "x1 + x2", "tied": "region + plan"}.items():
    p = smf.glm("y ~ " + terms, train, family=sm.families.Binomial(), var_weights=train.w).fit(tol=1e-13).predict(test)
    p = p.round(12)
    precision, recall, thresholds = metrics.precision_recall_curve(test.y, p, sample_weight=test.w)
    confusion = lambda t: metrics.confusion_matrix(test.y, p >= t, sample_weight=test.w).ravel()
    out[name] = {
        "pr_auc": [metrics.average_precision_score(test.y, p, sample_weight=test.w)],
        "unweighted": [metrics.average_precision_score(test.y, p)],
        "exposure": [metrics.average_precision_score(test.y, p, sample_weight=test.exposure)],
        "gini": [2 * metrics.roc_auc_score(test.y, p, sample_weight=test.w) - 1],
        "precision": precision[-2::-1], "recall": recall[-2::-1], "threshold": thresholds[::-1],
        "at_0.3": confusion(0.3),
        "for_recall": confusion(thresholds[recall[:-1] >= 0.8].max()),
        "for_cost": min(map(confusion, thresholds[::-1]), key=lambda c: 2 * c[1] + 3 * c[2]),
    }


def gini(rows, rate):
    cells = rows.assign(a=rows.w * rows["count"], e=rows.w * rows.exposure).groupby(rate.round(10))[["a", "e"]].sum()
    curve = cells.cumsum() / cells.sum()
    return 1 - 2 * metrics.auc(np.r_[0, curve.e], np.r_[0, curve.a])


def rates(fitted, new):
    fit = smf.glm("count ~ region + plan", fitted, family=sm.families.Poisson(),
                  exposure=fitted.exposure, var_weights=fitted.w).fit(tol=1e-13)
    return fit.predict(new)


rate = rates(train, test)
sums = test.assign(exposure=test.w * test.exposure, actual=test.w * test["count"],
                   expected=test.w * test.exposure * rate).groupby("region")
folds = [(d[d.fold != f], d[d.fold == f]) for f in sorted(set(d.fold))]
out["rates"] = {
    "gini": [gini(test, rate)], "best": [gini(test, test["count"] / test.exposure)],
    "cv": [sum(held.w.sum() * gini(held, rates(rest, held)) for rest, held in folds) / d.w.sum()],
    "folds": [gini(d, pd.concat([rates(rest, held) for rest, held in folds]).sort_index())],
    **{name: sums[name].sum() for name in ["exposure", "actual", "expected"]},
}

out["class_weights"] = {}
for name, w in {"balanced": compute_class_weight("balanced", classes=np.array([0, 1]), y=d.y), "given": [1, 4]}.items():
    fit = LogisticRegression(C=np.inf, class_weight=dict(enumerate(w)), solver="newton-cholesky", tol=1e-12)
    fit.fit(d[["x1", "x3"]], d.y)
    out["class_weights"][name] = np.r_[fit.intercept_, fit.coef_[0]]

with open("means.json", "w") as f:
    json.dump({case: {k: [float("%.12g" % x) for x in v] for k, v in values.items()} for case, values in out.items()}, f)
