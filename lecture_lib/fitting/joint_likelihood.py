"""Fit the margins and the copula together, which gives a whole joint distribution."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.accuracy import quietly, warn
from .._support.arrays import Array, Mask
from .._support.inputs import as_pairs
from .._support.progress import showing_progress
from .._support.samples import as_censoring
from ..copula import Copula
from ..joint import Joint
from .censoring import log_likelihoods
from .estimators import maximize_likelihood
from .margin_model import MarginModel
from .regularity import irregularity
from .result import FEWEST_PAIRS, with_error
from .sandwich import refine
from .search import Model, mean_of, search
from .ties import warn_of_a_pile


@dataclass(frozen=True, repr=False, eq=False)
class FittedJoint(Joint):
    """A ``Joint`` that was fitted to ``n`` pairs by ``method``, as ``fit_joint`` returns it.

    ``estimates`` and ``standard_errors`` hold the free parameters by name: those of the margins as
    in "x.scale" and "y.scale", and then those of the copula. ``covariance`` is their covariance
    matrix, in the same order. ``loglik`` is the log-likelihood of the data themselves, so it cannot
    be compared with that of a fit to ranks. ``on_edge`` and ``remark`` are as in ``Fit``.
    """

    loglik: float
    n: int
    method: str
    estimates: dict[str, float]
    covariance: Array
    on_edge: tuple[str, ...]
    remark: str
    _name: str = field(repr=False)
    _held: dict[str, float] = field(repr=False)
    _evidence: int = field(repr=False)  # as in ``Fit``, but it tells data sets apart

    @property
    def standard_errors(self) -> dict[str, float]:
        """For each free parameter. Those of the copula allow for the margins being estimated."""
        return dict(zip(self.estimates, np.sqrt(np.diag(self.covariance)).tolist(), strict=True))

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 × (free parameters) − 2 × loglik. Smaller is better."""
        return 2 * len(self.estimates) - 2 * self.loglik

    def _describe(self, prefix: str) -> str:
        return ", ".join(
            with_error(name.rpartition(".")[2], value, self.standard_errors.get(name, np.nan))
            + " (on the edge)" * (name in self.on_edge)
            + " (held)" * (name in self._held)
            for name, value in (self.estimates | self._held).items()
            if name.rpartition(".")[0] == prefix
        )

    @property
    def _estimates(self) -> str:
        return self._describe("")

    def __repr__(self) -> str:
        parts = {"copula": self._estimates, "x": self._describe("x"), "y": self._describe("y")}
        lines = [f"{self._name}; {self.method} log-likelihood {self.loglik:z.1f}, n = {self.n}"]
        lines += [f"  {label}: {text}" for label, text in parts.items() if text]
        return "\n".join(lines + [f"  ({self.remark})"] * bool(self.remark))


@showing_progress("fitting")
def fit_joint(
    family: type[Copula],
    data: ArrayLike,
    margins: Sequence[Any],
    *,
    method: str = "two-stage",
    rotation: int = 0,
    censored: ArrayLike | None = None,
    **fixed: Any,
) -> FittedJoint:
    """Fit a family of copulas and two families of margins to pairs of shape (n, 2) (lesson 09).

    The result is a ``FittedJoint``: a ``Joint`` that also has ``standard_errors``, ``loglik`` and
    ``aic``. By Sklar's theorem the log-likelihood is the sum of three parts::

        Σ ln f(x) + Σ ln g(y) + Σ ln c(F(x), G(y)).

    With ``method="two-stage"``, each margin maximizes its own part, and the copula then maximizes
    the third with the margins held. This is the method of inference functions for margins (Joe
    1997, chapter 10), and its standard errors come from Godambe's sandwich. With ``method="full"``,
    all parameters maximize the whole sum together, and the standard errors come from its curvature.
    That is more precise if the model is right, but lets a wrong copula distort the margins. Under
    either method a wrong margin biases the copula, which ``fit`` avoids by using ranks.

    Each of the two ``margins`` is one of these:

    - a continuous family from ``scipy.stats``, such as ``stats.gamma``;
    - a family with some parameters held, such as ``functools.partial(stats.t, df=4)``;
    - a known distribution, such as ``stats.norm(0, 2)``, of which nothing is estimated.

    The ends of a family's support are not estimated: unless you hold them elsewhere,
    ``stats.gamma`` starts at 0, and ``stats.beta`` runs from 0 to 1.

    ``censored`` has the shape of ``data``, and is True where a value is only a lower bound. Such a
    value contributes the probability of exceeding it, in place of a density (Venter 2002, §5).
    ``rotation`` and named parameters of the copula are as in ``fit``.

    >>> from scipy import stats
    >>> from lecture_lib import Gumbel
    >>> data = Joint(Gumbel(2), stats.gamma(3), stats.norm(10, 2)).sample(500, rng=0)
    >>> fitted = fit_joint(Gumbel, data, [stats.gamma, stats.norm])
    >>> list(fitted.standard_errors)
    ['x.a', 'x.scale', 'y.loc', 'y.scale', 'theta']
    >>> round(float(fitted.cond_mean(given=8)))
    14
    """
    if method not in ("two-stage", "full"):
        raise ValueError(f'method must be "two-stage" or "full", got {method!r}')
    if not isinstance(margins, Sequence) or len(margins) != 2:
        raise ValueError(
            f"margins must be two, as in [stats.gamma, stats.norm], got {margins!r:.60}"
        )
    pairs = as_pairs(data)
    if len(pairs) < FEWEST_PAIRS:
        raise ValueError(f"a fit needs at least {FEWEST_PAIRS} pairs, got {len(pairs)}")
    flags = as_censoring(censored, data, pairs.shape)
    model = JointModel(Model(family, rotation, fixed), margins, pairs, flags)
    z, on_edge = model.in_two_stages()
    if method == "full":
        z, on_edge = search(lambda z: mean_of(model.terms(z).sum(0)), z, model.limits, model.name)

    covariance, remark = np.full((len(z), len(z)), np.nan), ""
    if reason := model.check_margins(z):
        warn(f"{reason}, so the likelihood is not exact; choose a margin with heavier tails")
        remark = f"no standard errors, since {reason}"
    elif reason := model.irregularity(z):
        warn(f"{reason}, so the estimates may be biased; `fit` allows for that")
        remark = f"no standard errors, since {reason}"
    elif len(z) and not on_edge:
        parts = model.parts if method == "two-stage" else None
        z, covariance, remark = refine(model.terms, z, parts, model.name)
        slopes = (model.values(z + 1e-6) - model.values(z - 1e-6)) / 2e-6
        covariance = covariance * np.outer(slopes, slopes)
    return FittedJoint(
        *model.pieces(z),
        loglik=float(model.terms(z).sum()),
        n=len(pairs),
        method=method,
        estimates=dict(zip(model.limits, model.values(z).tolist(), strict=True)),
        covariance=covariance,
        on_edge=tuple(on_edge),
        remark=remark,
        _name=model.name,
        _held=model.held,
        _evidence=_checksum(pairs, flags),
    )


