"""Joe's copula."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from ..._support.arrays import Array, Pair, log1m_exp, log1p_exp, log_expm1, ordered
from ..._support.inputs import parameter
from ..._support.levels import flip, log, log_complement
from ..._support.quadrature import integrate
from ..._support.roots import newton
from ...copula import Copula, Sampler
from ..basic import Independence
from .generator import ArchimedeanFamily


@dataclass(frozen=True, repr=False)
class Joe(ArchimedeanFamily):
    """Joe's copula, whose dependence lies even more in the upper tail than Gumbel's (lesson 02).

    Its generator is::

        φ(t) = −ln[1 − (1 − t)^θ],      φ⁻¹(s) = 1 − (1 − exp(−s))^(1/θ).

    With a = (1 − u)^θ, b = (1 − v)^θ and S = a + b − ab, its cdf C and density c are::

        C(u, v) = 1 − S^(1/θ),
        c(u, v) = (ab)^(1 − 1/θ) S^(1/θ − 2) (θ − 1 + S),
        Pr(V ≤ v | U = u) = (a/S)^(1 − 1/θ) (1 − b).

    The parameter ``theta`` is θ, from 1 upwards: θ = 1 is independence, and θ → ∞ gives perfect
    dependence. Kendall's τ is 1 + 2 [ψ(2) − ψ(1 + 2/θ)] / (2 − θ), where ψ is the digamma function,
    and the upper tail coefficient is 2 − 2^(1/θ). See Joe (1997), family B5.

    >>> np.round(Joe(3).tail_dependence(), 3)
    array([0.  , 0.74])
    """

    theta: float = parameter(1, np.inf)
    _resolution = 0.0  # the formulas below keep their digits right up to the edges

    def _generator(self, t: Array) -> Array:
        return -log1m_exp(self._log_power(t))

    def _generator_inverse(self, s: Array) -> Array:
        return -np.expm1(log1m_exp(-s) / self.theta)

    def _kendall_tau(self) -> float:
        # The difference of digammas is written as an integral of ψ′, which holds at θ = 2 too.
        ratio = 2 / self.theta
        mean = integrate(lambda t: special.polygamma(1, 2 + t * (ratio - 1)), 0, 1, rtol=1e-14)
        return 1 - ratio * float(mean)

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, -2 * np.expm1(-np.log(2) * (self.theta - 1) / self.theta)  # 2 − 2^(1/θ)

    def _kendall_distribution(self, z: Array) -> Array:
        # z − φ(z)/φ′(z) = z − (1 − z)(1 − a) ln(1 − a) / θa, for a = (1 − z)^θ.
        log_a = np.maximum(self._log_power(z), -700)
        return z - (1 - z) * np.expm1(-log_a) * log1m_exp(log_a) / self.theta

    def _spearman_rho(self) -> float:
        return 12 * self._expect(lambda u, v: (u - 0.5) * (v - 0.5))

    # The stable forms of C, c and the conditional, in ln a and ln b. Those cannot underflow.

    def _log_power(self, u: Array) -> Array:
        """ln a = θ ln(1 − u)."""
        return self.theta * log_complement(u)

    def _log_S_over_a(self, log_a: Array, log_b: Array) -> Array:
        # S/a = 1 + (1 − a) b/a.
        return log1p_exp(-np.expm1(log_a), log_b - log_a)

    def _log_S(self, log_a: Array, log_b: Array) -> Array:
        # Near the origin, S = 1 − (1 − a)(1 − b) is the form that keeps its digits.
        product, (larger, smaller) = np.expm1(log_a) * np.expm1(log_b), ordered(log_a, log_b)
        elsewhere = larger + self._log_S_over_a(larger, smaller)
        return np.where(product < 0.5, np.log1p(-product), elsewhere)

    def _cdf(self, u: Array, v: Array) -> Array:
        # C = 1 − S^(1/θ).
        return -np.expm1(self._log_S(self._log_power(u), self._log_power(v)) / self.theta)

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        if degrees == 180:
            return super()._rotated_cdf(u, v, degrees)
        # At 270 degrees the cdf is u − C(u, 1 − v) = (1 − u) [(S/a)^(1/θ) − 1].
        u, v = (u, v) if degrees == 270 else (v, u)
        ratio = self._log_S_over_a(self._log_power(u), self._log_power(flip(v)))
        return (1 - u) * np.expm1(ratio / self.theta)

    def _logpdf(self, u: Array, v: Array) -> Array:
        # c = (ab/S²)^(1 − 1/θ) S^(−1/θ) (θ − 1 + S).
        theta, log_a, log_b = self.theta, self._log_power(u), self._log_power(v)
        log_s = self._log_S(log_a, log_b)
        powers = (theta - 1) * ((log_a - log_s) + (log_b - log_s)) - log_s
        return powers / theta + np.log(theta - 1 + np.exp(log_s))

    def _log_conditional(self, v: Array, u: Array) -> Array:
        # Pr(V ≤ v | U = u) = (a/S)^(1 − 1/θ) (1 − b).
        theta, log_b = self.theta, self._log_power(v)
        return log1m_exp(log_b) - (theta - 1) / theta * self._log_S_over_a(
            self._log_power(u), log_b
        )

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return np.exp(self._log_conditional(v, u))

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return -np.expm1(self._log_conditional(v, u))

    def _solve_conditional(self, p: Array, u: Array) -> Array:
        """ln(1 − v) for the conditional quantile v.

        With eᵗ = b/(1 − b), the condition reads (1 − 1/θ) ln(1 + eᵗ/a) + (1/θ) ln(1 + eᵗ) = −ln p.
        Its left side is convex in t.
        """
        theta, log_a, w = self.theta, self._log_power(u), -log(p)
        k = (theta - 1) / theta

        def miss(t: Array) -> Pair:
            first, second = log1p_exp(1, t - log_a), log1p_exp(1, t)
            return k * first + second / theta - w, -k * np.expm1(-first) - np.expm1(-second) / theta

        t = newton(miss, np.minimum(log_expm1(w), log_a + log_expm1(w / k)), scale=1)
        return -log1p_exp(1, -t) / theta

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return -np.expm1(self._solve_conditional(p, u))

    def _cond_ppf_complement(self, p: Array, u: Array) -> Array:
        return np.exp(self._solve_conditional(p, u))

    def _samplers(self) -> dict[str, Sampler]:
        return {**super()._samplers(), "frailty": partial(self._by_frailty, 2)}

    def _by_frailty(self, d: int, n: int, rng: np.random.Generator) -> Array:
        """Marshall and Olkin's φ⁻¹(E/Z), where Z has Sibuya's distribution.

        That is a geometric distribution whose chance of success is Beta(1/θ, 1 − 1/θ), so the odds
        of a success are a ratio of two gamma variables. All of them are kept as logarithms.
        """
        shapes = np.array([[1], [self.theta - 1]]) / self.theta
        gammas = (
            np.log(rng.gamma(1 + shapes, size=(2, n))) - rng.standard_exponential((2, n)) / shapes
        )
        log_odds = gammas[0] - gammas[1]
        wait, *exponentials = rng.standard_exponential((d + 1, n))
        z = 1 + np.floor(wait / log1p_exp(1, log_odds))
        log_s = np.log(exponentials) - np.where(log_odds > -40, np.log(z), np.log(wait) - log_odds)
        return -np.expm1(np.where(log_s < -40, log_s, log1m_exp(-np.exp(log_s))) / self.theta)

    def _corner_dependence(self, degrees: int) -> float:
        return 0 if degrees in (90, 270) else super()._corner_dependence(degrees)

    def _equivalent(self) -> Copula | None:
        return Independence() if self.theta == 1 else None
