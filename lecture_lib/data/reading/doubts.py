"""Readings that the file does not settle. Each is reported with the options that would."""

import re
from itertools import islice, pairwise

from .body import STATISTIC
from .header import is_comment, is_title, is_word, label
from .labels import HEADING, are_years, has_digit
from .loading import Cell, Grid, Row
from .options import Options
from .report import shown
from .spelling import DATE, is_marked, is_number, to_number

FRACTION = re.compile(r"[.,]\d*[1-9]")
SAMPLE_ROWS = 50


def find_doubts(grid: Grid, rows: dict[int, Row], header: int, options: Options) -> list[str]:
    """What may be wrong with taking ``rows`` as the data. ``header`` is 0 if there is none."""
    top = dict(islice(rows.items(), SAMPLE_ROWS))
    doubts = []
    if options.header is None and not options.names:
        doubts.append(_other_header(grid, header) if header else _unseen_header(grid, top))
    if header and options.span.holds(header):
        doubts.append(_unseen_labels(top, options.span.last))
    if not options.span.last:
        start = _other_table(grid, rows, grid.rows.get(header, ()))
        if not start and options.totals != "keep":
            start = _statistics(rows, top)
        if start:
            first, last = options.span.first, max(number for number in rows if number < start)
            doubts.append(
                f"read on past row {start}, {shown(grid.rows[start])}, which may start another "
                f"table; pass rows=({first}, {last}) to stop there, or "
                f"rows=({first}, {next(reversed(grid.rows))}) if the table goes on"
            )
    return [doubt for doubt in doubts if doubt]


def _other_header(grid: Grid, header: int) -> str:
    """Of two rows of words, the first may be a title, or the second may be units or data."""
    above, names = grid.rows.get(header - 1, ()), grid.rows[header]
    if len(set(above)) != len(names) or not all(map(is_word, above)) or is_comment(above):
        return ""
    return (
        f"took row {header}, {shown(names)}, for the header and ignored {shown(above)} above it; "
        f"pass header={header - 1} if that is the header, or header={header} if it is a title"
    )


def _unseen_header(grid: Grid, top: dict[int, Row]) -> str:
    """A file with no header may start with ``Firm,10,20``, or be one column with R's row names."""
    (number, row), keys = next(iter(top.items())), [other[0] for other in top.values()]
    above = grid.rows.get(number - 1, ())
    counting = list(map(label, keys)) == [str(i + 1) for i in range(len(keys))]
    if grid.quoted and counting and len(above) == len(row) - 1 and not is_comment(above):
        return (
            f"read the first column as data, but it may hold row names; pass header={number - 1} "
            f"if {shown(above)} names the rest, or header=False if it is a title"
        )
    corner, cells = str(row[0]), list(filter(is_number, row))
    if not is_word(corner) or has_digit(corner) or len(corner) < 2 or corner in keys[1:]:
        return ""
    values = [to_number(cell, ".") or to_number(cell, ",") or 0 for cell in cells]
    rising = all(before < after for before, after in pairwise(values))
    if len(top) < 2 or len(set(values)) < len(values) or not (rising or _are_whole(row)):
        return ""
    return (
        f"read row {number}, {shown(row)}, as data, but it may name the columns; "
        f"pass header={number} if it does, or header=False if it is data"
    )


def _unseen_labels(top: dict[int, Row], last: int | None) -> str:
    """First rows such as ``,1000,1000`` or ``Gain,2,5``, which start unlike all the others."""
    numbers, rows = list(top), list(top.values())
    kinds = [_kind(row[0]) for row in rows]
    count = kinds.index(kinds[-1]) or int(bool(HEADING.fullmatch(str(rows[0][0]))))
    if not 0 < count < len(rows) or len(set(kinds[count:])) > 1 or "empty" in kinds[count:]:
        return ""
    if not any(is_number(cell) for row in rows[:count] for cell in row[1:]):
        return ""
    if is_marked(rows[0][0]) and (rows[0][0] or len(rows[0]) < 3 or len(rows) < 3):
        return ""  # A missing value.
    if not DATE.fullmatch(str(rows[-1][0])) and (count > 1 or not _are_whole(rows[0])):
        return ""
    return (
        f"read row {numbers[0]}, {shown(rows[0])}, as data, but it may describe the columns; pass "
        f"rows=({numbers[count]}, {last}) if the data start at row {numbers[count]}, or "
        f"rows=({numbers[0]}, {last}) if it is data"
    )


def _other_table(grid: Grid, rows: dict[int, Row], header: Row) -> int | None:
    """The first title or comment under a blank row, or the first row that resembles the header."""
    corner = header[0] if header and is_word(header[0]) else None
    step = _year_step(header)
    for before, (number, row) in zip(rows, islice(rows.items(), 1, None), strict=False):
        if row[0] == corner or (step and _year_step(row) == step):
            return number
        if number == before + 1:
            continue
        between = [n for n in range(before + 1, number + 1) if n in grid.rows]
        start = grid.rows[between[0]]
        if between[0] == before + 1 and number - before == len(between):
            continue
        titled = len(start) == 1 < len(rows[before]) or (len(start) > 1 and is_word(start[0]))
        if is_comment(start) or (titled and is_title(start)):
            return between[0]
        if header[:1] == row[:1] == ("",) and rows[before][0] != "":
            return number
    return None


def _statistics(rows: dict[int, Row], top: dict[int, Row]) -> int | None:
    """The first of some closing rows such as ``Mean`` and ``Skew``, under dates or numbers."""
    if not has_digit(next(iter(top.values()))[0]):
        return None
    closing = []
    for number in islice(reversed(rows), SAMPLE_ROWS):
        if has_digit(rows[number][0]):
            break
        closing.append(number)
    return closing[-1] if any(STATISTIC.fullmatch(str(rows[n][0])) for n in closing) else None


def _year_step(row: Row) -> float:
    """The difference between the last two cells if they are years, or else 0."""
    return float(row[-1]) - float(row[-2]) if len(row) > 1 and are_years(row[-2:]) else 0


def _are_whole(row: Row) -> bool:
    return not any(FRACTION.search(label(cell)) for cell in row)


def _kind(cell: Cell) -> str:
    if cell == "":
        return "empty"
    return "number or date" if has_digit(cell) or is_number(cell) else "word"
