"""Checks on a sample that a caller passes in, as an array, a list of rows or a DataFrame."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Mask
from .inputs import as_floats, is_frame


def as_censoring(censored: ArrayLike | None, data: Any, shape: tuple[int, ...]) -> Mask | None:
    """``censored`` as booleans in the shape of the data, or None if no value is censored."""
    if censored is None:
        return None
    flags = as_floats("censored", censored)
    if flags.shape != shape:
        advice = "; if only the first column is censored, pass np.c_[flags, 0 * flags]"
        raise ValueError(
            f"censored must have the shape of the data, {shape}, got {flags.shape}"
            + (advice if flags.shape == shape[:1] else "")
        )
    if (bad := (flags != 0) & (flags != 1)).any():
        raise ValueError(f"censored must hold only True and False, got {flags[bad][0]}")
    if hasattr(censored, "iloc") and hasattr(data, "iloc"):
        _check_labels(censored, data)
    if (exact := int(np.min(np.sum(flags == 0, axis=0)))) < 2:
        raise ValueError(
            f"a column needs two or more values that are not censored, but one has {exact}. "
            "In censored, True marks a value that is only a lower bound"
        )
    return np.asarray(flags == 1) if flags.any() else None


def _check_labels(censored: Any, data: Any) -> None:
    """Flags are matched by position, which pandas labels must not contradict."""
    if not censored.index.equals(data.index):
        raise ValueError("censored and data must have the same index, in the same order")
    if is_frame(data) and any(
        theirs != ours and theirs in data.columns
        for theirs, ours in zip(censored.columns, data.columns, strict=True)
    ):
        raise ValueError(f"censored must have the columns of data in their order, {[*data]}")


def as_column(name: str, values: ArrayLike) -> Array:
    """``values`` as finite floats of shape (n,), which are not all equal."""
    column = as_floats(name, values)
    if column.ndim == 2 and column.shape[1] == 1:
        column = column[:, 0]
    if column.ndim != 1:
        raise ValueError(f"{name} must be one column of numbers, got shape {column.shape}")
    for row in np.flatnonzero(~np.isfinite(column))[:1]:
        raise ValueError(f"{name} must be finite, got {column[row]} at index {row}")
    if len(np.unique(column)) < 2:
        raise ValueError(f"{name} must hold two or more different numbers, got {column[:3]}")
    return column
