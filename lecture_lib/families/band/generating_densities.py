"""The five generating densities of Kotz and van Dorp (2010), §4, with eqs. 35 to 39."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from ..._support.arrays import Array
from ..._support.inputs import parameter
from ..._support.levels import log
from ...copula import Copula
from ..basic import Comonotone
from .folding import Band


@dataclass(frozen=True, repr=False)
class DiagonalBand(Band):
    """Cooke and Waij's diagonal band, whose generating variable is uniform on [θ, 1] (lesson 03)::

        p(z) = 1/(1 − θ) for z ≥ θ, and 0 below,
        c(u, v) = [p(|1 − u − v|) + p(1 − |u − v|)] / 2,
        C(u, v) = min(u, v) − ½ ∫ P(z) dz,  from |1 − u − v| to 1 − |u − v|.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The generating variable Z has the density p
    and the cdf P.

    The parameter ``theta`` is θ, from 0 (independence) to 1 (perfect dependence). No pair lies
    further than 1 − θ from the diagonal. Blomqvist's β is θ, and Kendall's τ is θ(θ + 2)/3. See
    Kotz and van Dorp (2010).

    >>> DiagonalBand(0.75).pdf(0.5, [0.1, 0.6]).round(3)
    array([0., 2.])
    """

    theta: float = parameter(0, 1)

    def _generating_logpdf(self, z: Array) -> Array:
        return np.where(z < self.theta, -np.inf, 0 * z - np.log1p(-self.theta))

    def _generating_sf(self, z: Array) -> Array:
        return np.minimum((1 - z) / (1 - self.theta), 1)

    def _generating_cdf(self, z: Array) -> Array:
        return np.maximum(z - self.theta, 0) / (1 - self.theta)

    def _generating_ppf(self, q: Array) -> Array:
        return self.theta + (1 - self.theta) * q

    def _blomqvist_beta(self) -> float:
        return self.theta

    def _kendall_tau(self) -> float:
        return self.theta * (self.theta + 2) / 3

    def _spearman_rho(self) -> float:
        return self.theta * (1 + self.theta - self.theta**2)

    def _relative_information(self) -> float:
        return -np.log1p(-self.theta) - self.theta * np.log(2)

    def _equivalent(self) -> Copula | None:
        return Comonotone() if self.theta == 1 else None

    def _irregularity(self) -> str | None:
        return "the support moves with the parameter"


@dataclass(frozen=True, repr=False)
class SlopeGDB(Band):
    """The band copula whose generating density is a straight line (lesson 03)::

        p(z) = 2 − α + 2(α − 1)z,
        c(u, v) = [p(|1 − u − v|) + p(1 − |u − v|)] / 2,
        C(u, v) = min(u, v) − ½ ∫ P(z) dz,  from |1 − u − v| to 1 − |u − v|.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The generating variable Z has the density p
    and the cdf P.

    The parameter ``alpha`` is α, from 0 to 2: α = 1 is independence, and α = 2 is the triangular
    copula. Kendall's τ is 4(α − 1)/15, so the dependence is always weak. See Kotz and van Dorp
    (2010).

    >>> SlopeGDB.from_quadrant_probability(0.4)
    SlopeGDB(alpha=0.4)
    """

    alpha: float = parameter(0, 2)

    def _generating_logpdf(self, z: Array) -> Array:
        return np.log((2 - self.alpha) * (1 - z) + self.alpha * z)

    def _generating_sf(self, z: Array) -> Array:
        return (1 - z) * ((1 - z) + self.alpha * z)

    def _generating_cdf(self, z: Array) -> Array:
        return z * (z + (2 - self.alpha) * (1 - z))

    def _generating_ppf(self, q: Array) -> Array:
        """Kotz and van Dorp's eq. 35, with the root in the denominator so that α = 1 works."""
        start = 2 - self.alpha
        root = np.sqrt(start**2 * (1 - q) + self.alpha**2 * q)
        return np.where(q == 0, 0, 2 * q / (start + root))

    def _blomqvist_beta(self) -> float:
        return (self.alpha - 1) / 3

    def _kendall_tau(self) -> float:
        return 4 * (self.alpha - 1) / 15

    def _spearman_rho(self) -> float:
        return 2 * (self.alpha - 1) / 5


@dataclass(frozen=True, repr=False)
class PowerGDB(Band):
    """The band copula whose generating density is a power (lesson 03)::

        p(z) = n zⁿ⁻¹,      P(z) = zⁿ,
        c(u, v) = [p(|1 − u − v|) + p(1 − |u − v|)] / 2,
        C(u, v) = min(u, v) − ½ ∫ P(z) dz,  from |1 − u − v| to 1 − |u − v|.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The generating variable Z has the density p
    and the cdf P.

    The parameter ``n`` is above 0: n = 1 is independence, n → 0 gives V = 1 − U, and n → ∞ gives
    V = U. The quadrant probability Pr(V ≤ ½ | U ≤ ½) is n/(n + 1). For n < 1 the density is
    infinite on the antidiagonal. See Kotz and van Dorp (2010).

    >>> PowerGDB.from_quadrant_probability(0.75)
    PowerGDB(n=3)
    """

    n: float = parameter(0, np.inf, open_low=True)

    def _generating_logpdf(self, z: Array) -> Array:
        return np.log(self.n) + special.xlogy(self.n - 1, z)

    def _generating_sf(self, z: Array) -> Array:
        return -np.expm1(self.n * log(z))

    def _generating_cdf(self, z: Array) -> Array:
        return z**self.n

    def _generating_entropy(self) -> float:
        return (self.n - 1) / self.n - np.log(self.n)

    def _generating_ppf(self, q: Array) -> Array:
        return q ** (1 / self.n)

    def _blomqvist_beta(self) -> float:
        return (self.n - 1) / (self.n + 1)

    def _kendall_tau(self) -> float:
        n = self.n
        return (n - 1) / (n + 2) * (1 + 1 / ((n + 1) * (2 * n + 1)))

    def _spearman_rho(self) -> float:
        n = self.n
        return (n - 1) * (n + 6) / ((n + 2) * (n + 3))


