"""How far each observation moves an estimate. Their spread over √n is the standard error.

An observation acts in two ways: directly, and by shifting the ranks of all the others. See Genest,
Ghoudi and Rivest (1995), Biometrika 82.
"""

from collections.abc import Callable

import numpy as np

from .._support.arrays import Array
from ..copula import Copula
from ..measures.ranks import count_below, sum_up_to
from .search import Model

Terms = Callable[[Copula], Array | np.float64]


def _steps(model: Model, values: Array) -> Array:
    """A small step for each parameter, as the rows of a matrix; two of them stay in range."""
    room = [min(x - r.low, r.high - x) for x, r in zip(values, model.free.values(), strict=True)]
    return np.diag(np.minimum(1e-4 * np.maximum(np.abs(values), 1), np.divide(room, 10)))


def slopes(model: Model, values: Array, terms: Terms) -> Array:
    """The derivatives of ``terms(copula)`` in the parameters, along a new last axis."""

    def at(values: Array) -> Array:
        return np.asarray(terms(model.member(values)))

    steps = _steps(model, values)
    with np.errstate(invalid="ignore"):
        return np.stack([(at(values + h) - at(values - h)) / (2 * h.sum()) for h in steps], axis=-1)


def _solve(model: Model, values: Array, mean_loglik: Terms, scores: Array) -> Array:
    """Turn pulls on the likelihood's slope into moves of its peak: divide by its curvature."""
    curvature = [
        (slopes(model, values - h, mean_loglik) - slopes(model, values + h, mean_loglik))
        / (2 * h.sum())
        for h in _steps(model, values)
    ]
    if not (np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).min() > 0):
        return np.full(scores.shape, np.nan)
    return np.linalg.solve(curvature, scores.T).T


def of_likelihood(model: Model, values: Array, levels: Array) -> Array:
    """For the maximum of the pseudo-likelihood; one row an observation."""

    def scores(levels: Array) -> Array:
        return slopes(model, values, lambda copula: copula.logpdf(*levels.T))

    total, n = scores(levels), len(levels)
    for u, shift in zip(levels.T, np.eye(2) / (10 * n), strict=True):
        # An observation adds 1/n to the level of each one above it, and half of that to a tie.
        change = (scores(levels + shift) - scores(levels - shift)) / (2 * shift.sum())
        for k, column in enumerate(change.T):
            total[:, k] += (sum_up_to(-u, -u, column) - sum_up_to(u, u, column)) / (2 * n)
    return _solve(model, values, lambda copula: copula.logpdf(*levels.T).mean(), total)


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
