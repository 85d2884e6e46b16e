"""What can be found out about a copula that is given only by a formula for its cdf."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .accuracy import warn
from .arrays import Array
from .differences import NARROW, complex_step

if TYPE_CHECKING:
    from ..copula import Copula

_GRID = np.r_[1e-3, np.arange(1, 40) / 40, 1 - 1e-9]


def defined_by(copula: Copula, method: str) -> type:
    """The class that gives this copula the method."""
    return next(kind for kind in type(copula).__mro__ if method in vars(kind))


def vet(copula: Copula) -> None:
    """Warn if a reader's own ``_cdf`` is no copula in floats, or not the one that it inherits."""
    author, other = defined_by(copula, "_cdf"), defined_by(copula, "_cond_cdf")
    if author.__module__.startswith("lecture_lib."):
        return
    u, v = (x.ravel() for x in np.meshgrid(_GRID, _GRID, indexing="ij"))
    with np.errstate(all="ignore"):
        table = np.pad(np.reshape(copula._cdf(u, v), (len(_GRID), -1)), (1, 0))
        margins = np.abs([table[-1, 1:] - _GRID, table[1:, -1] - _GRID])
        if not (np.diff(np.diff(table, axis=0), axis=1).min() > -1e-6 and margins.max() < 1e-6):
            warn(
                f"the formula of {copula} breaks the axioms of a copula: it is wrong, or at these "
                "parameters it overflows, cancels or is 0/0. check_copula shows where"
            )
        elif other is not author and issubclass(author, other) and not copula._resolution:
            u, v = u[u < 0.9] + 0.004, v[u < 0.9] * 0.99
            slope = (copula._cdf(u + 1e-6, v) - copula._cdf(u - 1e-6, v)) / 2e-6
            if np.mean(np.abs(slope - copula._cond_cdf(v, u))) > 1e-5:
                warn(
                    f"{author.__name__} replaces _cdf, but inherits the formulas of another copula "
                    "for everything else; derive it from Copula itself"
                )


def finds_a_jump(copula: Copula) -> bool:
    """Does a search along 100 vertical lines find a jump in the conditional cdf?

    It zooms in on the cell that stands out most from its neighbours. Under a density the
    probability in view shrinks with the view; a jump stays. One below 1e-4 can be missed.
    """

    def conditional(u: Array, v: Array) -> Array:
        if not copula._cdf_is_analytic:
            return (copula.cdf(u + NARROW, v) - copula.cdf(u, v)) / NARROW
        u, inner = (x.ravel() for x in np.broadcast_arrays(u, v.clip(1e-12, 1 - 1e-12)))
        return complex_step(lambda t: copula._cdf(t, inner), u).reshape(v.shape)

    u = (np.arange(100)[:, None] + np.sqrt(0.2)) / 100
    low, width, in_view = np.zeros_like(u), 1.0, []
    with np.errstate(all="ignore"):
        for _ in range(4):
            cells = np.diff(conditional(u, np.minimum(low + width * np.linspace(0, 1, 129), 1)))
            peaks = -np.diff(np.pad(cells, [(0, 0), (1, 1)], mode="edge"), 2)
            start = np.clip(peaks.argmax(axis=1, keepdims=True) - 2, 0, 128 - 5)
            in_view.append(np.take_along_axis(cells, start + np.arange(5), axis=1).sum(axis=1))
            low, width = low + width * start / 128, width * 5 / 128
        first, second, last = in_view[-3:]
        # Around a pole of the density it shrinks slowly, but by the same factor every time.
        slowing = 1 - last / second < 0.6 * (1 - second / first) + 1e-2
    noise = -10 * min(cells.min(), 0)  # only rounding makes a cell negative
    return bool(np.any((last > second / 2 + 1e-5 + noise) & (second > 0) & slowing))
