"""Joe's two-parameter copula BB1."""

from dataclasses import dataclass

import numpy as np

from ..._support.arrays import NEGLIGIBLE, Array, Pair, log1p_exp, ordered
from ..._support.inputs import parameter
from ..._support.roots import newton
from ...copula import Copula
from .clayton import Clayton
from .gumbel import Gumbel
from .log_scale import LogScale


@dataclass(frozen=True, repr=False)
class BB1(LogScale):
    """Joe's BB1 copula, which has dependence in both tails (lesson 06).

    Its generator is::

        φ(t) = (t^−θ − 1)^δ,      φ⁻¹(s) = (1 + s^(1/δ))^(−1/θ).

    With A = u^−θ − 1, B = v^−θ − 1 and S = (A^δ + B^δ)^(1/δ), its cdf C and density c are::

        C(u, v) = (1 + S)^(−1/θ),
        c(u, v) = (uv)^(−1 − θ) C^(1 + 2θ) (AB/S²)^(δ − 1) [θδ + 1 + θ(δ − 1)/S],
        Pr(V ≤ v | U = u) = (C/u)^(1 + θ) (A/S)^(δ − 1).

    The parameter ``theta`` is θ, from 0 upwards, and ``delta`` is δ, from 1 upwards. δ = 1 is
    Clayton's copula, and θ = 0 is Gumbel's, with Gumbel's generator. Kendall's τ is 1 − 2/(δ(θ +
    2)), and the tail coefficients are 2^(−1/(θδ)) and 2 − 2^(1/δ). Venter (2002), Appendix D,
    writes a for θ and c for δ.

    >>> np.round(BB1(0.5, 1.5).tail_dependence(), 3)
    array([0.397, 0.413])
    """

    theta: float = parameter(0, np.inf)
    delta: float = parameter(1, np.inf)

    def _generator(self, t: Array) -> Array:
        return (np.expm1(-self.theta * np.log(t)) if self.theta else -np.log(t)) ** self.delta

    def _generator_inverse(self, s: Array) -> Array:
        root = s ** (1 / self.delta)
        return np.exp(-np.log1p(root) / self.theta if self.theta else -root)

    def _kendall_tau(self) -> float:
        # 1 − 2/(δ(θ + 2)), over one denominator so that a small τ keeps its digits.
        return (self.theta * self.delta + 2 * (self.delta - 1)) / (self.delta * (self.theta + 2))

    def _tail_dependence(self) -> tuple[float, float]:
        return 2 ** (-1 / (self.theta * self.delta)), Gumbel(self.delta).tail_dependence()[1]

    def _kendall_distribution(self, z: Array) -> Array:
        # z − φ(z)/φ′(z) = z + z (1 − z^θ)/θδ.
        return z - z * np.expm1(self.theta * np.log(z)) / (self.theta * self.delta)

    # The stable forms of C, c and the conditional, in x = −ln u and y = −ln v.
    # Here ``large`` and ``small`` are max(x, y) and min(x, y), M is min(u, v), and w is −ln p for
    # the quantile p. The base class ``LogScale`` builds the public methods from these.

    def _log_ratios(self, large: Array, small: Array) -> tuple[Array, Array, Array]:
        """ln(B/A), ln(S/A) and ln(M/C), for A ≥ B. A and B themselves could overflow."""
        theta, delta = self.theta, self.delta
        q = -np.expm1(-theta * large)  # A / (1 + A)
        b_over_a = theta * (small - large) + np.log(-np.expm1(-theta * small) / q)
        s_over_a = np.log1p(np.exp(delta * b_over_a)) / delta
        return b_over_a, s_over_a, np.log1p(q * np.expm1(s_over_a)) / theta

    def _log_M_over_C(self, large: Array, small: Array) -> Array:
        return self._log_ratios(large, small)[2]

    def _log_density(self, large: Array, small: Array) -> Array:
        # c = (uv)^(−1 − θ) C^(1 + 2θ) (AB/S²)^(δ − 1) [θδ + 1 + θ(δ − 1)/S].
        theta, k = self.theta, self.delta - 1
        b_over_a, s_over_a, below_M = self._log_ratios(large, small)
        powers = small - theta * (large - small) - (1 + 2 * theta) * below_M
        bracket = theta * self.delta + theta * k / np.expm1(theta * (large + below_M))
        return powers + k * (b_over_a - 2 * s_over_a) + np.log1p(bracket)

    def _minus_log_conditional(self, y: Array, x: Array) -> Array:
        # Pr(V ≤ v | U = u) = (C/u)^(1 + θ) (A/S)^(δ − 1).
        large, small = ordered(x, y)
        b_over_a, s_over_a, below_M = self._log_ratios(large, small)
        t = np.where(y > x, s_over_a - b_over_a, s_over_a)  # ln(S/A), whichever of A, B is larger
        return (1 + self.theta) * ((large - x) + below_M) + (self.delta - 1) * t

    def _solve_conditional(self, w: Array, x: Array) -> Array:
        """With S = A eᵗ, the condition reads (1 + 1/θ) ln[1 + q(eᵗ − 1)] + (δ − 1) t = w."""
        theta, delta = self.theta, self.delta
        power, k, q = 1 + 1 / theta, delta - 1, -np.expm1(-theta * x)

        def miss(t: Array) -> Pair:
            rise = q * np.expm1(t)
            return power * np.log1p(rise) + k * t - w, power * (q + rise) / (1 + rise) + k

        t = newton(miss, np.minimum(w / (power * q + k), np.log1p(np.expm1(w / power) / q)))
        b_over_a = t + np.log(-np.expm1(-delta * t)) / delta
        return log1p_exp(q, theta * x + b_over_a) / theta

    def _equivalent(self) -> Copula | None:
        if self.delta == 1:
            return Clayton(self.theta)
        return Gumbel(self.delta) if self.theta < NEGLIGIBLE else None
