"""A copula from nothing but the formula of its cdf."""

from dataclasses import dataclass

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
    rounding. Otherwise it is a finite difference in u, good to about 1e-6 away from the edges, and
    τ is read from a table of the cdf, to about 1e-4. A kink in the formula becomes a curve on which
    samples land, to about 1e-6. A search for such curves decides ``has_density``.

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
