"""The sheets of an xls, xlsb or ods workbook, which python-calamine reads."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from typing import NamedTuple

from . import calamine_process
from .loading import MAX_CELLS, MAX_ROWS, Row, check_size

OLE = b"\xd0\xcf\x11\xe0"
DAMAGED = (
    "the file is a damaged workbook, or another kind of document or archive (.numbers, .zip); "
    "unpack or open it, and save the table as .xlsx or .csv"
)
LOCKED = "the workbook has a password; open it, and save a copy without one"
# Records of an xls file: the start of a worksheet, a typed error, and a formula that gave one.
XLS_SHEET = b"\x09\x08\x10\0\0\x06\x10\0"
XLS_ERROR_CELLS = [
    re.compile(rb"\x05\x02\x08\0(..)(.)\0..(.)\x01", re.DOTALL),
    re.compile(rb"\x06\0..(..)(.)\0..\x02.(.)...\xff\xff", re.DOTALL),
]
XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# Parts of an ods file's content.xml. Calamine, too, knows them by these prefixes alone.
REPEATED_ROWS = re.compile(rb"[^>]*number-rows-repeated=[\"'](\d{1,18})")
REPEATED_CELLS = re.compile(rb"number-columns-repeated=[\"'](\d{1,18})")
VALUE = b"office:value-type"


class Sheet(NamedTuple):
    """A worksheet. Its rows are left out if it has too many cells."""

    name: str
    visible: bool
    height: int
    width: int
    rows: dict[int, Row]

    def checked_rows(self) -> dict[int, Row]:
        """The rows that are not blank, unless the sheet is over a limit."""
        check_size(self.height, MAX_ROWS, "rows")
        check_size(self.height * self.width, MAX_CELLS, "cells")
        return self.rows


def read_sheets(content: bytes, parts: list[str]) -> list[Sheet]:
    """The worksheets of a workbook. ``parts`` are the names in its archive, if it is one."""
    if content.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise ValueError(LOCKED)
    if "content.xml" in parts:
        content = _prepare_ods(content)
    command = [sys.executable, "-P", calamine_process.__file__, str(MAX_CELLS)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()
        if "ModuleNotFoundError" in said:
            raise ModuleNotFoundError("reading .xls, .xlsb and .ods files needs python-calamine")
        if "PasswordError" in said or (content.startswith(OLE) and _has_password(content)):
            raise ValueError(LOCKED)
        if "memory allocation" in said or "MemoryError" in said:
            raise ValueError(
                f"the workbook is damaged, or is over the limit of {MAX_CELLS:,} cells; "
                "save the table alone as .xlsx or .csv"
            )
        raise ValueError(DAMAGED) from RuntimeError(said[-500:])
    sheets = [Sheet(*sheet) for sheet in pickle.loads(done.stdout)]
    if content.startswith(OLE):
        _insert_xls_errors(sheets, content)
    return sheets


def _insert_xls_errors(sheets: list[Sheet], content: bytes) -> None:
    """Put back the errors such as #DIV/0!, which calamine gives as empty cells.

    One that is not found stays empty, and so is reported as a missing value.
    """
    parts = content.split(XLS_SHEET)[1:]
    for sheet, part in zip(sheets, parts, strict=True) if len(parts) == len(sheets) else ():
        for pattern in XLS_ERROR_CELLS:
            for row, position, code in pattern.findall(part):
                number, column = int.from_bytes(row, "little") + 1, position[0]
                cells = list(sheet.rows.get(number, ()))
                if cells[column : column + 1] == [""] and code[0] in XLS_ERRORS:
                    cells[column] = XLS_ERRORS[code[0]]
                    sheet.rows[number] = tuple(cells)


def _has_password(content: bytes) -> bool:
    """Whether the record that opens an xls workbook is followed by the one for a password."""
    return bool(re.search(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?/\0", content, re.DOTALL))


def _prepare_ods(content: bytes) -> bytes:
    """An ods file that is within the limits, with its errors and unsaved formulas as text."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in ("mimetype", "META-INF/manifest.xml")}
        if b"encryption-data" in parts["META-INF/manifest.xml"]:
            raise ValueError(LOCKED)
        body = archive.read("content.xml")
    _check_ods_size(body)
    if b"table:formula" not in body:
        return content
    parts["content.xml"] = re.sub(rb"<table:table-cell [^>]*table:formula[^>]*>", _reveal, body)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


def _reveal(match: re.Match[bytes]) -> bytes:
    """A formula's cell, changed so that calamine cannot take it for empty or for zero."""
    tag = match[0]
    if b'value-type="error"' in tag:
        text = b""  # Calamine then reads what the cell shows, such as #DIV/0!.
    elif VALUE not in tag:
        text = b' office:string-value="="'
    else:
        return tag
    tag = re.sub(rb' (?:office|calcext):[\w-]*value[\w-]*="[^"]*"', b"", tag)
    return tag.replace(b" ", b'%s %s="string" ' % (text, VALUE), 1)


def _check_ods_size(body: bytes) -> None:
    """Measure the sheets before their repeated rows and cells are expanded.

    Calamine expands every sheet, so their cells count together. Blanks at the end do not count.
    """
    cells = 0
    for sheet in body.split(b"<table:table ")[1:]:
        number = width = size = 0
        for row in re.split(rb"<table:table-row(?=[\s>/])", sheet)[1:]:
            repeated = REPEATED_ROWS.match(row) if b"rows-repeated" in row else None
            number += int(repeated[1]) if repeated else 1
            if (last := row.rfind(VALUE)) >= 0:
                used = row[: row.find(b">", last)]
                count = used.count(b"<table:table-cell") + used.count(b"<table:covered-table-cell")
                width = max(width, count + sum(int(n) - 1 for n in REPEATED_CELLS.findall(used)))
                size = number * width
                check_size(number, MAX_ROWS, "rows")
                check_size(cells + size, MAX_CELLS, "cells")
        cells += size
