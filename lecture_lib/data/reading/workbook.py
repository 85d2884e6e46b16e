"""From a workbook to rows of cells. Openpyxl reads xlsx, since it shows errors and formulas."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import IO, Any

from .calamine import DAMAGED, LOCKED, OLE, Sheet, read_sheets
from .loading import MAX_BYTES, MAX_CELLS, MAX_ROWS, Cell, Grid, Row, check_size
from .spelling import is_number

# Both XML parsers that openpyxl may use raise subclasses of SyntaxError.
DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, TypeError, OSError, EOFError)
WORKSHEET = re.compile(r"xl/worksheets/[^/]+\.xml")


def is_workbook(content: bytes) -> bool:
    """Whether a file starts as the workbooks do: as a zip archive, or as an old Office file."""
    return content.startswith((b"PK\x03\x04", OLE))


def read_workbook(content: bytes, sheet: str | int | None) -> Grid:
    """The sheet that is asked for, or the only visible one that holds numbers."""
    if (sheets := other_sheets(content)) is None:
        return _read_xlsx(content, sheet)
    pages = {page.name: page for page in sheets}
    visible = {name: page.visible for name, page in pages.items()}
    title = _choose(visible, sheet, lambda name: pages[name].checked_rows().values())
    return Grid(pages[title].rows)


def other_sheets(content: bytes) -> list[Sheet] | None:
    """The sheets of a workbook that is not xlsx. Any archive is first held to the size limit."""
    if content.startswith(OLE):
        return read_sheets(content, [])
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
            parts = archive.namelist()
            if any(part.header_offset < 0 for part in archive.infolist()):
                raise zipfile.BadZipFile("a part starts before the archive")
            locked = any(part.flag_bits & 1 for part in archive.infolist())
        check_size(size, MAX_BYTES, "bytes once unpacked")
        if locked or "encrypted-package" in parts:
            raise ValueError(LOCKED)
        return (
            read_sheets(content, parts) if {"content.xml", "xl/workbook.bin"} & {*parts} else None
        )
    except (*DAMAGE, NotImplementedError, UnicodeError) as error:
        raise ValueError(DAMAGED) from error


def _choose(
    visible: dict[str, bool],
    sheet: str | int | None,
    rows_of: Callable[[str], Iterable[Iterable[Cell]]],
) -> str:
    """The title of the sheet to read. One with two numbers in a row goes before any other."""
    shown = [title for title in visible if visible[title]]
    wanted = shown if sheet is None else [_find_sheet(list(visible), sheet)]
    for least in 2, 1:
        filled = [title for title in wanted if _holds_numbers(rows_of(title), least)]
        if len(filled) > 1:
            raise ValueError(f"the sheets {filled} all hold numbers; pass sheet={filled[0]!r}")
        if filled:
            return filled[0]
    others = [title for title in visible if title not in wanted]
    advice = f"; pass sheet= to read one of {others}" if others else ""
    raise ValueError(f"found no numbers in the sheets {wanted}{advice}")


def _read_xlsx(content: bytes, sheet: str | int | None) -> Grid:
    with _open(content, results=False) as book:
        visible = {page.title: page.sheet_state == "visible" for page in book.worksheets}
        title = _choose(visible, sheet, lambda t: (map(_cell, row) for _, row in _rows(book[t])))
        if len(visible) > 1:
            _check_extent(book[title]._get_source())
        rows = {n: tuple(_cell(c) for c in cells) for n, cells in _rows(book[title])}
    if any(_is_formula(cell) for row in rows.values() for cell in row):
        with _open(content, results=True) as book:
            _insert_results(rows, book[title])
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
            # Merely opening a workbook parses each sheet that does not declare its size.
            pages = list(filter(WORKSHEET.fullmatch, archive.namelist()))
            if len(pages) == 1 and not results:
                _check_extent(archive.open(pages[0]))
        with warnings.catch_warnings():
            # These are about styles and extensions that would be lost on saving.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
            with closing(book):
                yield book
    except (*DAMAGE, NotImplementedError) as error:
        raise ValueError(DAMAGED) from error


def _check_extent(source: IO[bytes]) -> None:
    """Refuse a sheet whose cells lie too far apart, from its XML and without parsing it."""
    from openpyxl.utils import column_index_from_string

    with source:
        xml = source.read()
    height = xml.count(b"</row>")
    check_size(height, MAX_ROWS, "rows")
    shortest = 1 if height * 26 > MAX_CELLS else 2  # Columns A to Z rarely matter.
    for letters in set(re.findall(rb'<c r="([A-Z]{%d,3})\d' % shortest, xml)):
        check_size(height * column_index_from_string(letters.decode()), MAX_CELLS, "cells")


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


def _holds_numbers(rows: Iterable[Iterable[Cell]], least: int) -> bool:
    """Whether some row has this many numbers or formulas."""
    counts = (sum(c != "" and (is_number(c) or _is_formula(c)) for c in row) for row in rows)
    return any(count >= least for count in counts)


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
