"""Write the fixtures in this folder again.

This needs xlwt, pyxlsbwriter, openpyxl and msoffcrypto-tool, which the tests do not.
"""

import datetime
import io
from pathlib import Path

HERE = Path(__file__).parent


def write_xls():
    import xlwt

    day = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    sheets = {
        "Notes": [["Made up"]],
        "Hidden": [[5, 6]],
        "Claims": [
            ["Claims"],
            [],
            [None, "Day", "Loss", "Share", "Ratio"],
            [None, datetime.date(2024, 1, 2), "1,234.50", 0.12, 1],
            [None, datetime.date(2024, 1, 3), -20, 0.5, "#DIV/0!"],
            [None, datetime.date(2024, 1, 4), 300, 0.075, 3],
        ],
    }
    roster = {"Class": [["id", "name"], [1001, "Ann"], [], ["007", "Bob"]]}
    for name, pages in {"claims.xls": sheets, "roster.xls": roster}.items():
        book = xlwt.Workbook()
        for title, rows in pages.items():
            page = book.add_sheet(title)
            page.visibility = int(title == "Hidden")
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    if cell == "#DIV/0!":
                        page.row(i).set_cell_error(j, 7)
                    elif isinstance(cell, datetime.date):
                        page.write(i, j, cell, day)
                    elif cell is not None:
                        page.write(i, j, cell)
        book.save(HERE / name)


def write_xlsb():
    from pyxlsbwriter import XlsbWriter

    with XlsbWriter(str(HERE / "pairs.xlsb")) as book:
        book.add_sheet("Pairs")
        book.write_sheet([["x", "y"], [1.5, 2], [3, 4]])


def write_locked():
    import openpyxl
    from msoffcrypto.format.ooxml import OOXMLFile

    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.save(plain := io.BytesIO())
    with (HERE / "locked.xlsx").open("wb") as file:
        OOXMLFile(plain).encrypt("made up", file)


if __name__ == "__main__":
    write_xls()
    write_xlsb()
    write_locked()
