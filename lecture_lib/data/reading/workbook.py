"""From an xlsx workbook to rows of cells."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from .loading import MAX_BYTES, MAX_CELLS, MAX_ROWS, Cell, Grid, Row, check_size
from .spelling import is_number

# Both XML parsers that openpyxl may use raise subclasses of SyntaxError.
DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, TypeError, OSError, EOFError)


def read_workbook(content: bytes, sheet: str | int | None) -> Grid:
    """The sheet that is asked for, or the only visible one that holds numbers."""
    with _open(content, results=False) as book:
        titles = [page.title for page in book.worksheets]
        visible = [page.title for page in book.worksheets if page.sheet_state == "visible"]
        wanted = visible if sheet is None else [_find_sheet(titles, sheet)]
        filled = [title for title in wanted if _holds_numbers(book[title])]
        if len(filled) > 1:
            raise ValueError(f"the sheets {filled} all hold numbers; pass sheet={filled[0]!r}")
        if not filled:
            raise ValueError(f"found no numbers in the sheets {wanted}")
        rows = {n: tuple(_cell(c) for c in cells) for n, cells in _rows(book[filled[0]])}
    if any(_is_formula(cell) for row in rows.values() for cell in row):
        with _open(content, results=True) as book:
            _insert_results(rows, book[filled[0]])
    width = max(map(len, rows.values()))
    check_size(width * len(rows), MAX_CELLS, "cells")
    blank = ("",) * width
    return Grid({n: row + blank[len(row) :] for n, row in rows.items() if row != blank[: len(row)]})


@contextmanager
def _open(content: bytes, *, results: bool) -> Iterator[Any]:
    """A workbook that shows either its formulas or their saved results."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
        check_size(size, MAX_BYTES, "bytes once unpacked")
        with warnings.catch_warnings():
            # These are about styles and extensions that would be lost on saving.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
            with closing(book):
                yield book
    except DAMAGE as error:
        raise ValueError(
            "the file is a damaged workbook or another kind of archive (.ods, .numbers, .zip); "
            "save the table as .xlsx or .csv"
        ) from error


def _find_sheet(titles: list[str], sheet: str | int) -> str:
    for position, title in enumerate(titles):
        if sheet == position or (isinstance(sheet, str) and _same(sheet, title)):
            return title
    raise ValueError(f"sheet must be one of {titles} or a position from 0, got {sheet!r}")


def _same(one: str, other: str) -> bool:
    return one.strip().casefold() == other.strip().casefold()


def _rows(page: Any) -> Iterator[tuple[int, Any]]:
    page.reset_dimensions()  # Some programs declare a wrong size, which would cut rows off.
    size = 0
    for number, cells in enumerate(page.iter_rows(), 1):
        size += len(cells)
        check_size(number, MAX_ROWS, "rows")
        check_size(size, MAX_CELLS, "cells")
        if cells:
            yield number, cells


def _holds_numbers(page: Any) -> bool:
    """Whether some row has two numbers or formulas."""
    rows = (map(_cell, cells) for _, cells in _rows(page))
    return any(sum(is_number(cell) or _is_formula(cell) for cell in row) > 1 for row in rows)


def _cell(cell: Any) -> Cell:
    """A number as a float. Anything else, dates and truth values too, as text."""
    if type(cell.value) in (int, float):
        return float(cell.value)
    if cell.data_type == "f" and not isinstance(cell.value, str):
        return getattr(cell.value, "text", None) or "="
    return "" if cell.value is None else str(cell.value).strip()


def _is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def _insert_results(rows: dict[int, Row], page: Any) -> None:
    """Replace each formula that has a saved result."""
    results: dict[tuple[int, int], Cell] = {
        (number, position): _cell(cell)
        for number, cells in _rows(page)
        for position, cell in enumerate(cells)
        if _is_formula(rows[number][position]) and (cell.value, cell.data_type) != (None, "n")
    }
    # Libraries that cannot calculate, such as XlsxWriter, save 0 for every formula.
    if set(results.values()) != {0}:
        for number, row in rows.items():
            rows[number] = tuple(results.get((number, i), cell) for i, cell in enumerate(row))
