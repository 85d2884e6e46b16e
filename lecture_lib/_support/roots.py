"""Solve many equations at once: by bisection for any rising function, and by Newton's method."""

import numpy as np
from numpy.typing import ArrayLike

from .accuracy import warn
from .arrays import Array, Function


def first_true(test: Function, low: Array, high: ArrayLike) -> Array:
    """The smallest float in (low, high] that passes ``test``, which must be false, then true.

    Non-negative floats are ordered as their bit patterns are. Bisecting the patterns finds the
    very last bit in at most 63 steps, however small the answer, and lands exactly on a jump.
    """
    below = np.asarray(low + 0.0).view(np.int64)
    above = np.full(low.shape, high, dtype=float).view(np.int64)
    while np.any(above - below > 1):
        middle = np.asarray(above - (above - below) // 2)
        passed = test(middle.view(float))
        below, above = np.where(passed, below, middle), np.where(passed, middle, above)
    return above.view(float)


def newton(value_and_slope: Function, start: Array, scale: float | None = None) -> Array:
    """The root of a convex increasing function, from a ``start`` at or above it.

    From that side Newton's steps never overshoot, so no bracket is needed. A step of 1e-7 times
    ``scale``, by default the root itself, leaves an error of about its square.
    """
    t = start
    for _ in range(100):
        value, slope = value_and_slope(t)
        step = value / slope
        t = t - step
        if not np.any(step > 1e-7 * (t if scale is None else scale + 1e-7 * np.abs(t))):
            return t
    warn(f"Newton's method did not converge: its last step was {np.nanmax(step):.1g}")
    return t
