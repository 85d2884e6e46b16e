"""Frank's copula."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._support.arrays import NEGLIGIBLE, Array, log1p_exp, ordered
from ..._support.inputs import parameter
from ..._support.levels import above_antidiagonal
from ..._support.quadrature import integrate
from ...constructions.rotation import Symmetric
from ...copula import Copula, Sampler
from ..basic import Independence
from .generator import ArchimedeanFamily


@dataclass(frozen=True, repr=False)
class Frank(Symmetric, ArchimedeanFamily):
    """Frank's copula, which is radially symmetric and has no tail dependence (lesson 02).

    With g(t) = 1 − exp(−θt), its generator φ, its cdf C and its density c are::

        φ(t) = −ln[g(t) / g(1)],      φ⁻¹(s) = −ln[1 − g(1) exp(−s)] / θ,
        C(u, v) = −ln[1 − g(u) g(v) / g(1)] / θ,
        c(u, v) = θ g(1) exp(−θ(u + v)) / [g(1) − g(u) g(v)]²,
        Pr(V ≤ v | U = u) = exp(−θu) g(v) / [g(1) − g(u) g(v)].

    The parameter ``theta`` is θ, any real number: θ = 0 is independence, and θ → ±∞ gives perfect
    positive and negative dependence. Kendall's τ is 1 − (4/θ)(1 − D₁(θ)) and Spearman's ρ is 1 −
    (12/θ)(D₁(θ) − D₂(θ)), where Dₖ(θ) = (k/θᵏ) ∫ tᵏ/(eᵗ − 1) dt, from 0 to θ, is the Debye
    function. See van Dorp (2010), §3, and Venter (2002), §2.

    >>> round(Frank.from_kendall_tau(-0.5).theta, 3)
    -5.736
    """

    theta: float = parameter(-np.inf, np.inf)

    def _cdf(self, u: Array, v: Array) -> Array:
        theta = self.theta
        if abs(theta) > 10:  # the textbook formula below loses about |θ|/2 digits
            return self._cdf_of_strong_dependence(u, v)
        return np.log1p(np.expm1(-theta * u) / np.expm1(-theta) * np.expm1(-theta * v)) / -theta

    def _kendall_tau(self) -> float:
        # 1 − (4/θ)(1 − D₁(θ)), with the part of the Debye function that cancels taken out.
        return 4 / self.theta * float(integrate(lambda t: _debye_rest(self.theta * t), 0, 1))

    def _spearman_rho(self) -> float:
        # 1 − (12/θ)(D₁(θ) − D₂(θ)), likewise.
        rest = integrate(lambda t: (2 * t - 1) * _debye_rest(self.theta * t), 0, 1)
        return 12 / self.theta * float(rest)

    # The stable forms are sums of positive terms. In them k = |θ| takes the place of θ, also in g,
    # and a negative θ is the positive one with u replaced by 1 − u. The function log1p_exp(a, b) is
    # ln(1 + a eᵇ).

    def _g(self, t: Array | float) -> Array:
        return -np.expm1(-abs(self.theta) * t)

    def _mirror(self, u: Array) -> Array:
        return u if self.theta > 0 else 1 - u

    def _generator(self, t: Array) -> Array:
        # −ln[g(t)/g(1)] = ln[1 + exp(−kt) g(1 − t)/g(t)] for θ > 0.
        if not self.theta:
            return -np.log(t)
        exponent = -self.theta * (t if self.theta > 0 else 1 - t)
        return log1p_exp(self._g(1 - t) / self._g(t), exponent)

    def _generator_inverse(self, s: Array) -> Array:
        # exp(kt) = 1 + g(1) exp(−s) / [1 − exp(−s) + exp(−k − s)] for θ > 0.
        if not self.theta:
            return np.exp(-s)
        k = abs(self.theta)
        log_bracket = np.logaddexp(np.log(-np.expm1(-s)), -k - s) if self.theta > 0 else -k
        return np.minimum(log1p_exp(self._g(1.0), -s - log_bracket) / k, 1)

    def _cdf_of_strong_dependence(self, u: Array, v: Array) -> Array:
        # For θ > 0 and u ≤ v, exp(kC) = 1 + exp(ku) g(u) g(v) / [g(v) + exp(k(u − v)) g(1 − v)].
        k, g, (high, low) = abs(self.theta), self._g, ordered(u, v)
        if self.theta < 0:
            return log1p_exp(g(u) / g(1.0) * g(v), k * above_antidiagonal(u, v)) / k
        bracket = g(high) + np.exp(k * (low - high)) * g(1 - high)
        return log1p_exp(g(high) / bracket * g(low), k * low) / k

    def _logpdf(self, u: Array, v: Array) -> Array:
        # For u ≤ v, c = k g(1) exp(k(u − v)) / [g(v) + exp(k(u − v)) g(1 − v)]².
        k, g, u = abs(self.theta), self._g, self._mirror(u)
        high, decay = np.maximum(u, v), -k * np.abs(u - v)
        return decay + np.log(k * g(1.0) / (g(high) + np.exp(decay) * g(1 - high)) ** 2)

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        # The odds against V ≤ v are exp(k(u − v)) g(1 − v) / g(v).
        g_v = self._g(v)
        return g_v / (g_v + np.exp(abs(self.theta) * (self._mirror(u) - v)) * self._g(1 - v))

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        # exp(kv) = 1 + p g(1) / [(1 − p) exp(−ku) + p exp(−k)].
        k, u = abs(self.theta), self._mirror(u)
        return log1p_exp(p * self._g(1.0) / ((1 - p) + p * np.exp(k * (u - 1))), k * u) / k

    def _kendall_distribution(self, z: Array) -> Array:
        # z − φ/φ′, where φ = ln(1 + r) as in the generator above.
        k, g = abs(self.theta), self._g
        if self.theta < 0:
            return z + g(z) * self._generator(z) / k
        r = np.maximum(np.exp(-k * z) * g(1 - z) / g(z), 1e-300)
        return z + g(1 - z) * (np.log1p(r) / r) / k

    def _samplers(self) -> dict[str, Sampler]:
        frailty = {"frailty": partial(self._by_frailty, 2)} if self.theta >= 0 else {}
        return {**super()._samplers(), **frailty}

    def _by_frailty(self, d: int, n: int, rng: np.random.Generator) -> Array:
        """Marshall and Olkin's φ⁻¹(E/Z), with Z log-series of parameter 1 − e^−θ."""
        theta = self.theta
        # Z is geometric, with a chance e^−r of success for r uniform on (0, θ). It can overflow.
        r, (wait, *exponentials) = theta * rng.random(n), rng.standard_exponential((d + 1, n))
        z = 1 + np.floor(wait / np.log1p(1 / np.expm1(r)))
        log_s = np.log(exponentials) - np.where(r < 40, np.log(z), np.log(wait) + r)
        s = np.exp(log_s)
        # e^θu = 1 + g(1) e^−s / (1 − e^−s + e^(−θ − s))
        log_rest = np.logaddexp(np.where(log_s < -40, log_s, np.log(-np.expm1(-s))), -theta - s)
        return log1p_exp(self._g(1.0), -s - log_rest) / theta

    def _equivalent(self) -> Copula | None:
        return Independence() if abs(self.theta) < NEGLIGIBLE else None

    def _reversed(self) -> Copula:
        return Frank(-self.theta)


def _debye_rest(t: Array) -> Array:
    """t/(eᵗ − 1) − 1 + t/2, by its Taylor series near 0."""
    series = np.polynomial.polynomial.polyval(t * t, [0, 1 / 12, -1 / 720, 1 / 30240, -1 / 1209600])
    return np.where(np.abs(t) < 0.1, series, t / 2 / np.tanh(t / 2) - 1)
