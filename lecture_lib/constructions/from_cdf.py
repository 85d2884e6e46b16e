"""A copula from nothing but the formula of its cdf."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._support.arrays import Array, Function, Pair
from .._support.differences import NARROW, around
from .._support.inputs import describe
from ..axioms import check_copula
from ..copula import Copula, Sampler


@dataclass(frozen=True, repr=False)
class FromCdf(Copula):
    """The copula whose cdf is your own ``function(u, v)`` (lesson 11).

    The function works on NumPy arrays, and must pass ``check_copula``. All else follows from it::

        Pr(V ≤ v | U = u) = ∂C/∂u,      c(u, v) = ∂²C/∂u∂v.

    If the function takes complex numbers, as most formulas do, the first of these is exact to
    rounding. Otherwise it is the probability of a thin strip over its width, good to about 1e-6,
    and τ is read from a table of the cdf, to about 1e-4. A kink in the formula becomes a curve on
    which samples land, to about 1e-6.

    >>> copula = FromCdf(lambda u, v: np.minimum(u, v) * np.sqrt(np.maximum(u, v)))
    >>> copula.has_density, round(copula.kendall_tau(), 5)
    (False, 0.33333)
    """

    function: Function

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise ValueError(f"function must be a function of u and v, got {self.function!r}")
        if not (verdict := check_copula(self.function)):
            raise ValueError(verdict.message)

    def __repr__(self) -> str:
        return f"FromCdf({describe(self.function)})"

    @cached_property
    def has_density(self) -> bool:
        """False if a search along 100 vertical lines finds a jump in the conditional cdf.

        It zooms in on the cell that stands out most from its neighbours. Under a density the
        probability in view shrinks with the view; a jump stays. One below 1e-4 can be missed.
        """
        u = (np.arange(100)[:, None] + np.sqrt(0.2)) / 100
        low, width, in_view = np.zeros_like(u), 1.0, []
        for _ in range(4):
            v = np.minimum(low + width * np.linspace(0, 1, 129), 1)
            cells = np.diff(self._strip(u, u + NARROW, v))
            peaks = -np.diff(np.pad(cells, [(0, 0), (1, 1)], mode="edge"), 2)
            start = np.clip(peaks.argmax(axis=1, keepdims=True) - 2, 0, 128 - 5)
            in_view.append(np.take_along_axis(cells, start + np.arange(5), axis=1).sum(axis=1))
            low, width = low + width * start / 128, width * 5 / 128
        first, second, last = in_view[-3:]
        # Around a pole of the density it shrinks slowly, but by the same factor every time.
        slowing = (1 - last / (second + 1e-300)) < 0.6 * (1 - second / (first + 1e-300)) + 1e-2
        return not np.any((last > second / 2 + 1e-7) & slowing)

    def _cdf(self, u: Array, v: Array) -> Array:
        return self.function(np.asarray(u), np.asarray(v))

    def _strip(self, left: Array, right: Array, v: Array) -> Array:
        """Pr(V ≤ v | left < U ≤ right)."""
        return (self.cdf(right, v) - self.cdf(left, v)) / (right - left)

    def _samplers(self) -> dict[str, Sampler]:
        return {"inversion": self._sample_by_halving}

    def _sample_by_halving(self, n: int, rng: np.random.Generator) -> Pair:
        """Conditional inversion, with no more halvings than the width of the strip deserves."""
        u, p, rest = rng.random((3, n))
        sides, v = around(u, NARROW), np.zeros(n)
        for width in 0.5 ** np.arange(1, 25):
            v += width * (self._strip(*sides, v + width) < p)
        return u, v + width * rest
