"""Times scikit-learn's elastic net on the files that files.go writes.

Usage: python3 matrices.py DIRECTORY. The answer goes to DIRECTORY/answer.json.
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
import sklearn
from sklearn.linear_model import enet_path

directory = Path(sys.argv[1])
job = json.loads((directory / "job.json").read_text())
x = np.fromfile(directory / "x", "<f8").reshape((job["n"], job["p"]), order="F")
y = np.fromfile(directory / "y", "<f8")

# enet_path has no intercept and does not standardise, so that is done for it, untimed.
centre, spread, unit = x.mean(axis=0), x.std(axis=0), y.std()
x -= centre
x /= spread
response, grid = (y - y.mean()) / unit, np.array(job["lambda"]) / unit


def time_calls():
    """Returns the mean wall and CPU time of as many calls as fill minSeconds, and the slopes."""
    calls, start, cpu = 0, time.perf_counter(), time.process_time()
    while True:
        _, slopes, _ = enet_path(x, response, l1_ratio=job["alpha"], alphas=grid)
        calls += 1
        elapsed = time.perf_counter() - start
        if elapsed >= job["minSeconds"]:
            return elapsed / calls, (time.process_time() - cpu) / calls, slopes


def model(slopes):
    index = np.flatnonzero(slopes)
    return {"intercept": [y.mean() - centre @ slopes], "index": index.tolist(), "value": slopes[index].tolist()}


seconds, cpu, slopes = min((time_calls() for _ in range(job["repeats"])), key=lambda timing: timing[0])
(directory / "answer.json").write_text(json.dumps({
    "version": sklearn.__version__, "seconds": seconds, "cpu": cpu, "lambda": job["lambda"],
    "models": [model(unit * b / spread) for b in slopes.T],
}))
