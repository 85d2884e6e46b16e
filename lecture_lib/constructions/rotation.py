"""The symmetries of the unit square: replace U or V by one minus itself, or exchange the two."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._support.arrays import Array, Pair
from .._support.defaults import resolution
from .._support.levels import Level, flip
from ..copula import Copula, Sampler

FLIPS = {0: (False, False), 90: (True, False), 180: (True, True), 270: (False, True)}


def flipped(u: Array, v: Array, degrees: int) -> Pair:
    """The point (u, v) after a rotation. The same call takes it back."""
    flip_u, flip_v = FLIPS[degrees]
    return flip(u) if flip_u else u, flip(v) if flip_v else v


@dataclass(frozen=True, repr=False)
class Rotated(Copula):
    """The result of ``base.rotated(degrees)``. If C is the cdf of ``base``, its cdf is::

        v − C(1 − u, v)                  at 90 degrees,
        u + v − 1 + C(1 − u, 1 − v)      at 180 degrees,
        u − C(u, 1 − v)                  at 270 degrees.

    The second is the survival copula, which Venter (2002, §4) calls the flipped copula. See
    lesson 06.
    """

    base: Copula
    degrees: int

    def __repr__(self) -> str:
        return f"{self.base}.rotated({self.degrees})"

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the copula that was rotated."""
        return self.base.parameters

    @property
    def has_density(self) -> bool:
        """False if some of the probability sits on a curve."""
        return self.base.has_density

    def _cdf(self, u: Array, v: Array) -> Array:
        return self.base._rotated_cdf(u, v, self.degrees)

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self.base._logpdf(*flipped(u, v, self.degrees))

    # Where V is flipped, its lower tail is the upper tail of the base, and the other way round.

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        tail = self.base._cond_cdf if self.degrees == 90 else self.base._cond_sf
        return tail(*self._unrotated(v, u))

    def _cond_sf(self, v: Array, u: Array) -> Array:
        tail = self.base._cond_sf if self.degrees == 90 else self.base._cond_cdf
        return tail(*self._unrotated(v, u))

    def _unrotated(self, v: Array, u: Array) -> Pair:
        u, v = flipped(u, v, self.degrees)
        if self.degrees != 90 and not self.has_density:
            # 1 − V ≤ v means V ≥ 1 − v, which includes any probability at that very point.
            v = Level(np.nextafter(v, 0), np.nextafter(1 - v, 1))
        return v, u

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        if not self.has_density:
            return super()._cond_ppf(p, u)  # 1 − v could round to the wrong side of a jump
        quantile = self.base._cond_ppf if self.degrees == 90 else self.base._cond_ppf_complement
        return quantile(*self._unrotated(p, u))

    def _cond_ppf_complement(self, p: Array, u: Array) -> Array:
        quantile = self.base._cond_ppf_complement if self.degrees == 90 else self.base._cond_ppf
        return quantile(*self._unrotated(p, u))

    def _samplers(self) -> dict[str, Sampler]:
        def rotating(draw: Sampler) -> Sampler:
            def sample(n: int, rng: np.random.Generator) -> Pair:
                u, v = draw(n, rng)
                return flipped(u, v, self.degrees)

            return sample

        return {name: rotating(draw) for name, draw in self.base._samplers().items()}

    def _signed(self, measure: float) -> float:
        """Flipping one variable reverses a measure of concordance; flipping both restores it."""
        return measure if self.degrees == 180 else 0.0 - measure

    def _blomqvist_beta(self) -> float:
        return self._signed(self.base.blomqvist_beta())

    def _kendall_tau(self) -> float:
        return self._signed(self.base.kendall_tau())

    def _spearman_rho(self) -> float:
        return self._signed(self.base.spearman_rho())

    def _relative_information(self) -> float:
        return self.base.relative_information()

    def _tail_dependence(self) -> tuple[float, float]:
        if self.degrees == 180:
            return self.base.tail_dependence()[::-1]
        lower, upper = map(self.base._corner_dependence, (self.degrees, 360 - self.degrees))
        return lower, upper

    @property
    def _resolution(self) -> float:
        return self.base._resolution

    @property
    def _sharp_anywhere(self) -> bool:
        return self.base._sharp_anywhere

    def _irregularity(self) -> str | None:
        return self.base._irregularity()

    def _rotated(self, degrees: int) -> Copula:
        both = tuple(a != b for a, b in zip(FLIPS[self.degrees], FLIPS[degrees], strict=True))
        return self.base.rotated(next(d for d, flips in FLIPS.items() if flips == both))

    def _transposed(self) -> Copula:
        return self.base.transposed().rotated(360 - self.degrees)


@dataclass(frozen=True, repr=False)
class Transposed(Copula):
    """The result of ``base.transposed()``: the copula C(v, u). Its measures are those of C."""

    base: Copula

    def __repr__(self) -> str:
        return f"{self.base}.transposed()"

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the copula that was transposed."""
        return self.base.parameters

    @property
    def has_density(self) -> bool:
        """False if some of the probability sits on a curve."""
        return self.base.has_density

    def _cdf(self, u: Array, v: Array) -> Array:
        return self.base._cdf(v, u)

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self.base._logpdf(v, u)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return self.base._partial_v(v, u)

    def _kendall_tau(self) -> float:
        return self.base.kendall_tau()

    def _spearman_rho(self) -> float:
        return self.base.spearman_rho()

    def _relative_information(self) -> float:
        return self.base.relative_information()

    def _tail_dependence(self) -> tuple[float, float]:
        return self.base.tail_dependence()

    @property
    def _resolution(self) -> float:
        return resolution(self.base, "_partial_v")

    def _transposed(self) -> Copula:
        return self.base


@dataclass(frozen=True, repr=False)
class Symmetric(Copula):
    """A copula that is exchangeable and radially symmetric: (V, U) and (1 − U, 1 − V) have it too.

    So its upper tail is its lower tail, and a quarter turn only reverses the sign of its
    dependence. By default that means reversing the sign of its first parameter.
    """

    _exchangeable = True
    _distinct_rotations: ClassVar[tuple[int, ...]] = (0,)
    _resolution = 0.0

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return self._cond_cdf(flip(v), flip(u))

    def _cond_ppf_complement(self, p: Array, u: Array) -> Array:
        return self._cond_ppf(flip(p), flip(u))

    def _reversed(self) -> Copula:
        first, *others = self.parameters.values()
        return type(self)(*(0.0 - first, *others))

    def _rotated(self, degrees: int) -> Copula:
        return self if degrees == 180 else self._reversed()

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, 0
