"""The cdfs of the standard bivariate normal and t distributions, to about 1e-15 absolute.

Each takes a point (x, y), its levels (u, v) under the margins, and the correlation ρ.
"""

from functools import partial

import numpy as np
from scipy import special

from . import student
from .arrays import Array, Function

_RULES = {n: special.roots_sh_legendre(n) for n in (6, 12, 20)}  # Gauss–Legendre on [0, 1]


def normal_cdf(x: Array, y: Array, rho: float, u: Array, v: Array) -> Array:
    """Plackett's formula: start from uv at ρ = 0, and integrate ∂C/∂ρ, which is the density.

    With ρ = sin θ the integrand is smooth, unless |ρ| is near 1 (Drezner and Wesolowsky).
    """
    if abs(rho) > 0.92:
        return _by_wedges(special.owens_t, x, y, rho, u, v)
    nodes, weights = _RULES[6 if abs(rho) < 0.3 else 12 if abs(rho) < 0.75 else 20]
    product, mean_square, c, angle = x * y, (x * x + y * y) / 2, u * v, np.arcsin(rho)
    for sine, weight in zip(np.sin(angle * nodes), weights * angle / (2 * np.pi), strict=True):
        c += weight * np.exp((sine * product - mean_square) * (1 / (1 - sine**2)))
    return c


def t_cdf(x: Array, y: Array, rho: float, df: float, u: Array, v: Array) -> Array:
    """The cdf of the bivariate t distribution with ``df`` degrees of freedom."""
    return _by_wedges(partial(student.wedge, df), x, y, rho, u, v)


def _by_wedges(wedge: Function, x: Array, y: Array, rho: float, u: Array, v: Array) -> Array:
    """Owen's decomposition of a quadrant into two half planes less two wedges.

    ``wedge(h, a)`` is Owen's T function, Pr(X > |h|, 0 < X′ < aX) for an uncorrelated pair.
    """
    x, y, spread = x + 0.0, y + 0.0, np.sqrt((1 - rho) * (1 + rho))  # −0.0 would turn a wedge over
    c = (u + v - ((x < 0) != (y < 0))) / 2
    for h, k in (x, y), (y, x):
        c -= wedge(h, (np.where(h == k, 1, k / h) - rho) / spread)
    return c
