"""The limit at 0 of a function that floats can follow only part of the way."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .accuracy import Estimate
from .arrays import Array, Function

_PER_HALVING = 16  # points


def limit_at_zero(f: Function, halvings: int) -> Estimate:
    """The limit in [0, 1] of f(z) as z → 0, from its values between ⅛ and 2^−halvings.

    Values are used down to where they first turn to noise or leap, as those of a formula do when
    it cancels or overflows. The last ones are extrapolated by Aitken's rule, which is exact for a
    constant plus a power of z. The error is how far that moves if earlier ones are used instead.
    """
    with np.errstate(all="ignore"):
        values = f(2.0 ** -(3 + np.arange((halvings - 3) * _PER_HALVING) / _PER_HALVING))
        last = max(_trustworthy(values) - 1, 0)
        points = values[last - last // 8 * np.arange(4, -1, -1)]
        *earlier, best = (_aitken(points[i : i + 3]) for i in range(3))
    error = np.abs(np.subtract(earlier, best)).max() if last >= _PER_HALVING else np.inf
    return Estimate(best, np.asarray(error))


def _trustworthy(values: Array) -> int:
    """How many values come before the first sign of rounding or overflow."""
    # High differences of a smooth curve die away. A kink makes a few grow, and noise most.
    jagged = ~(np.abs(np.diff(values, 8)) < 1e-6 + np.abs(np.diff(values, 4))[2:-2])
    rough = sliding_window_view(jagged, 32).mean(axis=1) > 0.7
    steps = np.abs(np.diff(values))
    leap = ~(steps[2:] < 1e-6 + 100 * steps[:-2])
    leap[:-2] &= ~(steps[2:-2] < 100 * steps[4:])
    # A rounding error of 1e-16 in C grows like 1/z, so from z = 1e-7 on the steps must shrink.
    strides = np.abs(np.diff(values[::_PER_HALVING]))
    growing = np.repeat(~(strides[1:] < strides[:-1] + 1e-9), _PER_HALVING)
    growing[: 20 * _PER_HALVING] = False
    firsts = (
        np.flatnonzero(sign)[:1] + shift for sign, shift in [(rough, 8), (leap, 1), (growing, 1)]
    )
    return min([len(values), *np.concatenate(list(firsts))])


def _aitken(three: Array) -> Array:
    first, second = np.diff(three)
    shrinking = abs(first) > abs(second) > 1e-8 and first * second > 0
    return np.clip(three[-1] + (second**2 / (first - second) if shrinking else 0.0), 0, 1)
