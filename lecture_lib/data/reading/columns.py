"""Which two columns to read."""

import numbers
import re
from collections.abc import Iterable, Sequence

from .header import key
from .loading import Cell, Row
from .spelling import is_number

Columns = Sequence[str] | Sequence[int]

# What was meant as a number even if it is none: 12 kg, <5, 1.2M, a formula. Dates do not match.
QUANTITY = re.compile(r"[^\w#]{0,3}\d[\d.,]{0,30}(?<!\.\d{4})(?<!\.\d\d\.\d\d) ?[^\d\-/:]{1,8}|=.*")
INDEX_NAMES = ("", "Unnamed: 0")


def as_columns(columns: Columns | None) -> tuple[list[str], list[int]]:
    """``columns`` as names and as positions. At most one of the two lists is filled."""
    if columns is None:
        return [], []
    ordered = isinstance(columns, Iterable) and not isinstance(columns, str | bytes | set)
    given = list(columns) if ordered else []
    names = [column for column in given if isinstance(column, str)]
    positions = [int(c) for c in given if isinstance(c, numbers.Integral) and int(c) >= 0]
    if len(given) != 2 or 2 not in (len(set(map(key, names))), len(set(positions))):
        raise ValueError(
            f"columns must be two different names or positions from 0, got {columns!r:.60}"
        )
    return names, positions


def cells_of(rows: dict[int, Row], position: int) -> list[Cell]:
    """One column, with empty cells where rows stop short of it."""
    return [row[position] if position < len(row) else "" for row in rows.values()]


def holds_numbers(rows: dict[int, Row], position: int) -> bool:
    """Whether any cell of a column is meant as a number."""
    cells = (row[position] for row in rows.values() if position < len(row))
    return any(is_number(cell) or QUANTITY.fullmatch(str(cell)) for cell in cells if cell != "")


def find_column(name: str, names: list[str]) -> int:
    """The position of the one column that has this name."""
    found = [position for position, other in enumerate(names) if key(other) == key(name)]
    if len(found) == 1:
        return found[0]
    if found:
        raise ValueError(f"columns {found} are all called {name!r}; pass two positions as columns=")
    if not any(names):
        raise ValueError("the file has no header; pass positions, such as columns=(0, 1)")
    garbled = "" if "".join(names).isascii() else "; pass encoding= if these look garbled"
    raise ValueError(f"no column is called {name!r}; the header has {names!r:.400}{garbled}")


def only_two_columns(rows: dict[int, Row], names: list[str]) -> list[int]:
    """The two columns of numbers, leaving aside an unnamed index before the named columns."""
    found = [position for position in range(len(names)) if holds_numbers(rows, position)]
    if found and any(names) and all(name in INDEX_NAMES for name in names[: found[0] + 1]):
        del found[0]
    if len(found) == 2:
        return found
    named = all(names[position] for position in found)
    choices = [names[position] if named else position for position in found]
    if len(found) > 2:
        raise ValueError(
            f"{len(found)} columns hold numbers: {choices!r:.400}; "
            f"pass two of them, such as columns={tuple(choices[:2])}"
        )
    raise ValueError(
        f"two columns of numbers are needed, found {len(found)}: {choices}; "
        "pass columns= to see which cell is not a number, or delimiter= if the split is wrong"
    )
