"""The copula that is closest to independence among all with a given Spearman's ρ."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special
from scipy.interpolate import BSpline, NdBSpline, make_interp_spline
from scipy.optimize.elementwise import find_root

from .._support.arrays import NEGLIGIBLE, Array, Pair
from .._support.inputs import parameter
from ..constructions.rotation import Symmetric
from ..copula import Copula, Sampler
from .basic import Independence

_DEGREE = 9  # of the splines


@dataclass(frozen=True, repr=False)
class MinimumInformation(Symmetric):
    """Bedford and Meeuwissen's copula, the least informative for its Spearman's ρ (lesson 07)::

        c(u, v) = b(u) b(v) exp(−θ(u − v)²/2).

    The parameter ``theta`` is θ, up to ±100,000, which covers τ up to ±0.99. θ = 0 is independence,
    and for θ < 0 the density is that of ``|θ|`` at (1 − u, v). The function b makes the margins
    uniform and has no closed form. It is found by rescaling rows and columns in turn (Sinkhorn's
    iteration), and the cdf by integrating a spline through the density; values are good to about
    1e-9, absolute. See Kotz and van Dorp (2010), §5.

    >>> round(MinimumInformation.from_spearman_rho(0.6).relative_information(), 6)
    0.213314
    """

    theta: float = parameter(-1e5, 1e5)

    def _equivalent(self) -> Copula | None:
        return Independence() if abs(self.theta) < NEGLIGIBLE else None

    def _log_kernel(self, u: Array, v: Array) -> Array:
        return -abs(self.theta) / 2 * ((u if self.theta > 0 else 1 - u) - v) ** 2

    @cached_property
    def _nodes(self) -> Pair:
        """Gauss–Legendre nodes, each with its weight times b."""
        x, weights = special.roots_sh_legendre(24 + int(4 * np.sqrt(abs(self.theta))))
        kernel, b = np.exp(self._log_kernel(x[:, None], x)), np.ones_like(x)
        for _ in range(60):  # each round at least halves the error
            b = np.sqrt(b / (kernel @ (weights * b)))
            b = (b + b[::-1]) / 2  # b(u) = b(1 − u)
        return x, weights * b

    @cached_property
    def _grid(self) -> Array:
        return np.linspace(0, 1, 48 + int(6 * np.sqrt(abs(self.theta))))

    @cached_property
    def _log_b(self) -> Any:
        """A uniform margin means 1/b(u) = ∫ b(v) exp(−θ(u − v)²/2) dv."""
        x, weighted = self._nodes
        margin = np.exp(self._log_kernel(self._grid[:, None], x)) @ weighted
        return make_interp_spline(self._grid, -np.log(margin), k=_DEGREE)

    def _integrals(self, heights: Array) -> Any:
        return make_interp_spline(self._grid, heights, k=_DEGREE).antiderivative()

    @cached_property
    def _surface(self) -> Any:
        along_u = self._integrals(self._pdf(self._grid[:, None], self._grid))
        size = len(along_u.t) - along_u.k - 1
        both = self._integrals(along_u.c[:size].T)
        return NdBSpline((along_u.t, both.t), both.c[:size].T, both.k)

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self._log_b(u) + self._log_b(v) + self._log_kernel(u, v)

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._surface(np.stack([u, v], axis=-1))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return self._surface(np.stack([u, v], axis=-1), nu=(1, 0))

    def _cond_ppf(self, p: Array, u: Array) -> Array:
        """The conditional cdf is smooth and rising, so interpolation beats bisection."""
        points = np.asarray(p), np.asarray(u)
        root = find_root(lambda v, p, u: self.cond_cdf(v, u) - p, (0.0, 1.0), args=points)
        return np.where(root.success, root.x, np.nan)

    def _samplers(self) -> dict[str, Sampler]:
        return {"rejection": self._sample_by_rejection, **super()._samplers()}

    def _sample_by_rejection(self, n: int, rng: np.random.Generator) -> Pair:
        """Propose V from the kernel, a normal cut to [0, 1], and accept in proportion to b(V)."""
        u, v, todo, k = rng.random(n), np.empty(n), np.arange(n), np.sqrt(abs(self.theta) / 2)
        while len(todo):
            ends = special.erf(k * (np.array([[0], [1]]) - u[todo]))
            v[todo] = u[todo] + special.erfinv(rng.uniform(*ends)) / k
            todo = todo[np.log(rng.random(len(todo))) > self._log_b(v[todo]) - self._log_b(0.0)]
        return u, v if self.theta > 0 else 1 - v

    @cached_property
    def _masses(self) -> Array:
        x, weighted = self._nodes
        return np.outer(weighted, weighted) * np.exp(self._log_kernel(x[:, None], x))

    def _expect(self, f: Any) -> float:
        x, carries = self._nodes[0], self._masses > 1e-22
        rows, columns = np.nonzero(carries)
        return float(self._masses[carries] @ f(x[rows], x[columns]))

    def _blomqvist_beta(self) -> float:
        """4 C(½, ½) is the mean density over a quarter of the square: no spline of C is needed."""
        x, weights = special.roots_sh_legendre(len(self._nodes[0]) // 2 + 12)
        return weights @ self._pdf(x[:, None] / 2, x / 2) @ weights - 1

    def _spearman_rho(self) -> float:
        return 12 * self._expect(lambda u, v: (u - 0.5) * (v - 0.5))

    def _kendall_tau(self) -> float:
        """4 E[C] − 1. On a grid, the spline can be evaluated one axis at a time."""
        surface = self._surface
        basis = BSpline.design_matrix(self._nodes[0], surface.t[0], surface.k[0])
        return 4 * np.sum(self._masses * (basis @ (basis @ surface.c).T).T) - 1
