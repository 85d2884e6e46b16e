"""A margin that is read from the data, without a family."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._support.accuracy import warn
from .._support.arrays import Array
from .._support.samples import as_censoring, as_column
from ..measures.kaplan_meier import KaplanMeier


def empirical_margin(
    values: ArrayLike, *, censored: ArrayLike | None = None, discrete: bool = False
) -> Any:
    """The distribution of one column of data, as a margin for ``Joint`` (lesson 09).

    With ``discrete=True`` it is the empirical distribution itself, in which each of the n values
    has the probability 1/n. Choose that for counts, or where a value such as 0 is a real atom.

    By default, each value's probability is spread evenly over the stretch that reaches halfway to
    its two neighbours. The cdf then equals the empirical cdf at those halfway points, and a
    ``Joint`` can be conditioned on any value in the range. Neither form goes beyond the smallest or
    the largest value, so neither can say anything about extremes that have not yet been seen.

    ``censored`` is True where a value is only a lower bound, and gives the Kaplan–Meier estimate.
    If the largest value is censored, the data do not say where the last of the probability lies. It
    is then put at that value (in the continuous form, just above it), with an ``AccuracyWarning``.

    >>> from lecture_lib import Gumbel, Joint
    >>> margin = empirical_margin([1, 2, 2, 6])
    >>> margin.cdf([1.5, 4, 6])
    array([0.25, 0.75, 1.  ])
    >>> round(float(Joint(Gumbel(2), margin, margin).cdf(4, 4)), 3)
    0.666
    """
    column = as_column("values", values)
    flags = as_censoring(censored, values, column.shape)
    estimate = KaplanMeier(column, np.zeros(column.shape, dtype=bool) if flags is None else flags)
    if (left := estimate.survival[-1]) > 0:
        warn(
            f"the largest value, {column.max():g}, is censored. The {left:.2%} of the probability "
            "that lies beyond it is put at that value, so the mean and the far tail are too small"
        )
    masses = -np.diff(np.r_[1, estimate.survival])
    if discrete:
        masses[-1] += left
        atoms = estimate.values[masses > 0], masses[masses > 0]
        return stats.rv_discrete(name="empirical", values=atoms)()
    return _histogram(estimate.values[masses > 0], masses[masses > 0], column.max(), left)


def _histogram(points: Array, masses: Array, top: float, left: float) -> Any:
    """A bin around each point, and one just above ``top`` for the probability that is ``left``."""
    # SciPy's moments of a histogram cancel where the bins are narrow and far from 0.
    spread = top - points[0]
    shift = {"loc": points[0]} if spread < 0.01 * abs(top) else {}
    sliver = max(1e-9 * spread, 4 * abs(np.spacing(top)))
    points, top = points - shift.get("loc", 0), top - shift.get("loc", 0)
    edges = np.r_[points[0], (points[:-1] + points[1:]) / 2]
    if left > 0:  # the estimate has nothing between the last point and the largest limit
        edges = np.r_[edges, min(np.nextafter(points[-1], np.inf), top), top, top + sliver]
        masses = np.r_[masses, 0, left]
    else:  # a bin is open on the right, and the largest value must lie within the last
        edges = np.r_[edges, np.nextafter(top, np.inf)]
    # Values that differ only by rounding, as 0.1 + 0.2 and 0.3 do, leave no room between them.
    keep = np.r_[True, np.diff(edges) > 1e-13 * np.abs(edges[1:])]
    masses = np.diff(np.r_[np.r_[0, np.cumsum(masses)][keep][:-1], 1])
    return stats.rv_histogram((masses, edges[keep]), density=False, name="empirical")(**shift)
