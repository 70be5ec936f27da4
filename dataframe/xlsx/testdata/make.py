"""Writes the files in this folder. It needs openpyxl, and LibreOffice, which computes and saves them."""
import shutil
import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook

ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
COLUMNS = {
    "lap": ("mm:ss", [0.03125, 0.015625, 0.0078125]),
    "month": ("mmm", [45292, 45323, 45352]),
    "cost": (ACCOUNTING, [1200.5, 0, -3]),
    "grade": ("General", ["a", "=1/0", '=1+"b"']),
}

book = Workbook()
sheet = book.active
for j, (name, (code, values)) in enumerate(COLUMNS.items(), 1):
    for i, value in enumerate([name, *values], 1):
        sheet.cell(i, j, value).number_format = code

with tempfile.TemporaryDirectory() as folder:
    source = Path(folder, "libreoffice.xlsx")
    book.save(source)
    # The CSV has cells as shown, with all text in quotes.
    for kind in "xlsx", "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,true":
        subprocess.run([shutil.which("libreoffice"), f"-env:UserInstallation=file://{folder}/profile", "--headless",
                        "--convert-to", kind, "--outdir", Path(__file__).parent, source], check=True)

# General cells in a column and a row that are styled as dates.
book = Workbook()
for row in ["a", "b"], [1, 2], [3, 4]:
    book.active.append(row)
book.active.column_dimensions["A"].number_format = "yyyy-mm-dd"
book.active.row_dimensions[3].number_format = "yyyy-mm-dd"
book.save(Path(__file__).with_name("openpyxl.xlsx"))
