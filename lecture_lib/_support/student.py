"""The functions of Student's t distribution that its copula needs."""

from functools import lru_cache, partial

import numpy as np
import scipy
from scipy import special

from .arrays import Array
from .interpolation import Tabulated
from .levels import by_symmetry

# Gauss–Legendre rules on [0, 1]. The first is half of a rule on [−1, 1], for even functions.
_EVEN_RULE = [column[10:] for column in special.roots_legendre(20)]
_RULE = special.roots_sh_legendre(12)

# Before version 1.17, SciPy's quantile stops short of its last digits, and fails below 1e-100.
_ROUGH_QUANTILE = np.lib.NumpyVersion(scipy.__version__) < "1.17.0"


def _far(df: float) -> float:
    """Beyond this the tail is a pure power of x, and SciPy's functions start to overflow."""
    return 1e20 * max(1.0, df / 1e10) ** 0.5


def _log_tail_constant(df: float) -> float:
    """ln A, where Pr(T > x) tends to A x^−ν."""
    return np.log(special.poch(df / 2, 0.5) / np.sqrt(np.pi)) + (df / 2 - 1) * np.log(df)


def _tail(df: float, w: Array) -> Array:
    """Pr(T > w − 1)."""
    if df == 1:  # for which SciPy loses half of the digits near the centre
        return np.arctan2(1, w - 1) / np.pi
    with np.errstate(all="ignore"):
        power = np.exp(_log_tail_constant(df) - df * np.log(w))
    return np.where(w > _far(df), power, special.stdtr(df, 1 - w))


def _lower_quantile(df: float, p: Array) -> Array:
    with np.errstate(all="ignore"):
        power = np.exp((_log_tail_constant(df) - np.log(p)) / df)
    far = power > _far(df)
    x = np.where(far, -power, special.stdtrit(df, p))
    if _ROUGH_QUANTILE and (lost := ~far & (p < 1e-90)).any():
        x[lost] = _by_beta_quantile(df, p[lost])
    # Later versions lose digits only at the centre: up to half of them, at ν = 4.
    rough = ~far & (p > 1e-305) if _ROUGH_QUANTILE else p > 0.499
    if rough.any():
        x[rough] = _polished(df, p[rough], x[rough])
    return x


def _by_beta_quantile(df: float, p: Array) -> Array:
    """The lower quantile, from the beta distributions of ν/(ν + T²) and of its complement."""
    share, rest = special.betaincinv(df / 2, 0.5, 2 * p), special.betainccinv(0.5, df / 2, 2 * p)
    return -np.sqrt(df * rest / share)


def _polished(df: float, p: Array, x: Array) -> Array:
    """One step of Newton's method, which doubles the digits of the lower quantile ``x``."""
    step = (_tail(df, 1 - x) / p - 1) * np.exp(np.log(p) - logpdf(df, x))
    return np.where(p == 0.5, 0.0, x - step)


@lru_cache(maxsize=16)
def _tables(df: float) -> tuple[Tabulated, Tabulated]:
    """SciPy's cdf and quantile function take most of the copula's time, so they are tabulated."""
    tail = Tabulated(partial(_tail, df), 1, 64)
    return tail, Tabulated(partial(_lower_quantile, df), 2**-13, 0.5, atol=2e-15)


def cdf(df: float, x: Array) -> Array:
    """Pr(T ≤ x)."""
    tail = _tables(df)[0](1 + np.abs(x))
    return np.abs((x > 0) - tail)


def ppf(df: float, p: Array) -> Array:
    """The inverse of ``cdf``."""
    return by_symmetry(_tables(df)[1], p)


def log_base(df: float, x: Array) -> Array:
    """ln(1 + x²/ν), also where x² overflows."""
    result = np.log1p(x * x / df)
    if not np.all(result < np.inf):
        result = np.where(result < np.inf, result, 2 * np.log(np.abs(x)) - np.log(df))
    return result


def logpdf(df: float, x: Array) -> Array:
    """The logarithm of the density."""
    return np.log(special.poch(df / 2, 0.5) / np.sqrt(np.pi * df)) - (df + 1) / 2 * log_base(df, x)


def is_whole(df: float) -> bool:
    """Is ν a whole number, and small enough for a recurrence in it to be quick?"""
    return df % 1 == 0 and df <= 200


def wedge(df: float, h: Array, a: Array) -> Array:
    """Owen's T function for the t distribution: ∫₀ᵃ S(h²(1 + s²)) / (1 + s²) ds / 2π.

    S(r²) = (1 + r²/ν)^(−ν/2) is the chance of falling outside the circle of radius r. The integral
    runs over the panels [0, 1], [1, 3], [3, 9], …, on each of which the integrand is very smooth.
    """
    if is_whole(df):
        return _wedge_for_whole_df(int(df), h, a)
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


def _wedge_for_whole_df(df: int, h: Array, a: Array) -> Array:
    """The same integral in closed form, by a recurrence that raises ν in steps of 2.

    With k = h²/ν held fixed, the step to ν takes away √k (1 + k)^((1 − ν)/2) ∫ cos^(ν − 2), up to
    the angle whose tangent is a √(k/(1 + k)). It starts from an arctangent, at ν = 0 or 1.
    """
    a, k = a.clip(-1e17, 1e17), np.minimum(h * h / df, 1e200)
    shrink = 1 / (1 + k)
    root = np.sqrt(k * shrink)
    tangent = a * root
    cosine_squared = 1 / (1 + tangent * tangent)
    if df % 2:
        cosine = np.sqrt(cosine_squared)
        total, factor = np.arctan(a * np.sqrt(shrink) * cosine), root * np.sqrt(shrink)
        integral, boundary = tangent * cosine, tangent * cosine * cosine_squared
    else:
        total, factor = np.arctan(a), root
        integral, boundary = np.arctan(tangent), tangent * cosine_squared
    for power in range(df % 2 + 2, df + 1, 2):
        total -= factor * integral
        if power < df:  # ∫ cosᵐ = [cosᵐ⁻¹ sin + (m − 1) ∫ cosᵐ⁻²] / m
            integral = (boundary + (power - 1) * integral) / power
            factor, boundary = factor * shrink, boundary * cosine_squared
    return total / (2 * np.pi)
