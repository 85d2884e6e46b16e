"""Where the table starts, and what its columns are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from .loading import Cell, Grid, Row
from .spelling import is_missing, is_number

COMMENT = re.compile(r"(?:#+|//) |#$")
# Not a spreadsheet's #N/A, #DIV/0! or #####, and not #12.
HASH_WORD = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|NA$)[^\W\d]")
WORD = re.compile(r"(?![=<>]|#[A-Z/0]+[!?])\W*[^\W\d]|\d+[^\W\d]\w* ")
LONGEST_PREAMBLE = 1000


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


def find_header(grid: Grid, names: Sequence[str], header: bool | None) -> tuple[list[str], int]:
    """The names of the columns, if any, and the number of the last row above the data."""
    top = list(islice(grid.rows.items(), LONGEST_PREAMBLE))
    if not top:
        raise ValueError("the file is empty")
    wanted = set(map(key, names))
    if wanted and header is not False:
        for number, row in top:
            if wanted <= set(map(key, row)):
                return list(map(label, row)), number

    start = _first_data([row for _, row in top])
    if header is not False:
        for number, row in reversed(top[:start]):
            if _is_header(row, len(top[start][1])):
                return list(map(label, row)), number

    titles = [number for number, row in top[:start] if is_comment(row) or _is_title(row)]
    number, row = next(item for item in top if item[0] not in titles)
    if header:
        return list(map(label, row)), number
    if header is None and _may_be_header(row):
        raise ValueError(
            f"row {number}, {list(map(label, row))!r:.80}, may be names or data; "
            "pass header=True or header=False"
        )
    if header is None and grid.delimiter == "," and _may_be_one_column(top, number):
        raise ValueError(
            f"row {number} may be two whole numbers or one with a decimal comma, under a single "
            "name; pass header=False if the file has two columns"
        )
    return [], number - 1


def _first_data(rows: list[Row]) -> int:
    """The index of the first row of data. A title with numbers in it differs in width."""
    data = [index for index, row in enumerate(rows) if _is_data(row)]
    if not data:
        raise ValueError(
            f"no row has two numbers; the file starts with {list(rows[0])!r:.80}; "
            "pass delimiter= if that is split wrongly"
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
    return words > 1 or (words == 1 and row[0] == "" and len(row) == 2)


def _is_title(row: Row) -> bool:
    cells = _filled(row)
    return len(cells) == 1 and not is_number(cells[0]) and not is_missing(cells[0])


def _may_be_header(row: Row) -> bool:
    """Whether the numbers in a row are years, or 0, 1, … as pandas names columns."""
    labels = [label(cell) for cell in row if is_number(cell)]
    years = all(re.fullmatch(r"(19|20)\d\d", text) for text in labels)
    return len(labels) > 1 and (years or labels == [str(i) for i in range(len(labels))])


def _may_be_one_column(top: list[tuple[int, Row]], first: int) -> bool:
    """Whether a lone word stands right above rows that look like 12,75."""
    above = dict(top).get(first - 1, ())
    lines = (",".join(map(str, row)) for number, row in top if number >= first)
    named = len(above) == 1 and not is_comment(above)
    return named and all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines)
