"""The three reference copulas Π, M and W, and the simplest family around Π (lesson 01)."""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import Array
from .._support.inputs import parameter
from .._support.levels import above_antidiagonal, at_least, flip
from ..constructions.rotation import Symmetric
from ..copula import Copula


@dataclass(frozen=True, repr=False)
class Independence(Symmetric):
    """The independence copula, under which knowing U says nothing about V (lesson 01)::

        Π(u, v) = uv,      c(u, v) = 1.

    >>> print(Independence().cdf(0.5, 0.4))
    0.2
    """

    def _cdf(self, u: Array, v: Array) -> Array:
        return u * v

    def _logpdf(self, u: Array, v: Array) -> Array:
        return np.zeros(u.shape)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return v

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return p

    def _kendall_tau(self) -> float:
        return 0

    _spearman_rho = _relative_information = _kendall_tau

    def _kendall_distribution(self, z: Array) -> Array:
        return z - z * np.log(z)

    def _reversed(self) -> Copula:
        return self


@dataclass(frozen=True, repr=False)
class Comonotone(Symmetric):
    """The upper Fréchet–Hoeffding bound, under which V = U (lesson 01)::

        M(u, v) = min(u, v).

    All of its probability lies on the diagonal, so it has no density.

    >>> print(Comonotone().cdf(0.5, 0.4))
    0.4
    """

    _singular = True

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.minimum(u, v)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.where(at_least(v, u), 1.0, 0.0)

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return 1 - self._cond_cdf(v, u)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return u

    def _kendall_tau(self) -> float:
        return 1

    _spearman_rho = _kendall_tau

    def _tail_dependence(self) -> tuple[float, float]:
        return 1, 1

    def _reversed(self) -> Copula:
        return Countermonotone()


@dataclass(frozen=True, repr=False)
class Countermonotone(Symmetric):
    """The lower Fréchet–Hoeffding bound, under which V = 1 − U (lesson 01)::

        W(u, v) = max(u + v − 1, 0).

    All of its probability lies on the antidiagonal, so it has no density.

    >>> print(Countermonotone().cond_ppf(0.5, given=0.25))
    0.75
    """

    _singular = True

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.maximum(above_antidiagonal(u, v), 0)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.where(at_least(v, flip(u)), 1.0, 0.0)

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return 1 - self._cond_cdf(v, u)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return 1 - u

    def _kendall_tau(self) -> float:
        return -1

    _spearman_rho = _kendall_tau

    def _reversed(self) -> Copula:
        return Comonotone()


@dataclass(frozen=True, repr=False)
class FGM(Symmetric):
    """The Farlie–Gumbel–Morgenstern copula, a small tilt of independence (lesson 01)::

        C(u, v) = uv [1 + θ(1 − u)(1 − v)],
        c(u, v) = 1 + θ(1 − 2u)(1 − 2v),
        Pr(V ≤ v | U = u) = v [1 + θ(1 − 2u)(1 − v)].

    The parameter ``theta`` is θ, from −1 to 1, and θ = 0 is independence. Its dependence is always
    weak: Kendall's τ is 2θ/9, and Spearman's ρ is θ/3. See Kotz and van Dorp (2010), §4.

    >>> round(FGM(1).kendall_tau(), 3)
    0.222
    """

    theta: float = parameter(-1, 1)

    def _kendall_tau(self) -> float:
        return 2 * self.theta / 9

    def _spearman_rho(self) -> float:
        return self.theta / 3

    # The formulas above, with each bracket regrouped into terms that cannot cancel.

    def _cdf(self, u: Array, v: Array) -> Array:
        if self.theta >= 0:
            return u * v * (1 + self.theta * (1 - u) * (1 - v))
        return u * v * (1 + self.theta - self.theta * (u + v * (1 - u)))

    def _logpdf(self, u: Array, v: Array) -> Array:
        weight = u * v + (1 - u) * (1 - v) if self.theta > 0 else u * (1 - v) + (1 - u) * v
        return np.log(1 - abs(self.theta) + 2 * abs(self.theta) * weight)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        tilt = self.theta * (1 - 2 * u)
        return v * (self._density_at_zero(u) - tilt * v)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        # The root of that quadratic in v, with the square root moved to the denominator.
        tilt, height = self.theta * (1 - 2 * u), self._density_at_zero(u)
        return 2 * p / (height + np.sqrt(np.maximum(height**2 - 4 * tilt * p, 0)))

    def _density_at_zero(self, u: Array) -> Array:
        """c(u, 0) = 1 + θ(1 − 2u)."""
        return (1 + self.theta) * (1 - u) + (1 - self.theta) * u
