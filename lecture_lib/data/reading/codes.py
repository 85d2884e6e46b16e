"""Numbers such as 99 or -999 that may stand for a missing value."""

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Array

_NINES = [float("9" * whole + part) for whole in range(2, 10) for part in ("", ".9", ".99", ".999")]
# Codes that are recognized by their size, and those that need to be the only negative values.
LARGE = [
    *_NINES,
    *(-code for code in _NINES),
    *(98, 997, 998, 9997, 9998, 777, 888, 7777, 8888),  # Surveys.
    *(-77, -88, -777, -888, -7777, -8888),
    *(-111_111_111 * digit for digit in (2, 3, 5, 6, 8)),  # The US Census Bureau.
    *(6999, -6999, 7999, -7999, -999.25, 32767, -32767, -32768, 65535, 9.96921e36),  # Instruments.
]
SMALL = [-1, -9, -0.99, -9.9, -9.99, -9.999]
# Fill values such as 1e20 and -3.4e38 are spelled in too many ways to list.
HUGE = 1e20
SINGLE = {float(np.float32(code)): code for code in LARGE + SMALL if code % 1 and code < 1000}


class MissingCodeWarning(UserWarning):
    """A number such as 99 or -999 was read as data, but looks like a code for a missing value."""


def holds_code(column: Array, code: float) -> NDArray[np.bool_]:
    """Where a column has a code, which may have been stored in single precision."""
    rounded = code % 1 or HUGE <= abs(code) <= float(np.finfo(np.float32).max)
    return (column == code) | (column == (float(np.float32(code)) if rounded else code))


def suspected_codes(column: Array) -> list[float]:
    """The customary codes in a column that do not belong with its other values.

    >>> suspected_codes(np.array([5.1, 99, 7.3])), suspected_codes(np.array([71.0, 99, 85]))
    ([99.0], [])
    """
    if not (np.isin(column, [*LARGE, *SMALL, *SINGLE]) | (np.abs(column) >= HUGE)).any():
        return []
    values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
    for single, code in SINGLE.items():
        values[values == single] = code
    coded = np.isin(values, LARGE + SMALL)
    huge = np.abs(values) >= HUGE
    if huge.sum() <= 2 and np.abs(values[~huge]).max(initial=0) < HUGE**0.5 and not huge.all():
        coded |= huge
    if coded.all():
        large = np.isin(values, LARGE) & ((values < 0) | (len(values) == 1) & (counts > 1))
        return values[large | huge].tolist()
    return [
        float(code)
        for code, count in zip(values[coded], counts[coded], strict=True)
        if _is_foreign(code, count, values[~coded], counts[~coded])
    ]


def _is_foreign(code: float, count: int, others: Array, counts: NDArray[np.intp]) -> bool:
    """Whether a code is far from the other values, or is a spike set off from them."""
    nearest = np.argsort(np.abs(others - code))[:10]
    gap = abs(others[nearest[0]] - code)
    spike = count >= 3 and count > 3 * counts[nearest].max()
    if code in SMALL:
        apart = gap > np.ptp(others) and len(others) > 1 and (count > 1 or gap > 10)
        return bool(others[0] >= 0 and (code % 1 or apart or (spike and len(others) > 5)))
    if code < 0:
        return bool(code < 1.5 * others[0] or spike)
    if code < others[-1] or np.mean([f"{value:g}"[-1] == "9" for value in others[nearest]]) > 0.7:
        return False  # Prices end in 9.
    set_off = count >= 3 and len(nearest) == 10 and gap > np.ptp(others[nearest])
    return bool(code > 2.5 * np.abs(others).max() or set_off)
