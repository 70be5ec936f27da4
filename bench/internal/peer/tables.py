"""Times glum on the task that tables.go describes: from a data frame with categorical columns to the CV curves.

Usage: python3 tables.py DIRECTORY. The answer goes to DIRECTORY/answer.json.
"""
import warnings

import glum
import numpy as np
import tabmat
from scipy.interpolate import BSpline
from scipy.linalg import qr
from sklearn.model_selection import PredefinedSplit

from task import answer, read_rows, task, timed

warnings.simplefilter("ignore")
frame = read_rows(task["File"])
folds = frame.pop("fold").to_numpy()
y = frame.pop(task["Response"])
y = (y.cat.codes if y.dtype == "category" else y).to_numpy(float)
frame = frame.astype(dict.fromkeys(frame.select_dtypes("number"), float))
weights = frame[task["Weights"]].to_numpy() if task["Weights"] else np.ones(len(y))
offset = np.log(frame[task["Exposure"]].to_numpy()) if task["Exposure"] else None
family = glum.TweedieDistribution(1.5) if task["Family"] == "tweedie:1.5" else task["Family"]

# Lariat divides a Gaussian elastic net's squared term by the response's standard deviation.
# glum reaches the same model when y and lambda are given in that unit.
unit = y.std() if task["Family"] == "gaussian" else 1


def ns(x, df):
    """Returns the natural cubic splines with knots at quantiles: the B-splines with no curvature at the ends."""
    knots = np.quantile(x, np.linspace(0, 1, df + 1))
    splines = BSpline(np.pad(knots, 3, "edge"), np.eye(df + 3)[:, 1:], 3)
    straight = qr(splines(knots[[0, -1]], nu=2).T)[0][:, 2:]
    return dict(enumerate((splines(np.asarray(x)) @ straight).T))


def best_score():
    if task["Terms"] == ".":
        x = tabmat.from_df(frame, drop_first=True)
    else:
        x = tabmat.from_formula("1 + " + task["Terms"], frame, ensure_full_rank=True, context={"ns": ns})
    best = np.inf
    for alpha, grid in zip(task["Alphas"], task["Grids"]):
        fit = glum.GeneralizedLinearRegressorCV(
            family=family, l1_ratio=alpha, alphas=np.array(grid) / unit, scale_predictors=True,
            cv=PredefinedSplit(folds),
        ).fit(x, y / unit, sample_weight=weights, offset=offset)
        curve = np.average(fit.deviance_path_[:, 0], axis=0, weights=np.bincount(folds, weights)[1:])
        best = min(best, np.nanmin(curve) * unit**2)
    return best


best, times = timed(best_score)
answer(version=glum.__version__, best=best, **times)
