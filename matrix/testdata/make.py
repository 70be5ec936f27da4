"""Writes this folder's matrices with NumPy, SciPy and scikit-learn. Run it here."""
import numpy as np
from scipy import io, sparse
from sklearn.datasets import dump_svmlight_file

x = np.array([[1, 0, 2], [0, 3, 0], [4, 0, 5], [0, 6, 100]])
signed = x * [1, -1, 1]
real = signed / 4
square = np.array([[1, 2, 0], [2, 0, -3], [0, -3, 4.5]])
skew = np.array([[0, -2, 0], [2, 0, 3], [0, -3, 0.0]])

for code in "f8 f4 f2 i1 i2 i4 i8 u1 u2 u4 u8".split():
    np.save(f"{code}.npy", np.asfortranarray({"f": real, "i": signed, "u": x}[code[0]], code))
np.save("bool.npy", x != 0)
np.save("rows.npy", real)
np.save("big-endian.npy", np.asfortranarray(real, ">f8"))
np.save("vector.npy", real[:, 2].copy())
for version in 2, 3:
    with open(f"version{version}.npy", "wb") as f:
        np.lib.format.write_array(f, np.asfortranarray(real), (version, 0))
with open("named.npy", "wb") as f:
    np.save(f, real)
    np.save(f, ["age", "größe", "rs123"])

io.mmwrite("coordinate.mtx", sparse.coo_matrix(real))
io.mmwrite("integer.mtx", sparse.coo_matrix(signed))
io.mmwrite("pattern.mtx", sparse.coo_matrix(x), field="pattern")
io.mmwrite("array.mtx", real)
for name, m in ("symmetric", square), ("skew-symmetric", skew):
    io.mmwrite(f"{name}.mtx", sparse.coo_matrix(m), symmetry=name)
    io.mmwrite(f"{name}-array.mtx", m, symmetry=name)

y = [1, -1, 1, 2.5]
dump_svmlight_file(real, y, "from1.svm", zero_based=False)
dump_svmlight_file(real, y, "from0.svm", comment="A comment", query_id=[1, 1, 2, 2])
