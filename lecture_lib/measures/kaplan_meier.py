"""The Kaplan–Meier estimate of a margin, which takes the place of ranks when values are censored.

At each distinct value t, let y be the number of values that are at least t, and d the number of
uncensored values that equal t. The estimate of Pr(X > x) is the product of 1 − d/y over all t ≤ x.
Without censoring, that is the share of the values that exceed x.
"""

import numpy as np

from .._support.arrays import Array, Mask


class KaplanMeier:
    """The estimate for one column. ``survival`` holds Pr(X > t) at each of the ``values`` t."""

    def __init__(self, column: Array, censored: Mask) -> None:
        self.values, self.places, counts = np.unique(
            column, return_inverse=True, return_counts=True
        )
        self.censored, self.at_risk = censored, _from_the_top(counts.astype(float))
        self.events = np.bincount(self.places, ~censored)
        self.survival = np.cumprod(1 - self.events / self.at_risk)

    def levels(self) -> Array:
        """Each value's level. Without censoring, these are the average ranks divided by n + 1.

        An uncensored value is put in the middle of the step that the cdf takes there, and a
        censored one at the top of it, since the true value lies beyond.
        """
        after, before = self.survival[self.places], np.r_[1, self.survival][self.places]
        cdf, n = 1 - np.where(self.censored, after, (before + after) / 2), len(self.places)
        return (n * cdf + 0.5) / (n + 1)

    def pulls(self, slopes: Array) -> Array:
        """For each observation, the derivative of Σ slope × level in that observation's weight.

        This is how an observation acts on an estimate indirectly, by moving the others' levels.
        """
        size, half = len(self.values), np.where(self.censored, 0, slopes / 2)
        # The sum, written as a combination of the values of the survival function.
        weights = np.bincount(self.places, slopes - half, size)
        weights[:-1] += np.bincount(self.places, half, size)[1:]
        # Each factor 1 − d/y multiplies all later values. It falls with d, and rises with y.
        survivors = np.maximum(self.at_risk - self.events, 1)  # if none, the product is 0 anyway
        per_event = _from_the_top(weights * self.survival) / survivors
        while_at_risk = np.cumsum(per_event * self.events / self.at_risk)
        return np.where(self.censored, 0, per_event[self.places]) - while_at_risk[self.places]


def _from_the_top(terms: Array) -> Array:
    return np.cumsum(terms[::-1])[::-1]
