"""Writes the files here, with pandas 3.0 and pyarrow 25. Run it in this folder."""
import datetime as dt
import gzip
import shutil
import uuid
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq

SMALL = dict(write_statistics=False)


def both(name, table):
    pq.write_table(table, name + ".parquet", row_group_size=2, **SMALL)
    feather.write_feather(table, name + ".feather", chunksize=2)


def coded(codes, levels, ordered=False):
    return pa.DictionaryArray.from_arrays(pa.array(codes, pa.int8()), levels, ordered=ordered)


both("factors", pa.Table.from_pandas(pd.DataFrame({
    "size": pd.Categorical(["high", "low", None, "mid"], ["low", "mid", "high", "huge"], ordered=True),
    "arm": pd.Categorical(["drug", "drug", "placebo", "NA"], ["placebo", "drug", "NA"]),
    "dose": pd.Categorical([10, 1, 2, 10]),
}, index=pd.Index([7, 7, 8, 8], name="patient"))))

both("dictionaries", pa.table({"plain": coded([0, 1], ["z", "a"]), "ranked": coded([1, 0], ["z", "a"], True)}))

both("types", pa.table({
    "half": pa.array(np.array([2.0**-24, -65504, 2.0**-15], np.float16)),
    "wait": pa.array([1500, None, -1], pa.duration("ms")),
    "price": pa.array([Decimal("0.10"), Decimal("-12345678901234.56"), None], pa.decimal128(20, 2)),
    "count": pa.array([4294967295, 0, None], pa.uint32()),
    "land": ["NA", "null", None],
    "clock": pa.array([dt.time(1, 2, 3), None, None], pa.time64("us")),
    "nest": [{"a": [1, None], "b": "x"}, None, {"a": [], "b": None}],
    "grid": [[[1], [], [2, 3]], [None], None],
    "map": pa.array([[("k", 1.5)], [], None], pa.map_(pa.string(), pa.float64())),
}))

both("identifiers", pa.table({"id": pa.array([Decimal(1), Decimal(-10**37 - 1)], pa.decimal128(38, 0))}))

pq.write_table(pa.table({
    "until": pa.array([dt.datetime(9999, 12, 31, 23, 59, 59), dt.datetime(1500, 1, 1)], pa.timestamp("us")),
    "key": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
}), "int96.parquet", use_deprecated_int96_timestamps=True, **SMALL)

# With no dictionary, a page of nulls has no bytes of values.
pq.write_table(pa.table({"x": pa.array([None, None, 1.5], pa.float32())}), "empty_page.parquet", row_group_size=2,
               data_page_version="2.0", use_dictionary=False, store_schema=False, **SMALL)

for folder in "hive", "doses", "mixed":
    shutil.rmtree(folder, ignore_errors=True)
pq.write_to_dataset(pa.table({"y": [1, 2, 3], "year": [2023, 2024, 2024], "site": ["a/b", None, "NA"]}), "hive",
                    ["year", "site"], basename_template="part-{i}.parquet", **SMALL)
Path("hive/_SUCCESS").touch()
Path("hive/.part-0.parquet.crc").write_text("crc")

pd.DataFrame({"y": [1, 2], "dose": pd.Categorical([2, 10])}).to_parquet(
    "doses", partition_cols=["dose"], basename_template="part-{i}.parquet", **SMALL)

Path("mixed").mkdir()
for name, columns in {
    "a": {"x": [1], "note": [None], "day": [np.nan], "size": coded([0], ["high"], True)},
    "b": {"note": ["ok"], "x": [2.5], "day": [dt.date(2024, 1, 2)], "size": coded([0], ["low", "mid"], True)},
    "c": {"new": [True], "size": coded([0], ["mid", "high"], True)},
}.items():
    pq.write_table(pa.table(columns), f"mixed/{name}.parquet", **SMALL)

pq.write_table(pa.table({"x": ["07"]}), "code.parquet", **SMALL)

lists = [[None] * (i % 5) + [i] for i in range(1500)] * 2
with gzip.GzipFile("lists.parquet.gz", "wb", mtime=0) as file:
    pq.write_table(pa.table({"list": lists} | {str(j): pa.nulls(3000, pa.bool_()) for j in range(1, 1024)}), file,
                   row_group_size=1500, store_schema=False, **SMALL)

# The same rows as the Arrow records that formats_test.go makes.
every = pa.table({
    "x": [0.1, None], "n": [-999, None], "dec": pa.array([Decimal("1.10"), None], pa.decimal128(9, 2)),
    "ok": [True, None], "s": ["07", None], "cat": coded([0, None], ["NA"]), "day": [dt.date(2024, 1, 2), None],
    "at": pa.array([dt.datetime(2024, 1, 2, 3, 4, 5), None], pa.timestamp("ms", "UTC")),
    "list": pa.array([[1, 2], None], pa.list_(pa.int8())), "__index_level_0__": pa.nulls(2, pa.int64()),
})
Path("twins").mkdir(exist_ok=True)
for name, table, rows in [
    ("empty", every[:0], 2), ("once", every, 2), ("twice", pa.concat_tables([every, every]), 2),
    ("long", pa.table({"id": [1, 2**53 + 1]}), 1),
    ("tall", pa.table({"i": np.arange(600_000, dtype=np.int32) % 1000}), None),
]:
    pq.write_table(table, f"twins/{name}.parquet", row_group_size=rows, compression="zstd", **SMALL)
