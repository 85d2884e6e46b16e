"""How far each observation moves an estimate. Their spread over √n is the standard error.

An observation acts in two ways: directly, and by shifting the ranks of all the others. See Genest,
Ghoudi and Rivest (1995) and, for censored values, Shih and Louis (1995).
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._support.accuracy import quietly, warn
from .._support.arrays import Array, Mask
from ..copula import Copula
from ..measures.kaplan_meier import KaplanMeier
from ..measures.ranks import count_below
from .censoring import log_likelihoods
from .search import Model

Terms = Callable[[Copula], Array | np.float64]
_STEP = 1e-4  # of a difference, relative to the parameter or the level


def _steps(model: Model, values: Array, size: float) -> Array:
    """A small step for each parameter, as the rows of a matrix; two of them stay in range."""
    room = [min(x - r.low, r.high - x) for x, r in zip(values, model.free.values(), strict=True)]
    return np.diag(np.minimum(size * np.maximum(np.abs(values), 1), np.divide(room, 10)))


def slopes(model: Model, values: Array, terms: Terms, size: float = _STEP) -> Array:
    """The derivatives of ``terms(copula)`` in the parameters, along a new last axis."""

    def at(values: Array) -> Array:
        return np.asarray(terms(model.member(values)))

    steps = _steps(model, values, size)
    with np.errstate(invalid="ignore"):
        return np.stack([(at(values + h) - at(values - h)) / (2 * h.sum()) for h in steps], axis=-1)


def _solve(
    model: Model, values: Array, mean_loglik: Terms, scores: Array, size: float = _STEP
) -> Array:
    """Turn pulls on the likelihood's slope into moves of its peak: divide by its curvature."""
    slope = partial(slopes, model, terms=mean_loglik, size=size)
    curvature = [
        (slope(values - h) - slope(values + h)) / (2 * h.sum()) for h in _steps(model, values, size)
    ]
    if not (np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).min() > 0):
        return np.full(scores.shape, np.nan)
    return np.linalg.solve(curvature, scores.T).T


def of_likelihood(
    model: Model, values: Array, levels: Array, censored: Mask | None = None
) -> Array:
    """For the maximum of the pseudo-likelihood; one row an observation.

    A density that is itself a numerical derivative is noisy, and small steps would magnify the
    noise. It is differentiated with two larger steps, whose results must agree.
    """
    with_step = partial(_of_likelihood, model, values, levels, censored)
    if not model.member(values)._simplest._resolution:
        return with_step(_STEP)
    with quietly(), np.errstate(all="ignore"):
        finer, coarser = with_step(0.01), with_step(0.02)
        agree = np.abs(finer.std(axis=0) / coarser.std(axis=0) - 1) < 0.05
    if not agree.all():
        warn(f"the likelihood near {model.member(values)} is too rough to give a standard error")
        return np.full(finer.shape, np.nan)
    return finer


def _of_likelihood(
    model: Model, values: Array, levels: Array, censored: Mask | None, size: float
) -> Array:
    def logs(copula: Copula, levels: Array = levels) -> Array:
        return log_likelihoods(copula, levels[:, 0], levels[:, 1], censored)

    def scores(levels: Array) -> Array:
        return slopes(model, values, partial(logs, levels=levels), size)

    total, n = scores(levels), len(levels)
    flags = np.zeros(levels.shape, dtype=bool) if censored is None else censored
    for u, is_bound, axis in zip(levels.T, flags.T, np.eye(2), strict=True):
        # Without censoring, an observation adds 1/n to the level of each one above it.
        margin = KaplanMeier(u, is_bound)
        shift = np.maximum(size / 10 * np.minimum(u, 1 - u), 0.1 / n)[:, None]
        change = (scores(levels + shift * axis) - scores(levels - shift * axis)) / (2 * shift)
        for k, column in enumerate(change.T):
            total[:, k] += margin.pulls(column)
    return _solve(model, values, lambda copula: logs(copula).mean(), total, size)


def of_tau(model: Model, values: Array, levels: Array) -> Array:
    """For the inversion of Kendall's τ: an observation's own share of concordance."""
    quadrants = [(1, 1), (-1, -1), (1, -1), (-1, 1)]
    net = sum(a * b * count_below(levels * [a, b]) for a, b in quadrants) / (len(levels) - 1)
    return 2 * np.asarray(net)[:, None] / slopes(model, values, lambda c: np.array(c.kendall_tau()))


def of_counts(model: Model, values: Array, counts: Array, log_masses: Terms) -> Array:
    """For the grouped likelihood, where ranks shift the borders between the cells."""
    scores, copula = slopes(model, values, log_masses), model.member(values)
    rows, columns = (np.linspace(0, 1, size + 1) for size in counts.shape)
    along_rows = copula.cond_cdf(columns, given=rows[1:-1, None])
    along_columns = copula.transposed().cond_cdf(rows, given=columns[1:-1, None])
    total = scores.copy()
    for axis, along in enumerate([along_rows, along_columns]):
        # Moving a border carries the probability on it from the cells on one side to the other's.
        pull = np.einsum("bj,bjk->bk", np.diff(along), np.diff(scores.swapaxes(0, axis), axis=0))
        total.swapaxes(0, axis)[1:] -= np.cumsum(pull, axis=0)[:, None]
    each = np.repeat(total.reshape(counts.size, -1), counts.ravel().astype(int), axis=0)
    return _solve(model, values, lambda c: np.sum(counts * log_masses(c)) / counts.sum(), each)
