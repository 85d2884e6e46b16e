"""Adaptive quadrature for many integrals at once, each with an estimate of its error.

SciPy's adaptive integrators take one integral at a time, or assume a smooth integrand. Copulas
need thousands of integrals together, each with a kink or a jump in a place of its own.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from .accuracy import Estimate
from .arrays import Array, Function
from .levels import broadcast, rearranged


def _clenshaw_curtis(n: int) -> tuple[Array, Array]:
    """The n + 1 Chebyshev nodes on [0, 1], with the weights that are exact to degree n."""
    nodes = -np.cos(np.pi * np.arange(n + 1) / n)
    moments = [0.0 if k % 2 else 1 / (1 - k * k) for k in range(n + 1)]
    weights = np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, n).T, moments)
    return (nodes + 1) / 2, np.asarray(weights, dtype=float)


_NODES, _WEIGHTS = _clenshaw_curtis(24)
_COARSE_WEIGHTS = _clenshaw_curtis(12)[1]  # for every second node
_MOST_LEVELS = 50
_BATCH = 2048  # integrals at a time, which bounds the memory


def quadrature(
    f: Function,
    a: ArrayLike,
    b: ArrayLike,
    *args: ArrayLike,
    rtol: float = 1e-10,
    atol: float = 0,
    closed: bool = False,
    panels: int = 200,
) -> Estimate:
    """The integrals of ``f(x, *args)`` from ``a`` up to ``b``; limits and arguments broadcast.

    A panel is halved until a 25-point and a 13-point rule agree on it. By default the
    substitution x = a + (b − a)(3t² − 2t³) crowds the nodes towards the limits, where ``f`` may be
    unbounded. If ``closed``, the limits are nodes themselves, so that no jump can hide beside one.
    With more than ``panels`` open at once, an integral is taken to be chasing rounding noise.

    The error adds up what the rules still disagree by, the errors of ``f`` if it returns an
    ``Estimate``, and for each node at which ``f`` is not finite the largest value seen elsewhere.
    """
    arrays = broadcast(*(np.asanyarray(x, dtype=float) for x in (a, b, *args)))
    columns = [rearranged(lambda x: x.reshape(-1, 1), x) for x in arrays]
    result = np.empty((2, len(columns[0])))
    with np.errstate(all="ignore"):
        for i in range(0, len(columns[0]), _BATCH):
            batch = [column[i : i + _BATCH] for column in columns]
            result[:, i : i + _BATCH] = _adapt(f, batch, rtol, atol, closed, panels)
    return Estimate(*result.reshape(2, *arrays[0].shape))


def _adapt(
    f: Function, columns: list[Array], rtol: float, atol: float, closed: bool, panels: int
) -> Estimate:
    low, high, *args = columns
    count, unknown = len(low), np.isnan(np.hstack(columns)).any(axis=1)  # NaN in gives NaN out
    total, errors, size = np.zeros((3, count))
    largest = np.full(count, -np.inf)
    owner = np.flatnonzero((low != high)[:, 0] & ~unknown)  # the integral of each open panel
    start, width, wanted = np.zeros(len(owner)), 1.0, owner
    for level in range(_MOST_LEVELS + 1):
        if not len(owner):
            break
        t, lo, hi = start[:, None] + width * _NODES, low[owner], high[owner]
        share, slope = (t, 1.0 + 0 * t) if closed else (t * t * (3 - 2 * t), 6 * t * (1 - t))
        share = np.where(slope == 0, t.mean(axis=1, keepdims=True), share)  # a limit has no weight
        x = np.clip(lo + (hi - lo) * share, np.nextafter(lo, hi), np.nextafter(hi, lo))
        dx, y = (hi - lo) * width * slope, f(x, *(arg[owner] for arg in args))
        y, inherited = y if isinstance(y, Estimate) else (y + 0 * x, 0.0)

        usable = np.isfinite(y) & (dx != 0)
        y = np.where(usable, y, 0.0)
        np.maximum.at(largest, owner, np.where(usable, np.abs(y), -np.inf).max(axis=1))
        unseen = np.where(usable, 0, np.abs(dx)) @ _WEIGHTS * np.maximum(largest[owner], 0)
        inherited = np.where(usable, inherited * np.abs(dx), 0) @ _WEIGHTS
        fine, magnitude = (y * dx) @ _WEIGHTS, np.abs(y * dx) @ _WEIGHTS
        error = np.abs(fine - (y * dx)[:, ::2] @ _COARSE_WEIGHTS) + unseen

        tolerance = atol + rtol * (size + np.bincount(owner, magnitude, count))
        split = (error > tolerance[owner]) & usable.any(axis=1) & (level < _MOST_LEVELS)
        split &= np.bincount(owner, minlength=count)[owner] < panels
        for sums, terms in (total, fine), (errors, error + inherited), (size, magnitude):
            sums += np.bincount(owner[~split], terms[~split], count)
        width /= 2
        owner, start = np.tile(owner[split], 2), np.r_[start[split], start[split] + width]
    nowhere_finite = wanted[largest[wanted] < 0]
    total[unknown], total[nowhere_finite], errors[nowhere_finite] = np.nan, np.nan, np.inf
    return Estimate(total, errors)


def quadrature_across(
    f: Function, u: ArrayLike, top: ArrayLike = 1.0, *, rtol: float = 1e-10, atol: float = 0
) -> Estimate:
    """∫ f(u, v) dv from 0 to ``top``, cut at both diagonals, where copulas tend to have kinks."""
    u, top = np.broadcast_arrays(np.asarray(u, dtype=float), np.asarray(top, dtype=float))
    cuts = np.minimum([0 * u, np.minimum(u, 1 - u), np.maximum(u, 1 - u), top], top)
    return quadrature(lambda v, u: f(u, v), cuts[:-1], cuts[1:], u, rtol=rtol, atol=atol).total()


def quadrature_square(
    f: Function, side: ArrayLike = 1.0, *, rtol: float = 1e-9, atol: float = 0
) -> Estimate:
    """∫∫ f(u, v) du dv over the square [0, side]²."""

    def inner(u: Array, top: Array) -> Estimate:
        return quadrature_across(f, u, top, rtol=rtol, atol=atol)

    side = np.asarray(side, dtype=float)
    middle = np.minimum(side, 0.5)
    return quadrature(inner, [0 * side, middle], [middle, side], side, rtol=rtol, atol=atol).total()


def _checking(rule: Callable[..., Estimate]) -> Callable[..., Array]:
    """The same integral as a plain array, with a warning if it may be off by more than 1e-7."""
    return lambda *args, **options: rule(*args, **options).checked("an integral")


integrate = _checking(quadrature)
integrate_across = _checking(quadrature_across)
integrate_square = _checking(quadrature_square)


def antiderivative(f: Function) -> Callable[[Array], Array]:
    """The function x ↦ ∫₀ˣ f on [0, 1], for a bounded f that may have kinks and jumps.

    Polynomials of degree 8 are laid through f, on panels that are halved until they fit it.
    They shrink towards 0 from the start, so that small integrals keep their digits.
    """
    t = _clenshaw_curtis(16)[0]  # every second node is fitted; the others test the fit
    powers = np.vander(t, 9)
    edges = np.r_[0, 0.5 ** np.arange(50, 8, -1), np.arange(1, 257) / 256]
    start, width, starts, pieces = edges[:-1], np.diff(edges), [], []
    while len(start):
        with np.errstate(all="ignore"):
            y = f(start + width * t[:, None])
        coefficients = np.linalg.solve(powers[::2], y[::2])
        miss = width * np.abs(powers @ coefficients - y).max(axis=0)
        split = (miss > 1e-15) & (width > 1e-15)
        if len(start) > 20_000 or not np.isfinite(y).all():
            Estimate(np.sum(width * y[8]), np.sum(miss)).checked("the integral of a function", 1e-9)
            split[:] = False
        starts.append(start[~split])
        pieces.append(coefficients[:, ~split] / np.vander(width[~split], 9).T)
        half = width[split] / 2
        start, width = np.r_[start[split], start[split] + half], np.r_[half, half]
    edges = np.concatenate(starts)
    return PPoly(np.hstack(pieces)[:, np.argsort(edges)], np.r_[np.sort(edges), 1]).antiderivative()
