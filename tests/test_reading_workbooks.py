"""Workbooks of each format give the same numbers, and the same refusals."""

import csv
import datetime
import io
import re
import zipfile
from pathlib import Path

import downloads
import openpyxl
import pytest

from lecture_lib.data.reading import DroppedRowsWarning, read_pairs

pytestmark = pytest.mark.filterwarnings("error")

FILES = Path(__file__).with_name("files")
PAIRS = [[1234.5, 0.12], [-20.0, 0.5], [300.0, 0.075]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return file.getvalue()


def test_workbook():
    day = datetime.date(2024, 1, 2)
    rows = [["Claims"], [], [None, "Day", "Loss", "Share"], *([None, day, *p] for p in PAIRS)]
    rows[3][2] = "1,234.50"
    content = workbook(Notes=[["From the ledger"]], Data=rows)
    assert read_pairs(content).tolist() == PAIRS
    assert read_pairs(edited(content, b'ref="A1:D6"', b'ref="A1:D4"'), (2, 3)).tolist() == PAIRS


def test_sheets():
    content = workbook(Old=[[5, 6]], New=PAIRS)
    with pytest.raises(ValueError, match="pass sheet="):
        read_pairs(content)
    with pytest.raises(ValueError, match="sheet must be one of"):
        read_pairs(content, sheet="Newer")
    for sheet in ("new", 2):
        assert read_pairs(content, sheet=sheet).tolist() == PAIRS


def test_formulas():
    content = edited(workbook(Data=[["x", "y"], [3, "=A2*2"]]), b"</f>", b"</f><v>?</v>")
    assert read_pairs(edited(content, b"<v>?", b"<v>6")).tolist() == [[3, 6]]
    for placeholder in (b"<v>", b"<v>0"):
        with pytest.raises(ValueError, match=r"row 2, column 'y'.*no saved result"):
            read_pairs(edited(content, b"<v>?", placeholder))


@pytest.mark.parametrize("cell", ["#DIV/0!", True, datetime.date(2024, 1, 2)])
def test_workbook_cell_that_is_no_number(cell):
    with pytest.raises(ValueError, match="row 3, column 'y'"):
        read_pairs(workbook(Data=[["x", "y"], [1, 2], [3, cell]]))


def test_a_stray_cell_far_from_the_table():
    rows = [*([n, 2] for n in range(1300)), {"XFD": 1}]
    with pytest.raises(ValueError, match="limit of 20,000,000 cells"):
        read_pairs(workbook(Data=rows))


def test_xls():
    assert read_pairs(FILES / "claims.xls", ("loss", "share")).tolist() == PAIRS
    assert read_pairs(FILES / "claims.xls", sheet="hidden").tolist() == [[5, 6]]
    with pytest.raises(ValueError, match=r"row 5, column 'Ratio': '#DIV/0!' is not a number"):
        read_pairs(FILES / "claims.xls", ("loss", "ratio"))
    with pytest.raises(ValueError, match=r"row 4, column 'Day'.*a date"):
        read_pairs(FILES / "claims.xls", ("day", "loss"))


def test_xlsb():
    assert read_pairs(FILES / "pairs.xlsb", ("x", "y")).tolist() == [[1.5, 2], [3, 4]]


def cell(value, more=""):
    if isinstance(value, str):
        typed = f'office:value-type="string"><text:p>{value}</text:p>'
    else:
        typed = f'office:value-type="float" office:value="{value}">'
    return f"<table:table-cell {more} {typed}</table:table-cell>"


def row(*cells, times=1):
    """A row as LibreOffice writes it, with blanks up to the edge of the sheet."""
    cells = (c if str(c).startswith("<") else cell(c) for c in cells)
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}'
        '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    )


