"""A slow, smooth function, made fast by a table of short polynomials."""

import numpy as np

from .arrays import Array, Function

_SHIFT = 52 - 7  # a float's exponent and first 7 bits name its cell: 128 cells to each doubling
_NODES = (1 - np.cos(np.pi * (np.arange(6) + 0.5) / 6)) / 2
WORTH_A_TABLE = 4096  # points in one call


class Tabulated:
    """``f``, read from a table between ``low`` and ``high``, which are powers of two.

    The table is built at the first large call, and tested against ``f`` at both ends of every
    cell. Points outside it, or in a cell that misses by more than 1e-14 of the value plus
    ``atol``, go to ``f`` itself.
    """

    def __init__(self, f: Function, low: float, high: float, atol: float = 0) -> None:
        self._f, self._atol = f, atol
        self._first, self._last = np.array([low, high], dtype=float).view(np.int64) >> _SHIFT
        self._table: Array | None = None

    def _build(self) -> Array:
        edges = (np.arange(self._first, self._last + 1) << _SHIFT).view(float)
        start, width, exact = edges[:-1], np.diff(edges), self._f(edges)
        values = self._f(start + width * _NODES[:, None])
        table = np.linalg.solve(np.vander(_NODES), values - values[0])
        table[-1] += values[0]
        miss = np.abs(table[-1] - exact[:-1]) + np.abs(table.sum(axis=0) - exact[1:])
        table[:, ~(miss <= 1e-14 * np.abs(values[0]) + self._atol)] = np.nan
        return np.pad(table, [(0, 0), (1, 1)], constant_values=np.nan)

    def __call__(self, x: Array) -> Array:
        if np.size(x) < WORTH_A_TABLE:
            return self._f(x)
        if self._table is None:
            self._table = self._build()
        bits = x.view(np.int64)
        cell, within = (bits >> _SHIFT) - (self._first - 1), (bits & (2**_SHIFT - 1)) / 2**_SHIFT
        y = self._table[0].take(cell, mode="clip")
        for coefficients in self._table[1:]:
            y *= within
            y += coefficients.take(cell, mode="clip")
        if (missing := np.isnan(y)).any():
            y[missing] = self._f(x[missing])
        return y
