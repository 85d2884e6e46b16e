"""Is this function a copula? The axioms, tested on a grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Array, Function
from ._support.inputs import Range, as_count, as_probabilities, call_on_arrays


@dataclass(frozen=True, repr=False)
class CopulaCheck:
    """The verdict of ``check_copula``. It is true or false, and prints its reason.

    On a failure, ``axiom`` is "finite", "grounded", "margins" or "2-increasing". For the last,
    ``rectangle`` is (u₁, u₂, v₁, v₂) and ``mass`` is its probability; otherwise ``point`` is set.
    """

    message: str
    axiom: str | None = None
    point: tuple[float, float] | None = None
    rectangle: tuple[float, float, float, float] | None = None
    mass: float | None = None

    def __bool__(self) -> bool:
        return self.axiom is None

    def __repr__(self) -> str:
        return self.message


def check_copula(function: Any, grid: int = 200, tolerance: float = 1e-9) -> CopulaCheck:
    """Test ``function(u, v)``, or a copula's cdf, on ``grid`` × ``grid`` cells.

    A failure is a proof that the function is no copula. A pass is only evidence: a flaw can hide
    between the grid lines. A formula that is 0/0 on an edge is evaluated just inside it.

    >>> bool(check_copula(lambda u, v: u * v))
    True
    >>> check_copula(lambda u, v: u * v**2).axiom
    'margins'
    """
    t = np.linspace(0, 1, as_count("grid", grid, least=2) + 1)
    tolerance = Range(0, 1).check("tolerance", tolerance)
    u, v = np.meshgrid(t, t, indexing="ij")
    edge = (u % 1 == 0) | (v % 1 == 0)
    values = _values(getattr(function, "cdf", function), u, v, edge)

    misses = np.abs(values - np.minimum(u, v))  # on the edges, every copula equals min(u, v)
    for axiom, miss in {
        "finite": np.where(np.isfinite(values), 0.0, np.inf),
        "grounded": np.where((u == 0) | (v == 0), misses, 0),
        "margins": np.where(edge, misses, 0),
    }.items():
        i, j = np.unravel_index(miss.argmax(), miss.shape)
        if miss[i, j] > tolerance:
            wanted = "a number" if axiom == "finite" else f"{min(t[i], t[j]):g}"
            found = f"C({t[i]:g}, {t[j]:g}) = {values[i, j]:.12g} should be {wanted}"
            return CopulaCheck(
                f"Not a copula ({axiom}): {found}.", axiom, (float(t[i]), float(t[j]))
            )

    mass, (i1, i2, j1, j2) = _most_negative_rectangle(values)
    if mass < -tolerance:
        u1, u2, v1, v2 = t[[i1, i2, j1, j2]].tolist()
        found = f"the rectangle [{u1:g}, {u2:g}] × [{v1:g}, {v2:g}] has probability {mass:.3g}"
        message = f"Not a copula (2-increasing): {found}."
        return CopulaCheck(message, "2-increasing", rectangle=(u1, u2, v1, v2), mass=mass)
    return CopulaCheck(f"Every axiom holds on a {grid} × {grid} grid.")


def box_probability(function: Any, low: ArrayLike, high: ArrayLike) -> float:
    """The probability that the cdf ``function(u₁, …, uₙ)`` gives to the box with these corners.

    It is the sum over the 2ⁿ corners, with a change of sign for each low coordinate. A copula
    in n dimensions gives no box a negative probability.

    >>> box_probability(lambda u, v, w: u * v * w, [0, 0.5, 0.5], [0.5, 1, 1])
    0.125
    """
    low, high = as_probabilities("low", low), as_probabilities("high", high)
    if low.ndim != 1 or not low.size or low.shape != high.shape or np.any(low > high):
        raise ValueError(
            f"low and high must be lists of one length with low <= high, got {low} and {high}"
        )
    corners = np.meshgrid(*zip(low, high, strict=True), indexing="ij")
    values = call_on_arrays("function", getattr(function, "cdf", function), *corners)
    for _ in low:
        values = values[1] - values[0]
    return float(values)


def _values(function: Function, u: Array, v: Array, edge: Any) -> Array:
    values = call_on_arrays("function", function, u, v).copy()
    if (undefined := edge & np.isnan(values)).any():
        inside = (np.clip(x[undefined], 1e-13, 1 - 1e-13) for x in (u, v))
        values[undefined] = call_on_arrays("function", function, *inside)
    return values


def _most_negative_rectangle(values: Array) -> tuple[float, tuple[int, int, int, int]]:
    """Of all rectangles of the grid: for each pair of rows, the deepest fall along the strip."""
    worst = (0.0, (0, 0, 0, 0))
    if np.diff(np.diff(values, axis=0), axis=1).min() >= -1e-15:
        return worst
    for i1 in range(len(values) - 1):
        strips = values[i1 + 1 :] - values[i1]
        falls = strips - np.maximum.accumulate(strips, axis=1)
        row, j2 = map(int, np.unravel_index(falls.argmin(), falls.shape))
        if falls[row, j2] < worst[0] - 1e-14:  # of two that tie, rounding must not pick the winner
            j1 = int(strips[row, :j2].argmax())
            worst = (float(falls[row, j2]), (i1, i1 + 1 + row, j1, j2))
    return worst
