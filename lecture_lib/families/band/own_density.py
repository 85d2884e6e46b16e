"""A band copula from any generating density."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._support.arrays import Array
from ..._support.inputs import check_distribution, describe
from ..._support.margins import Margin
from ..._support.quadrature import quadrature
from .folding import Band

_LAST = 2.0**-30  # this close to 1, too few digits of 1 − z reach SciPy


@dataclass(frozen=True, repr=False)
class GDB(Band):
    """The generalized diagonal band copula of your own generating variable Z (lesson 03).

    V is U plus or minus 1 − Z, folded back into [0, 1]. If Z has the density p and the cdf P, then
    with a = ``|1 − u − v|`` and b = ``1 − |u − v|``::

        c(u, v) = [p(a) + p(b)] / 2,
        C(u, v) = min(u, v) − ½ ∫ₐᵇ P(z) dz.

    The quadrant probability Pr(V ≤ ½ | U ≤ ½) is E[Z], and Spearman's ρ is 6 E[Z²] − 4 E[Z³] − 1.

    ``distribution`` is that of Z: any continuous ``scipy.stats`` distribution on [0, 1]. See Kotz
    and van Dorp (2010), eqs. 9, 12 and 21.

    >>> from scipy import stats
    >>> round(GDB(stats.triang(1)).spearman_rho(), 6)
    0.4
    """

    distribution: Any

    def __post_init__(self) -> None:
        low, high = check_distribution("distribution", self.distribution)
        if self._z.discrete:
            raise ValueError(f"distribution must be continuous, got {describe(self.distribution)}")
        if low < 0 or high > 1 + 1e-15:
            raise ValueError(f"distribution must lie within [0, 1], got [{low:g}, {high:g}]")

    def __repr__(self) -> str:
        return f"GDB({describe(self.distribution)})"

    @cached_property
    def _z(self) -> Margin:
        return Margin(self.distribution)

    def _generating_logpdf(self, z: Array) -> Array:
        values = self._z.logpdf(z)
        if self._last_stretch and np.any(last := 1 - z < _LAST):
            log_p, power = self._last_stretch
            values = np.where(last, log_p + (power and power * np.log((1 - z) / _LAST)), values)
        return values

    def _generating_cdf(self, z: Array) -> Array:
        values, last = self._z.cdf(z), 1 - z < _LAST
        return np.where(last, 1 - self._generating_sf(z), values) if np.any(last) else values

    def _generating_sf(self, z: Array) -> Array:
        values = self._z.sf(z)
        if self._last_stretch and np.any(last := 1 - z < _LAST):
            log_p, power = self._last_stretch
            tail = np.exp(log_p) * _LAST * ((1 - z) / _LAST) ** (power + 1) / (power + 1)
            values = np.where(last, tail, values)
        return values

    @cached_property
    def _last_stretch(self) -> tuple[float, float] | None:
        """Next to 1, p is continued as a power of 1 − z: ln p where that starts, and the power."""
        near, nearer = self._z.logpdf(1 - np.array([2 * _LAST, _LAST]))
        if not np.isfinite([near, nearer]).all():
            return None
        return float(nearer), round(float(near - nearer) / np.log(2), 7)

    def _generating_ppf(self, q: Array) -> Array:
        return self._z.ppf(q)

    def _generating_entropy(self) -> float:
        mean, error = quadrature(lambda q: self._z.logpdf(self._z.ppf(q)), 0, 1)
        # Where the quantiles round to a pole of p, SciPy's closed form is the better source.
        return -float(mean) if error < 1e-8 else float(self.distribution.entropy())
