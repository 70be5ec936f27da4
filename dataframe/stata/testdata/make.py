"""Writes the other files here, with pandas 3.0. Run it in this folder."""
import numpy as np
import pandas as pd

table = pd.DataFrame({
    "tiny": np.array([-127, 100], np.int8),
    "small": np.array([-32767, 32740], np.int16),
    "single": np.array([0.25, np.nan], np.float32),
    "size": pd.Categorical(["small", "large"], ["small", "large"]),
    "note": ["café", ""],
    "month": pd.to_datetime(["1959-11-01", "2024-03-01"]),
})
for version, order in (114, "big"), (117, "little"), (118, "big"), (119, "little"):
    long_texts = {"convert_strl": ["note"]} if version > 114 else {}
    table.to_stata(f"pandas{version}.dta", version=version, byteorder=order, write_index=False,
                   convert_dates={"month": "tm"}, **long_texts)
