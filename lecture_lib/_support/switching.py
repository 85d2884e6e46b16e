"""Where, along the ranks from 0 to 1, the lowest of several curves changes."""

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Function
from .levels import Level

_FINEST = 1e-7  # a switch is located to this, on the scale of t below


def switches(curves: Function) -> Array:
    """The ranks at which the lead changes. ``curves(ranks)`` is an ``Estimate``, a row a curve.

    The scan takes 64 steps, which reach to within 1e-15 of both ends. It zooms in on each step in
    which the lead changes, or in which the curves bend enough to cross and come back.
    """
    return _rank(np.array(_scan(curves, np.linspace(-1, 1, 65), None)[0], dtype=float))


def _rank(t: Array) -> Array:
    score = 8 * np.sinh(2.5 * t) / np.sinh(2.5)
    return Level(ndtr(score), ndtr(-score))


def _scan(curves: Function, t: Array, leader: int | None) -> tuple[list[float], int]:
    """The switches between the points t, and the curve that leads at the end."""
    with np.errstate(invalid="ignore"):
        values, errors = curves(_rank(t))
        # Curves are level if their errors could explain the gap, and the lead then stays as it is.
        slack = np.where(np.isfinite(values + errors), errors + 1e-10 * np.abs(values), np.inf)
        level = ~(values - slack > np.nanmin(values + slack, axis=0, initial=np.inf))
    if leader is None:
        leader = int(np.logical_and.accumulate(level, axis=1).sum(axis=1).argmax())
    found, step = [], t[1] - t[0]
    for i in range(1, len(t)):
        with np.errstate(invalid="ignore"):
            gaps = values[:, max(i - 2, 0) : i + 2] - values[leader, max(i - 2, 0) : i + 2]
            bends = np.abs(np.diff(gaps, 2)).max(axis=1)
            ends = values[:, i - 1 : i + 1] - values[leader, i - 1 : i + 1]
        if level[leader, i]:
            closest, noise = ends.min(axis=1), 8 * slack[:, max(i - 2, 0) : i + 2].max()
            zoom = step > 1e-4 and np.any((closest > noise) & (closest < bends / 2))
        else:
            rival = int(np.where(level[:, i], values[:, i], np.inf).argmin())
            fall = ends[rival, 0] - ends[rival, 1]
            zoom = step > _FINEST and not step * bends.max() < _FINEST * fall
        if zoom:
            more, leader = _scan(curves, np.linspace(t[i - 1], t[i], 17), leader)
            found += more
        elif not level[leader, i]:
            found.append(
                t[i] - step * np.clip(np.nan_to_num(-ends[rival, 1] / fall, nan=0.5), 0, 1)
            )
            leader = rival
    return found, leader
