"""A program that reads a workbook from its input with calamine, and pickles its sheets.

Calamine allocates whatever size a file declares, and on a damaged one it may panic or abort. In a
process of its own, that cannot take a notebook's kernel with it. This file imports nothing from
the package, so it starts quickly.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

MEMORY = 2_000_000_000


def main(max_cells: int) -> None:
    """Write each sheet's name, visibility, height, width and, within the limit, its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets: list[tuple[Any, ...]] = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            page = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in page.end or (-1, -1))
            rows = {}
            if 0 < height * width <= max_cells:
                cells = enumerate(page.to_python(skip_empty_area=False), 1)
                rows = {n: tuple(map(_cell, row)) for n, row in cells if row.count("") < len(row)}
            visible = about.visible == SheetVisibleEnum.Visible
            sheets.append((about.name, visible, height, width, rows))
    pickle.dump(sheets, sys.stdout.buffer)


def _cell(value: Any) -> str | float:
    """A finite number as a float. Anything else, dates and truth values too, as text."""
    finite = type(value) in (int, float) and abs(value) < float("inf")
    return float(value) if finite else str(value).strip()


if __name__ == "__main__":
    main(int(sys.argv[1]))
