"""Mixtures: each pair comes from one of several copulas, chosen at random."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import logsumexp

from ..copula import Copula, Pair, Sampler, check_is_copula
from ..inputs import as_probabilities
from ..numerics import Array
from .checkerboard import Checkerboard


@dataclass(frozen=True, repr=False)
class Mixture(Checkerboard):
    """C = Σ wₖ Cₖ, for ``weights`` that add up to 1. See Nelsen (2006), §3.2.4.

    ρ, β and the tail coefficients are weighted means too. Kendall's τ is not: it is computed
    from a table of the cdf, to about 1e-4.

    >>> from lecture_lib import Comonotone, Independence
    >>> half = Mixture([Comonotone(), Independence()], [0.5, 0.5])
    >>> half.spearman_rho(), round(half.kendall_tau(), 5)
    (0.5, 0.41667)
    """

    copulas: Sequence[Copula]
    weights: Sequence[float]

    def __post_init__(self) -> None:
        if not isinstance(self.copulas, Iterable):
            raise ValueError(f"copulas must be a list of copulas, got {self.copulas!r}")
        copulas, weights = tuple(self.copulas), as_probabilities("weights", self.weights)
        for copula in copulas:
            check_is_copula("each of copulas", copula)
        if weights.shape != (len(copulas),):
            raise ValueError(f"weights must be {len(copulas)} numbers, got {self.weights!r}")
        if not abs(weights.sum() - 1) < 1e-12:
            raise ValueError(f"weights must add up to 1, got {weights.sum():.13g}")
        object.__setattr__(self, "copulas", copulas)
        object.__setattr__(self, "weights", tuple(weights.tolist()))

    def __repr__(self) -> str:
        return f"Mixture({list(self.copulas)}, [{', '.join(f'{w:.10g}' for w in self.weights)}])"

    @property
    def has_density(self) -> bool:
        """False if a part with some weight has none."""
        return all(copula.has_density for copula, _ in self._parts)

    @property
    def _parts(self) -> list[tuple[Copula, float]]:
        return [(c, w) for c, w in zip(self.copulas, self.weights, strict=True) if w > 0]

    def _mean(self, quantity: Callable[[Copula], Any]) -> Any:
        return sum(weight * quantity(copula) for copula, weight in self._parts)

    def _equivalent(self) -> Copula | None:
        return self._parts[0][0] if len(self._parts) == 1 else None

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._mean(lambda c: c.cdf(u, v))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return self._mean(lambda c: c.cond_cdf(v, given=u))

    def _partial_v(self, u: Array, v: Array) -> Array:
        return self._mean(lambda c: c._model._partial_v(u, v))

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

    def _tail_dependence(self) -> tuple[float, float]:
        return tuple(self._mean(lambda c: np.array(c.tail_dependence())))
