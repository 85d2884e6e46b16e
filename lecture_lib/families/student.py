"""The functions of Student's t distribution that its copula needs."""

from functools import lru_cache

import numpy as np
from scipy import special

from ..numerics import Array
from ..tabulated import Tabulated

# Gauss–Legendre rules on [0, 1]. The first is half of a rule on [−1, 1], for even functions.
_EVEN_RULE = [column[10:] for column in special.roots_legendre(20)]
_RULE = special.roots_sh_legendre(12)


@lru_cache(maxsize=16)
def _tables(df: float) -> tuple[Tabulated, Tabulated]:
    """SciPy's cdf and quantile function take most of the copula's time, so they are tabulated."""
    lower_tail = Tabulated(lambda w: special.stdtr(df, 1 - w), 1, 64)
    return lower_tail, Tabulated(lambda p: special.stdtrit(df, p), 2**-13, 0.5, atol=2e-15)


def cdf(df: float, x: Array) -> Array:
    """Pr(T ≤ x)."""
    tail = _tables(df)[0](1 + np.abs(x))
    return np.abs((x > 0) - tail)


def ppf(df: float, p: Array) -> Array:
    """The inverse of ``cdf``."""
    return np.copysign(_tables(df)[1](np.minimum(p, 1 - p)), p - 0.5)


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
    log1p = np.log1p if df > 30 else lambda x: np.log(1 + x)  # faster, and as good for small ν
    open_, start, end = np.flatnonzero(reach > 0), 0.0, 1.0
    while len(open_):
        width = np.minimum(reach[open_], end) - start
        area, open_scale = np.zeros_like(width), scale[open_]
        for node, weight in zip(*(_RULE if start else _EVEN_RULE), strict=True):
            secant = 1 + (start + node * width) ** 2
            area += weight / secant * np.exp(-df / 2 * log1p(open_scale * secant))
        total[open_] += width * area
        open_, start, end = open_[reach[open_] > end], end, 3 * end
    return np.sign(a) * total * np.exp(-df / 2 * beyond) / (2 * np.pi)
