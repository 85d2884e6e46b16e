"""Probabilities and means of Y, given that U lies at one level or between two.

The mean is m + ∫ Pr(Y > y) dy above the median m, less ∫ Pr(Y ≤ y) dy below it. Each integrand is
a small probability, asked of the copula as such, so a long tail is not filled with rounding.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..copula import Copula
from .accuracy import Estimate
from .arrays import Array, Function
from .defaults import quantile_level
from .evaluation import evaluate_conditional
from .inputs import as_probabilities
from .levels import Level, broadcast, difference, flip, inside, rearranged, select
from .margins import Margin
from .quadrature import quadrature
from .roots import first_true

ACCURACY = 1e-6  # of a mean, relative to the spread of Y plus the mean's distance from the median
_UNDERFLOW = 1e-280


def probability(copula: Copula, v: Array, low: Array, high: Array, above: bool = False) -> Array:
    """Pr(V ≤ v), or Pr(V > v) if ``above``, given low < U ≤ high, or U = low if those are equal."""
    formula = copula._simplest._cond_sf if above else copula._simplest._cond_cdf
    if low is high:
        return evaluate_conditional(formula, falling=above, v=v, given=low)
    v, low, high = broadcast(v, low, high)
    width, result = difference(high, low), np.empty(v.shape)
    narrow = ~(width > 1e-5 * np.minimum(high, 1 - low))
    if narrow.any():
        middle = Level((low + high) / 2, ((1 - low) + (1 - high)) / 2)[narrow]
        result[narrow] = evaluate_conditional(formula, falling=above, v=v[narrow], given=middle)
    if above:
        copula, v = copula.rotated(270), flip(v)
    # The strip is measured from the nearer edge of the square.
    right = 1 - high < low
    for at, side, start, end in (
        (~narrow & ~right, copula, low, high),
        (~narrow & right, copula.rotated(90), flip(high), flip(low)),
    ):
        if at.any():
            result[at] = (side.cdf(end[at], v[at]) - side.cdf(start[at], v[at])) / width[at]
    return result.clip(0, 1)[()]


def quantile(copula: Copula, margin: Margin, p: Array, low: Array, high: Array) -> Array:
    """The smallest y with Pr(Y ≤ y) ≥ p, given low < U ≤ high, or U = low if those are equal."""

    def solve(p: Array, *u: Array) -> Array:
        if margin.discrete:  # where p is a value of the cdf, rounding must not pick the next atom
            slack = 1e-11 * np.minimum(p, 1 - p)
            p = Level(p - slack, (1 - p) + slack)
        if len(u) == 1:
            return quantile_level(copula, p, *u)
        p, a, b = broadcast(p, *u)
        v = first_true(lambda v: probability(copula, v, a, b) >= p, np.zeros(p.shape), 1.0)
        q = first_true(lambda q: probability(copula, flip(q), a, b, True) > 1 - p, 0 * v, 1.0)
        level = select(v < 0.999, v, flip(np.nextafter(q, 0)))
        return select(np.isnan(p + u[0]) | (p % 1 == 0), p + 0 * u[0], level)

    given = [low] if low is high else [low, high]
    v = solve(p, *given)
    y = margin.quantile(v)
    error = error_near_an_edge(
        copula, lambda *levels: margin.quantile(solve(*levels)), y, p, *given
    )
    # The level of the answer must be one that the copula can follow, too.
    if copula._simplest._resolution:
        error = error + error_near_an_edge(copula, margin.quantile, y, v)
    return Estimate(y, error).checked(f"a quantile of {margin}", 100 * tolerance(margin, y), 0)


def error_near_an_edge(copula: Copula, f: Function, value: Array, *levels: Array) -> Array:
    """The error of ``value`` = ``f(*levels)`` where a level is closer to an edge than the copula,
    or a float, can follow. The value is then only as good as f has stopped changing on the way.
    """
    margin, value = max(copula._simplest._resolution, _UNDERFLOW), np.asarray(value)
    error, levels = np.zeros(value.shape), tuple(broadcast(*levels))
    distances = np.array([np.minimum(u, 1 - u) for u in levels])
    if (beyond := ((distances > 0) & (distances < margin)).any(axis=0)).any():
        for stop in margin, 256 * margin:
            with np.errstate(invalid="ignore"):
                there = f(*(inside(u[beyond], stop) for u in levels))
                error[beyond] += np.where(there == value[beyond], 0, np.abs(there - value[beyond]))
    return error


def mean(copula: Copula, margin: Margin, low: Array, high: Array) -> Estimate:
    """E[Y | low < U ≤ high], or E[Y | U = low] if those are equal."""
    resolution = copula._simplest._resolution
    value, error = _mean(copula, margin, low, high, resolution)
    if resolution:  # how much hangs on the part of the tail that the copula cannot follow?
        with np.errstate(invalid="ignore"):
            error = error + np.abs(_mean(copula, margin, low, high, 4 * resolution).value - value)
    doubtful = ~(error <= tolerance(margin, value)) & ~np.isnan(low + high)
    if (doubtful | np.isinf(value)).any() and not margin.has_mean:
        raise ValueError(f"{margin} has no finite mean, and under {copula} none is found given U")
    return Estimate(value, error)


def checked_mean(copula: Copula, margin: Margin, low: Array, high: Array) -> Array:
    """``mean``, with a warning unless it is good to ``ACCURACY``."""
    value, error = mean(copula, margin, low, high)
    given = [low] if low is high else [low, high]
    error = error + error_near_an_edge(
        copula, lambda *u: mean(copula, margin, u[0], u[-1]).value, value, *given
    )
    error = np.where(np.isnan(low + high), 0, error)
    return Estimate(value, error).checked(f"a mean of {margin}", tolerance(margin, value), 0)[()]


def tolerance(margin: Margin, value: Array) -> Array:
    """The error that a conditional mean of this size may have."""
    distance = np.where(np.isfinite(value), np.abs(value - margin.median), 0)
    return ACCURACY * (margin.spread + distance) + 1e-13 * abs(margin.median)


def mean_at(copula: Copula, margin: object, u: ArrayLike) -> Array:
    """E[Y | U = u], where Y has the ``scipy.stats`` distribution ``margin``."""
    u = as_probabilities("u", u)
    return checked_mean(copula, Margin(margin), u, u)


def mean_up_to(copula: Copula, margin: object, u: ArrayLike) -> Array:
    """E[Y; U ≤ u]: the part of the mean of Y that comes from U ≤ u."""
    u = as_probabilities("u", u)
    return u * checked_mean(copula, Margin(margin), 0 * u, np.where(u == 0, 1, u))


def _mean(copula: Copula, margin: Margin, low: Array, high: Array, resolution: float) -> Estimate:
    given = [low] if low is high else broadcast(low, high)

    def side(sign: int) -> Estimate:
        def beyond(q: Array, *u: Array) -> Array:
            return probability(copula, flip(q) if sign > 0 else q, u[0], u[-1], above=sign > 0)

        tail = _continued(beyond, resolution) if resolution else beyond
        if margin.countable:
            return _sum(tail, margin, sign, given)
        return _integral(tail, margin, sign, given, noisy=resolution > 0)

    with np.errstate(all="ignore"):
        gain, loss = side(1), side(-1)
        return Estimate(margin.median + gain.value - loss.value, gain.error + loss.error)


def _continued(beyond: Function, start: float) -> Function:
    """``beyond(q, …)`` down to q = ``start``, and from there on as a power of q.

    The power is at least 1, since over all values of U the probability averages to q.
    """

    def tail(q: Array, *u: Array) -> Array:
        values = beyond(np.maximum(q, start), *u)
        if (q < start).any():
            ratio = beyond(np.array(4 * start), *u) / values
            power = np.where(ratio > 4, np.log2(ratio) / 2, 1)
            values = values * np.minimum(q / start, 1) ** power
        return values

    return tail


def _integral(
    tail: Function, margin: Margin, sign: int, given: list[Array], noisy: bool
) -> Estimate:
    """The distance from the median is integrated on a logarithmic scale r, to tame heavy tails."""

    def integrand(r: Array, *u: Array) -> Array:
        return tail(margin.tail(sign, r).clip(0, 1), *u) * np.exp(r)

    (reach, bounded), column = margin.reach(sign), (-1, *[1] * given[0].ndim)
    edges = np.unique(np.minimum([0, 1, 3, 8, 40, reach], reach)).reshape(column)
    value, error = quadrature(
        integrand,
        edges[:-1],
        edges[1:],
        *given,
        atol=1e-9 if noisy else 1e-12,
        closed=True,
        panels=200 if noisy else 4000,
    ).total()
    if not bounded:
        heights = integrand(reach * np.reshape([14, 15, 16], column) / 16, *given)
        rest = _remainder(heights, reach / 16, value)
        value, error = value + rest.value, error + rest.error
    return Estimate(margin.spread * value, margin.spread * error)


def _remainder(heights: Array, step: float, so_far: Array) -> Estimate:
    """The integral beyond the last of three heights, if they go on falling exponentially."""
    rates = np.log(heights[:-1] / heights[1:]) / step
    negligible = heights[-1] < 1e-20 * (1 + so_far)
    earlier, rest = np.where(negligible, 0, heights[-1] / np.maximum(rates, 0))
    return Estimate(rest, np.abs(rest - earlier))


def _sum(tail: Function, margin: Margin, sign: int, given: list[Array]) -> Estimate:
    """Between two values of a discrete Y the integrand is constant, so the integral is a sum."""
    (values, q), u = margin.atoms(sign), [rearranged(lambda x: x[..., None], x) for x in given]
    gaps, total, done = np.abs(np.diff(values)), np.zeros(given[0].shape), 0
    while done < len(gaps):
        block = slice(
            done, min(max(2 * done, 64), done + max(2**21 // (total.size + 1), 1), len(gaps))
        )
        terms = tail(q[block].clip(0, 1), *u)
        total, done = total + terms @ gaps[block], block.stop
        if not np.any(terms[..., -1] * abs(values[-1] - values[done]) > 1e-13 * margin.spread):
            break
    if done < len(gaps) or q[-1] == 0:
        return Estimate(total, np.zeros(total.shape))
    # What lies beyond the table is continued as a power of the distance from the median.
    distances = len(gaps) // np.array([4, 2, 1])
    heights = np.moveaxis(tail(q[distances], *u) * distances, -1, 0)
    rest = _remainder(heights, np.log(2), total)
    return Estimate(total + rest.value, rest.error)
