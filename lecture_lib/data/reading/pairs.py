"""``read_columns`` and ``read_pairs``: from a file to an array with one row per observation."""

import warnings
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..._support.arrays import Array
from ..._support.inputs import is_frame
from .advice import missing_option
from .body import ends_in_sums
from .codes import MissingCodeWarning, holds_code, suspected_codes
from .columns import Columns
from .conversion import COMMA_OUTSIDE_DOLLARS as COMMA_OUTSIDE_DOLLARS
from .conversion import convert
from .decoding import decode
from .frames import select_from_frame
from .loading import Source, load
from .options import Missing, Options, Suffixes, check_options
from .report import DroppedRowsWarning as DroppedRowsWarning
from .selection import Selection, select
from .splitting import split
from .workbook import is_workbook, read_workbook

if TYPE_CHECKING:
    from pandas import DataFrame


def read_columns(
    path: "Source | DataFrame",
    columns: Columns | None = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | int | None = None,
    missing: Missing | None = None,
    rows: tuple[int | None, int | None] | None = None,
    sheet: str | int | None = None,
    suffixes: Suffixes | None = None,
    totals: Literal["keep", "drop"] | None = None,
) -> Array:
    r"""Columns of a text file, a workbook or a DataFrame, as floats of shape (n, d).

    ``path`` is a path, a binary file, bytes or an upload button, with up to 100 MB, 2 million rows
    and 20 million cells, or a pandas DataFrame. ``columns`` is names in any case or positions from
    0; by default, every column that holds numbers. Rows with a missing value, units, totals and a
    second table are dropped and counted in a ``DroppedRowsWarning``. A number that looks like a
    code for a missing value is kept, and named in a ``MissingCodeWarning``. A row that is read as
    data but may be a header, units or the start of another table is named in a ``UserWarning``.

    Any other cell that is not a number raises ``ValueError``. So does an ambiguous file, and the
    message names the option that settles it:

    - ``decimal`` is the decimal mark, and ``encoding`` is the name of a codec.
    - ``delimiter`` is one character, with ``" "`` for any gap, or two spaces for wider gaps only.
    - ``header`` says whether there is a row of names, or gives its number.
    - ``missing`` is the numbers and texts that stand for no value, such as ``[-999, "T"]``, or a
      mapping from a column to its own. An empty list says that no number is a code.
    - ``rows`` is the first and the last row to read, numbered from 1 as in the messages. Either
      may be ``None``. The header may be the first of them or lie above them.
    - ``sheet`` is the name or the position of a sheet.
    - ``suffixes`` is the flags to ignore after a number, such as ``["*", "p"]``, or a mapping to
      their factors, such as ``{"K": 1000}``.
    - ``totals`` says whether to ``"keep"`` or ``"drop"`` the rows that look like totals.

    >>> read_columns(b"day,wind,wave,rain\nMon,5.1,1.2,0\nTue,7.3,1.9,4").tolist()
    [[5.1, 1.2, 0.0], [7.3, 1.9, 4.0]]
    """
    options = check_options(
        None,
        columns,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        header=header,
        missing=missing,
        rows=rows,
        sheet=sheet,
        suffixes=suffixes,
        totals=totals,
    )
    return _read(path, options)


def read_pairs(
    path: "Source | DataFrame",
    columns: Columns | None = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: bool | int | None = None,
    missing: Missing | None = None,
    rows: tuple[int | None, int | None] | None = None,
    sheet: str | int | None = None,
    suffixes: Suffixes | None = None,
    totals: Literal["keep", "drop"] | None = None,
) -> Array:
    r"""Two columns of a text file, a workbook or a DataFrame, as floats of shape (n, 2).

    This is ``read_columns`` for two columns, with the same options, warnings and limits.
    ``columns`` is two names in any case or two positions from 0; it can be left out if just two
    columns hold numbers. Rows with a missing value are dropped and counted in a
    ``DroppedRowsWarning``; ``missing`` adds marks and codes of your own, such as ``[99, -999]``.
    Where a file is ambiguous, the ``ValueError`` names the option that settles it.

    >>> read_pairs(b"Date;Loss;Share\n1.2.2024;1.234,50;12%\n2.2.2024;980;7,5%").tolist()
    [[1234.5, 0.12], [980.0, 0.075]]
    """
    options = check_options(
        2,
        columns,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        header=header,
        missing=missing,
        rows=rows,
        sheet=sheet,
        suffixes=suffixes,
        totals=totals,
    )
    return _read(path, options)


def _read(path: "Source | DataFrame", options: Options) -> Array:
    """The complete rows, with warnings about what is left out, the layout and doubtful codes."""
    table = _select(path, options)
    values, dropped = convert(table, options), table.dropped
    if not is_frame(path) and options.totals != "keep" and _ends_in_sums(values):
        values, dropped.totals = values[:-1], True
        dropped.asides = sorted([*dropped.asides, table.numbers[-1]])
    gaps = np.isnan(values)
    complete = ~gaps.any(axis=1)
    if not complete.any():
        empty = [table.title(table.positions[j]) for j in np.flatnonzero(gaps.all(axis=0))]
        cause = f"; there are none in {empty}, so pass other columns=" if empty else ""
        raise ValueError(f"none of the {len(values)} row(s) has a number in every column{cause}")
    dropped.missing = [table.numbers[index] for index in np.flatnonzero(~complete)]
    if message := dropped.message(table.numbers[0]):
        warnings.warn(message, DroppedRowsWarning, stacklevel=3)
    for message in table.doubts:
        warnings.warn(message, stacklevel=3)
    if message := _doubtful_codes(table, options, values):
        warnings.warn(message, MissingCodeWarning, stacklevel=3)
    return values[complete]


def _select(path: Any, options: Options) -> Selection:
    if is_frame(path):
        return select_from_frame(path, options)
    content = load(path)
    if is_workbook(content):
        return select(read_workbook(content, options.sheet), options)
    text = decode(content, options.encoding, options.names)
    return select(split(text, options.delimiter, options.span), options)


def _ends_in_sums(values: Array) -> bool:
    """In a single column, a value can equal the sum of those above it by chance."""
    return values.shape[1] > 1 and ends_in_sums(values)


def _doubtful_codes(table: Selection, options: Options, values: Array) -> str:
    """The text of the warning about codes that remain in the result, or none."""
    found: dict[int, list[float | str]] = {}
    parts, complete = [], ~np.isnan(values).any(axis=1)
    for position, column in zip(table.positions, values.T, strict=True):
        if options.missing_in(position, table.names) == []:
            continue
        for code in suspected_codes(column):
            if count := np.count_nonzero(holds_code(column[complete], code)):
                found.setdefault(position, []).append(code)
                rows = "1 row" if count == 1 else f"{count} rows"
                parts.append(f"{code:.15g} in column {table.title(position)!r} ({rows})")
    if not found:
        return ""
    return (
        f"read {' and '.join(parts)} as data, but this looks like a code for a missing value; "
        f"pass {missing_option(table, options, found)} to drop those rows, "
        "or an empty list as missing= if they are data"
    )
