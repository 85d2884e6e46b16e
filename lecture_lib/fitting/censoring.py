"""Right-censored values, which are known only to exceed what was recorded.

A claim that has reached its policy limit is one, and so is the age of a part that still works. They
change both steps of a fit: the levels come from the Kaplan–Meier estimate of each margin, and a
censored value enters the likelihood through a probability in place of a density.
"""

import numpy as np

from .._support.arrays import Array, Mask
from ..copula import Copula


def log_likelihoods(copula: Copula, u: Array, v: Array, censored: Mask | None) -> Array:
    """What each pair adds to the log-likelihood, relative to independence.

    It is the logarithm of one of these, according to which of its values are censored::

        neither      c(u, v)
        the first    Pr(U > u | V = v) / (1 − u)
        the second   Pr(V > v | U = u) / (1 − v)
        both         Pr(U > u, V > v) / [(1 − u)(1 − v)]
    """
    if censored is None:
        return copula.logpdf(u, v)
    (first, second), logs = censored.T, np.empty(len(censored))
    with np.errstate(divide="ignore", invalid="ignore"):
        at = ~first & ~second
        logs[at] = copula.logpdf(u[at], v[at])
        if (at := first & ~second).any():
            logs[at] = np.log(copula.transposed().cond_sf(u[at], given=v[at]) / (1 - u[at]))
        if (at := ~first & second).any():
            logs[at] = np.log(copula.cond_sf(v[at], given=u[at]) / (1 - v[at]))
        if (at := first & second).any():
            logs[at] = np.log(copula.sf(u[at], v[at]) / (1 - u[at]) / (1 - v[at]))
    return logs
