"""Where a table ends, if another table or a block of notes follows it."""

from typing import NamedTuple

from .header import is_comment
from .labels import count_text, measured, names_years
from .loading import Cell, Row
from .spelling import is_number, is_value, to_number


class _Shape(NamedTuple):
    """A table's header, its first row, the positions of its numbers, and its width."""

    header: Row
    first: list[Row]
    columns: list[int]
    width: int

    def is_names(self, row: Row) -> bool:
        """Whether a row is a header or a sentence, and not a title or data with gaps."""
        lone = row.count("") + 1 >= len(row) and self.width > 1
        if row == self.header and not is_comment(row):
            return True
        if lone or is_value(row[0]) or is_comment(row):
            return False
        if (row[0] and row[:1] == self.header[:1]) or names_years(row, self.first):
            return True
        cells = [row[i] for i in self.columns if i < len(row) and row[i] != ""]
        texts = count_text(row, self.columns)
        if len(row) != self.width:
            return texts > sum(map(is_value, cells))
        return 0 < texts == len(cells) == len(set(cells))

    def is_data(self, row: Row) -> bool:
        """Whether a row is an observation."""
        test = is_value if len(row) == self.width else is_number
        return any(map(test, row)) and not is_comment(row) and not self.is_names(row)


def find_end(rows: dict[int, Row], header: Row, *, join: bool) -> tuple[list[int], list[int]]:
    """The numbers of the rows that repeat the header, and of those after the end of the table.

    A row of names ends the table if a blank row or a title sets it off. The table goes on if the
    row only repeats the header, as on a new page, or if the caller asks to ``join`` such parts.
    """
    numbers, cells = list(rows), list(rows.values())
    if all(cell == "" or is_number(cell) for cell in header):
        header = ()  # Names such as 0,1 may come again as data.
    sample = [row for row in cells[:20] if row != header]
    shape = _Shape(header, sample[:1], measured(sample[:5]), len(cells[0]))
    spacing = 2 if numbers[1:20] == list(range(numbers[0] + 2, numbers[0] + 40, 2)) else 1
    breaks = [
        index
        for index, (number, row) in enumerate(rows.items())
        if number - spacing not in rows
        or row == header
        or (row.count("") + 1 >= len(row) and shape.width > 1 and not is_value(row[0]))
    ]
    repeats: list[int] = []
    end = 0
    for start in breaks:
        if start <= end:
            continue
        end = next((i for i in range(start, len(cells)) if shape.is_data(cells[i])), len(cells))
        names = [index for index in range(start, end) if shape.is_names(cells[index])]
        if not names:
            continue
        if cells[names[0]] != header or end == len(cells):
            return repeats, numbers[start:]
        adjoins = numbers[start] == numbers[start - 1] + 1
        goes_on = names[0] == start and (adjoins or _follows(cells[start - 1][0], cells[end][0]))
        if not goes_on and not join:
            return repeats, numbers[start:]
        repeats += numbers[start : names[-1] + 1]
    return repeats, []


def _follows(before: Cell, after: Cell) -> bool:
    """Whether a first column of years or dates carries on across a gap."""
    if len(str(before)) != len(str(after)) or not is_value(before) or not is_value(after):
        return False
    if is_number(before) and is_number(after):
        return (to_number(after, ".") or 0) - (to_number(before, ".") or 0) == 1
    return str(before)[:4].isdigit() and str(before) < str(after)
