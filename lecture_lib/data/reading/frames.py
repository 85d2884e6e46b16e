"""The chosen columns of a pandas DataFrame."""

import math
import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._support.arrays import Array
from .columns import any_number, check_positions, choose, find_columns
from .header import label
from .loading import Cell
from .options import Options
from .selection import Selection

if TYPE_CHECKING:
    from pandas import DataFrame


def select_from_frame(frame: "DataFrame", options: Options) -> Selection:
    """The chosen columns. Rows are numbered from 1, whatever the index."""
    for option in "delimiter", "encoding", "header", "sheet", "totals":
        if getattr(options, option) is not None:
            raise ValueError(f"{option}= is for files, and does not apply to a DataFrame")
    first = options.span.first or 1
    frame = frame.iloc[first - 1 : options.span.last]
    if frame.empty:
        raise ValueError("the DataFrame has no rows to read")
    labels: list[Any] = list(frame.columns)
    names = [label(" ".join(map(str, c)) if isinstance(c, tuple) else str(c)) for c in labels]
    if any(p in labels and labels[p : p + 1] != [p] for p in options.positions):
        raise ValueError(
            f"columns={tuple(options.positions)} may be labels or positions; write labels as text, "
            f"such as columns={tuple(name for name in names if name.isdigit())[:2]}"
        )
    positions = options.positions or find_columns(options.names, names)
    if not positions:
        columns = (_cells(frame.iloc[:, position]) for position in range(len(names)))
        found = [i for i, c in enumerate(columns) if not isinstance(c, list) or any_number(c)]
        positions = choose([i for i in found if names[i] != "Unnamed: 0"], names, options.count)
    check_positions(positions, names)
    cells = [_cells(frame.iloc[:, position]) for position in positions]
    return Selection(cells, positions, names, list(range(first, first + len(frame))))


def _cells(series: Any) -> list[Cell] | Array:
    """A column of finite numbers as floats, and any other as the cells of a workbook."""
    if series.dtype.kind in "iuf":
        values = series.to_numpy(dtype=float, na_value=np.nan)
        if not np.isinf(values).any():
            return values
    return ["" if gap else _cell(value) for value, gap in zip(series, series.isna(), strict=True)]


def _cell(value: Any) -> Cell:
    real = isinstance(value, numbers.Number) and not isinstance(value, bool | complex)
    return float(value) if real and math.isfinite(value) else str(value).strip()
