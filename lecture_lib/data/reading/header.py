"""Where the table starts, and what its columns are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import islice, takewhile

from .labels import HEADING, are_years, count_labels, count_text, has_digit, measured
from .loading import WHOLE, Cell, Grid, Row, Span
from .spelling import DATE, is_marked, is_missing, is_number, is_value

COMMENT = re.compile(r"(?:#+|//) |#$")
# Not a spreadsheet's #N/A, #DIV/0! or #####, and not #12.
HASH_WORD = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|NA$)[^\W\d]")
WORD = re.compile(r"(?![=<>]|#[A-Z/0]+[!?])\W*[^\W\d]|\d+[^\W\d]\w* ")
LONGEST_PREAMBLE = 1000

Numbered = list[tuple[int, Row]]


def is_comment(row: Row) -> bool:
    """Whether a row starts with a comment sign, and is not data under a label such as #a1."""
    first = str(row[0])
    return bool(COMMENT.match(first) or (HASH_WORD.match(first) and sum(map(is_number, row)) < 2))


def is_word(cell: Cell) -> bool:
    """Whether a cell reads as a name or as prose."""
    return bool(WORD.match(str(cell))) and not is_number(cell) and not is_missing(cell)


def label(cell: Cell) -> str:
    """A cell as a column name."""
    return " ".join(cell.removeprefix("#").split()) if isinstance(cell, str) else f"{cell:.15g}"


def key(cell: Cell) -> str:
    """A name in the form in which it is compared."""
    return unicodedata.normalize("NFKC", label(cell)).casefold()


def nested_names(upper: Sequence[Cell], lower: Row) -> list[str]:
    """The names under a header of two rows, such as ``Close AAPL``."""
    pairs = zip(upper, lower, strict=False)
    return [f"{label(a)} {label(b)}" if a != "" and b != "" else "" for a, b in pairs]


def find_header(
    grid: Grid, names: Sequence[str], header: bool | int | None, span: Span = WHOLE
) -> tuple[list[str], int]:
    """The names of the columns, if any, and the number of their row or of the last above the data.

    The header of a span is at its start, or else is the nearest above it.
    """
    top = list(
        islice((item for item in grid.rows.items() if span.holds(item[0])), LONGEST_PREAMBLE)
    )
    if not top:
        raise ValueError("the file is empty" if span == WHOLE else f"rows={tuple(span)} are empty")
    above = _text_above(grid, top[0][0])
    if header is False:
        return [], _untitled(top)[0][0] - 1
    if header is None or header is True:
        number = _find_names(grid, top, above, names) or _guess(top, above, header, bool(names))
        if header and not names and number == span.first and _follows_data(grid, number):
            raise ValueError(
                f"row {number} follows a row of numbers, so the header may lie above it; pass the "
                f"number of the header's row as header=, such as header={number} if it is this one"
            )
    elif (number := header) not in grid.rows:
        raise ValueError(f"header={header} is an empty row, or lies below the rows to be read")
    if number:
        return list(map(label, grid.rows[number])), number
    number = _untitled(top)[0][0]
    if grid.delimiter == "," and _may_be_one_column(top, number):
        raise ValueError(
            f"row {number} may be two whole numbers or one with a decimal comma, under a single "
            "name; pass header=False if the file has two columns, or delimiter=';' if it has one"
        )
    return [], number - 1


def _follows_data(grid: Grid, number: int | None) -> bool:
    return number is not None and _is_data(grid.rows.get(number - 1, ("",)))


def _text_above(grid: Grid, first: int) -> Numbered:
    """The nearest run of rows above ``first`` that are not data and have a header among them."""
    run: Numbered = []
    if first > next(iter(grid.rows)):
        for number, row in reversed(grid.rows.items()):
            if number < first and not _is_data(row):
                run.append((number, row))
            elif any(_is_header(text, len(text)) for _, text in run):
                break
            else:
                run = []
    return run[:LONGEST_PREAMBLE][::-1]


