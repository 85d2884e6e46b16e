"""Archimedean copulas with a second generator, which moves probability onto the diagonal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Function, Pair
from .._support.defaults import BY_DIFFERENCES, BY_SUBTRACTION
from .._support.differences import complex_step, derivative, is_analytic, off_the_edge
from .._support.inputs import call_on_arrays, describe, parameter
from .._support.levels import at_least, flip, log
from .._support.numerical_generator import GRID, Generator
from .._support.quadrature import quadrature
from .._support.roots import first_true
from ..copula import Copula, Sampler
from .archimedean import Archimedean
from .basic import Comonotone, Countermonotone, Independence


@dataclass(frozen=True, repr=False)
class GeneralizedArchimedean(Copula):
    """The copula of two generators, φ for the smaller level and ψ for the larger (lesson 10)::

        C(u, v) = φ⁻¹(φ(min(u, v)) + ψ(max(u, v))),  and 0 where that sum exceeds φ(0),
        Pr(V ≤ v | U = u) = ψ′(u) / φ′(C)  for v < u,   φ′(u) / φ′(C)  for v ≥ u,
        τ = 1 + 8 ∫₀¹ [φ(t) − φ(t*)] / φ′(t) dt,  where C(t*, t*) = t.

    Where C = 0, the conditional cdf is 0 as well.

    ``phi`` is a generator, as for ``Archimedean``. ``psi`` is decreasing with ψ(1) = 0, and ψ − φ
    is increasing; both may have flat stretches. These conditions are checked on a grid. ψ = φ is
    the Archimedean copula, and ψ = 0 gives min(u, v). See Ishimura, Li and Nakamura (2014), §II.B.

    >>> copula = GeneralizedArchimedean(lambda t: 3 * (1 - t), lambda t: 1 - t)
    >>> round(copula.diagonal_mass(), 6)
    0.5
    """

    phi: Function
    psi: Function
    _exchangeable = True
    _singular = True

    def __post_init__(self) -> None:
        phi, psi = self._phi(GRID), call_on_arrays("psi", self.psi, GRID)
        for t in GRID[np.isnan(psi) | (np.isinf(psi) & np.isfinite(phi))]:
            raise ValueError(f"psi must be finite on (0, 1], but is not at t = {t:g}")
        t, phi, psi = (values[phi < np.inf] for values in (GRID, phi, psi))
        rounding = 1e-12 * (phi + phi.min(initial=1, where=t < 0.5))
        if abs(psi[-1]) > rounding[-1]:
            raise ValueError(f"psi(1) must be 0, got {psi[-1]:g}")
        for condition, fails in {
            "psi must be decreasing": np.diff(psi) > rounding[:-1],
            "psi - phi must be increasing": np.diff(psi - phi) < -rounding[:-1],
        }.items():
            if fails.any():
                raise ValueError(f"{condition}, but is not near t = {t[fails.argmax()]:g}")

    def __repr__(self) -> str:
        return f"GeneralizedArchimedean({describe(self.phi)}, {describe(self.psi)})"

    def diagonal_mass(self) -> float:
        """Pr(U = V): the jump of the conditional cdf at v = u, averaged over u."""
        if self._simplest is not self:
            return 0.0
        mass = quadrature(lambda u: np.subtract(*self._jump(u)), 0, 1, atol=1e-13)
        return float(mass.checked(f"the diagonal mass of {self}", 1e-5))

    @cached_property
    def _plain(self) -> Archimedean:
        """The copula of φ alone, which checks φ."""
        return Archimedean(self.phi)

    @property
    def _phi(self) -> Generator:
        return self._plain._phi

    @property
    def _resolution(self) -> float:
        return BY_SUBTRACTION if self._analytic and self._phi.analytic else BY_DIFFERENCES

    def _equivalent(self) -> Copula | None:
        with np.errstate(all="ignore"):
            t = GRID[self._cdf(GRID, GRID) > 0]  # elsewhere ψ has no effect
            same = np.allclose(self._psi(t), self.phi(t), rtol=1e-12, atol=1e-15)
        return self._plain if same else None

    def _psi(self, t: Array) -> Array:
        return self.psi(np.asarray(t)) + np.zeros(np.shape(t))

    @cached_property
    def _analytic(self) -> bool:
        return is_analytic(self._psi, np.arange(1, 50) * np.sqrt(0.5) % 1)

    def _psi_slope(self, t: Array) -> Array:
        slope = complex_step(self._psi, t) if self._analytic else derivative(self._psi, t, 1e-5)
        return np.clip(slope, self._phi.slope(t), 0)  # what the conditions on ψ allow

    def _cdf(self, u: Array, v: Array) -> Array:
        low = np.minimum(u, v)
        total = self._phi(low) + self._psi(np.maximum(u, v))
        return np.where(total < np.inf, np.minimum(self._phi.inverse(total), low), low)

    def _over_slope(self, slope: Array, c: Array) -> Array:
        """``slope`` / φ′(C), and 0 where C = 0."""
        return np.where(c > 0, slope / self._phi.slope(np.maximum(c, 1e-300)), 0)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        u = off_the_edge(u)
        slope = np.where(v < u, self._psi_slope(u), self._phi.slope(u))
        ratio = self._over_slope(slope, self._cdf(u, v))
        return np.where(np.isnan(ratio), v >= u, ratio)  # where φ overflows, as for M

    def _jump(self, u: Array) -> Pair:
        """Pr(V ≤ u | U = u) and Pr(V < u | U = u). Where φ overflows, they are those of M."""
        slopes = np.array([self._phi.slope(u), self._psi_slope(u)])
        top, bottom = self._over_slope(slopes, self._cdf(u, u))
        return np.nan_to_num(top, nan=1), np.nan_to_num(bottom, nan=0)

    def _samplers(self) -> dict[str, Sampler]:
        return {"inversion": self._sample_by_levels}

    def _sample_by_levels(self, n: int, rng: np.random.Generator) -> Pair:
        """V = U if p falls in the jump. Otherwise find the level C for p, and then its v."""
        u, p = rng.random((2, n))
        phi, (top, bottom) = self._phi, self._jump(u)
        target = np.where(p < bottom, self._psi_slope(u), phi.slope(u)) / p
        total = phi(first_true(lambda t: phi.slope(t) >= target, np.zeros(n), u))
        below, rest = phi.inverse(total - self._psi(u)), total - phi(u)
        above = first_true(lambda v: self._psi(v) <= rest, u, 1.0)
        return u, np.select([p < bottom, p < top], [below, u], above)

    def _kendall_minus_identity(self, t: Array, offset: Array | float = 0.0) -> Array:
        """K(t) − t = −2 [φ(t) − φ(t*)] / φ′(t), where C(t*, t*) = t. The bracket is ψ(t*)."""
        level = self._phi(t)
        with np.errstate(all="ignore"):
            star = first_true(lambda s: self._phi(s) + self._psi(s) <= level, t, 1.0)
            return -2 * self._phi.over_slope(self._psi(star) - offset, t)

    def _kendall_distribution(self, z: Array) -> Array:
        return z + self._kendall_minus_identity(z)

    def _discordance(self, z: ArrayLike) -> Array:
        """The integral for τ, over the part of each level curve that lies within [0, z]²."""
        z, corner = np.asarray(z, dtype=float), self.cdf(z, z)
        integral = quadrature(self._kendall_minus_identity, 0, corner, self._psi(z), rtol=1e-12)
        return integral.checked(f"the integral for Kendall's tau of {self}", 1e-6 * corner**2)


@dataclass(frozen=True, repr=False)
class CuadrasAuge(Copula):
    """The Cuadras–Augé copula, of two lifetimes that one shock can end together (lesson 10)::

        φ(t) = −ln t,      ψ(t) = −α ln t,
        C(u, v) = min(u, v) max(u, v)^α,
        Pr(V ≤ v | U = u) = α v u^(α − 1)  for v < u,   v^α  for v ≥ u.

    The parameter ``alpha`` is α, from 0 (perfect dependence) to 1 (independence); some texts use 1
    − α. Kendall's τ is (1 − α)/(1 + α), and the upper tail coefficient is 1 − α. See Ishimura et
    al. (2014), Example 1.

    >>> CuadrasAuge(0.25).diagonal_mass()
    0.6
    """

    alpha: float = parameter(0, 1, tends_to=(1, 0))
    _exchangeable = True
    _singular = True
    _resolution = 0.0

    def diagonal_mass(self) -> float:
        """Pr(U = V) = (1 − α)/(1 + α), which is also Kendall's τ."""
        return (1 - self.alpha) / (1 + self.alpha)

    def _equivalent(self) -> Copula | None:
        return {0.0: Comonotone(), 1.0: Independence()}.get(self.alpha)

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.minimum(u, v) * np.maximum(u, v) ** self.alpha

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.where(at_least(v, u), v**self.alpha, self.alpha * u**self.alpha * (v / u))

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return np.where(at_least(v, u), -np.expm1(self.alpha * log(v)), 1 - self._cond_cdf(v, u))

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        if degrees == 180:
            return super()._rotated_cdf(u, v, degrees)
        # At 270 degrees the cdf is u − C(u, 1 − v) = u (1 − C/u); at 90, u and v change places.
        x, y = (log(u), log(flip(v))) if degrees == 270 else (log(v), log(flip(u)))
        return -np.exp(x) * np.expm1(np.minimum(y - x, 0) + self.alpha * np.maximum(x, y))

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        top = u**self.alpha
        return np.where(p <= top, u * np.minimum(p / (self.alpha * top), 1), p ** (1 / self.alpha))

    def _blomqvist_beta(self) -> float:
        return np.expm1((1 - self.alpha) * np.log(2))

    _kendall_tau = diagonal_mass

    def _spearman_rho(self) -> float:
        return 3 * (1 - self.alpha) / (3 + self.alpha)

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, 1 - self.alpha

    def _corner_dependence(self, degrees: int) -> float:
        return 0 if degrees in (90, 270) else super()._corner_dependence(degrees)

    def _kendall_distribution(self, z: Array) -> Array:
        return z - 2 * self.alpha / (1 + self.alpha) * z * np.log(z)


