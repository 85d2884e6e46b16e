"""Judge a random sample against a cdf, with a known bound on false alarms."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from .._support.arrays import Array

FALSE_ALARM = 1e-8  # for one sample; a check draws only a few
EDGES = np.array([0, 0.002, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.998, 1])
Cdf = Callable[[Any, Any], Any]


class Misfit(NamedTuple):
    """A rectangle (u1, u2] × (v1, v2] that holds too many or too few points."""

    u1: float
    u2: float
    v1: float
    v2: float
    counted: int
    expected: float


def misfit(pairs: Array, cdf: Cdf) -> Misfit | None:
    """The rectangle of a grid whose count is hardest to believe, if it is beyond belief.

    For independent draws, each rectangle's count is exactly binomial. Each of the m rectangles is
    allowed the chance FALSE_ALARM / m of seeming too full or too empty, so a right sampler fails
    with a chance of at most FALSE_ALARM, however the counts depend on each other.
    """
    first, second = np.triu_indices(len(EDGES), 1)

    def in_rectangles(cumulative: Array) -> Array:
        strips = cumulative[second] - cumulative[first]
        return strips[:, second] - strips[:, first]

    cells = np.histogram2d(pairs[:, 0], pairs[:, 1], bins=EDGES)[0]
    counts = in_rectangles(np.pad(cells, (1, 0)).cumsum(axis=0).cumsum(axis=1))
    chances = in_rectangles(np.asarray(cdf(*np.meshgrid(EDGES, EDGES, indexing="ij"))))
    n, slack = len(pairs), 1e-9  # for rounding in the cdf
    too_few = stats.binom.cdf(counts, n, np.clip(chances - slack, 0, 1))
    too_many = stats.binom.sf(counts - 1, n, np.clip(chances + slack, 0, 1))
    failed = 2 * np.minimum(too_few, too_many) < FALSE_ALARM / counts.size
    if not failed.any():
        return None
    gaps = np.abs(counts - n * chances) / np.sqrt(1 + n * np.abs(chances * (1 - chances)))
    i, j = np.unravel_index(np.argmax(gaps * failed), gaps.shape)
    corners = EDGES[[first[i], second[i], first[j], second[j]]].tolist()
    return Misfit(*corners, int(counts[i, j]), max(0.0, n * chances[i, j]))  # type: ignore[call-arg]
