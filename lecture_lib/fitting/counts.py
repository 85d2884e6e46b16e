"""Fit a family to a table of counts."""

from dataclasses import replace
from functools import partial
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.accuracy import quietly, warn
from .._support.arrays import Array
from .._support.inputs import as_floats
from .._support.progress import showing_progress
from ..copula import Copula
from . import influence
from .regularity import irregularity
from .result import FEWEST_PAIRS, Fit
from .search import Model

_ROUNDING = 1e-14  # of a cell's probability, which is a difference of four values of the cdf


@showing_progress("fitting")
def fit_counts(family: type[Copula], counts: ArrayLike, *, rotation: int = 0, **fixed: Any) -> Fit:
    """Maximize the grouped likelihood Σ count × ln(the cell's probability / its area) (lesson 09).

    The rows of ``counts`` are equal ranges of the rank of X, from the smallest, and the columns
    are those of Y. Only the cdf is used, so a family with a singular part can be fitted too.
    Its standard error is withheld, as is that of a density with a pole or a moving support, unless
    the numbers of rows and columns have no common factor.

    >>> from lecture_lib import Frank, hurricane_counts
    >>> fit_counts(Frank, hurricane_counts())
    Frank: theta = 4.9 ± 0.29; log-likelihood 181.0, n = 727
    """
    return fit_table(Model(family, rotation, fixed), _as_counts(counts))


def fit_table(model: Model, table: Array) -> Fit:
    """``fit_counts``, for a checked table."""
    log_masses = partial(_log_masses, table.shape)
    shares = table / table.sum()

    def score(copula: Copula) -> float:
        return float(np.sum(shares * log_masses(copula)))

    def excluded(z: Array) -> float:
        """How many of the pairs are in cells to which this member gives no probability."""
        logs = log_masses(model.member(model.values(z)))
        return table[logs <= np.log(_ROUNDING * table.size)].sum()

    z, on_edge = model.maximize(score, start := model.guess(0))
    if len(z) and excluded(z):  # the search may have been lost among impossible members
        trials = [np.r_[x, start[1:]] for x in np.linspace(max(model.scales[0].low, -5), 5, 101)]
        with quietly():
            scores = [score(model.member(model.values(trial))) for trial in trials]
        z, on_edge = model.maximize(score, trials[np.nanargmax(scores)])
    copula = model.member(values := model.values(z))
    if impossible := excluded(z):
        warn(
            f"even the best fit, {copula}, gives no probability to {impossible:.0f} of the pairs; "
            f"the estimate and its log-likelihood count each of their cells as {_ROUNDING:g}"
        )
        on_edge = list(model.free)
    n, influences = int(table.sum()), partial(influence.of_counts, model, values, table, log_masses)
    result = Fit(
        copula,
        n * score(copula),
        n,
        "counts",
        tuple(on_edge),
        model,
        influences,
        values,
        _grouped=True,
    )
    # The theory needs the cdf to be smooth at the corners of the cells.
    reason = irregularity(model, values) if copula.has_density else "the copula has a singular part"
    if reason and model.free and gcd(*table.shape) > 1:
        remark = f"no standard error, since {reason}, and corners of cells lie on the diagonals"
        return replace(result, _influences=None, remark=remark)
    return result


def _log_masses(shape: tuple[int, ...], copula: Copula) -> Array:
    """A cell whose probability is lost in rounding counts as very unlikely, to guide the search."""
    u, v = (np.linspace(0, 1, size + 1) for size in shape)
    masses = np.diff(np.diff(copula.cdf(u[:, None], v), axis=0), axis=1)
    return np.log(np.maximum(masses, _ROUNDING) * masses.size)


def _as_counts(counts: ArrayLike) -> Array:
    table = as_floats("counts", counts)
    if table.ndim != 2 or min(table.shape) < 2:
        raise ValueError(f"counts must be a table of at least 2 × 2, got shape {table.shape}")
    if (bad := ~(np.isfinite(table) & (table >= 0) & (table == np.floor(table)))).any():
        raise ValueError(f"counts must be whole numbers >= 0, got {table[bad][0]}")
    if table.sum() < FEWEST_PAIRS:
        raise ValueError(f"a fit needs at least {FEWEST_PAIRS} pairs, got {table.sum():.0f}")
    for name, totals in ("row", table.sum(axis=1)), ("column", table.sum(axis=0)):
        if np.abs(totals - totals.mean()).max() > 1 + 5 * np.sqrt(totals.mean()):
            raise ValueError(
                f"each {name} of counts must cover an equal range of ranks, but their totals run "
                f"from {totals.min():.0f} to {totals.max():.0f}"
            )
    return table
