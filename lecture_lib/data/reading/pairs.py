"""``read_pairs``: from a file to an array of shape (n, 2)."""

import re
import warnings
from functools import partial

import numpy as np

from ..._support.arrays import Array
from .body import check_widths, ends_in_sums, name_all_columns, ragged, remove_asides
from .columns import Columns, as_columns, cells_of, find_column, holds_numbers, only_two_columns
from .decoding import decode
from .header import find_header
from .loading import Cell, Row, Source, load
from .spelling import shown_decimal, to_numbers
from .splitting import split
from .workbook import read_workbook

COMMA_OUTSIDE_DOLLARS = re.compile(r"^[-(]*[^-($£\n].*,", re.MULTILINE)


class DroppedRowsWarning(UserWarning):
    """Some rows of a file are left out: they lack a value, or are totals or notes."""


def read_pairs(
    path: Source,
    columns: Columns | None = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
) -> Array:
    r"""Two columns of a CSV, TSV, space-aligned or xlsx file, as floats of shape (n, 2).

    ``path`` is a path, a binary file or bytes, of up to 100 MB, 2 million rows and 20 million
    cells. ``columns`` is two names in any case or two positions from 0; it can be left out if
    just two columns hold numbers. Rows with a missing value are dropped and counted in a
    ``DroppedRowsWarning``. Any other cell that is not a number raises ``ValueError``.

    So does an ambiguous file, and the message names the option that settles it: the ``decimal``
    mark; the ``delimiter``, with ``" "`` for any gap and ``"  "`` for gaps of two spaces or more;
    the ``encoding``; whether there is a ``header``; the name or position of the ``sheet``.

    >>> read_pairs(b"Date;Loss;Share\n1.2.2024;1.234,50;12%\n2.2.2024;980;7,5%").tolist()
    [[1234.5, 0.12], [980.0, 0.075]]
    """
    wanted, positions = as_columns(columns)
    _check_options(decimal, delimiter, header)
    content = load(path)
    if content.startswith(b"PK\x03\x04"):
        grid = read_workbook(content, sheet)
    else:
        grid = split(decode(content, encoding, wanted), delimiter)

    names, above = find_header(grid, wanted, header)
    rows = {number: row for number, row in grid.rows.items() if number > above}
    asides = remove_asides(rows)
    if not rows:
        raise ValueError(f"found no data below row {above}")
    names = name_all_columns(names, rows, grid.delimiter)
    check_widths(rows, names, grid.delimiter)

    positions = positions or [find_column(name, names) for name in wanted]
    positions = positions or only_two_columns(rows, names)
    _check_reach(rows, positions, len(names))
    pairs = _convert(rows, positions, names, decimal, grid.delimiter)
    return _drop_rows(pairs, list(rows), asides)


def _check_options(decimal: str | None, delimiter: str | None, header: bool | None) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if not (delimiter is None or re.fullmatch(r'[^\d"\r\n]|  ', str(delimiter))):
        raise ValueError(f"delimiter must be one character or two spaces, got {delimiter!r}")
    if not isinstance(header, bool | None):
        raise ValueError(f"header must be True, False or None, got {header!r}")


def _check_reach(rows: dict[int, Row], positions: list[int], width: int) -> None:
    """Refuse a position past the table, or a short row that could lack any of its numbers."""
    last = max(positions)
    if last >= width:
        raise ValueError(f"columns must be positions from 0 to {width - 1}, got {positions}")
    short = {len(row): number for number, row in reversed(rows.items()) if last < len(row) < width}
    for length, number in short.items():
        if any(holds_numbers(rows, position) for position in range(length, width)):
            raise ragged(number, rows[number], width)


def _convert(
    rows: dict[int, Row],
    positions: list[int],
    names: list[str],
    decimal: str | None,
    delimiter: str | None,
) -> Array:
    """Both columns as floats. One that does not show its decimal mark takes the other's."""
    numbers = list(rows)

    def where(position: int, index: int) -> str:
        return f"row {numbers[index]}, column {names[position] or position!r}"

    both = [cells_of(rows, position) for position in positions]
    marks = [decimal or shown_decimal(cells) for cells in both]
    shared = marks[0] or marks[1] or _customary_decimal(both[0] + both[1], delimiter)
    return np.column_stack(
        [
            to_numbers(cells, mark or shared, partial(where, position))
            for cells, mark, position in zip(both, marks, positions, strict=True)
        ]
    )


def _customary_decimal(cells: list[Cell], delimiter: str | None) -> str | None:
    """A point in a comma-separated file, unless a cell such as "1,234" leaves a doubt."""
    if delimiter == "," and not COMMA_OUTSIDE_DOLLARS.search("\n".join(map(str, cells))):
        return "."
    return None


def _drop_rows(pairs: Array, numbers: list[int], asides: list[int]) -> Array:
    """The complete pairs, with one warning for all that is left out."""
    if ends_in_sums(pairs):
        pairs, asides = pairs[:-1], sorted([*asides, numbers[-1]])
    missing = np.isnan(pairs).any(axis=1)
    if missing.all():
        raise ValueError(f"none of the {len(pairs)} row(s) has a number in both columns")
    reasons = {
        "with a missing value": [numbers[index] for index in np.flatnonzero(missing)],
        "of totals or notes": asides,
    }
    parts = [_count(dropped, reason) for reason, dropped in reasons.items() if dropped]
    if parts:
        warnings.warn(f"dropped {' and '.join(parts)}", DroppedRowsWarning, stacklevel=3)
    return pairs[~missing]


def _count(numbers: list[int], reason: str) -> str:
    noun = "row" if len(numbers) == 1 else "rows"
    listed = ", ".join(map(str, numbers[:5])) + (", …" if len(numbers) > 5 else "")
    return f"{len(numbers)} {noun} {reason} ({noun} {listed})"
