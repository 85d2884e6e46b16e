"""From text to rows of cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from statistics import median_low

import numpy as np

from .loading import MAX_CELLS, MAX_ROWS, WHOLE, Grid, Row, Span, check_size
from .spelling import is_marked, is_number, is_value

DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
QUOTED_NUMBER = re.compile(r'"-?\d+\.\d+"')
RULE = re.compile(r"[-=+|: ]*[-=]{3}[-=+|: ]*")
# A cell of space-aligned text, by delimiter: any gap, or one of two spaces and more.
ALIGNED = {
    " ": re.compile(r'"[^"]*"|^#+ *[^ ]*|[^ ]+'),
    "  ": re.compile(r'"[^"]*"|[^ ]+(?: [^ ]+)*'),
}
SAMPLE_LINES = 200
SAMPLE_CHARACTERS = 200_000
CHUNK = 1_000_000


def split(text: str, delimiter: str | None, span: Span = WHOLE) -> Grid:
    """Split at the delimiter that is passed, or declared as Excel's ``sep=;``, or detected.

    The lines of ``span`` decide the delimiter, and those after it are left out.
    """
    lines = text.count("\n")
    check_size(lines, MAX_ROWS, "rows")
    if declared := DECLARATION.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    if span.last and span.last <= lines:
        text = text[: _offset(text, span.last + 1)]
    start = _offset(text, span.first or 1)
    sample = _sample(text[start : start + SAMPLE_CHARACTERS])
    quoted = 2 * sample.count('\n"') >= sample.count("\n")
    delimiter = delimiter or _detect(sample)
    if delimiter in ALIGNED:
        if len(text) > MAX_CELLS:
            _check_aligned_size(text, delimiter)
        return Grid(_split_aligned(text, delimiter, span.first or 1), delimiter, quoted)
    check_size(text.count(delimiter) + lines, MAX_CELLS, "cells")
    rows = _split_delimited(text, delimiter)
    if delimiter == "\t" and "\t\t" in text:
        rows = _without_padding(rows)
    return Grid(rows, delimiter, quoted, bool(QUOTED_NUMBER.search(sample)))


def _offset(text: str, number: int) -> int:
    """Where the line of this number starts, or the end if there is none."""
    offset = 0
    for _ in range(number - 1):
        if not (offset := text.find("\n", offset) + 1):
            return len(text)
    return offset


def _sample(text: str) -> str:
    """The first lines that are neither blank nor comments."""
    lines = (line for line in io.StringIO(text) if line.strip() and line[:2].strip() != "#")
    return "".join(islice(lines, SAMPLE_LINES))


def _check_aligned_size(text: str, delimiter: str) -> None:
    """Count the cells without making them: one starts after each gap that is not in quotes."""
    size = start = 0
    while start < len(text):
        end = text.rfind("\n", start, start + CHUNK) + 1 or start + CHUNK
        codes = np.frombuffer(f"\n\n{text[start:end]}".encode(errors="replace"), np.uint8)
        blank = codes <= ord(" ")
        begins = blank[1:-1] & ~blank[2:]
        if delimiter == "  ":
            begins &= blank[:-2] | (codes[1:-1] != ord(" "))
        if (quotes := codes == ord('"')).any():
            begins &= ~np.logical_xor.accumulate(quotes)[1:-1]
        size, start = size + int(np.count_nonzero(begins)), end
        check_size(size, MAX_CELLS, "cells")


def _without_padding(rows: dict[int, Row]) -> dict[int, Row]:
    """Drop the empty cells of a table that is lined up with as many tabs as it takes."""
    packed = {number: tuple(filter(None, row)) for number, row in rows.items()}
    table = [number for number, row in packed.items() if len(row) > 1]
    before, after = ({len(cells[number]) for number in table} for cells in (rows, packed))
    return packed if len(before) > 1 and len(after) == 1 else rows


def _split_delimited(text: str, delimiter: str, *, check: bool = True) -> dict[int, Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: dict[int, Row] = {}
    number = 1
    try:
        for cells in reader:
            if check and reader.line_num > number and _swallows_rows(cells, delimiter):
                raise csv.Error("the cell runs on into the next row")
            if any(row := tuple(map(str.strip, cells))):
                rows[number] = row
            number = reader.line_num + 1
    except csv.Error as error:
        if check:
            raise ValueError(f"row {number}: {error}; look for an unclosed quote") from None
    return rows


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell of several lines seems to hold data."""
    lines = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) > 1 and any(is_number(p.strip()) for p in parts) for parts in lines)


