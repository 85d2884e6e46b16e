"""Which rows under the header are observations, and whether they line up with it."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from ..._support.arrays import Array
from .header import is_comment, is_word
from .labels import measured
from .loading import Row
from .spelling import is_marked, is_missing, is_number, is_value
from .splitting import ALIGNED
from .totals import is_category

TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|totale|totaal|sum|summe|suma|gesamt|итого|合計)\W*(?:\(.*\))?",
    re.IGNORECASE,
)
STATISTIC = re.compile(r"(?:average|mean|median|min|max|count|std|sd|total .*)\W*", re.IGNORECASE)


def remove_asides(rows: dict[int, Row], totals: str | None = None) -> list[int]:
    """Remove comments, totals and notes under the table. Return their row numbers.

    ``totals`` is ``"keep"`` or ``"drop"`` to settle what becomes of rows labelled as totals.
    """
    labels = {
        number: first
        for number, row in rows.items()
        if isinstance(first := row[0] or next(filter(None, row), ""), str)
        and (not first[-1:].isdigit() or first[0] in "#/")
    }
    counts = Counter(labels.values())
    asides = [n for n, text in labels.items() if text[:1] in "#/" and is_comment(rows[n])]
    for number in asides:
        del rows[number], labels[number]
    words = {text for text in counts if TOTAL.fullmatch(text)} if totals != "keep" else set()
    dropped = {word for word in words if totals == "drop" or not is_category(word, rows, labels)}
    for number in [number for number, text in labels.items() if text in dropped]:
        asides.append(number)
        del rows[number]
    while rows:
        row = rows[last := next(reversed(rows))]
        if not _is_note(row) and (totals == "keep" or not _is_summary(row, rows, totals)):
            break
        asides.append(last)
        del rows[last]
    return sorted(asides)


def _is_note(row: Row) -> bool:
    """Whether a row is a lone piece of text."""
    texts = [str(cell) for cell in row if not is_missing(cell)]
    return len(texts) == 1 and (is_word(texts[0]) or not texts[0].strip("-=_*`"))


def _is_summary(row: Row, rows: dict[int, Row], totals: str | None) -> bool:
    """Whether a row is named after a statistic that no other row is named after."""
    for position, cell in enumerate(row):
        if isinstance(cell, str) and (TOTAL.fullmatch(cell) or STATISTIC.fullmatch(cell)):
            same = {n: cell for n, other in rows.items() if other[position:][:1] == (cell,)}
            if len(same) == 1 or (TOTAL.fullmatch(cell) and totals == "drop"):
                return True
            column = {n: str(other[position]) for n, other in rows.items() if other[position:]}
            if TOTAL.fullmatch(cell) and not is_category(cell, rows, column):
                return True
    return False


def ends_in_sums(pairs: Array) -> bool:
    """Whether the last of six or more pairs is a row of totals that has no label."""
    if len(pairs) < 6:
        return False
    above, last = pairs[:-1], pairs[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.allclose(np.nansum(above, axis=0), last, rtol=1e-9, atol=0)
    return sums and bool((np.count_nonzero(np.nan_to_num(above), axis=0) > 2).all())


def name_all_columns(
    names: list[str], rows: dict[int, Row], delimiter: str | None, quoted: bool = False
) -> list[str]:
    """A name for each column, empty where it has none. R's header leaves out the row names."""
    widths = Counter(map(len, rows.values()))
    if not names:
        return [""] * widths.most_common(1)[0][0]
    if set(widths) == {len(names) + 1} and any(row[-1] for row in rows.values()):
        firsts = [row[0] for row in rows.values()]
        counting = firsts == [str(i + 1) for i in range(len(rows))]
        words = delimiter != "," and not any(map(is_number, firsts))
        if counting or words or (quoted and len(set(firsts)) == len(firsts)):
            return ["", *names]
    return names


def check_widths(rows: dict[int, Row], names: list[str], delimiter: str | None) -> None:
    """Refuse a row with too many cells, or one in aligned text with too few."""
    width = len(names)
    if delimiter == "," and any(names):
        # An unquoted 1,234 can push a value under a delimiter that only ends the header.
        used = max(position for position, name in enumerate(names) if name) + 1
        width = used if len(set(map(len, rows.values()))) > 1 else width
    odd = [number for number, row in rows.items() if len(row) != width]
    if delimiter in ALIGNED:
        columns = measured(list(islice((row for row in rows.values() if len(row) == width), 50)))
        odd = [number for number in odd if not _ends_in_remark(rows[number], width, columns)]
    else:
        odd = [number for number in odd if any(rows[number][width:])]
    if odd:
        raise ragged(odd[0], rows[odd[0]], width, _way_round(rows, odd, any(names)))


def _ends_in_remark(row: Row, width: int, columns: list[int]) -> bool:
    """Whether a row has its values in place, and then words such as ``Provisional``."""
    if len(row) < width or not all(cell == "" or is_word(cell) for cell in row[width:]):
        return False
    shifted = any(map(is_marked, filter(None, row[width:])))
    return not shifted and all(is_value(row[i]) or is_marked(row[i]) for i in columns)


def _way_round(rows: dict[int, Row], odd: list[int], named: bool) -> str:
    """The option that leaves out the odd rows, if they are all at the edges of the table."""
    even = sorted(rows.keys() - set(odd))
    if not even:
        return (
            "if the header does not name each column once, pass header=False, "
            f"rows=({odd[0]}, None) and positions as columns=; if this row is the header, pass "
            f"header={odd[0]}"
        )
    if any(even[0] < number < even[-1] for number in odd):
        return ""
    advice = f"if the table is rows {even[0]} to {even[-1]}, pass rows=({even[0]}, {even[-1]})"
    if not named and odd[0] < even[0] and len(rows[odd[0]]) == len(rows[even[0]]) - 1:
        return f"if it names the columns after the row names, pass header={odd[0]}; {advice}"
    return advice


def ragged(number: int, row: Row, width: int, advice: str = "") -> ValueError:
    """The error for a row whose cells cannot be matched to columns."""
    mend = "quote cells that contain the delimiter" if len(row) > width else "write NA in its gaps"
    return ValueError(
        f"row {number} has {len(row)} cell(s) where the table has {width}: {list(row)!r:.80}; "
        f"{mend}, or pass delimiter= if it is split wrongly{'; ' if advice else ''}{advice}"
    )