def _checksum(pairs: Array, censored: Mask | None) -> int:
    """A number that tells data sets apart, but ignores the order of the rows and of the columns."""
    table = np.c_[pairs + 0.0, np.zeros(pairs.shape) if censored is None else censored]
    orders = table, table[:, [1, 0, 3, 2]]
    return min(zlib.crc32(rows[np.lexsort(rows.T)].tobytes()) for rows in orders)


class JointModel:
    """The likelihood, as a function of one vector z of the search variables of all three parts."""

    def __init__(
        self, copulas: Model, margins: Sequence[Any], pairs: Array, censored: Mask | None
    ) -> None:
        flags = np.zeros(pairs.shape, dtype=bool) if censored is None else censored
        self.copulas, self.censored = copulas, censored
        self.x, self.y = map(MarginModel, "xy", margins, pairs.T, flags.T)
        self.name = f"{copulas.name} with {self.x.name} and {self.y.name} margins"
        self.limits = self.x.limits | self.y.limits | copulas.limits
        self.parts = np.repeat([0, 1, 2], [len(m.free) for m in (self.x, self.y, copulas)])
        warn_of_a_pile(pairs, flags)

    @property
    def held(self) -> dict[str, float]:
        """The numbers that are not estimated, apart from a margin's usual ``loc`` of 0."""
        of_margins = {
            f"{margin.label}.{name}": value
            for margin in (self.x, self.y)
            for name, value in margin.held.items()
            if (name, value) != ("loc", 0)
        }
        return of_margins | {k: x for k, x in self.copulas.fixed.items() if isinstance(x, float)}

    def terms(self, z: Array) -> Array:
        """What each pair adds to the three parts of the log-likelihood, of shape (3, n)."""
        zx, zy, zc = self._split(z)
        (u, log_f), (v, log_g) = self.x.terms(tuple(zx)), self.y.terms(tuple(zy))
        copula, log_c = self.copulas.member(self.copulas.values(zc)), np.full(len(u), -np.inf)
        if copula.has_density:
            log_c = log_likelihoods(copula, u, v, self.censored)
        return np.array([log_f, log_g, log_c])

    def in_two_stages(self) -> tuple[Array, list[str]]:
        """The z at which each part is highest in turn, and the parameters on an edge."""
        (zx, x_edges), (zy, y_edges) = self.x.maximize(), self.y.maximize()
        u, v = self.x.terms(tuple(zx))[0], self.y.terms(tuple(zy))[0]
        zc, edges = maximize_likelihood(self.copulas, u, v, self.censored)
        return np.r_[zx, zy, zc], [*x_edges, *y_edges, *edges]

    def values(self, z: Array) -> Array:
        """All free parameters at z."""
        zx, zy, zc = self._split(z)
        return np.r_[self.x.values(zx), self.y.values(zy), self.copulas.values(zc)]

    def pieces(self, z: Array) -> tuple[Copula, Any, Any]:
        """The copula and the two margins at z."""
        zx, zy, zc = self._split(z)
        copula = self.copulas.member(self.copulas.values(zc))
        return copula, self.x.distribution(zx), self.y.distribution(zy)

    def check_margins(self, z: Array) -> str | None:
        """Warn of a margin that misses the data, and name a value whose level is out of reach."""
        zx, zy, _ = self._split(z)
        self.x.check_fit(zx)
        self.y.check_fit(zy)
        return self.x.underflow(zx) or self.y.underflow(zy)

    def irregularity(self, z: Array) -> str | None:
        """Why the theory of maximum likelihood fails at z, or None if it holds."""
        zx, zy, zc = self._split(z)
        with quietly():
            of_the_copula = irregularity(self.copulas, self.copulas.values(zc))
        return of_the_copula or self.x.irregularity(zx) or self.y.irregularity(zy)

    def _split(self, z: Array) -> list[Array]:
        z = np.clip(z, *np.reshape([*self.limits.values()], (-1, 2)).T)
        return [z[self.parts == part] for part in range(3)]
