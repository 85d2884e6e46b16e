"""Measures read from a table of the cdf, which kinks and singular curves cannot slow down."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from ..copula import Copula
from ..numerics import Array


def _lines(cells: int) -> Array:
    """Grid lines that crowd towards the edges, so that no straight curve keeps step with them."""
    t = np.linspace(0, 1, cells + 1)
    return t * t * (3 - 2 * t)


@dataclass(frozen=True, repr=False)
class Checkerboard(Copula):
    """A copula that is measured by spreading the probability of each cell of a grid evenly.

    With n cells a side, the error is about a/n from singular curves plus b/n² from the rest.
    Three grids, each twice as fine as the last, cancel both terms (Richardson's extrapolation).
    That leaves an error in τ of about 1e-4 with a singular part, and far less without.
    """

    def _extrapolate(self, measure: Callable[[Array], float], side: float = 1.0) -> float:
        t = side * _lines(1200)
        table = self.cdf(t[:, None], t)
        fine, middle, coarse = (measure(table[::step, ::step]) for step in (1, 2, 4))
        return (8 * fine - 6 * middle + coarse) / 3

    def _discordance(self, z: ArrayLike) -> Array:
        sides = np.asarray(z, dtype=float)
        return np.reshape([self._extrapolate(_discordance, s) for s in sides.flat], sides.shape)

    def _relative_information(self) -> float:
        return self._extrapolate(_information)


def _discordance(table: Array) -> float:
    """∫∫ (∂C/∂u)(∂C/∂v): each cell adds its mean rise along u times its mean rise along v."""
    along_u, along_v = np.diff(table, axis=0), np.diff(table, axis=1)
    return np.vdot(along_u[:, 1:] + along_u[:, :-1], along_v[1:] + along_v[:-1]) / 4


def _information(table: Array) -> float:
    """∫∫ c ln c, where c is a cell's probability over its area."""
    masses = np.maximum(np.diff(np.diff(table, axis=0), axis=1), 0)
    widths = np.diff(_lines(len(masses)))
    return xlogy(masses, masses / np.outer(widths, widths)).sum()
