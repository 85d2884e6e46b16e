"""Mixtures: each pair comes from one of several copulas, chosen at random."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import logsumexp, xlogy

from .._support.arrays import Array, Pair
from .._support.inputs import as_probabilities
from .._support.quadrature import quadrature_square
from ..copula import Copula, Sampler, check_is_copula


@dataclass(frozen=True, repr=False)
class Mixture(Copula):
    """Each pair comes from one of several copulas, chosen at random (lesson 11)::

        C(u, v) = w₁ C₁(u, v) + w₂ C₂(u, v) + …

    ``copulas`` holds the Cₖ, and ``weights`` their probabilities wₖ, which add up to 1. The
    density, the conditional cdf, ρ, β and the tail coefficients are the same weighted means.
    Kendall's τ and the relative information are not, and are found by quadrature. See Nelsen
    (2006), §3.2.4.

    >>> from lecture_lib import Comonotone, Independence
    >>> half = Mixture([Comonotone(), Independence()], [0.5, 0.5])
    >>> half.spearman_rho(), round(half.kendall_tau(), 5)
    (0.5, 0.41667)
    """

    copulas: Sequence[Copula]
    weights: Sequence[float]
    _sharp_anywhere = True

    def __post_init__(self) -> None:
        if not isinstance(self.copulas, Iterable):
            raise ValueError(f"copulas must be a list of copulas, got {self.copulas!r}")
        copulas, weights = tuple(self.copulas), as_probabilities("weights", self.weights)
        for copula in copulas:
            check_is_copula("each of copulas", copula)
        if weights.shape != (len(copulas),):
            raise ValueError(f"weights must be {len(copulas)} numbers, got {self.weights!r}")
        if not abs(weights.sum() - 1) < 3e-7:  # the rounding of weights in single precision
            raise ValueError(f"weights must add up to 1, got {weights.sum():.13g}")
        if abs(weights.sum() - 1) > 1e-15:
            weights = weights / weights.sum()
        object.__setattr__(self, "copulas", copulas)
        object.__setattr__(self, "weights", tuple(weights.tolist()))

    def __repr__(self) -> str:
        return f"Mixture({list(self.copulas)}, [{', '.join(f'{w:.10g}' for w in self.weights)}])"

    @property
    def has_density(self) -> bool:
        """False if a part with some weight has none."""
        return all(copula.has_density for copula, _ in self._parts)

    @cached_property
    def _parts(self) -> list[tuple[Copula, float]]:
        """Each distinct copula that has some weight, with all of its weight."""
        totals: dict[Copula, float] = defaultdict(float)
        for copula, weight in zip(self.copulas, self.weights, strict=True):
            totals[copula._simplest] += weight
        return [(copula, weight) for copula, weight in totals.items() if weight > 0]

    def _mean(self, quantity: Callable[[Copula], Any]) -> Any:
        return sum(weight * quantity(copula) for copula, weight in self._parts)

    def _equivalent(self) -> Copula | None:
        return self._parts[0][0] if len(self._parts) == 1 else None

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._mean(lambda c: c.cdf(u, v))

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        return self._mean(lambda c: c.rotated(degrees).cdf(u, v))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return self._mean(lambda c: c._cond_cdf(v, u))

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return self._mean(lambda c: c._cond_sf(v, u))

    def _logpdf(self, u: Array, v: Array) -> Array:
        return logsumexp([np.log(w) + c.logpdf(u, v) for c, w in self._parts], axis=0)

    def _samplers(self) -> dict[str, Sampler]:
        return {"parts": self._sample_by_parts, **super()._samplers()}

    def _sample_by_parts(self, n: int, rng: np.random.Generator) -> Pair:
        chosen, pairs = rng.choice(len(self.copulas), n, p=self.weights), np.empty((n, 2))
        for k, copula in enumerate(self.copulas):
            pairs[chosen == k] = copula.sample(np.sum(chosen == k), rng)
        return pairs[:, 0], pairs[:, 1]

    def _spearman_rho(self) -> float:
        return self._mean(Copula.spearman_rho)

    def _corner_dependence(self, degrees: int) -> float:
        return self._mean(lambda c: c.rotated(degrees).tail_dependence()[0])

    def _relative_information(self) -> float:
        """The mean information of the parts, less what a pair reveals about its part.

        That is the entropy of the weights, less the entropy that is left once the pair is known.
        The last term stays moderate even where the density of one part is infinite.
        """

        def entropy_left(u: Array, v: Array) -> Array:
            terms = np.array([w * c.pdf(u, v) for c, w in self._parts])
            return -xlogy(terms, terms / np.maximum(terms.sum(axis=0), 1e-300)).sum(axis=0)

        left = quadrature_square(entropy_left, rtol=1e-8, atol=1e-10)
        accuracy = 1e-3 if self._resolution else 1e-5
        parts = sum(w * (c.relative_information() + np.log(w)) for c, w in self._parts)
        return parts + float(left.checked(f"the relative information of {self}", accuracy))

    @property
    def _resolution(self) -> float:
        return max(copula._resolution for copula, _ in self._parts)

    def _transposed(self) -> Copula:
        return Mixture([copula.transposed() for copula in self.copulas], self.weights)
