"""Times scikit-learn's histogram boosting from a data frame to a model, and predicts the held-out rows.

Usage: python3 shapes.py DIRECTORY. The answer goes to DIRECTORY/answer.json.
"""
import sklearn
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from task import answer, read_rows, task, timed

rows = read_rows(task["File"]).drop(columns="fold")
y = rows.pop(task["Response"])
test = read_rows(task["TestFile"])[rows.columns]

classes = task["Family"] == "binomial"
Boosting = HistGradientBoostingClassifier if classes else HistGradientBoostingRegressor
# By default a small table gets 100 trees whatever it needs, so let a tenth of its rows decide.
boosting = Boosting(max_iter=1000, early_stopping=True, categorical_features="from_dtype", random_state=1)
model, times = timed(lambda: boosting.fit(rows, y))
predicted = model.predict_proba(test)[:, 1] if classes else model.predict(test)
answer(version=sklearn.__version__, predicted=[predicted.tolist()], **times)
