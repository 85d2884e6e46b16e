"""Two questions to ask before choosing a family: is there dependence, and is it symmetric?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._support.arrays import Array
from .._support.inputs import Seed, as_count, as_generator, as_pairs
from .._support.progress import showing_progress, tick
from ..measures.ranks import count_below
from .ties import with_the_ties_of, without_ties


@dataclass(frozen=True, repr=False, eq=False)
class HypothesisTest:
    """The data's distance from a ``hypothesis``, and those of data ``simulated`` under it."""

    hypothesis: str
    statistic: float
    simulated: Array

    @property
    def p_value(self) -> float:
        """The share of data sets, the real one included, that are at least this far off."""
        return share_as_far(self.statistic, self.simulated)

    def __repr__(self) -> str:
        return f"{self.hypothesis}: distance {self.statistic:.3f}, p-value {self.p_value:.3g}"


def share_as_far(statistic: float, simulated: Array) -> float:
    """A Monte Carlo p-value. It is never 0, and rounding does not separate equal distances."""
    return (1 + int(np.sum(simulated >= statistic * (1 - 1e-12)))) / (1 + len(simulated))


def independence_test(data: ArrayLike, *, rounds: int = 499, rng: Seed = None) -> HypothesisTest:
    """Test whether the two columns of ``data`` are independent (lesson 09).

    The statistic is the Cramér–von Mises distance of Blum, Kiefer and Rosenblatt (1961)::

        Σ [Hₙ(x, y) − Fₙ(x) Gₙ(y)]²,

    a sum over the pairs, in which Hₙ, Fₙ and Gₙ are the empirical cdfs of the pairs and of each
    column. Unlike a test of τ = 0, it also finds dependence that rises and then falls.

    In each of the ``rounds``, one column is shuffled. If the columns are independent, the real
    order is as likely as any other, so the test keeps its level at every n, with or without ties.
    The rows must be independent of each other, which the days of a time series seldom are.

    >>> x = np.linspace(-1, 1, 50)
    >>> independence_test(np.c_[x, x**2], rounds=99, rng=0).p_value
    0.01
    """
    levels, generator = _at_the_top_of_ties(data), as_generator(rng)

    def distance(pairs: Array) -> float:
        joint = count_below(pairs, or_equal=True) / len(pairs)
        return float(np.sum((joint - pairs.prod(axis=1)) ** 2))

    def shuffled() -> Array:
        return np.column_stack([levels[:, 0], generator.permutation(levels[:, 1])])

    return _test("independence", distance, levels, shuffled, rounds)


def exchangeability_test(data: ArrayLike, *, rounds: int = 499, rng: Seed = None) -> HypothesisTest:
    """Test whether the copula of ``data`` is exchangeable: C(u, v) = C(v, u) (lesson 09).

    The margins need not be alike, since only ranks are used. The statistic is that of Genest,
    Nešlehová and Quessy (2012), a sum over the pseudo-observations of the empirical copula Cₙ::

        Σ [Cₙ(u, v) − Cₙ(v, u)]².

    In each of the ``rounds``, a coin decides for each pair whether its two levels change places.
    The result is ranked anew, and given the data's own pattern of ties (Kojadinovic 2017). The rows
    must be independent of each other. The level is approximate: with under 100 pairs and very
    strong dependence, a true hypothesis may be rejected up to twice as often as it should be.

    Within a group of ties the data do not fix the copula, so only an asymmetry that no order of the
    tied values could explain is counted. With few distinct values, the test therefore has less
    power.

    >>> from lecture_lib import Gumbel, Khoudraji
    >>> data = Khoudraji(Gumbel(5), 0.4, 1).sample(300, rng=0)
    >>> exchangeability_test(data, rounds=99, rng=0).p_value
    0.01
    """
    levels, generator = _at_the_top_of_ties(data), as_generator(rng)

    def swapped() -> Array:
        pairs, coins = without_ties(levels, generator), generator.random((len(levels), 1)) < 0.5
        return with_the_ties_of(levels, np.where(coins, pairs[:, ::-1], pairs))

    return _test("exchangeability", _asymmetry, levels, swapped, rounds)


def _at_the_top_of_ties(data: ArrayLike) -> Array:
    """Each column's empirical cdf at its own values."""
    pairs = as_pairs(data)
    return stats.rankdata(pairs, method="max", axis=0) / len(pairs)


def _asymmetry(levels: Array) -> float:
    """Σ [Cₙ(u, v) − Cₙ(v, u)]², with the second term as close to the first as the ties allow.

    The data fix Cₙ only at the levels between two groups of ties. From each such point nearby, a
    copula can change by no more than the distance moved, which bounds its value at (v, u).
    """
    mirrored = levels[:, ::-1]
    below, above = np.empty((2, *levels.shape))
    for k, column in enumerate(levels.T):
        cuts = np.r_[0, np.unique(column)]
        below[:, k] = cuts[np.searchsorted(cuts, mirrored[:, k], "right") - 1]
        above[:, k] = cuts[np.searchsorted(cuts, mirrored[:, k])]
    tied = (below < above).any(axis=1)  # the mirrored points that fall within a group of ties
    corners = np.array([np.where(side, above, below)[tied] for side in np.ndindex(2, 2)])
    points = np.concatenate([levels, mirrored, *corners])
    shares = count_below(levels, points, or_equal=True) / len(levels)
    here, there, nearby = np.split(shares, [len(levels), 2 * len(levels)])
    nearby, moves = nearby.reshape(4, -1), mirrored[tied] - corners
    lowest = np.max(nearby + moves.clip(max=0).sum(axis=2), axis=0)
    highest = np.min(nearby + moves.clip(min=0).sum(axis=2), axis=0)
    there[tied] = here[tied].clip(lowest, highest)
    return float(np.sum((here - there).round(12) ** 2))


@showing_progress("resampling")
def _test(
    hypothesis: str,
    distance: Callable[[Array], float],
    levels: Array,
    simulate: Callable[[], Array],
    rounds: int,
) -> HypothesisTest:
    simulated = np.empty(as_count("rounds", rounds, least=1))
    for i in range(len(simulated)):
        simulated[i] = distance(simulate())
        tick(len(simulated))
    return HypothesisTest(hypothesis, distance(levels), simulated)
