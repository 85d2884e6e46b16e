"""Dependent levels for more than two variables. Each sampler returns an array of shape (n, d)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._support import student
from ._support.arrays import JUST_ABOVE_0, JUST_BELOW_1, Array
from ._support.inputs import Seed, as_count, as_floats, as_generator
from .constructions.rotation import Rotated
from .copula import Copula
from .families.basic import Independence
from .families.elliptical import StudentT

_ROUNDING = 1e-6  # a correlation matrix may have been computed in single precision


def sample_gaussian(correlation: ArrayLike, n: int, rng: Seed = None) -> Array:
    """The Gaussian copula with this d × d correlation matrix (lesson 12).

    >>> sample_gaussian([[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]], 1000, rng=0).shape
    (1000, 3)
    """
    return _inside(special.ndtr(_normals(correlation, n, as_generator(rng))))


def sample_student_t(correlation: ArrayLike, df: float, n: int, rng: Seed = None) -> Array:
    """The t copula: correlated normals, each row multiplied by one random factor (lesson 12).

    >>> sample_student_t(np.eye(3), df=4, n=1000, rng=0).shape
    (1000, 3)
    """
    df, generator = StudentT(0, df).df, as_generator(rng)
    normals = _normals(correlation, n, generator)
    with np.errstate(divide="ignore", over="ignore"):
        factor = np.sqrt(df / generator.chisquare(df, (len(normals), 1)))
    return _inside(student.cdf(df, normals * factor))


def sample_archimedean(copula: Copula, d: int, n: int, rng: Seed = None) -> Array:
    """``d`` levels that share one frailty, so that every pair of them has ``copula`` (lesson 12).

    That can be Clayton, Gumbel, Frank or Joe with positive dependence, or one of them flipped.

    >>> from lecture_lib import Clayton
    >>> sample_archimedean(Clayton(2), d=5, n=1000, rng=0).shape
    (1000, 5)
    """
    d, n, generator = as_count("d", d, least=1), as_count("n", n), as_generator(rng)
    simplest = getattr(copula, "_simplest", None)
    if isinstance(simplest, Rotated) and simplest.degrees == 180:
        return _inside(1 - sample_archimedean(simplest.base, d, n, generator))
    if isinstance(simplest, Independence):
        return _inside(generator.random((n, d)))
    if not (
        isinstance(simplest, Copula)
        and hasattr(simplest, "_by_frailty")
        and simplest.kendall_tau() > 0
    ):
        raise ValueError(
            "copula must have a frailty (Clayton, Gumbel, Frank or Joe with positive dependence), "
            f"got {copula!r}; sample_common_factor takes any copula"
        )
    with np.errstate(all="ignore"):
        return _inside(simplest._by_frailty(d, n, generator).T)


def sample_common_factor(copulas: Iterable[Copula], n: int, rng: Seed = None) -> Array:
    """One level for each copula, which ties it to a hidden uniform factor (its first variable).

    Given the factor, the levels are independent. So two of them are more weakly dependent on each
    other than on the factor. See lesson 12.

    >>> from lecture_lib import Clayton
    >>> sample_common_factor([Clayton(2)] * 5, 1000, rng=0).shape
    (1000, 5)
    """
    links = list(copulas) if isinstance(copulas, Iterable) else []
    if not links or not all(isinstance(link, Copula) for link in links):
        raise ValueError(f"copulas must be a list such as [Clayton(2)] * 5, got {copulas!r:.60}")
    factor, *draws = as_generator(rng).random((len(links) + 1, as_count("n", n)))
    levels = [link.cond_ppf(q, given=factor) for link, q in zip(links, draws, strict=True)]
    return _inside(np.column_stack(levels))


def _inside(levels: Array) -> Array:
    return np.clip(levels, JUST_ABOVE_0, JUST_BELOW_1)


def _normals(correlation: ArrayLike, n: int, rng: np.random.Generator) -> Array:
    root = _square_root(as_floats("correlation", correlation))
    return rng.standard_normal((as_count("n", n), len(root))) @ root


def _square_root(matrix: Array) -> Array:
    """The symmetric root. Unlike Cholesky's, it exists when some correlations are perfect."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise ValueError(f"correlation must be a square matrix, got shape {matrix.shape}")
    for rule, broken in {
        "hold numbers in [-1, 1]": ~(np.abs(matrix) <= 1 + _ROUNDING),
        "have 1 on its diagonal": np.diag(np.abs(np.diag(matrix) - 1) > _ROUNDING),
        "be symmetric": np.abs(np.nan_to_num(matrix) - np.nan_to_num(matrix).T) > _ROUNDING,
    }.items():
        for i, j in np.argwhere(broken):
            raise ValueError(f"correlation must {rule}, got {matrix[i, j]:.9g} at [{i}, {j}]")
    variances, directions = np.linalg.eigh(matrix)
    if variances[0] < -_ROUNDING * len(matrix):
        raise ValueError(
            "correlation must be positive semidefinite: its entries contradict each other, giving "
            f"a weighted sum of the variables the variance {variances[0]:.3g}"
        )
    root = directions * np.sqrt(np.maximum(variances, 0)) @ directions.T
    return root / np.linalg.norm(root, axis=0)
