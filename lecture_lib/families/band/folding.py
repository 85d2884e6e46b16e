"""What all band copulas have in common: a distribution on [0, 1], folded into the unit square."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._support.accuracy import Estimate
from ..._support.arrays import Array, Pair
from ..._support.defaults import integrate_where_small
from ..._support.inputs import as_probabilities
from ..._support.levels import Level, above_antidiagonal, difference, flip
from ..._support.quadrature import antiderivative, integrate, quadrature
from ...constructions.rotation import Symmetric
from ...copula import Copula, Sampler


@dataclass(frozen=True, repr=False)
class Band(Symmetric):
    """The band copula of a generating variable Z on [0, 1], with density p and cdf P.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The four regions of Kotz and van Dorp
    (2010), eqs. 9 and 12, share one formula::

        a = |1 − u − v|,                  b = 1 − |u − v|,
        c(u, v) = [p(a) + p(b)] / 2,      C(u, v) = W(u, v) + ½ ∫ₐᵇ (1 − P(z)) dz.
    """

    _unbounded_density = True
    _distinct_rotations = (0, 90)

    @abstractmethod
    def _generating_logpdf(self, z: Array) -> Array:
        """ln p(z)."""

    @abstractmethod
    def _generating_cdf(self, z: Array) -> Array:
        """P(z)."""

    @abstractmethod
    def _generating_sf(self, z: Array) -> Array:
        """1 − P(z)."""

    @abstractmethod
    def _generating_ppf(self, q: Array) -> Array:
        """P⁻¹(q)."""

    def generating_pdf(self, z: ArrayLike) -> Array:
        """The generating density p(z)."""
        with np.errstate(all="ignore"):
            return np.exp(self._generating_logpdf(as_probabilities("z", z)))

    def fold(self, u: ArrayLike, p: ArrayLike) -> Array:
        """The v that the fold sampler makes of two uniform numbers (Kotz and van Dorp, §2.3).

        It has the right distribution, but it is not increasing in p, as ``cond_ppf`` is.
        """
        u, p = as_probabilities("u", u), as_probabilities("p", p)
        with np.errstate(all="ignore"):
            distance = 1 - self._generating_ppf(2 * np.minimum(p, 1 - p))
        v = np.abs(u + np.copysign(distance, p - 0.5))
        return np.minimum(v, 2 - v)

    def reflected(self) -> Band:
        """The band copula of 1 − Z: this one after a quarter turn, with β, τ and ρ reversed.

        >>> from lecture_lib import PowerGDB
        >>> PowerGDB(3).reflected().quadrant_probability()
        0.25
        """
        return ReflectedBand(self)

    def _logpdf(self, u: Array, v: Array) -> Array:
        _, a, b = _coordinates(u, v)
        return np.logaddexp(self._generating_logpdf(a), self._generating_logpdf(b)) - np.log(2)

    def _cdf(self, u: Array, v: Array) -> Array:
        height, a, b = _coordinates(u, v)
        c = np.maximum(height, 0) + (self._integral_of_sf(1 - a) - self._integral_of_sf(1 - b)) / 2
        return integrate_where_small(self, u, v, c, small=1e-5)

    @cached_property
    def _integral_of_sf(self) -> Callable[[Array], Array]:
        """The function that gives the integral of 1 − P over the last stretch t of [0, 1]."""
        return antiderivative(lambda t: self._generating_sf(flip(t)))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        # The slope of C in u. Each of a and b moves with u or against it, by the region.
        (height, a, b), rise, sf = _coordinates(u, v), difference(v, u), self._generating_sf
        result = (height >= 0) + (np.copysign(sf(b), rise) - np.copysign(sf(a), height)) / 2
        if (lost := (result < 1e-4) & (rise < 0)).any():
            result[lost] = self._small_conditional(a[lost], b[lost], height[lost], v[lost])
        return result

    def _small_conditional(self, a: Array, b: Array, height: Array, v: Array) -> Array:
        """For v < u the slope is [P(a) + P(b)]/2 above the antidiagonal, and [P(b) − P(a)]/2 below.

        There b − a = 2v. If that is tiny, v p((a + b)/2) has the digits that the difference loses.
        """
        at_a, at_b = (Level(self._generating_cdf(z), self._generating_sf(z)) for z in (a, b))
        half, rounding = difference(at_b, at_a) / 2, 2e-15 * np.minimum(at_b, 1 - at_a)
        middle = Level((a + b) / 2, ((1 - a) + (1 - b)) / 2)
        narrow = v * np.exp(self._generating_logpdf(middle))
        tiny = v < 1e-6 * np.minimum(a, 1 - a)
        fits = np.abs(narrow - half) <= np.where(tiny, 1e-15 * narrow / v + rounding, 0) + rounding
        return np.where(height >= 0, (at_a + at_b) / 2, np.where(fits, narrow, half))

    def _samplers(self) -> dict[str, Sampler]:
        return {"fold": self._sample_by_folding, **super()._samplers()}

    def _sample_by_folding(self, n: int, rng: np.random.Generator) -> Pair:
        u, p = rng.random((2, n))
        return u, self.fold(u, p)

    # Kotz and van Dorp's eq. 21, with each moment of Z written as an integral of 1 − P.

    def _blomqvist_beta(self) -> float:
        return 2 * float(self._integral_of_sf(np.array(1.0))) - 1

    def _kendall_tau(self) -> float:
        def integrand(z: Array) -> Array:
            sf = self._generating_sf(z)
            return 4 * z * sf + (4 * z - 2) * (1 - sf) ** 2

        return float(integrate(integrand, 0, 1, rtol=1e-13, closed=True, panels=4000)) - 1

    def _spearman_rho(self) -> float:
        moment = integrate(
            lambda z: z * (1 - z) * self._generating_sf(z), 0, 1, rtol=1e-13, panels=4000
        )
        return 12 * float(moment) - 1

    def _relative_information(self) -> float:
        """In the coordinates a and b, ∫∫ c ln c = E ∫₀¹ ln([p(Z) + p(b)] / 2) db.

        With ln p(Z) taken out, whose mean is minus the entropy of Z, the rest is moderate even
        where p is infinite.
        """
        log_p = self._generating_logpdf
        cuts = np.r_[0, self._generating_ppf(np.array([1e-9, 0.5, 1 - 1e-9])), 1][:, None, None]

        def rest(q: Array) -> Estimate:
            def integrand(b: Array, own: Array) -> Array:
                return np.logaddexp(0, log_p(b) - own)

            own = log_p(self._generating_ppf(q))
            return quadrature(integrand, cuts[:-1], cuts[1:], own, atol=1e-12).total()

        mean = quadrature(rest, 0, 1, rtol=1e-9).checked(f"the information of {self}", 1e-5)
        return float(mean) - np.log(2) - self._generating_entropy()

    def _generating_entropy(self) -> float:
        """−E ln p(Z)."""
        return -float(integrate(lambda q: self._generating_logpdf(self._generating_ppf(q)), 0, 1))

    def _reversed(self) -> Copula:
        return self.reflected()

    def _irregularity(self) -> str | None:
        infinite = np.isinf(self.generating_pdf([0, 1])).any()
        return "the density is infinite on a diagonal" if infinite else None


def _coordinates(u: Array, v: Array) -> tuple[Array, Array, Array]:
    """u + v − 1, and a and b as levels."""
    height, (near_u, near_v) = above_antidiagonal(u, v), (1 - u, 1 - v)
    a = Level(np.abs(height), np.minimum(u + v, near_u + near_v))
    return height, a, Level(np.minimum(u + near_v, v + near_u), np.abs(difference(u, v)))


@dataclass(frozen=True, repr=False)
class ReflectedBand(Band):
    """The result of ``base.reflected()``; see Kotz and van Dorp (2010), §3.1."""

    base: Band

    def __repr__(self) -> str:
        return f"{self.base}.reflected()"

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the copula that was reflected."""
        return self.base.parameters

    def reflected(self) -> Band:
        """The copula that was reflected."""
        return self.base

    def _equivalent(self) -> Copula | None:
        return None if self.base._simplest is self.base else self.base.rotated(90)

    def _generating_logpdf(self, z: Array) -> Array:
        return self.base._generating_logpdf(flip(z))

    def _generating_cdf(self, z: Array) -> Array:
        return self.base._generating_sf(flip(z))

    def _generating_sf(self, z: Array) -> Array:
        return self.base._generating_cdf(flip(z))

    def _generating_ppf(self, q: Array) -> Array:
        return 1 - self.base._generating_ppf(1 - q)

    def _blomqvist_beta(self) -> float:
        return 0.0 - self.base.blomqvist_beta()

    def _kendall_tau(self) -> float:
        return 0.0 - self.base.kendall_tau()

    def _spearman_rho(self) -> float:
        return 0.0 - self.base.spearman_rho()

    def _relative_information(self) -> float:
        return self.base.relative_information()

    def _irregularity(self) -> str | None:
        return self.base._irregularity()