def _split_aligned(text: str, delimiter: str, first: int = 1) -> dict[int, Row]:
    pattern, lines = ALIGNED[delimiter], text.expandtabs().split("\n")
    rows: dict[int, Row] = {}
    size = 0
    for number, line in enumerate(lines, 1):
        if line.strip() and not RULE.fullmatch(line):
            rows[number] = tuple([cell.strip('"').strip() for cell in pattern.findall(line)])
            size += len(rows[number])
            check_size(size, MAX_CELLS, "cells")

    numeric = (n for n, row in rows.items() if n >= first and any(map(is_number, row)))
    sample = [lines[n - 1] for n in _without_prose(rows, list(islice(numeric, SAMPLE_LINES)))]
    spans = [[cell.span() for cell in pattern.finditer(line)] for line in sample]
    columns = _extents(spans) if "  " in text else []
    for number, row in rows.items():
        if len(row) < len(columns):
            own = [cell.span() for cell in pattern.finditer(lines[number - 1])]
            rows[number] = _line_up(row, own, columns)
    return rows


def _without_prose(rows: dict[int, Row], numbers: list[int]) -> list[int]:
    """The rows that do not have many more words than most, as sentences around a table do."""
    words = {n: sum(not is_value(c) and not is_marked(c) for c in rows[n]) for n in numbers}
    usual = median_low(words.values() or [0])
    return [number for number in numbers if words[number] <= usual + 2]


def _extents(spans: list[list[tuple[int, int]]]) -> list[tuple[int, int]]:
    """Where each column starts and ends, judged by the lines with the most cells."""
    width = max(map(len, spans), default=0)
    columns = zip(*(line for line in spans if len(line) == width), strict=True)
    return [(min(span[0] for span in c), max(span[1] for span in c)) for c in columns]


def _line_up(row: Row, spans: list[tuple[int, int]], columns: list[tuple[int, int]]) -> Row:
    """Fill the gaps of a short row, if each cell stands under a column of its own."""
    placed = {}
    for cell, (start, end) in zip(row, spans, strict=True):
        under = [i for i, (left, right) in enumerate(columns) if start < right and left < end]
        if len(under) != 1 or under[0] in placed:
            return row
        placed[under[0]] = cell
    return tuple(placed.get(i, "") for i in range(len(columns)))


def _detect(sample: str) -> str:
    """The delimiter that leaves the most digits in well-formed numbers."""
    splits = {mark: _split_delimited(sample, mark, check=False) for mark in "\t;|,"}
    splits |= {gap: _split_aligned(sample, gap) for gap in ALIGNED}
    fits = {mark: _fit(list(rows.values())) for mark, rows in splits.items()}

    # Unlike commas and spaces, these three never occur within a number.
    best = max("\t;|,", key=lambda mark: fits[mark][0])
    if best != "," and 2 * fits[best][0] > max(fits.values())[0]:
        return best
    others = [",", "  ", " "] if "  " in sample.expandtabs() else [",", " "]
    top = max(fits[mark] for mark in others)
    best, *rivals = (mark for mark in others if fits[mark] == top)
    for rival in rivals:
        ours, theirs = (_numbers(splits[mark]) for mark in (best, rival))
        if fits[best][0] and ours != theirs:
            raise ValueError(
                f"the columns can be split in two ways; pass delimiter={best!r} or "
                f"delimiter={rival!r}"
            )
    return best


def _numbers(rows: dict[int, Row]) -> list[Row]:
    """The numbers of each row of the usual width that holds at least two."""
    found = [(len(row), tuple(filter(is_number, row))) for row in rows.values()]
    found = [(width, numbers) for width, numbers in found if len(numbers) > 1]
    widths = Counter(width for width, _ in reversed(found))
    return [numbers for width, numbers in found if width == widths.most_common(1)[0][0]]


def _fit(rows: list[Row]) -> tuple[int, bool]:
    """How many digits are in numbers of rows of the usual width, and whether a header fits."""
    digits: Counter[int] = Counter()
    headers = set()
    for row in rows:
        numbers = "".join(str(cell) for cell in row if is_number(cell))
        if not numbers:
            headers.add(len(row))
        elif len(row) > 1:
            digits[len(row)] += sum(map(str.isdigit, numbers))
    return max(((count, width in headers) for width, count in digits.items()), default=(0, False))