@dataclass(frozen=True, repr=False)
class OgiveGDB(Band):
    """The band copula whose generating density is an ogive, or S-shaped curve (lesson 03)::

        p(z) = (m + 2)/(3m + 4) · [2(m + 1) z^(m/2) − m z^(m + 1)],
        c(u, v) = [p(|1 − u − v|) + p(1 − |u − v|)] / 2,
        C(u, v) = min(u, v) − ½ ∫ P(z) dz,  from |1 − u − v| to 1 − |u − v|.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The generating variable Z has the density p
    and the cdf P.

    The parameter ``m`` runs from 0 (independence) upwards, and m → ∞ gives perfect dependence. For
    m > 2 the copula density has no crease. See Kotz and van Dorp (2010).

    >>> round(OgiveGDB.from_quadrant_probability(0.75).m, 3)
    4.916
    """

    m: float = parameter(0, np.inf)

    # P is a quadratic in w = z^(1 + m/2).

    def _generating_logpdf(self, z: Array) -> Array:
        m = self.m
        bracket = 2 * (m + 1) - m * z ** (1 + m / 2)
        return np.log((m + 2) / (3 * m + 4) * bracket) + special.xlogy(m / 2, z)

    def _generating_sf(self, z: Array) -> Array:
        m, log_w = self.m, (1 + self.m / 2) * log(z)
        return -np.expm1(log_w) * (1 - m * np.exp(log_w) / (3 * m + 4))

    def _generating_cdf(self, z: Array) -> Array:
        m, w = self.m, z ** (1 + self.m / 2)
        return w * (4 * (m + 1) - m * w) / (3 * m + 4)

    def _generating_ppf(self, q: Array) -> Array:
        m, scaled = self.m, q * (3 * self.m + 4)
        w = scaled / (2 * (m + 1) + np.sqrt(4 * (m + 1) ** 2 - m * scaled))
        return np.minimum(w, 1) ** (2 / (m + 2))

    def _blomqvist_beta(self) -> float:
        m = self.m
        return m * (m + 1) * (3 * m + 8) / ((m + 3) * (m + 4) * (3 * m + 4))

    def _kendall_tau(self) -> float:
        """Kotz and van Dorp's eq. 38, with a term 133504 m² that it lacks (lesson 13)."""
        m = self.m
        top = np.polyval([162, 2643, 18132, 66108, 133504, 140032, 58880], m)
        bottom = (m + 3) * (m + 4) * (m + 6) * (2 * m + 5) * (3 * m + 4) ** 2
        return m * (m + 1) * float(top) / (bottom * (3 * m + 8) * (3 * m + 10))

    def _spearman_rho(self) -> float:
        m = self.m
        top = m * (m + 1) * (3 * m**3 + 70 * m**2 + 424 * m + 736)
        return top / ((m + 4) * (m + 5) * (m + 6) * (m + 8) * (3 * m + 4))


@dataclass(frozen=True, repr=False)
class BetaGDB(Band):
    """The band copula whose generating variable has a beta distribution (lesson 03)::

        p(z) = z^(a − 1) (1 − z)^(b − 1) / B(a, b),
        c(u, v) = [p(|1 − u − v|) + p(1 − |u − v|)] / 2,
        C(u, v) = min(u, v) − ½ ∫ P(z) dz,  from |1 − u − v| to 1 − |u − v|.

    V is U plus or minus 1 − Z, folded back into [0, 1]. The generating variable Z has the density p
    and the cdf P.

    The parameters ``a`` and ``b`` are above 0, and exchanging them mirrors the copula. With
    a = b ≠ 1, U and V are uncorrelated yet dependent. B is the beta function. See Kotz and van Dorp
    (2010).

    >>> round(BetaGDB(4, 2).spearman_rho(), 3)
    0.429
    """

    a: float = parameter(0, np.inf, open_low=True)
    b: float = parameter(0, np.inf, open_low=True, tends_to=(1, -1))

    def _generating_logpdf(self, z: Array) -> Array:
        powers = special.xlogy(self.a - 1, z) + special.xlogy(self.b - 1, 1 - z)
        return powers - special.betaln(self.a, self.b)

    def _generating_sf(self, z: Array) -> Array:
        return _beta_cdf(self.b, self.a, 1 - z, z)

    def _generating_cdf(self, z: Array) -> Array:
        return _beta_cdf(self.a, self.b, z, 1 - z)

    def _generating_ppf(self, q: Array) -> Array:
        return special.betaincinv(self.a, self.b, q)

    def _generating_entropy(self) -> float:
        return stats.beta.entropy(self.a, self.b)

    def _blomqvist_beta(self) -> float:
        return (self.a - self.b) / (self.a + self.b)

    def _spearman_rho(self) -> float:
        """6 E[Z²] − 4 E[Z³] − 1."""
        _, second, third = np.cumprod([(self.a + k) / (self.a + self.b + k) for k in range(3)])
        return 6 * second - 4 * third - 1


def _beta_cdf(a: float, b: float, z: Array, complement: Array) -> Array:
    """Pr(Beta(a, b) ≤ z), read from the upper end where z has lost digits by being near 1."""
    result = np.asarray(special.betainc(a, b, z))
    if (high := complement < 1e-3).any():
        result[high] = special.betaincc(b, a, complement[high])
    return result
