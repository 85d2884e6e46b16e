"""What Clayton, Gumbel and BB1 share: formulas in x = −ln u, y = −ln v and z = −ln C(u, v).

On that scale powers become products and nothing overflows. A rotation needs only
x = −ln(1 − u), which ``log1p`` gives without first rounding 1 − u.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ..copula import Copula
from ..numerics import Array
from ..rotation import FLIPS, Rotated


def minus_log(u: Array, flipped: bool = False) -> Array:
    """−ln u, or −ln(1 − u) if ``flipped``. 1e300 stands for ∞, so that 0 · ∞ cannot arise."""
    return np.minimum(0.0 - (np.log1p(-u) if flipped else np.log(u)), 1e300)


def exp_minus(x: Array, flipped: bool = False) -> Array:
    """The inverse of ``minus_log``."""
    return -np.expm1(-x) if flipped else np.exp(-x)


def ordered(x: Array, y: Array) -> tuple[Array, Array]:
    """The larger and the smaller of x and y."""
    return np.maximum(x, y), np.minimum(x, y)


@dataclass(frozen=True, repr=False)
class LogScale(Copula):
    """An exchangeable copula, defined by four formulas on the logarithmic scale."""

    _exchangeable = True

    @abstractmethod
    def _excess(self, large: Array, small: Array) -> Array:
        """z − max(x, y) = −ln[C(u, v) / min(u, v)]: how far C lies below the upper bound M."""

    @abstractmethod
    def _log_density(self, large: Array, small: Array) -> Array:
        """ln c(u, v)."""

    @abstractmethod
    def _minus_log_conditional(self, y: Array, x: Array) -> Array:
        """w = −ln Pr(V ≤ v | U = u)."""

    @abstractmethod
    def _solve_conditional(self, w: Array, x: Array) -> Array:
        """The y at which ``_minus_log_conditional`` equals w."""

    def _gap(self, y: Array, x: Array) -> Array:
        """z − x = −ln Pr(V ≤ v | U ≤ u)."""
        large, small = ordered(x, y)
        return (large - x) + self._excess(large, small)

    def _cdf(self, u: Array, v: Array) -> Array:
        larger, smaller = ordered(u, v)
        return smaller * np.exp(-self._excess(-np.log(smaller), -np.log(larger)))

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self._log_density(*ordered(minus_log(u), minus_log(v)))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return exp_minus(self._minus_log_conditional(minus_log(v), minus_log(u)))

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        return exp_minus(self._solve_conditional(minus_log(p), minus_log(u)))

    def _spearman_rho(self) -> float:
        return 12 * self._expect(lambda u, v: (u - 0.5) * (v - 0.5))

    def _rotated(self, degrees: int) -> Copula:
        return RotatedLogScale(self, degrees)


@dataclass(frozen=True, repr=False)
class RotatedLogScale(Rotated):
    """A rotation that keeps every digit in the corner that it moves to the origin."""

    base: LogScale

    def _logs(self, u: Array, v: Array) -> tuple[Array, Array]:
        flip_u, flip_v = FLIPS[self.degrees]
        return minus_log(u, flip_u), minus_log(v, flip_v)

    def _cdf(self, u: Array, v: Array) -> Array:
        x, y = self._logs(u, v)
        if self.degrees == 90:
            return v * exp_minus(self.base._gap(x, y), flipped=True)
        if self.degrees == 270:
            return u * exp_minus(self.base._gap(y, x), flipped=True)
        larger, smaller = ordered(u, v)
        return smaller + (1 - larger) * np.expm1(-self.base._excess(*ordered(x, y)))

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self.base._log_density(*ordered(*self._logs(u, v)))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        x, y = self._logs(u, v)
        return exp_minus(self.base._minus_log_conditional(y, x), flipped=self.degrees != 90)

    def _partial_v(self, u: Array, v: Array) -> Array:
        return self.base.rotated(360 - self.degrees).cond_cdf(u, given=v)

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        x, w = self._logs(u, p)
        return exp_minus(self.base._solve_conditional(w, x), flipped=self.degrees != 90)

    def _tail_dependence(self) -> tuple[float, float]:
        return super()._tail_dependence() if self.degrees == 180 else (0, 0)
