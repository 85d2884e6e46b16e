"""A copula from nothing but the formula of its cdf."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..axioms import check_copula
from ..copula import Pair, Sampler
from ..inputs import describe
from ..numerics import Array, Function
from .checkerboard import Checkerboard

# Steps for differences. A smaller one blurs less, and loses more to rounding.
_SHARP, _SMOOTH, _DENSITY = 2.0**-22, 2.0**-17, 2.0**-14


@dataclass(frozen=True, repr=False)
class FromCdf(Checkerboard):
    """The copula whose cdf is ``function(u, v)``, a NumPy function that passes ``check_copula``.

    Each derivative is the probability of a thin strip or a small square, over its size. So it is
    never negative, and a kink in the formula becomes a curve on which samples land, to about
    1e-6. Away from the edges the conditional cdf is as good, ρ is good to 1e-8, and τ to 1e-4.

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
            cells = np.diff(self._strip(u, u + _SHARP, v))
            excess = -np.diff(np.pad(cells, [(0, 0), (1, 1)], mode="edge"), 2)
            first = np.clip(excess.argmax(axis=1, keepdims=True) - 2, 0, 128 - 5)
            in_view.append(np.take_along_axis(cells, first + np.arange(5), axis=1).sum(axis=1))
            low, width = low + width * first / 128, width * 5 / 128
        return not np.any(in_view[-1] > in_view[-2] / 2 + 1e-7)

    def _cdf(self, u: Array, v: Array) -> Array:
        return self.function(u, v)

    def _strip(self, left: Array, right: Array, v: Array) -> Array:
        """Pr(V ≤ v | left < U ≤ right)."""
        return (self.cdf(right, v) - self.cdf(left, v)) / (right - left)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        if self.has_density:
            return self._strip(*_around(u, _SMOOTH), v)
        # On a singular curve the two sides differ, and the larger one includes the curve's mass.
        left, right = _around(u, _SHARP)
        middle = (left + right) / 2
        return np.maximum(self._strip(left, middle, v), self._strip(middle, right, v))

    def _partial_v(self, u: Array, v: Array) -> Array:
        low, high = _around(v, _SMOOTH if self.has_density else _SHARP)
        return (self.cdf(u, high) - self.cdf(u, low)) / (high - low)

    def _logpdf(self, u: Array, v: Array) -> Array:
        sides, (low, high) = _around(u, _DENSITY), _around(v, _DENSITY)
        density = (self._strip(*sides, high) - self._strip(*sides, low)) / (high - low)
        return np.log(np.maximum(density, 0))

    def _samplers(self) -> dict[str, Sampler]:
        return {"inversion": self._sample_by_halving}

    def _sample_by_halving(self, n: int, rng: np.random.Generator) -> Pair:
        """Conditional inversion, with no more halvings than the width of the strip deserves."""
        u, p, rest = rng.random((3, n))
        sides, v = _around(u, _SHARP), np.zeros(n)
        for width in 0.5 ** np.arange(1, 25):
            v += width * (self._strip(*sides, v + width) < p)
        return u, v + width * rest


def _around(t: Array, step: float) -> Pair:
    """The ends of the interval t ± step, moved if need be to lie within [0, 1]."""
    middle = np.clip(t, step, 1 - step)
    return middle - step, middle + step
