#!/bin/sh
# Writes the files in this folder, each by the program that it is named after.
# It needs Python with NumPy and pandas, R, and psql with a database to connect to.
set -e
cd "$(dirname "$0")"

${PYTHON:-python3} - <<'PY'
import csv
import numpy as np
import pandas as pd

x = np.array([[0, 1.5, 2], [3, 4.5, 5]])
np.savetxt("numpy-blanks.txt", x, fmt="%g", header="Run 7, at 20 C\ny a b", footer="end of run")
np.savetxt("numpy-commas.txt", x, fmt="%g", header="y,a,b", delimiter=",")
np.savetxt("numpy-tabs.txt", x, fmt="%g", header="y a b", delimiter="\t")

parts = pd.DataFrame({"y": [1, 2, 3], "part": ['6" nail, bent', "C:\\new\\", 'two\nlines "']})
parts.to_csv("pandas-escaped.csv", index=False, doublequote=False, escapechar="\\", quoting=csv.QUOTE_NONNUMERIC)
parts.to_csv("pandas-unquoted.csv", index=False, escapechar="\\", quoting=csv.QUOTE_NONE)
parts.to_csv("pandas-apostrophes.csv", index=False, quotechar="'", quoting=csv.QUOTE_NONNUMERIC)

sales = pd.DataFrame({"shop": list("abcd"), "units": [3, 5, 2, 7], "takings": [1.5, 2.25, 4, 1]})
pd.concat([sales, sales.sum(numeric_only=True).to_frame().T]).to_csv("pandas-sums.csv", index=False)
pd.DataFrame({"land": ["NA", "DE", None], "home": [{"floor": 2}, None, {"floor": 3}]}).to_json(
    "pandas.jsonl", orient="records", lines=True)
PY

Rscript - <<'R'
write.table(data.frame(y = 1:2, part = c('6" nail, bent', 'C:\\new')), "r-table.txt")
write.csv(data.frame(born = format(as.Date(c("1961-03-25", "1975-12-01")), "%d/%m/%y")), "r-births.csv")
R

psql -qX >postgres-copy.tsv <<'SQL'
COPY (SELECT * FROM (VALUES (1, '"big one', 'NA'), (2, E'tab\tand\nline', NULL), (NULL, 'about 6"', E'\\N'),
  (4, E'C:\\new', 'DE')) AS t (y, part, land)) TO STDOUT WITH (HEADER)
SQL

# Each interval in each style, with the seconds that PostgreSQL makes of it.
for style in postgres postgres_verbose sql_standard iso_8601; do
  psql -qX <<SQL
SET intervalstyle = $style;
COPY (SELECT i, extract(epoch FROM i) FROM unnest('{0, 1 year 2 mons, -14 mons, 3 days, -3 days -4 hours,
  -1 day +2 hours, 1 day -2 hours, 100:00:01.5, -0.25 seconds, 1 year -3 days +04:05:06}'::interval[]) AS i) TO STDOUT
SQL
done >postgres-intervals.tsv