@dataclass(frozen=True, repr=False)
class MayorTorrens(Copula):
    """The Mayor–Torrens copula, under which V = α − U if U < α, and otherwise V = U (lesson 10)::

        φ(t) = 1 − t,      ψ(t) = α − t, clipped to [0, α/2],
        C(u, v) = min(u, v, max(u + v − α, 0)).

    The parameter ``alpha`` is α, from 0 (V = U) to 1 (V = 1 − U). Kendall's τ is 1 − 2α², and
    Spearman's ρ is 1 − 2α³. See Ishimura et al. (2014), Example 3.

    >>> MayorTorrens(0.5).cond_ppf(0.5, given=[0.1, 0.8]).round(3)
    array([0.4, 0.8])
    """

    alpha: float = parameter(0, 1, tends_to=(1, -1))
    _exchangeable = True
    _singular = True
    _sharp_anywhere = True  # the line u + v = α is neither diagonal
    _resolution = 0.0

    def diagonal_mass(self) -> float:
        """Pr(U = V) = 1 − α."""
        return 1 - self.alpha

    def _equivalent(self) -> Copula | None:
        return {0.0: Comonotone(), 1.0: Countermonotone()}.get(self.alpha)

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.maximum(np.minimum(u, v) - np.maximum(self.alpha - np.maximum(u, v), 0), 0)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.where(u < self.alpha, v >= self.alpha - u, at_least(v, u)).astype(float)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return np.where(u < self.alpha, self.alpha - u, u)

    def _kendall_tau(self) -> float:
        return 1 - 2 * self.alpha**2

    def _discordance(self, z: ArrayLike) -> Array:
        """Both slopes are 1 on the triangle between the falling segment and (α, α)."""
        return np.maximum(2 * np.minimum(z, self.alpha) - self.alpha, 0) ** 2 / 2

    def _spearman_rho(self) -> float:
        return 1 - 2 * self.alpha**3

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, 1

    def _kendall_distribution(self, z: Array) -> Array:
        return np.maximum(z, self.alpha)
