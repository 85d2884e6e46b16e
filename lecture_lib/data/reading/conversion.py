"""From the cells of the chosen columns to floats."""

import re
from decimal import Decimal

import numpy as np

from ..._support.arrays import Array
from .advice import refusal, split_suffix
from .codes import holds_code
from .loading import Cell
from .options import Options
from .selection import Selection
from .spelling import MARK, parse, shown_decimal, to_number

COMMA_OUTSIDE_DOLLARS = re.compile(r"^[-(]*[^-($£\n].*,", re.MULTILINE)
DOTTED_DATE = re.compile(r"\d\d\.\d\d\.\d{4}")


def convert(table: Selection, options: Options) -> Array:
    """The columns as floats, with NaN for missing values. Unusual marks are noted in ``table``.

    A column that does not show its decimal mark takes that of another.
    """
    declared = [options.missing_in(position, table.names) or [] for position in table.positions]
    columns, factors = [], []
    for column, marks in zip(table.columns, declared, strict=True):
        if isinstance(column, list):
            column = _blank(column, marks, table.dropped.marks)
        factors.append(_strip(column, options.suffixes) if isinstance(column, list) else {})
        columns.append(column)

    texts = [column if isinstance(column, list) else [] for column in columns]
    shown = [options.decimal or shown_decimal(cells) for cells in texts]
    shared = next(filter(None, shown), None) or _customary_decimal(texts, table)
    values = np.empty((len(table.numbers), len(columns)))
    unread: dict[int, list[int]] = {}
    for j, column in enumerate(columns):
        if isinstance(column, list):
            column, odd = parse(column, shown[j] or shared)
            unread[j] = [i for i in odd if not MARK.fullmatch(str(texts[j][i]))]
            table.dropped.marks += map(repr, dict.fromkeys(texts[j][i] for i in odd))
        values[:, j] = column
        for index, factor in factors[j].items():
            values[index, j] = Decimal(str(values[index, j])) * Decimal(str(factor))
        _blank_codes(values[:, j], declared[j], shown[j] or shared, table.dropped.marks)
    if any(unread.values()):
        raise refusal(table, options, unread, values, [mark or shared for mark in shown])
    return values


def _blank(cells: list[Cell], marks: list[float | str], seen: list[str]) -> list[Cell]:
    """A copy of a column in which the declared marks are empty."""
    texts = {mark.casefold() for mark in marks if isinstance(mark, str) and mark}
    if not texts:
        return list(cells)
    found = {c for c in set(cells) if isinstance(c, str) and c.casefold() in texts}
    seen += sorted(map(repr, found))
    return ["" if cell in found else cell for cell in cells]


def _strip(cells: list[Cell], suffixes: dict[str, float]) -> dict[int, float]:
    """Take the declared suffixes off a column's numbers. Return their factors, by index."""
    factors = {}
    for index, cell in enumerate(cells if suffixes else ()):
        number, suffix = split_suffix(str(cell))
        if suffix in suffixes:
            cells[index], factors[index] = number, suffixes[suffix]
    return factors


def _blank_codes(
    column: Array, marks: list[float | str], decimal: str | None, seen: list[str]
) -> None:
    """Put NaN for the declared numbers, however they are spelled."""
    for mark in marks:
        code = to_number(mark, decimal or ".")
        code = to_number(mark, ".") if code is None else code
        if code is not None and (found := holds_code(column, code)).any():
            column[found] = np.nan
            seen.append(f"{code:.15g}")


def _customary_decimal(columns: list[list[Cell]], table: Selection) -> str | None:
    """A point in a comma-separated file, unless something leaves a doubt.

    That is a cell such as "1,234", a decimal comma in another column, a quoted "1.250" beside a
    date such as 31.01.2024, or 1.250 beside 987.
    """
    if table.delimiter != ",":
        return None
    texts = ["\n".join(map(str, cells)) for cells in columns]
    if any("," in text and COMMA_OUTSIDE_DOLLARS.search(text) for text in texts):
        return None
    elsewhere = {shown_decimal([cell]) for row in table.sample for cell in row}
    if "." in elsewhere:
        return "."
    dotted = table.quotes_numbers and any(
        DOTTED_DATE.match(str(cell)) for row in table.sample for cell in row
    )
    return None if "," in elsewhere or dotted or any(map(_straddles_a_thousand, texts)) else "."


def _straddles_a_thousand(text: str) -> bool:
    """Whether the whole numbers are in the hundreds, and the others would be far below them."""

    def has(pattern: str) -> bool:
        return bool(re.search(rf"^-?{pattern}$", text, re.MULTILINE))

    return (
        "." in text and has(r"\d{3}") and has(r"\d\d?\.\d{3}") and not has(r"(\d{4,}|\d{3}\.\d+)")
    )
