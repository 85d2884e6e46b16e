"""Which rows under the header are observations, and whether they line up with it."""

import re
from collections import Counter

import numpy as np

from ..._support.arrays import Array
from .header import is_comment, is_word
from .loading import Row
from .spelling import is_missing, is_number
from .splitting import ALIGNED

TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|totale|totaal|sum|summe|suma|gesamt|итого|合計)\W*(?:\(.*\))?",
    re.IGNORECASE,
)
STATISTIC = re.compile(r"(?:average|mean|median|min|max|count|std|sd|total .*)\W*", re.IGNORECASE)


def remove_asides(rows: dict[int, Row]) -> list[int]:
    """Remove comments, totals and notes under the table. Return their row numbers."""
    labels = {
        number: first
        for number, row in rows.items()
        if isinstance(first := row[0] or next(filter(None, row), ""), str)
        and not first[-1:].isdigit()
    }
    asides = [
        number
        for number, row in rows.items()
        if (number in labels and TOTAL.fullmatch(labels[number]))
        or (str(row[0]).startswith(("#", "//")) and is_comment(row))
    ]
    for number in asides:
        del rows[number]
    counts = Counter(labels.values())
    while rows and _is_footer(rows[last := next(reversed(rows))], counts):
        asides.append(last)
        del rows[last]
    return sorted(asides)


def _is_footer(row: Row, counts: Counter[str]) -> bool:
    """A lone piece of text, or a row named after a statistic that no other row is named after."""
    texts = [str(cell) for cell in row if not is_missing(cell) and not is_number(cell)]
    if any(TOTAL.fullmatch(t) or (STATISTIC.fullmatch(t) and counts[t] == 1) for t in texts):
        return True
    if len(texts) != 1 or any(map(is_number, row)):
        return False
    return is_word(texts[0]) or not texts[0].strip("-=_*`")


def ends_in_sums(pairs: Array) -> bool:
    """Whether the last of six or more pairs is a row of totals that has no label."""
    if len(pairs) < 6:
        return False
    above, last = pairs[:-1], pairs[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.allclose(np.nansum(above, axis=0), last, rtol=1e-9, atol=0)
    return sums and bool((np.count_nonzero(np.nan_to_num(above), axis=0) > 2).all())


def name_all_columns(names: list[str], rows: dict[int, Row], delimiter: str | None) -> list[str]:
    """A name for each column, empty where it has none. R's header leaves out the row names."""
    widths = Counter(map(len, rows.values()))
    if not names:
        return [""] * widths.most_common(1)[0][0]
    if set(widths) == {len(names) + 1} and any(row[-1] for row in rows.values()):
        firsts = [row[0] for row in rows.values()]
        counting = firsts == [str(i + 1) for i in range(len(rows))]
        if counting or (delimiter != "," and not any(map(is_number, firsts))):
            return ["", *names]
    return names


def check_widths(rows: dict[int, Row], names: list[str], delimiter: str | None) -> None:
    """Refuse a row with too many cells, or one in aligned text with too few."""
    width = len(names)
    if delimiter == "," and any(names):
        # An unquoted 1,234 can push a value under a delimiter that only ends the header.
        used = max(position for position, name in enumerate(names) if name) + 1
        width = used if len(set(map(len, rows.values()))) > 1 else width
    for number, row in rows.items():
        if len(row) != width and (delimiter in ALIGNED or any(row[width:])):
            raise ragged(number, row, width)


def ragged(number: int, row: Row, width: int) -> ValueError:
    """The error for a row whose cells cannot be matched to columns."""
    return ValueError(
        f"row {number} has {len(row)} cell(s) where the table has {width}: {list(row)!r:.80}; "
        "quote cells that contain the delimiter, write NA in gaps, or pass delimiter= or header="
    )
