"""The Marshall–Olkin copula, of two lifetimes that a common shock can end together."""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import Array, Pair
from .._support.inputs import parameter
from .._support.levels import flip, log
from ..copula import Copula, Sampler
from .basic import Comonotone, Independence


@dataclass(frozen=True, repr=False)
class MarshallOlkin(Copula):
    """The Marshall–Olkin copula, of two lifetimes that one shock can end together (lesson 10)::

        C(u, v) = min(u^(1 − α) v, u v^(1 − β)),
        Pr(V ≤ v | U = u) = (1 − α) u^(−α) v  for v^β < u^α,   v^(1 − β)  for v^β ≥ u^α.

    Shocks arrive at random, at the rates λ₁ for the first component alone, λ₂ for the second alone,
    and λ₁₂ for both. C is the survival copula of the two lifetimes, so a large U is an early
    failure. The parameters ``alpha`` = λ₁₂/(λ₁ + λ₁₂) and ``beta`` = λ₁₂/(λ₂ + λ₁₂), each from 0 to
    1, are the probabilities that the common shock is what ends the first and the second component.

    The copula is exchangeable only if α = β, and is then ``CuadrasAuge(1 − α)``. It has no density:
    the pairs that fail together lie on the curve u^α = v^β. Their probability is also Kendall's τ,
    αβ/(α + β − αβ). Spearman's ρ is 3αβ/(2α + 2β − αβ), and the upper tail coefficient is min(α,
    β). See Marshall and Olkin (1967), and Nelsen (2006), §3.1.1.

    >>> MarshallOlkin(0.5, 1).kendall_tau()
    0.5
    """

    alpha: float = parameter(0, 1, tends_to=(0, 1))
    beta: float = parameter(0, 1, tends_to=(0, 1))
    _singular = True
    _sharp_anywhere = True  # the curve is no diagonal
    _resolution = 0.0

    def singular_mass(self) -> float:
        """Pr(U^α = V^β), the probability that the common shock comes first. It equals τ."""
        return self.kendall_tau()

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.minimum(u ** (1 - self.alpha) * v, u * v ** (1 - self.beta))

    def _kendall_tau(self) -> float:
        return self.alpha / (1 + self.alpha * (1 - self.beta) / self.beta)

    def _spearman_rho(self) -> float:
        return 3 * self.alpha / (2 + self.alpha * (2 - self.beta) / self.beta)

    def _blomqvist_beta(self) -> float:
        return np.expm1(min(self.alpha, self.beta) * np.log(2))

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, min(self.alpha, self.beta)

    def _corner_dependence(self, degrees: int) -> float:
        return self._tail_dependence()[1] if degrees == 180 else 0

    def _kendall_distribution(self, z: Array) -> Array:
        return z - (1 - self._kendall_tau()) * z * np.log(z)

    def _samplers(self) -> dict[str, Sampler]:
        return {"shocks": self._sample_by_shocks, **super()._samplers()}

    def _sample_by_shocks(self, n: int, rng: np.random.Generator) -> Pair:
        """Each component fails at its first shock. Its time is scaled to a total rate of 1."""
        first, second, common = rng.standard_exponential((3, n))
        x = np.minimum(first / (1 - self.alpha), common / self.alpha)
        y = np.minimum(second / (1 - self.beta), common / self.beta)
        return np.exp(-x), np.exp(-y)

    # The other formulas work with logarithms, which keep their digits in both tails.

    def _log_conditional(self, v: Array, u: Array) -> Array:
        x, y = log(u), log(v)
        below_the_curve = np.log1p(-self.alpha) - self.alpha * x + y
        return np.where(self.beta * y < self.alpha * x, below_the_curve, (1 - self.beta) * y)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.exp(self._log_conditional(v, u))

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return -np.expm1(self._log_conditional(v, u))

    def _log_quantile(self, p: Array, u: Array) -> Array:
        # Each branch of the conditional cdf is solved for v. Between the two, v is on the curve.
        x, w = log(u), log(p)
        below, above = w + self.alpha * x - np.log1p(-self.alpha), w / (1 - self.beta)
        return np.maximum(np.minimum(below, self.alpha * x / self.beta), above)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return np.exp(self._log_quantile(p, u))

    def _cond_ppf_complement(self, p: Array, u: Array) -> Array:
        return -np.expm1(self._log_quantile(p, u))

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        if degrees == 90:
            return self._transposed()._rotated_cdf(v, u, 270)
        if degrees == 270:  # u − C(u, 1 − v) = u (1 − C/u)
            x, y = log(u), log(flip(v))
            return -u * np.expm1(np.minimum(y - self.alpha * x, (1 - self.beta) * y))
        # uv, plus the excess of C over independence at (1 − u, 1 − v).
        x, y = log(flip(u)), log(flip(v))
        gain = np.minimum(-self.alpha * x, -self.beta * y)
        return u * v - np.exp(x + y + gain) * np.expm1(-gain)

    def _transposed(self) -> Copula:
        return MarshallOlkin(self.beta, self.alpha)

    def _equivalent(self) -> Copula | None:
        return {0.0: Independence(), 1.0: Comonotone()}.get(min(self.alpha, self.beta))
