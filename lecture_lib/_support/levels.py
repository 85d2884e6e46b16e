"""Probabilities that keep their digits near 1.

A float holds 1e-20 exactly as well as 0.1, but it holds 1 − 1e-20 as 1. A ``Level`` is an array of
probabilities that also stores their distances from 1, so that ``1 - u`` looks that distance up
instead of subtracting. In every other way it is a plain array, and whatever is computed from it
is one. A formula therefore needs no second version for the upper tail, as long as it reaches that
tail through ``1 - u`` or through the functions below. All of them take plain arrays too.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import JUST_BELOW_1, Array, Function


class Level(np.ndarray[Any, np.dtype[np.float64]]):
    """Probabilities ``value``, together with ``complement`` = 1 − value to full precision."""

    complement: Array | None = None  # a view or a copy that NumPy makes has none

    def __new__(cls, value: ArrayLike, complement: ArrayLike) -> "Level":
        value, complement = np.asarray(value, dtype=float), np.asarray(complement, dtype=float)
        # Only a level whose complement is 0 may equal 1, which marks the edge of the square.
        level = np.asarray(value - (1 - JUST_BELOW_1) * ((value == 1) & (complement > 0))).view(cls)
        level.complement = complement
        return level

    def __rsub__(self, other: Any) -> Any:
        if self.complement is not None and isinstance(other, int) and other == 1:
            return self.complement.copy()
        return other - np.asarray(self)

    def __getitem__(self, key: Any) -> Any:
        return rearranged(lambda x: x[key], self)

    def __array_wrap__(self, result: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(result)[()]


def parts(u: Array) -> list[Array]:
    """The plain arrays in ``u``: its values, and their complements if it stores them."""
    complement = getattr(u, "complement", None)
    return [np.asarray(u)] if complement is None else [np.asarray(u), complement]


def assembled(*arrays: Array) -> Array:
    """The inverse of ``parts``."""
    return Level(*arrays) if len(arrays) == 2 else arrays[0]


def rearranged(move: Function, u: Array) -> Array:
    """``move(u)`` for a function that only picks or repeats elements, keeping the complements."""
    return assembled(*map(move, parts(u)))


def broadcast(*levels: Array) -> list[Array]:
    """``np.broadcast_arrays`` for levels."""
    shape = np.broadcast_shapes(*map(np.shape, levels))
    return [rearranged(lambda x: np.broadcast_to(x, shape), u) for u in levels]


def flip(u: Array) -> Array:
    """1 − u as a level, which remembers u."""
    return Level(1 - u, u)


def select(condition: ArrayLike, u: Array, v: Array) -> Array:
    """``np.where`` for levels."""
    return Level(np.where(condition, u, v), np.where(condition, 1 - u, 1 - v))


def joined(*levels: Array) -> Array:
    """``np.hstack`` for levels."""
    return Level(np.hstack([np.asarray(u) for u in levels]), np.hstack([1 - u for u in levels]))


def inside(u: Array, margin: float) -> Array:
    """u, moved if need be to lie at least ``margin`` away from both 0 and 1."""
    return Level(np.clip(u, margin, 1 - margin), np.clip(1 - u, margin, 1 - margin))


def log(u: Array) -> Array:
    """ln u."""
    return np.log(u) if len(parts(u)) == 1 else np.where(u < 0.5, np.log(u), np.log1p(-(1 - u)))


def log_complement(u: Array) -> Array:
    """ln(1 − u)."""
    return np.log1p(-u) if len(parts(u)) == 1 else log(flip(u))


def power(u: Array, exponent: float) -> Array:
    """u to an exponent in [0, 1], as a level."""
    if exponent in (0, 1):
        return u if exponent else np.ones(u.shape)
    return Level(u**exponent, -np.expm1(exponent * log(u)))


def difference(u: Array, v: Array) -> Array:
    """u − v."""
    if len(parts(u) + parts(v)) == 2:
        return u - v
    return np.where(np.minimum(u, v) < 0.5, u - v, (1 - v) - (1 - u))


def above_antidiagonal(u: Array, v: Array) -> Array:
    """u + v − 1."""
    return np.minimum(u, v) - np.minimum(1 - u, 1 - v)


def at_least(u: Array, v: Array) -> NDArray[np.bool_]:
    """u ≥ v. A plain float is compared as a float, so that 0.7 counts as the flip of 0.3."""
    return difference(u, v) >= 0 if len(parts(u) + parts(v)) == 4 else u >= v


def by_symmetry(quantile: Function, u: Array) -> Array:
    """``quantile(u)`` of a distribution that is symmetric about 0, read from its lower half."""
    return np.copysign(quantile(np.minimum(u, 1 - u)), u - 0.5)