def _find_names(grid: Grid, top: Numbered, above: Numbered, names: Sequence[str]) -> int | None:
    """The row that holds all the names, or failing that the first that holds the most."""
    wanted = set(map(key, names))
    if not wanted:
        return None
    start = next((i for i, (_, row) in enumerate(top) if _is_data(row)), len(top))
    opening = [item for item in islice(grid.rows.items(), LONGEST_PREAMBLE) if item[0] < top[0][0]]
    best, most, spaced = None, 0, any(" " in name for name in wanted)
    for number, row in [*top[: start + 1], *above[::-1], *opening[::-1], *top[start + 1 :]]:
        nested = nested_names(row, grid.rows.get(number + 1, ())) if spaced else []
        found = len(wanted.intersection(map(key, [*row, *nested])))
        if found == len(wanted):
            return number
        if found > most and not is_comment(row):
            best, most = number, found
    return best


def _guess(top: Numbered, above: Numbered, certain: bool | None, named: bool) -> int | None:
    """The row of names above the data. With ``certain``, the caller knows that there is one.

    If columns were ``named`` in vain, the row serves only to show what their names are.
    """
    rows = [row for _, row in top]
    start = _first_data(rows)
    (number, first), below = top[start], rows[start + 1 : start + 50]
    end = start + count_labels(rows[start:])
    width, columns = len(rows[end]), measured(rows[end : end + 50])
    early = bool(certain) or width > 2
    found = _row_of_names(top[:end], width, columns, early=early)
    found = found or _row_of_names(above, width, columns, early=early)
    share = _share_named(found[1], width, columns) if found else 0
    if found and share == 1 and (len(found[1]) >= width or not _may_be_names(first, below)):
        return found[0]
    if _may_be_names(first, below):
        if certain or named:
            return number
        raise ValueError(
            f"row {number}, {list(map(label, first))!r:.80}, may be names or data; pass "
            f"header=True if it is names, or header={found[0] if found else False} if it is data"
        )
    whole = is_word(first[0]) and all(label(c).isdigit() for c in _filled(first[1:]))
    if found and share <= 0.5 and (certain or (whole and not named)):
        raise ValueError(
            f"row {found[0]}, {list(map(label, found[1]))!r:.80}, does not name every column; "
            f"pass header={found[0]} if it is the header, or header={number} if that row is"
        )
    if found or not certain:
        return found[0] if found else None
    return next((n for n, row in _untitled(top) if len(row) >= width), number)


def _row_of_names(
    top: Numbered, width: int, columns: list[int], *, early: bool
) -> tuple[int, Row] | None:
    """Among the last rows of words, the one with the most different cells.

    Units and formats often repeat, and come after the names, so a tie goes to the ``early`` row.
    Above two columns, though, an earlier row is more often a title such as ``Claims, Florida``.
    """
    ends = [index for index, (_, row) in enumerate(top) if _is_header(row, width)]
    ends = [index for index in ends if not _is_gap(top[index][1], columns)] or ends[:1]
    if not ends:
        return None
    start = end = ends[-1]
    while start and top[start - 1][0] == top[start][0] - 1:
        above = top[start - 1][1]
        if len(above) != len(top[end][1]) and (len(above) != width or is_comment(above)):
            break
        start -= 1
    block = [top[index] for index in ends if index >= start]
    skip = int(width > 2)  # The first column may have no name.
    return max(block[:: 1 if early else -1], key=lambda item: len({*_filled(item[1][skip:])}))


def _is_gap(row: Row, columns: list[int]) -> bool:
    """Whether a row of words is rather data with its values missing, as ``B,ND,ND`` is."""
    return bool(DATE.fullmatch(str(row[0]))) or not count_text(row, columns)


def _share_named(names: Row, width: int, columns: list[int]) -> float:
    """The share of the columns of numbers that have a name. An index may go without."""
    if len(names) == width - 1 and names[-1] != "":
        names = ("", *names)
    columns = [position for position in columns if position] or columns
    named = [position for position in columns if position < len(names) and names[position] != ""]
    return len(named) / len(columns) if columns else 1


def _untitled(top: Numbered) -> Numbered:
    """The rows, without the titles and comments above the data."""
    start = _first_data([row for _, row in top])
    kept = [(n, row) for n, row in top[:start] if not is_comment(row) and not is_title(row)]
    return kept + top[start:]


