"""Clayton's copula, and the heavy right tail copula that is its survival copula."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._support.arrays import NEGLIGIBLE, Array, log1p_exp, ordered
from ..._support.inputs import parameter
from ...copula import Copula, Sampler
from ..basic import Countermonotone, Independence
from .log_scale import LogScale


@dataclass(frozen=True, repr=False)
class Clayton(LogScale):
    """Clayton's copula, under which small values go together (lesson 02).

    Its generator φ, its cdf C and its density c are::

        φ(t) = (t^−θ − 1) / θ,      φ⁻¹(s) = max(1 + θs, 0)^(−1/θ),
        C(u, v) = max(u^−θ + v^−θ − 1, 0)^(−1/θ),
        c(u, v) = (1 + θ) (uv)^(−1 − θ) C^(1 + 2θ),
        Pr(V ≤ v | U = u) = (C/u)^(1 + θ).

    For θ < 0 there is a region in which C = 0, and there the last two are 0 as well.

    The parameter ``theta`` is θ, from −1 upwards: θ = −1 is perfect negative dependence, θ = 0 is
    independence, and θ → ∞ gives perfect positive dependence. Kendall's τ is θ/(θ + 2), and for
    θ > 0 the lower tail coefficient is 2^(−1/θ). Venter's parameter is a = 1/θ. See van Dorp
    (2010), §3, and Ishimura et al. (2014), §II.A.

    >>> Clayton(2).kendall_tau()
    0.5
    """

    theta: float = parameter(-1, np.inf)

    def _generator(self, t: Array) -> Array:
        # (t^−θ − 1)/θ, which tends to −ln t as θ → 0.
        return np.expm1(-self.theta * np.log(t)) / self.theta if self.theta else -np.log(t)

    def _generator_inverse(self, s: Array) -> Array:
        # max(1 + θs, 0)^(−1/θ), which tends to exp(−s).
        theta = self.theta
        return np.exp(-np.log1p(np.maximum(theta * s, -1)) / theta if theta else -s)

    def _kendall_tau(self) -> float:
        return self.theta / (self.theta + 2)

    def _tail_dependence(self) -> tuple[float, float]:
        return 2 ** (-1 / self.theta) if self.theta > 0 else 0, 0

    def _kendall_distribution(self, z: Array) -> Array:
        # z − φ(z)/φ′(z) = z + z (1 − z^θ)/θ.
        return z - z * np.expm1(self.theta * np.log(z)) / self.theta

    def _relative_information(self) -> float:
        return np.log1p(self.theta) - self.theta / (1 + self.theta)

    # The stable forms of C, c and the conditional, most of them in x = −ln u and y = −ln v.
    # Here ``large`` and ``small`` are max(x, y) and min(x, y), M is min(u, v), and w is −ln p for
    # the quantile p. The base class ``LogScale`` builds the public methods from these.

    def _cdf(self, u: Array, v: Array) -> Array:
        # For u ≤ v, C = u [1 + (u/v)^θ − u^θ]^(−1/θ), in which no power can overflow.
        if self.theta < 0.01:
            return super()._cdf(u, v)
        theta, (high, low) = self.theta, ordered(u, v)
        return low * (1 + (low / high) ** theta - low**theta) ** (-1 / theta)

    def _log_M_over_C(self, large: Array, small: Array) -> Array:
        # For u ≤ v, u/C = [1 + (u/v)^θ (1 − v^θ)]^(1/θ), which keeps its digits as θ → 0 too.
        theta = self.theta
        term = np.exp(theta * (small - large)) * -np.expm1(-theta * small)
        return np.log1p(term if theta > 0 else np.maximum(term, -1)) / theta

    def _log_density(self, large: Array, small: Array) -> Array:
        # c = (1 + θ) (uv)^(−1 − θ) C^(1 + 2θ), and 0 where C = 0.
        theta, below_M = self.theta, self._log_M_over_C(large, small)
        log_c = np.log1p(theta) + small - theta * (large - small) - (1 + 2 * theta) * below_M
        return log_c if theta > 0 else np.where(below_M < np.inf, log_c, -np.inf)

    def _minus_log_conditional(self, y: Array, x: Array) -> Array:
        # Pr(V ≤ v | U = u) = (C/u)^(1 + θ).
        return (1 + self.theta) * self._log_u_over_C(y, x)

    def _solve_conditional(self, w: Array, x: Array) -> Array:
        # v^−θ = 1 + (p^(−θ/(1 + θ)) − 1) u^−θ, and log1p_exp(a, b) is ln(1 + a eᵇ).
        theta = self.theta
        return log1p_exp(np.expm1(w * (theta / (1 + theta))), theta * x) / theta

    def _samplers(self) -> dict[str, Sampler]:
        frailty = {"frailty": partial(self._by_frailty, 2)} if self.theta >= 0 else {}
        return {**super()._samplers(), **frailty}

    def _by_frailty(self, d: int, n: int, rng: np.random.Generator) -> Array:
        """Marshall and Olkin's (1 + E/Z)^(−1/θ), with Z ~ Gamma(1/θ) and E exponential."""
        theta = self.theta
        # Gamma(k) is Gamma(k + 1) times a uniform to the power 1/k; its logarithm cannot underflow.
        log_z = np.log(rng.gamma(1 + 1 / theta, size=n)) - theta * rng.standard_exponential(n)
        return np.exp(-log1p_exp(rng.standard_exponential((d, n)), -log_z) / theta)

    def _equivalent(self) -> Copula | None:
        if self.theta == -1:
            return Countermonotone()
        return Independence() if abs(self.theta) < NEGLIGIBLE else None

    def _irregularity(self) -> str | None:
        # For θ < 0 the density ends at the curve C = 0. Down to −1/4 it fades out smoothly there.
        return "the support moves with the parameter" if self.theta < -0.25 else None


@dataclass(frozen=True, repr=False)
class HeavyRightTail(Copula):
    """Venter's heavy right tail copula, under which large values go together (lesson 06)::

        C(u, v) = u + v − 1 + [(1 − u)^(−1/a) + (1 − v)^(−1/a) − 1]^−a.

    The parameter ``a`` is above 0: a → 0 gives perfect dependence, and a → ∞ gives independence. It
    is the survival copula of Clayton's with θ = 1/a, whose stable formulas it uses. Kendall's τ is
    1/(2a + 1), and the upper tail coefficient is 2^−a. See Venter (2002), §2.

    >>> HeavyRightTail(1).tail_dependence()
    (0.0, 0.5)
    """

    a: float = parameter(0, np.inf, open_low=True, tends_to=(1, 0))

    def _equivalent(self) -> Copula:
        return Clayton(1 / self.a).rotated(180)

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._simplest._cdf(u, v)
