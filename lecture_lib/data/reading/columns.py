"""Which two columns to read."""

import numbers
import re
from collections.abc import Iterable, Sequence

from .header import key, label, nested_names
from .loading import Cell, Row
from .spelling import is_number

Columns = Sequence[str] | Sequence[int]

# What was meant as a number even if it is none: 12 kg, <5, 1.2M, a formula. Dates do not match.
QUANTITY = re.compile(r"[^\w#]{0,3}\d[\d.,]{0,30}(?<!\.\d{4})(?<!\.\d\d\.\d\d) ?[^\d\-/:]{1,8}|=.*")
INDEX_NAMES = ("", "Unnamed: 0")


def as_columns(columns: Columns | None, count: int | None = 2) -> tuple[list[str], list[int]]:
    """``columns`` as names and as positions. At most one of the two lists is filled.

    ``count`` is how many there must be, or ``None`` for any number from one up.
    """
    if columns is None:
        return [], []
    if count is None and isinstance(columns, str | numbers.Integral):
        columns = [columns]
    ordered = isinstance(columns, Iterable) and not isinstance(columns, str | bytes | set)
    given = list(columns) if ordered else []
    names = [column for column in given if isinstance(column, str)]
    positions = [int(c) for c in given if isinstance(c, numbers.Integral) and int(c) >= 0]
    different = max(len(set(map(label, names))), len(set(positions)))
    if not given or len(given) != different or count not in (None, different):
        advice = "; read_columns takes any number" if count and different == len(given) > 0 else ""
        if len(names) == len(given) > different:
            advice = "; pass positions for columns that share a name"
        raise ValueError(
            f"columns must be {'two ' if count else ''}different names or positions from 0, "
            f"got {columns!r:.60}{advice}"
        )
    return names, positions


def cells_of(rows: dict[int, Row], position: int) -> list[Cell]:
    """One column, with empty cells where rows stop short of it."""
    return [row[position] if position < len(row) else "" for row in rows.values()]


def holds_numbers(rows: dict[int, Row], position: int) -> bool:
    """Whether any cell of a column is meant as a number."""
    return any_number(row[position] for row in rows.values() if position < len(row))


def any_number(cells: Iterable[Cell]) -> bool:
    """Whether any of the cells is meant as a number."""
    return any(is_number(cell) or QUANTITY.fullmatch(str(cell)) for cell in cells if cell != "")


def find_column(name: str, names: list[str], below: Row = ()) -> int:
    """The position of the one column that has this name. ``below`` is the next row of labels."""
    found = [position for position, other in enumerate(names) if key(other) == key(name)]
    found = [position for position in found if names[position] == label(name)] or found
    if not found:
        nested = nested_names(names, below)
        found = [position for position, other in enumerate(nested) if key(other) == key(name)]
    if len(found) == 1:
        return found[0]
    if found:
        told = {position: below[position] for position in found if position < len(below)}
        raise ValueError(
            f"columns {found} are all called {name!r}{f', above {told!r:.200}' if told else ''}; "
            f"pass positions, such as columns={tuple(found[:2])}"
        )
    if not any(names):
        raise ValueError("the file has no header; pass positions, such as columns=(0, 1)")
    garbled = "" if "".join(names).isascii() else "; pass encoding= if these look garbled"
    raise ValueError(
        f"no column is called {name!r}; the header has {names!r:.400}{garbled}; "
        "if that is the wrong row, pass the right one's number as header="
    )


def find_columns(wanted: list[str], names: list[str], below: Row = ()) -> list[int]:
    """The positions of the columns that have these names."""
    positions = [find_column(name, names, below) for name in wanted]
    if len(set(positions)) < len(positions):
        raise ValueError(f"columns must be different, but {wanted} name one column twice")
    return positions


def check_positions(positions: list[int], names: list[str]) -> None:
    """Refuse a position past the table. It may have been meant as a name, such as a year."""
    if max(positions) >= len(names):
        texts = tuple(map(str, positions))
        advice = f"; write names as text: columns={texts}" if set(texts) <= set(names) else ""
        raise ValueError(
            f"columns must be positions from 0 to {len(names) - 1}, got {positions}{advice}"
        )


def only_two_columns(rows: dict[int, Row], names: list[str]) -> list[int]:
    """The two columns of numbers, leaving aside an unnamed index before the named columns."""
    return choose(numeric_columns(rows, names), names, 2)


def numeric_columns(rows: dict[int, Row], names: list[str]) -> list[int]:
    """The columns of numbers, leaving aside an unnamed index before the named columns."""
    found = [position for position in range(len(names)) if holds_numbers(rows, position)]
    if found and any(names) and all(name in INDEX_NAMES for name in names[: found[0] + 1]):
        del found[0]
    return found


def choose(found: list[int], names: list[str], count: int | None) -> list[int]:
    """The columns that hold numbers, if there are as many as are needed."""
    if found and count in (None, len(found)):
        return found
    named = all(names[position] and names.count(names[position]) == 1 for position in found)
    choices = [names[position] if named else position for position in found]
    if len(found) > 2:
        raise ValueError(
            f"{len(found)} columns hold numbers: {choices!r:.400}; "
            f"pass two of them, such as columns={tuple(choices[:2])}"
        )
    if not found:
        raise ValueError("no column holds numbers; pass columns= to see which cell is not a number")
    others = [name or position for position, name in enumerate(names) if position not in found]
    advice = (
        f", or pass columns= to see why one of {others!r:.200} does not count" if others else ""
    )
    raise ValueError(
        f"only one column holds numbers, {choices[0]!r}, and pairs need two; "
        f"read it with read_columns{advice}"
    )
