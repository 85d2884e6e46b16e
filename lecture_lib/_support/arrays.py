"""Names for arrays and for the floats at the ends of (0, 1), and logarithms that lose nothing."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Pair = tuple[Array, Array]
Function = Callable[..., Any]

JUST_ABOVE_0 = float(np.finfo(float).tiny)
JUST_BELOW_1 = float(np.nextafter(1.0, 0.0))
NEGLIGIBLE = 1e-30  # a parameter this close to independence changes no float


def ordered(x: Array, y: Array) -> Pair:
    """The larger and the smaller of x and y."""
    return np.maximum(x, y), np.minimum(x, y)


def log1p_exp(a: Array | float, b: Array) -> Array:
    """ln(1 + a eᵇ), also where eᵇ overflows."""
    result = np.log1p(a * np.exp(b))
    if not np.all(result < np.inf):
        result = np.where(result < np.inf, result, np.logaddexp(0, np.log(a) + b))
    return result


def log_expm1(x: Array) -> Array:
    """ln(eˣ − 1) for x ≥ 0, also where eˣ overflows."""
    return x + np.log(-np.expm1(-x))


def log1m_exp(x: Array) -> Array:
    """ln(1 − eˣ) for x ≤ 0, with all its digits at both ends."""
    return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))
