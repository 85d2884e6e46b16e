"""Rows of units, formats and other labels between the header and the data."""

import re
from collections.abc import Sequence

from .loading import Cell, Row
from .spelling import DATE, is_marked, is_number, is_value

# First cells of rows that describe the columns, and may do so with numbers.
CAPTION = re.compile(r"(?:units?|(?:unit )?multiplier|scale|decimals|ticker)\W*", re.IGNORECASE)
# What a first column is often called.
HEADING = re.compile(
    r"(?:date|datum|fecha|time|day|month|year|period|id|code|name|country|region|state|city|site"
    r"|station|ticker|symbol)(?:[ _]?(?:name|code|id))?",
    re.IGNORECASE,
)
# First cells that describe the columns if they stand above dates or numbers.
PROPERTY = re.compile(
    r"(?:lat(?:itude)?|lon(?:g|gitude)?|elev(?:ation)?|alt(?:itude)?|height|depth|factors?"
    r"|transform|symbol|code|id|utc|gmt)(?: ?[(\[].*)?|.*:",
    re.IGNORECASE,
)
THOUSANDS = re.compile(r"[$£€]['’]?000|['’]000")
YEAR = re.compile(r"(19|20)\d\d(\.0)?")
MOST_LABELS = 100


def has_digit(cell: Cell) -> bool:
    """Whether a cell has a digit, as dates, serial numbers and most codes do."""
    return any(map(str.isdigit, str(cell)))


def are_years(cells: Sequence[Cell]) -> bool:
    """Whether all the cells are years."""
    return all(YEAR.fullmatch(str(cell)) for cell in cells)


def measured(rows: Sequence[Row]) -> list[int]:
    """The positions at which any of the rows has a number."""
    return sorted({position for row in rows for position, c in enumerate(row) if is_number(c)})


def count_text(row: Row, columns: Sequence[int]) -> int:
    """How many of a row's cells in these columns are neither values nor marked as missing."""
    return sum(not is_value(row[i]) and not is_marked(row[i]) for i in columns if i < len(row))


def names_years(row: Row, others: Sequence[Row]) -> bool:
    """Whether a row holds a run of years, in columns where the other rows have none."""
    columns = [position for position, cell in enumerate(row) if YEAR.fullmatch(str(cell))]
    if len(columns) < 2 or columns != measured([row]):
        return False
    years = sorted(float(row[i]) for i in columns)
    usual = any(are_years(other[i : i + 1]) for other in others for i in columns if i < len(other))
    regular = years[-1] - years[0] == len(years) - 1 or not any(year % 10 for year in years)
    return columns[0] > 0 and not usual and (regular or bool(HEADING.fullmatch(str(row[0]))))


def count_labels(rows: Sequence[Row]) -> int:
    """How many of the first rows describe the columns and are not data.

    Such a row has text where the data have numbers, and no value. Where the data start with a
    date or a serial number, it may hold numbers too, if its first cell or the other labels give it
    away.
    """
    rows = rows[:MOST_LABELS]
    data = [row for row in rows if any(map(is_number, row))]
    data = data[len(data) // 2 :]
    if not data:
        return 0
    side = min(next(i for i, cell in enumerate(row) if cell != "") for row in data)
    keys = [str(row[side]) for row in data]
    keyed = 2 * sum(map(has_digit, keys)) > len(keys)
    dated = all(map(DATE.fullmatch, keys))
    columns, is_key = measured(data), is_value if dated else has_digit

    count = pending = 0  # Rows of numbers are pending until a label under them shows what they are.
    for index, row in enumerate(rows):
        first, rest = str(row[side]) if side < len(row) else "", row[side + 1 :]
        valued = any(map(is_value, row))
        if pending > 1 and len(row) - row.count("") == 1:
            return count  # The title of another table.
        if (count_text(row, columns) and not valued) or _is_caption(first, row, rows[index + 1 :]):
            count, pending = index + 1, 0
        elif is_key(first) if keyed else valued:
            return count
        elif keyed and not is_marked(first):
            numbers = any(map(is_number, rest))
            described = dated and (count or count_text(row, columns))
            if numbers and not described and not PROPERTY.fullmatch(first):
                pending += 1
            elif numbers or dated or first.endswith(":") or valued or count == index:
                count, pending = index + 1, 0
    return 0


def _is_caption(first: str, row: Row, below: Sequence[Row]) -> bool:
    """Whether a row is like ``Multiplier,1,1``, ``Country,2019,2020`` or ``(1),(2),(3)``."""
    if CAPTION.fullmatch(first):
        return not any(first in other for other in below)
    cells = [cell for cell in row if cell != ""]
    if not has_digit(first) and any(THOUSANDS.fullmatch(str(cell)) for cell in cells):
        return True
    numbered = len(cells) > 1 and cells == [f"({i + 1})" for i in range(len(cells))]
    return numbered or (not has_digit(first) and bool(below) and names_years(row, below))
