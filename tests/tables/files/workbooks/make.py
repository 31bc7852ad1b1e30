"""Writes this folder's workbooks again. It needs openpyxl, XlsxWriter and LibreOffice, which the
tests do not."""

import datetime
import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl
import xlsxwriter

HERE = Path(__file__).parent
VISITS = [
    ["Visits in May"], [],
    ["Patient", "Dose", "Seen", "Before", "After", "Relief", "Ratio", "Better"],
    [7, 0.1, datetime.date(2024, 5, 2), 5.5, 1.25, "=D4-E4", "=D4/E4", True],
    [8, 0.1, datetime.date(2024, 5, 3), 6, 4.766, "=D5-E5", "=D5/E5", False],
    [9, "café & <tea>", datetime.date(2024, 5, 6), 4, 0, "=D6-E6", "=D6/E6", True],
    [10, "café & <tea>", datetime.date(2024, 5, 7), "7,5", 1.5, 6, '=IF(TRUE,"","x")', True],
]
WIDE = [["Run", "fast", "slow"], [1, 4.13, 3.27], [2, 6.52, 5.41], [3, 7.38, 6.38],
        ["Moyenne", "=AVERAGE(B2:B4)", "=AVERAGE(C2:C4)"]]
DESIGNS = [["name", "dose"], ["placebo", 0], ["10 mg", 1.234]]


def save_with_openpyxl(path):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    for name, rows in [("Visits", VISITS), ("Wide", WIDE), ("Designs", DESIGNS),
                       ("Lists", [["x"]])]:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for row in range(4, 8):
        book["Visits"].cell(row, 1).number_format = "000"
        book["Visits"].cell(row, 5).number_format = '[Red]0.00" mm Hg"'
    book["Lists"].sheet_state = "hidden"
    book.save(path)


def save_with_xlsxwriter(path):
    """In this mode it writes each string in its cell, and not in a shared list."""
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(WIDE):
            sheet.write_row(number, 0, row)
        book.add_worksheet()


def main():
    save_with_openpyxl(HERE / "openpyxl.xlsx")
    save_with_xlsxwriter(HERE / "xlsxwriter.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["soffice", f"-env:UserInstallation=file://{folder}/profile", "--headless",
                        "--convert-to", "xlsx", "--outdir", folder, HERE / "openpyxl.xlsx"],
                       check=True)
        shutil.copy(Path(folder) / "openpyxl.xlsx", HERE / "libreoffice.xlsx")


if __name__ == "__main__":
    main()
