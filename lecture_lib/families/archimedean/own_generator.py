"""An Archimedean copula from any generator."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from ..._support.arrays import Array, Function
from ..._support.defaults import BY_DIFFERENCES, BY_SUBTRACTION
from ..._support.differences import derivative, off_the_edge
from ..._support.inputs import as_floats, describe
from ..._support.numerical_generator import GRID, Generator
from ..._support.quadrature import quadrature
from ..._support.roots import first_true
from .generator import ArchimedeanFamily


@dataclass(frozen=True, repr=False)
class Archimedean(ArchimedeanFamily):
    """The Archimedean copula of your own generator φ (lesson 02)::

        C(u, v) = φ⁻¹(φ(u) + φ(v)),  and 0 where that sum exceeds φ(0),
        c(u, v) = −φ″(C) φ′(u) φ′(v) / φ′(C)³,
        Pr(V ≤ v | U = u) = φ′(u) / φ′(C),
        K(z) = z − φ(z)/φ′(z),      τ = 1 + 4 ∫₀¹ φ(t)/φ′(t) dt.

    Here c is the density, and K(z) = Pr(C(U, V) ≤ z) is Kendall's distribution. Where C = 0, the
    density and the conditional cdf are 0 as well.

    ``phi`` is a NumPy function that is convex and strictly decreasing on (0, 1], with φ(1) = 0.
    These conditions are checked on a grid. The inverse and the derivatives are found numerically,
    so the named families are faster and, at extreme parameters, more accurate. Where φ overflows,
    it is so steep that the copula is taken to be min(u, v). See van Dorp (2010), §2.

    >>> round(Archimedean(lambda t: 1 / t - 1).kendall_tau(), 6)
    0.333333
    """

    phi: Function

    def _generator(self, t: Array) -> Array:
        values = self._phi(t)
        # A formula can be 0/0 at t = 0, where its limit is wanted.
        return np.where((t == 0) & np.isnan(values), self._phi([1e-300])[0], values)

    def _generator_inverse(self, s: Array) -> Array:
        return self._phi.inverse(s)

    def pseudo_inverse(self, s: ArrayLike) -> Array:
        """The t with φ(t) = s, or 0 if s ≥ φ(0): another name for ``generator_inverse``."""
        return self.generator_inverse(np.maximum(as_floats("s", s), 0))

    def _cdf(self, u: Array, v: Array) -> Array:
        total = self._phi(u) + self._phi(v)
        return np.where(total < np.inf, self._phi.inverse(total), np.minimum(u, v))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        u = off_the_edge(u)
        c = np.minimum(self._cdf(u, v), u)
        ratio = self._phi.slope(u) / self._phi.slope(np.maximum(c, 1e-300))
        # Where φ overflows the ratio is ∞/∞. There, and in the next two methods, V is U.
        return np.where(c > 0, np.where(np.isnan(ratio), v >= u, ratio), 0)

    def _logpdf(self, u: Array, v: Array) -> Array:
        u, v, slope = off_the_edge(u), off_the_edge(v), self._phi.slope
        c = self._cdf(u, v)
        at_c, bend = slope(c), np.maximum(derivative(slope, c), 0)
        density = slope(u) / at_c * (slope(v) / at_c) * (bend / -at_c)
        return np.log(np.where((c > 0) & np.isfinite(at_c + bend), density, 0))

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        """First the level C at which φ′(C) = φ′(u)/p, then the v that reaches it."""
        if not self.has_density:
            return super()._cond_ppf(p, u)
        phi, u = self._phi, off_the_edge(u)
        target = phi.slope(u) / p
        level = first_true(lambda t: phi.slope(t) >= target, np.zeros(u.shape), u)
        rest = phi(level) - phi(u)
        return np.where(np.isfinite(rest + target), phi.inverse(rest), u)

    def _kendall_distribution(self, z: Array) -> Array:
        return z - self._phi.over_slope(self._phi(z), z)

    def _discordance(self, z: ArrayLike) -> Array:
        """−∫ [φ(t) − 2φ(z)] / φ′(t) dt up to C(z, z). At z = 1 it is the integral in τ above."""
        phi, corner = self._phi, self.cdf(z, z)
        integral = quadrature(
            lambda t, cut: -phi.over_slope(phi(t) - cut, t), 0, corner, 2 * phi(z)
        )
        return integral.checked(f"the integral for Kendall's tau of {self}", 1e-6 * corner**2)

    def _relative_information(self) -> float:
        """ln c is a sum of terms in U, V and C(U, V), and C(U, V) has the density φφ″/φ′²."""
        phi, step = self._phi, 1e-4 if self._phi.analytic else 1e-3

        def integrand(t: Array) -> Array:
            fall, bend = -phi.slope(t), derivative(phi.slope, t, step)
            weight = np.maximum(phi(t) / fall * (bend / fall), 0)
            return xlogy(weight, np.abs(bend) / fall) + 2 * (1 - weight) * np.log(fall)

        integral = quadrature(integrand, 0, 1, atol=1e-12)
        return float(integral.checked(f"the relative information of {self}", 1e-5))

    @cached_property
    def has_density(self) -> bool:
        """False if a level curve carries mass: φ has a finite slope at 0, or a corner."""
        phi = self._phi
        with np.errstate(all="ignore"):
            steeper, steep = phi.slope(np.array([1e-200, 1e-100] if phi.analytic else [1e-8, 1e-6]))
            bends = np.diff(phi(GRID), 2)
            corner = bends[2:-2] > 5 * (bends[:-4] + bends[4:]) + 1e-9 * phi(GRID[:-6])
            return not (abs(steeper / steep - 1) < 1e-3 or corner[5:-5].any())

    @cached_property
    def _phi(self) -> Generator:
        return Generator(self.phi)

    @property
    def _resolution(self) -> float:
        return BY_SUBTRACTION if self._phi.analytic else BY_DIFFERENCES

    def __post_init__(self) -> None:
        self._phi  # noqa: B018 (making it checks it)

    def __repr__(self) -> str:
        return f"Archimedean({describe(self.phi)})"