def _first_data(rows: list[Row]) -> int:
    """The index of the first row of data. A title with numbers in it differs in width."""
    data = [index for index, row in enumerate(rows) if _is_data(row)]
    for test in is_number, is_value:
        data = data or [
            index
            for index, row in enumerate(rows)
            if any(map(test, row)) and not is_comment(row) and (test is is_number or len(row) > 1)
        ]
    if not data:
        split = any(len(row) > 1 for row in rows)
        raise ValueError(
            f"found no numbers; the file starts with {list(rows[0])!r:.80}; "
            + ("pass rows= if they are further down, or " if len(rows) == LONGEST_PREAMBLE else "")
            + ("check that it is the right file" if split else "pass its delimiter=")
        )
    widths = Counter(len(rows[index]) for index in reversed(data))
    usual = widths.most_common(1)[0][0]
    return next(i for i in data if len(rows[i]) == usual or not any(map(is_word, rows[i])))


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _is_data(row: Row) -> bool:
    """Two numbers, or a leading one: a line such as ``Year,2024`` may still precede a header."""
    cells = _filled(row)
    if is_comment(row) or len(cells) < 2:
        return False
    return is_number(cells[0]) or sum(is_number(c) or str(c).startswith("=") for c in cells) > 1


def _is_header(row: Row, width: int) -> bool:
    if any(map(is_number, row)) or (is_comment(row) and len(row) != width):
        return False
    words = sum(map(is_word, row))
    if words == 1 and HEADING.fullmatch(str(row[0])):
        return len(_filled(row)) == width
    return words > 1 or (words == 1 and (width == 1 or (row[0] == "" and len(row) == 2)))


def is_title(row: Row) -> bool:
    """Whether a row is a single piece of text."""
    cells = _filled(row)
    return len(cells) == 1 and not is_number(cells[0]) and not is_missing(cells[0])


def _may_be_names(row: Row, below: list[Row]) -> bool:
    """Whether the numbers in a row may be names: years, tickers, or pandas's 0, 1, …"""
    positions = [position for position, cell in enumerate(row) if is_number(cell)]
    labels = [label(row[position]) for position in positions]
    if len(labels) > 1 and (are_years(labels) or labels == [str(i) for i in range(len(labels))]):
        return True
    below = [other for other in takewhile(row.__ne__, below) if len(other) == len(row)]
    if not below or len(set(labels)) < len(labels):
        return False
    side = next(i for i in range(len(row)) if row[i] != "" or any(r[i] != "" for r in below))
    corner, keys = str(row[side]), [other[side] for other in below]
    if corner == "" and len(labels) > 1 and all(cell != "" for cell in keys):
        return True
    if is_word(corner) and not is_marked(corner) and corner not in keys and side < len(row) - 1:
        keyed = 2 * sum(map(has_digit, keys)) > len(keys) and not has_digit(corner)
        if HEADING.fullmatch(corner) or (keyed and (len(labels) > 1 or not is_number(keys[0]))):
            return True
    columns = [[other[position] for other in below] for position in positions]
    if not labels or not all(map(_whole_above_fractions, labels, columns)):
        return False
    telling = is_word(corner) or all(len(text) > 3 for text in labels)
    return len(labels) > 1 and len(below) >= (2 if telling else 10)


def _whole_above_fractions(text: str, column: list[Cell]) -> bool:
    """Whether a cell is a whole number other than 0, and nearly none of those below it is."""
    numbers = [label(cell) for cell in column if is_number(cell)]
    whole = sum(number.lstrip("-").isdigit() for number in numbers)
    return text.isdigit() and text != "0" and 5 * whole < len(numbers)


def _may_be_one_column(top: Numbered, first: int) -> bool:
    """Whether a lone word stands right above rows that look like 12,75."""
    above = dict(top).get(first - 1, ())
    lines = (",".join(map(str, row)) for number, row in top if number >= first)
    named = len(above) == 1 and not is_comment(above)
    return named and all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines)
