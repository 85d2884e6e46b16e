"""pyvinecopulib, statsmodels and SDV's copulas, behind the method names of ``lecture_lib``.

Each function returns the operations that the peer offers for a copula. They take an (n, 2) array,
which is what the peers want, so that no conversion is timed.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyvinecopulib as pv
from copulas import bivariate as sdv
from statsmodels.distributions.copula import api as sm

import lecture_lib as ll

Operations = dict[str, Callable[[Any], Any]]


def ours(copula: ll.Copula) -> Operations:
    return {
        "sample": lambda x: copula.sample(len(x), rng=0),
        "pdf": lambda x: copula.pdf(*x.T),
        "logpdf": lambda x: copula.logpdf(*x.T),
        "cdf": lambda x: copula.cdf(*x.T),
        "cond_cdf": lambda x: copula.cond_cdf(x[:, 1], given=x[:, 0]),
        "cond_ppf": lambda x: copula.cond_ppf(x[:, 1], given=x[:, 0]),
    }


def vine(copula: ll.Copula) -> Any:
    name = type(copula).__name__.lower().replace("studentt", "student")
    parameters = np.array([*copula.parameters.values()])[:, None]
    return pv.Bicop(family=getattr(pv.BicopFamily, name), parameters=parameters)


def pyvinecopulib(copula: ll.Copula) -> Operations:
    peer = vine(copula)
    return {
        "sample": lambda x: peer.sample(len(x), seeds=[1]),
        "pdf": peer.pdf,
        "logpdf": lambda x: np.log(peer.pdf(x)),
        "cdf": peer.cdf,
        "cond_cdf": peer.hfunc1,
        "cond_ppf": peer.hinv1,
    }


def statsmodels(copula: ll.Copula) -> Operations:
    if isinstance(copula, ll.BB1):
        return {}
    peer = getattr(sm, type(copula).__name__ + "Copula")(*copula.parameters.values())
    operations = {
        "sample": lambda x: peer.rvs(len(x), rng=0),
        "pdf": peer.pdf,
        "logpdf": peer.logpdf,
    }
    if not isinstance(copula, ll.StudentT):
        operations["cdf"] = peer.cdf
    if isinstance(copula, ll.Frank):
        operations["cond_cdf"] = peer.cdfcond_2g1
        operations["cond_ppf"] = lambda x: peer.ppfcond_2g1(x[:, 1:], x[:, :1])
    return operations


def copulas(copula: ll.Copula) -> Operations:
    """SDV's package has these three families for two variables, and conditions on the second."""
    if not isinstance(copula, ll.Clayton | ll.Gumbel | ll.Frank):
        return {}
    peer = getattr(sdv, type(copula).__name__)(random_state=0)
    peer.theta, peer.tau = copula.theta, copula.kendall_tau()
    return {
        "sample": lambda x: peer.sample(len(x)),
        "pdf": peer.probability_density,
        "logpdf": peer.log_probability_density,
        "cdf": peer.cumulative_distribution,
        "cond_cdf": lambda x: peer.partial_derivative(x[:, ::-1]),
        "cond_ppf": lambda x: peer.percent_point(x[:, 1], x[:, 0]),
    }


PEERS = {"pyvinecopulib": pyvinecopulib, "statsmodels": statsmodels, "copulas": copulas}
