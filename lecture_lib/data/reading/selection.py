"""From the rows of a file to the cells of the chosen columns."""

from dataclasses import dataclass, field
from itertools import islice

from ..._support.arrays import Array
from .body import check_widths, name_all_columns, ragged, remove_asides
from .columns import cells_of, check_positions, choose, find_columns, holds_numbers, numeric_columns
from .doubts import find_doubts
from .ending import find_end
from .header import find_header, key
from .labels import MOST_LABELS, count_labels
from .loading import Cell, Grid, Row
from .options import Options
from .report import Dropped
from .spelling import is_number


@dataclass
class Selection:
    """The chosen columns, as cells or already as floats, and what is known about their table.

    ``numbers`` are those of the rows, ``names`` those of all columns, and ``sample`` is the first
    rows in full. ``doubts`` are the texts of warnings about the layout.
    """

    columns: list[list[Cell] | Array]
    positions: list[int]
    names: list[str]
    numbers: list[int]
    delimiter: str | None = None
    sample: list[Row] = field(default_factory=list)
    dropped: Dropped = field(default_factory=Dropped)
    quotes_numbers: bool = False
    doubts: list[str] = field(default_factory=list)

    def title(self, position: int) -> str | int:
        """How messages and options refer to a column: by its name, if no other has it."""
        name = self.names[position]
        return name if name and self.names.count(name) == 1 else position


def select(grid: Grid, options: Options) -> Selection:
    """The chosen columns of the first table, or of the one that the options point to."""
    span, dropped = options.span, Dropped()
    names, above = find_header(grid, options.names, options.header, span)
    first = max(above + 1, span.first or 1)
    rows = grid.rows.copy()
    for number in [n for n in rows if n < first or (span.last and n > span.last)]:
        del rows[number]

    # A span that starts below the header says where the data start.
    if names and span.holds(above):
        count = count_labels(list(islice(rows.values(), MOST_LABELS)))
        dropped.labels = {number: rows.pop(number) for number in list(islice(rows, count))}
    if rows:
        header = grid.rows[above] if names else ()
        dropped.headers, rest = find_end(rows, header, join=bool(span.last))
        for number in dropped.headers + rest:
            del rows[number]
        if any(sum(map(is_number, grid.rows[n])) > (len(names) > 2) for n in rest):
            dropped.beyond = rest
        else:
            dropped.asides = rest
    asides = remove_asides(rows, options.totals)
    dropped.asides = sorted(dropped.asides + asides)
    dropped.totals = any(_has_numbers(grid.rows[number]) for number in asides)
    if not rows:
        advice = "; pass totals='keep' if the totals are data" if dropped.totals else ""
        raise ValueError(f"found no data below row {first - 1}{advice}")

    names = name_all_columns(names, rows, grid.delimiter, grid.quoted)
    _check_row_names(rows, names, options)
    check_widths(rows, names, grid.delimiter)
    below = next(iter(dropped.labels.values()), ())
    positions = options.positions or find_columns(options.names, names, below)
    positions = positions or choose(numeric_columns(rows, names), names, options.count)
    check_positions(positions, names)
    _check_short_rows(rows, max(positions), len(names))
    columns: list[list[Cell] | Array] = [cells_of(rows, position) for position in positions]
    sample = list(islice(rows.values(), 200))
    table = Selection(
        columns, positions, names, list(rows), grid.delimiter, sample, dropped, grid.quotes_numbers
    )
    table.doubts = find_doubts(grid, rows, above if any(names) else 0, options)
    return table


def _has_numbers(row: Row) -> bool:
    return not str(row[0]).startswith(("#", "//")) and any(map(is_number, row))


def _check_row_names(rows: dict[int, Row], names: list[str], options: Options) -> None:
    """Refuse a header that is one name short, and say how to read the rows without it."""
    if any(len(row) != len(names) + 1 for row in rows.values()):
        return
    if not any(row[-1] != "" for row in rows.values()):
        return  # Each row ends in a delimiter.
    shifted, number = ["", *names], next(iter(rows))
    keys = list(map(key, shifted))
    named = [keys.index(key(name)) for name in options.names if key(name) in keys]
    positions = options.positions or named or numeric_columns(rows, shifted)[: options.count]
    raise ValueError(
        f"the header has {len(names)} name(s), but row {number} has {len(names) + 1} cells, as do "
        f"all below it: {list(rows[number])!r:.80}; if the first column holds row names, pass "
        f"header=False, rows=({number}, {next(reversed(rows))}), columns={tuple(positions)}; if "
        f"this row is the header, pass header={number}; otherwise quote cells that contain the "
        "delimiter, or pass delimiter= if it is split wrongly"
    )


def _check_short_rows(rows: dict[int, Row], last: int, width: int) -> None:
    """Refuse a short row that could lack any of its numbers."""
    short = {len(row): number for number, row in reversed(rows.items()) if last < len(row) < width}
    for length, number in short.items():
        if any(holds_numbers(rows, position) for position in range(length, width)):
            advice = ""
            if number == next(reversed(rows)):
                advice = f"pass rows=(None, {number - 1}) to leave out this last row"
            raise ragged(number, rows[number], width, advice)
