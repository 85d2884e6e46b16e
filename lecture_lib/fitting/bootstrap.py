"""How far a sample's L, R, J, M, K or empirical copula may lie from those of the true copula."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._support.accuracy import TiesWarning, warn
from .._support.arrays import Array
from .._support.inputs import Range, Seed, as_count, as_generator
from .._support.progress import showing_progress, tick
from ..copula import Copula
from ..measures import tails
from ..measures.ranks import empirical_copula, pseudo_observations
from .result import FEWEST_PAIRS
from .ties import without_ties

# For each function, how many of n points its value at z rests on.
_POINTS: dict[Callable[..., Array], Callable[..., Array]] = {
    tails.left_tail: lambda n, z: n * z,
    tails.right_tail: lambda n, z: n * (1 - z),
    tails.tail_concentration: lambda n, z: n * np.minimum(z, 1 - z),
    tails.cumulative_tau: lambda n, z: n * z,
    tails.cumulative_mean: lambda n, z: n * z,
    tails.kendall_distribution: lambda n, z: n + 0 * z,
    empirical_copula: lambda n, u, v: n + 0 * u * v,
}


@dataclass(frozen=True, eq=False)
class SamplingBand:
    """A curve's ``estimate``, its ``standard_error``, and a band from ``low`` to ``high``."""

    estimate: Array
    standard_error: Array
    low: Array
    high: Array


@showing_progress("resampling")
def sampling_band(
    function: Callable[..., Array],
    source: Copula | ArrayLike,
    *levels: ArrayLike,
    n: int | None = None,
    confidence: float = 0.95,
    rounds: int = 400,
    rng: Seed = None,
) -> SamplingBand:
    """``function(source, *levels)``, with a band for its sampling error (lessons 06 and 09).

    ``function`` is one of ``left_tail``, ``right_tail``, ``tail_concentration``,
    ``cumulative_tau``, ``cumulative_mean`` and ``kendall_distribution``, followed by the levels z;
    or it is ``empirical_copula``, followed by u and v.

    If ``source`` is data, the band holds the true copula's value with the probability
    ``confidence``. In each of the ``rounds``, n pairs are drawn with replacement and ranked anew,
    and the spread of these bootstrap curves is the standard error. The band is Wilson's interval
    for a proportion with that standard error. It is close to the estimate ± 1.96 standard errors,
    but stays within the function's range, and does not shrink to nothing where a corner is empty.
    For J, a corner with fewer than 10 points gets the whole range. Ties are broken at random first.

    If ``source`` is a copula, the estimate is its exact curve, and the band is where the curve of a
    sample of ``n`` pairs from it falls with that probability.

    Either band holds for one level at a time. A whole curve leaves it somewhere far more often.

    >>> from lecture_lib import Gumbel, right_tail
    >>> band = sampling_band(right_tail, Gumbel(2).sample(500, rng=0), 0.9, rng=0)
    >>> bool(band.low < right_tail(Gumbel(2), 0.9) < band.high)
    True
    """
    if not callable(function) or function not in _POINTS:
        names = ", ".join(known.__name__ for known in _POINTS)
        raise ValueError(f"function must be one of {names}, got {function!r:.60}")
    if len(levels) != (wanted := 2 if function is empirical_copula else 1):
        raise ValueError(f"{function.__name__} needs {wanted} array(s) of levels after the source")
    tail = (1 - Range(0, 1 - 1e-9, open_low=True).check("confidence", confidence)) / 2
    rounds, generator = as_count("rounds", rounds, least=20), as_generator(rng)

    def curves(draw: Callable[[], Array]) -> Array:
        def curve() -> Array:
            tick(rounds)
            return function(draw(), *levels)

        return np.array([curve() for _ in range(rounds)])

    if isinstance(source, Copula):
        size = as_count("with a copula as the source, n", n, least=FEWEST_PAIRS)
        exact = source.cdf(*levels) if wanted == 2 else function(source, *levels)
        return _around_a_copula(exact, curves(lambda: source.sample(size, generator)), tail)
    if n is not None:
        raise ValueError("n is the size of a sample from a copula; with data, leave it out")
    pairs = _untied(source, generator)
    estimate, size = function(pairs, *levels), len(pairs)

    def resample() -> Array:  # the noise only separates the copies of one pair
        return pairs[generator.integers(size, size=size)] + generator.random((size, 2)) / 2

    points = _POINTS[function](size, *(np.asarray(z, dtype=float) for z in levels))
    if function is not tails.cumulative_tau:
        return _around_an_estimate(estimate, curves(resample), points, tail, least=0)
    band = _around_an_estimate(estimate, curves(resample), points, tail, least=-1)
    sparse = size * empirical_copula(pairs, levels[0], levels[0]) < 9.5
    low, high = np.where(sparse, -1, band.low)[()], np.where(sparse, 1, band.high)[()]
    return SamplingBand(estimate, band.standard_error, low, high)


def _untied(data: ArrayLike, rng: np.random.Generator) -> Array:
    """The ranks, as whole numbers that are all different."""
    levels = pseudo_observations(data)
    if len(levels) < FEWEST_PAIRS:
        raise ValueError(f"a band needs at least {FEWEST_PAIRS} pairs, got {len(levels)}")
    largest = max(np.unique(column, return_counts=True)[1].max() for column in levels.T)
    if largest > max(len(levels) / 10, 4):
        warn(
            f"{largest / len(levels):.0%} of one column's values are equal. Breaking such ties at "
            "random weakens the dependence at the levels that they span",
            TiesWarning,
        )
    return np.floor(without_ties(levels, rng))


def _around_a_copula(exact: Array, curves: Array, tail: float) -> SamplingBand:
    with warnings.catch_warnings(action="ignore"):  # a level whose corner is always empty is NaN
        low = np.nanquantile(curves, tail, axis=0, method="lower")
        high = np.nanquantile(curves, 1 - tail, axis=0, method="higher")
        return SamplingBand(exact, np.nanstd(curves, axis=0, ddof=1), low, high)


def _around_an_estimate(
    estimate: Array, curves: Array, points: Array, tail: float, least: float
) -> SamplingBand:
    """Wilson's interval, for a function whose range runs from ``least`` to 1."""
    with warnings.catch_warnings(action="ignore"):
        shares, p = ((x - least) / (1 - least) for x in (curves, estimate))
        mean, variance = np.nanmean(shares, axis=0), np.nanvar(shares, axis=0, ddof=1)
        # A proportion of m trials has the variance p(1 − p)/m. If no round left an end of the
        # range, the variance says nothing, and m is the number of points behind the value.
        per_trial = np.where(mean * (1 - mean) > 0, variance / (mean * (1 - mean)), 1 / points)
        k = stats.norm.isf(tail) ** 2 * per_trial
        half = np.sqrt(k * p * (1 - p) + k**2 / 4)
        low, high = (least + (1 - least) * (p + k / 2 + x) / (1 + k) for x in (-half, half))
    error = (1 - least) * np.sqrt(variance)
    return SamplingBand(estimate, error, np.clip(low, least, estimate), np.clip(high, estimate, 1))
