"""What the scripts for a task share: tables.go describes it, and the first argument names its directory."""
import json
import sys
import time
from pathlib import Path

import pandas as pd

directory = Path(sys.argv[1])
task = json.loads((directory / "job.json").read_text())


def read_rows(file):
    return pd.read_csv(file, keep_default_na=False, dtype=dict.fromkeys(task["Factors"] or [], "category"))


def timed(work):
    """Returns what work does, and its least times."""
    seconds, cpu = [], []
    while len(seconds) < task["Repeats"] and sum(seconds) < task["Enough"]:
        print("timing", flush=True)
        start, start_cpu = time.perf_counter(), time.process_time()
        value = work()
        seconds.append(time.perf_counter() - start)
        cpu.append(time.process_time() - start_cpu)
    return value, {"seconds": min(seconds), "cpu": min(cpu)}


def answer(**fields):
    (directory / "answer.json").write_text(json.dumps(fields))
