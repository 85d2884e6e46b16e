"""The covariance of estimates that solve a set of equations Σ ψ = 0, one for each parameter.

For maximum likelihood, ψ is an observation's score: the slope of its log-likelihood. In a fit by
stages, each parameter takes the slope of its own part of the log-likelihood only. If A is minus the
derivative of Σ ψ in the parameters, and B is Σ ψψᵀ, the covariance is Godambe's sandwich A⁻¹ B A⁻ᵀ.
For maximum likelihood, A and B estimate the same matrix, and the covariance is A⁻¹.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._support.accuracy import quietly, warn
from .._support.arrays import Array, Pair

_STEP = 1e-5


def refine(
    terms: Callable[[Array], Array], z: Array, parts: Any, what: str
) -> tuple[Array, Array, str]:
    """A point z from a search, polished by Newton's method; its covariance; and any remark.

    ``terms(z)`` has a row for each part of the log-likelihood, and a column for each observation.
    ``parts`` says which row each parameter maximizes, or is None if all maximize their sum.
    """

    def scores(z: Array, central: bool = False) -> Pair:
        """Each observation's ψ, and the slope of its whole log-likelihood."""
        steps = _STEP * np.eye(len(z))
        behind = [terms(z - h) for h in steps] if central else terms(z)
        slopes = (np.array([terms(z + h) for h in steps]) - behind) / (_STEP * (1 + central))
        whole = slopes.sum(axis=1)
        return whole if parts is None else slopes[np.arange(len(z)), parts], whole

    for _ in range(4):
        try:
            with quietly(), np.errstate(all="ignore"):
                move, covariance, smooth = _newton(scores, z, by_stages=parts is not None)
        except np.linalg.LinAlgError:
            warn(f"the likelihood of {what} has no clear peak: a parameter may be redundant")
            remark = "no standard errors, since the likelihood has no clear peak"
            return z, np.full((len(z), len(z)), np.nan), remark
        distance = np.max(np.abs(move) / np.sqrt(np.diag(covariance)))  # in standard errors
        if not smooth or distance > 1:
            break
        z = z + move
        if distance < 0.1:
            break
    if distance > 0.5:
        warn(f"the search for {what} stopped {distance:.1f} standard errors short of the peak")
    rough = "standard errors from the scores alone, since the curvature is not steady"
    return z, covariance, "" if smooth else rough


def _newton(scores: Callable[..., Pair], z: Array, by_stages: bool) -> tuple[Array, Array, bool]:
    """Newton's step from z, the covariance, and whether the curvature could be measured."""
    psi, whole = scores(z, central=True)
    if not np.isfinite(whole).all():
        raise np.linalg.LinAlgError

    def covariance(a: Array) -> Array:
        inverse = np.linalg.inv(a)
        return inverse @ (psi @ psi.T) @ inverse.T if by_stages else (inverse + inverse.T) / 2

    # If the model is right, A is also about Σ ψ × scoreᵀ, which needs no second derivative. That
    # gives steps of a known size: each of these directions is one standard error long.
    by_scores = psi @ whole.T
    directions = np.linalg.cholesky(covariance(by_scores))

    # One-sided slopes cost half as much, and their error cancels in the difference of two.
    total = scores(z)[0].sum(axis=1)

    def curvature(size: float) -> Array:
        changes = [total - scores(z + size * d)[0].sum(axis=1) for d in directions.T]
        return np.linalg.solve(directions.T, np.divide(changes, size)).T

    def agree(one: Array, other: Array, tolerance: float) -> bool:
        first, second = np.diag(covariance(one)), np.diag(covariance(other))
        return bool(np.all(np.abs(first - second) < tolerance * second))

    # At a kink, as in a Laplace margin or a band copula, two steps give two different answers.
    ahead, behind = curvature(0.1), curvature(-0.2)
    a = (2 * ahead + behind) / 3  # their leading errors cancel
    smooth = agree(ahead, behind, 0.1) or agree(a, (ahead + curvature(-0.1)) / 2, 0.02)
    a = a if smooth else by_scores
    return np.linalg.solve(a, psi.sum(axis=1)), covariance(a), smooth
