"""Does the theory of maximum likelihood apply? It needs a density that is smooth in the parameters.

A named family knows the answer. For a reader's own, the density is probed.
"""

import numpy as np

from .._support.arrays import Array
from .search import Model

_GRID = (np.arange(40) + np.sqrt(0.2)) / 40


def irregularity(model: Model, values: Array) -> str | None:
    """Why the theory fails at the member with these free parameters, or None if it holds."""
    copula = model.member(values)._simplest
    if not model.free or not copula.has_density:
        return None
    if (reason := copula._irregularity()) or not copula._resolution:
        return reason
    t = _GRID[4:-4]
    for diagonal in t, 1 - t:
        nearest, near, apart = copula.pdf(t, diagonal + np.array([[1e-7], [1e-5], [1e-3]]))
        # A smooth density has flattened out long before it is this close.
        if np.median(nearest - near - (near - apart).clip(0) / 2 - 1e-3 * apart) > 0:
            return "the density is infinite on a diagonal"
    density = copula.pdf(_GRID[:, None], _GRID)
    if np.any(density == 0):
        # A density that merely underflows has become tiny in the cells beside its zeros.
        beside = np.r_[(density[1:] + density[:-1])[(density[1:] == 0) != (density[:-1] == 0)], 0]
        if beside.max() > 1e-2:
            return "the support may move with the parameter"
    return None