def ods(manifest="", **sheets):
    tables = (
        f'<table:table table:name="{name}" table:style-name="{name}">'
        f"{''.join(rows)}{row(times=1_000_000)}</table:table>"
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "META-INF/manifest.xml", f"<manifest:manifest>{manifest}</manifest:manifest>"
        )
        archive.writestr(
            "content.xml",
            "<office:document-content><office:automatic-styles>"
            '<style:style style:name="Hidden" style:family="table">'
            '<style:table-properties table:display="false"/></style:style>'
            f"</office:automatic-styles><office:body><office:spreadsheet>{''.join(tables)}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def test_ods():
    rows = [row("Claims"), row(times=2), row("x", "y"), row(1.5, 2, times=2), row(3), row(5, 6)]
    content = ods(Hidden=[row(7, 8)], Data=rows)
    with pytest.warns(DroppedRowsWarning, match=r"missing value \(row 7\)"):
        assert read_pairs(content).tolist() == [[1.5, 2], [1.5, 2], [5, 6]]
    assert read_pairs(content, sheet=0).tolist() == [[7, 8]]
    with pytest.raises(ValueError, match="pass sheet='Old'"):
        read_pairs(ods(Old=[row(7, 8)], Data=rows))


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ('office:value-type="date" office:date-value="2024-01-02"', "2024-01-02' is not a"),
        ('office:value-type="boolean" office:boolean-value="true"', "True' is not a"),
        ('table:formula="of:=1/0"', "no saved result"),
        *[
            (f'table:formula="of:=1/0" {saved} calcext:value-type="error"', "#DIV/0!' is not a")
            for saved in (
                'office:value-type="string" office:string-value=""',
                'office:value-type="float" office:value="0"',
            )
        ],
    ],
)
def test_ods_cell_that_is_no_number(attributes, message):
    odd = f"<table:table-cell {attributes}><text:p>#DIV/0!</text:p></table:table-cell>"
    rows = [row("x", "y"), row(1, cell(2, 'table:formula="of:=1+1"')), row(3, odd)]
    with pytest.raises(ValueError, match=f"row 3, column 'y'.*{message}"):
        read_pairs(ods(Data=rows))
    assert read_pairs(ods(Data=rows), rows=(2, 2)).tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        ([row(1, 2, times=10**12)], "rows"),
        ([row(times=3_000_000), row(1, 2)], "rows"),
        ([row(cell(1, 'table:number-columns-repeated="1000"'), times=100_000)], "cells"),
    ],
)
def test_ods_is_measured_before_it_is_expanded(monkeypatch, rows, unit):
    monkeypatch.delattr("subprocess.run")
    with pytest.raises(ValueError, match=rf"over the limit of [\d,]+ {unit}"):
        read_pairs(ods(Data=rows))


def test_passwords():
    xls = (FILES / "claims.xls").read_bytes()
    opening = xls.index(b"\x09\x08\x10\0\0\x06\x05\0") + 20
    for content in [
        (FILES / "locked.xlsx").read_bytes(),
        ods("<manifest:encryption-data/>", Data=[row(1, 2)]),
        xls[:opening] + b"/\0\2\0\1\0" + xls[opening + 6 :],
    ]:
        with pytest.raises(ValueError, match="has a password"):
            read_pairs(content)


def test_damage_is_an_error_and_prints_nothing(capfd):
    xls, xlsb = ((FILES / name).read_bytes() for name in ("claims.xls", "pairs.xlsb"))
    cut = edited(ods(Data=[row(1, 2)]), b'office:value="2"', b'office:value="two"')
    for content in xls[:600], xls[:2500], xls[:512] + bytes(5000), xlsb[:-30], cut:
        with pytest.raises(ValueError, match="damaged"):
            read_pairs(content)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "columns", "header"),
    [
        *[(name, (1, 2), None) for name in ("RATES", "NATIONAL", "CENTRAL", "QUOTES", "TICKERS")],
        ("FACTORS", None, None),
        ("ANOMALIES", (1, 3), None),
        ("LOGGER", (3, 4), None),
        ("BANK", None, True),
    ],
)
@pytest.mark.parametrize("margin", [0, 1])
def test_a_download_saved_as_a_workbook(name, columns, header, margin):
    def typed(text):
        return float(text) if re.fullmatch(r" *-?\d*\.?\d+", text) else text or None

    text = getattr(downloads, name)
    rows = [[None] * margin + list(map(typed, row)) for row in csv.reader(io.StringIO(text))]
    moved = columns and [position + margin for position in columns]
    with pytest.warns(DroppedRowsWarning):
        expected = read_pairs(text.encode(), columns, header=header, missing=[]).tolist()
    with pytest.warns(DroppedRowsWarning):
        found = read_pairs(workbook(Data=rows), moved, header=header, missing=[]).tolist()
    assert found == expected
