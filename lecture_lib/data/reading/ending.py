"""Where a table ends, if another table or a block of notes follows it."""

from itertools import islice

from .header import is_comment
from .labels import count_text, measured, names_years
from .loading import Cell, Row
from .spelling import is_number, is_value, to_number


def find_end(rows: dict[int, Row], header: Row, *, join: bool) -> tuple[list[int], list[int]]:
    """The numbers of the rows that repeat the header, and of those after the end of the table.

    A row of names ends the table if a blank row or a title sets it off. The table goes on if the
    row only repeats the header, as on a new page, or if the caller asks to ``join`` such parts.
    """
    numbers, cells = list(rows), list(rows.values())
    sample = [row for row in islice(cells, 20) if row != header]
    columns, width = measured(sample[:5]), len(cells[0])
    corner = header[0] if header and header[0] != "" else None

    def is_names(row: Row) -> bool:
        if is_comment(row) or row.count("") + 1 >= len(row) > 1 or len(row) == 1 < width:
            return False
        if row == header or row[0] == corner or names_years(row, sample[:1]):
            return True
        values = sum(is_value(row[i]) for i in columns if i < len(row))
        prose = count_text(row, columns) > values and (not values or len(row) != width)
        return prose and not is_value(row[0])

    def is_data(row: Row) -> bool:
        test = is_value if len(row) == width else is_number
        return any(map(test, row)) and not is_comment(row) and not is_names(row)

    breaks = [
        index
        for index, (number, row) in enumerate(rows.items())
        if number - 1 not in rows or row == header or (width > 1 and row.count("") + 1 >= len(row))
    ]
    repeats: list[int] = []
    end = 0
    for start in breaks:
        if start <= end:
            continue
        end = next((i for i in range(start, len(cells)) if is_data(cells[i])), len(cells))
        names = [index for index in range(start, end) if is_names(cells[index])]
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
