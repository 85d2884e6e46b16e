"""The functions of Student's t distribution that its copula needs."""

import numpy as np
from scipy import special

from ..numerics import Array

_NODES, _WEIGHTS = special.roots_sh_legendre(16)


def cdf(df: float, x: Array) -> Array:
    """Pr(T ≤ x)."""
    return special.stdtr(df, x)


def ppf(df: float, p: Array) -> Array:
    """The inverse of ``cdf``."""
    return np.copysign(special.stdtrit(df, np.minimum(p, 1 - p)), p - 0.5)


def logpdf(df: float, x: Array) -> Array:
    """The logarithm of the density, also where x² overflows."""
    log_base = np.log1p(x * x / df)
    if not np.all(log_base < np.inf):
        log_base = np.where(log_base < np.inf, log_base, 2 * np.log(np.abs(x)) - np.log(df))
    return np.log(special.poch(df / 2, 0.5) / np.sqrt(np.pi * df)) - (df + 1) / 2 * log_base


def wedge(df: float, h: Array, a: Array) -> Array:
    """Owen's T function for the t distribution: ∫₀ᵃ S(h²(1 + s²)) / (1 + s²) ds / 2π.

    S(r²) = (1 + r²/ν)^(−ν/2) is the chance of falling outside the circle of radius r. The integral
    runs over the panels [0, 1], [1, 3], [3, 9], …, on each of which the integrand is very smooth.
    """
    total, reach = np.zeros_like(a), np.minimum(np.abs(a), 1e17)
    log_scale = 2 * np.log(np.abs(h)) - np.log(df)
    scale = np.exp(np.minimum(log_scale, 600))
    beyond = np.maximum(log_scale - 600, 0)  # there, S is a pure power of h
    open_, start, end = np.flatnonzero(reach > 0), 0.0, 1.0
    while len(open_):
        width = np.minimum(reach[open_], end) - start
        secant = 1 + (start + _NODES[:, None] * width) ** 2
        heights = np.exp(-df / 2 * np.log1p(scale[open_] * secant)) / secant
        total[open_] += width * (_WEIGHTS @ heights)
        open_, start, end = open_[reach[open_] > end], end, 3 * end
    return np.sign(a) * total * np.exp(-df / 2 * beyond) / (2 * np.pi)
