"""Gumbel's copula."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..copula import Copula, Pair, Sampler
from ..inputs import parameter
from ..numerics import Array, integrate, newton
from .basic import Independence
from .log_scale import LogScale, ordered


@dataclass(frozen=True, repr=False)
class Gumbel(LogScale):
    """C(u, v) = exp(−[(−ln u)^θ + (−ln v)^θ]^(1/θ)) for θ ≥ 1: large values go together.

    The generator is φ(t) = (−ln t)^θ. θ = 1 is Π, and θ → ∞ gives M. On the logarithmic scale
    the copula is z^θ = x^θ + y^θ. See van Dorp (2010), §3, and Venter (2002), §2.

    >>> Gumbel.from_kendall_tau(0.5)
    Gumbel(theta=2)
    """

    theta: float = parameter(1, np.inf)

    def _equivalent(self) -> Copula | None:
        return Independence() if self.theta == 1 else None

    def _cdf(self, u: Array, v: Array) -> Array:
        large, small = ordered(-np.log(u), -np.log(v))
        return np.exp(-large * (1 + (small / large) ** self.theta) ** (1 / self.theta))

    def _growth(self, log_ratio: Array) -> Array:
        """ln(z / large) from ln(small / large), as z = large [1 + (small/large)^θ]^(1/θ)."""
        return np.log1p(np.exp(self.theta * log_ratio)) / self.theta

    def _excess(self, large: Array, small: Array) -> Array:
        return large * np.expm1(self._growth(np.log(small / large)))

    def _log_density(self, large: Array, small: Array) -> Array:
        """c = (C/uv) (xy/z²)^(θ − 1) [1 + (θ − 1)/z]."""
        k, log_ratio = self.theta - 1, np.log(small / large)
        growth = self._growth(log_ratio)
        excess = large * np.expm1(growth)
        return small - excess + k * (log_ratio - 2 * growth) + np.log1p(k / (large + excess))

    def _minus_log_conditional(self, y: Array, x: Array) -> Array:
        """Pr(V ≤ v | U = u) = (C/u) (x/z)^(θ − 1)."""
        log_ratio = np.log(y / x)
        large, growth = ordered(x, y)[0], self._growth(-np.abs(log_ratio))
        gap = (large - x) + large * np.expm1(growth)
        return gap + (self.theta - 1) * (np.maximum(log_ratio, 0) + growth)

    def _solve_conditional(self, w: Array, x: Array) -> Array:
        """With z = x eᵗ the condition reads x (eᵗ − 1) + (θ − 1) t = w.

        The Wright omega function solves that for z, but z − x would then cancel when p is near 1.
        Newton's method gives t itself, and is no slower.
        """
        theta, k = self.theta, self.theta - 1

        def miss(t: Array) -> Pair:
            gap = x * np.expm1(t)
            return gap + k * t - w, gap + x + k

        t = newton(miss, np.minimum(w / (x + k), np.log1p(w / x)))
        return x * np.exp(t + np.log(-np.expm1(-theta * t)) / theta)

    def _samplers(self) -> dict[str, Sampler]:
        frailty = partial(self._by_frailty, 2)
        return {"frailty": frailty, "venter": self._sample_by_level, **super()._samplers()}

    def _by_frailty(self, d: int, n: int, rng: np.random.Generator) -> Array:
        """Marshall and Olkin's exp(−(E/Z)^α), with Z positive stable of index α = 1/θ."""
        alpha, rest = 1 / self.theta, (self.theta - 1) / self.theta
        angle = np.pi * (1 - rng.random(n))
        w, exponentials = rng.standard_exponential(n), rng.standard_exponential((d, n))
        # Kanter's formula for Z, kept as α ln Z, which is of moderate size for every θ.
        log_z = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
        log_z += rest * np.log(np.sin(rest * angle) / w)
        return np.exp(-np.exp(alpha * np.log(exponentials) - log_z))

    def _sample_by_level(self, n: int, rng: np.random.Generator) -> Pair:
        """Venter's sampler: draw the level s = C(U, V) by solving K(s) = p, then a point on it."""
        theta, w, share = self.theta, rng.standard_exponential(n), rng.random(n)

        def miss(z: Array) -> Pair:  # for z = −ln s and w = −ln p
            return z - np.log1p(z / theta) - w, 1 - 1 / (theta + z)

        z = newton(miss, w + np.sqrt(2 * w))
        return np.exp(-z * share ** (1 / theta)), np.exp(-z * (1 - share) ** (1 / theta))

    def _kendall_tau(self) -> float:
        return (self.theta - 1) / self.theta

    def _spearman_rho(self) -> float:
        """z grows in proportion to x + y, which reduces 12 ∫∫ (C − uv) to a single integral."""

        def along_ray(t: Array) -> Array:
            z = (1 - t) + self._excess(1 - t, t)
            return 1 / (1 + z) ** 2 - 1 / 4

        return 24 * float(integrate(along_ray, 0, 0.5, atol=1e-18))

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, -2 * np.expm1(-np.log(2) * self._kendall_tau())  # 2 − 2^(1/θ)

    def _kendall_distribution(self, z: Array) -> Array:
        return z - z * np.log(z) / self.theta
