"""Numerical derivatives, for formulas that come without their own."""

import warnings

import numpy as np

from .accuracy import Estimate
from .arrays import Array, Function, Pair

NARROW = 2.0**-22  # half the width of a strip that must not blur a singular curve


def off_the_edge(t: Array) -> Array:
    """t, with 0 and 1 moved just inside, where a numerical slope still exists."""
    return np.where((t == 0) | (t == 1), np.clip(t, 1e-15, 1 - 1e-15), t)


def derivative(f: Function, t: Array, step: float = 1e-3, margin: float = 0) -> Array:
    """f′(t) by a five-point difference that stays inside (0, 1).

    The step shrinks towards both ends. Within ``margin`` of 1 it stops shrinking, which an f that
    does not vanish there needs, or its differences would be all rounding.
    """
    h = np.maximum(step * np.minimum(t, np.maximum(1 - t, margin)), np.spacing(t))
    t = np.clip(t, 2 * h, 1 - 2 * h)
    h = (t + h) - t  # a step that floats can take exactly
    return (8 * (f(t + h) - f(t - h)) - (f(t + 2 * h) - f(t - 2 * h))) / (12 * h)


def complex_step(f: Function, t: Array, side: int = 1) -> Array:
    """f′(t) = Im f(t + ih) / h for a tiny h: nothing is subtracted, so no digit is lost.

    At a kink made by ``np.minimum`` or the like, it is the slope to the right or, for ``side``
    −1, to the left.
    """
    h = side * np.maximum(1e-20 * t, 1e-305)
    return np.imag(f(t + 1j * h)) / h


def is_analytic(f: Function, t: Array) -> bool:
    """Does the complex step work for f at the points t? It fails for ``np.abs``, for example."""
    try:
        with warnings.catch_warnings(action="error", category=np.exceptions.ComplexWarning):
            return np.allclose(complex_step(f, t), derivative(f, t, 1e-4), rtol=1e-5)
    except (TypeError, ValueError, np.exceptions.ComplexWarning):
        return False


def around(t: Array, step: Array | float) -> Pair:
    """The ends of the interval t ± step, moved if need be to lie within [0, 1]."""
    middle = np.clip(t, step, 1 - step)
    return middle - step, middle + step


def best_quotient(quotient: Function, step: float, u: Array, v: Array, axes: int) -> Estimate:
    """A difference quotient along u, or along both ``axes``, with steps that suit each point.

    ``quotient(u, v, *steps)`` returns the quotient and the rounding error that it carries. Far
    from the edges of the square ``step`` serves. Near them a copula may change within any small
    distance, so ever smaller steps are tried, and the one that differs least from the next wins.
    """
    value, error = quotient(u, v, *[step] * axes)
    distances = np.minimum([u, v], [1 - u, 1 - v])[:axes]
    if (near := distances.min(axis=0) < 2**9 * step).any():
        # Along each axis, the step stops shrinking once it is small beside the distance to an edge.
        floors = np.clip(distances[:, near] / 2**12, 2.0**-52, step / 4)
        rungs = 0.25 ** np.arange(int(np.log2(step / floors.min())) // 2 + 1)[:, None]
        steps = np.maximum(step * rungs, floors[:, None])
        values, rounding = quotient(u[near], v[near], *steps)
        errors = np.abs(np.diff(values, axis=0)) + rounding[:-1]
        errors[(steps[:, 1:] > steps[:, :-1] / 2).all(axis=0)] = np.inf  # no new step, no evidence
        relative = errors / np.maximum(np.abs(values[:-1]), 1e-6)
        best = np.argmin(np.maximum(relative, 1e-6), axis=0)[None]  # the first that is good enough
        value[near], error[near] = (np.take_along_axis(x, best, 0)[0] for x in (values, errors))
    return Estimate(value, error)
