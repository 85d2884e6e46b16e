"""Measures read from a table of the cdf, which kinks and singular curves cannot slow down.

The probability of each cell of a grid is spread evenly over the cell. With n cells a side, the
error of a measure is then about a/n from singular curves plus b/n² from the rest. Three grids,
each twice as fine as the last, cancel both terms (Richardson's extrapolation). A fourth, coarser
grid shows how far the result can be trusted.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .accuracy import Estimate
from .arrays import Array, Function


def discordance(cdf: Function, z: ArrayLike, cells: int = 1200) -> Estimate:
    """∫∫ (∂C/∂u)(∂C/∂v) over [0, z]²: each cell adds the product of its two mean rises."""

    def measure(table: Array) -> float:
        along_u, along_v = np.diff(table, axis=0), np.diff(table, axis=1)
        return np.vdot(along_u[:, 1:] + along_u[:, :-1], along_v[1:] + along_v[:-1]) / 4

    sides = np.asarray(z, dtype=float)
    results = np.transpose([_extrapolate(measure, cdf, side, cells) for side in sides.flat])
    return Estimate(*results.reshape(2, *sides.shape))


def information(cdf: Function) -> Estimate:
    """∫∫ c ln c, where c is a cell's probability over its area."""

    def measure(table: Array) -> float:
        masses = np.maximum(np.diff(np.diff(table, axis=0), axis=1), 0)
        widths = np.diff(_lines(len(masses)))
        return xlogy(masses, masses / np.outer(widths, widths)).sum()

    return Estimate(*_extrapolate(measure, cdf, 1.0, 1200))


def _lines(cells: int) -> Array:
    """Grid lines that crowd towards the edges, so that no straight curve keeps step with them."""
    t = np.linspace(0, 1, cells + 1)
    return t * t * (3 - 2 * t)


def _extrapolate(
    measure: Callable[[Array], float], cdf: Function, side: float, cells: int
) -> Array:
    t = side * _lines(cells)
    table = cdf(t[:, None], t)
    values = [measure(table[::step, ::step]) for step in (1, 2, 4, 8)]
    best, rougher = np.convolve(values, np.array([1, -6, 8]) / 3, "valid")
    return np.array([best, abs(best - rougher)])
