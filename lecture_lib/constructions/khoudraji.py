"""Khoudraji's device, which makes an asymmetric copula out of an exchangeable one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._support.arrays import Array, Pair
from .._support.declarations import inner_name
from .._support.defaults import information_from_density
from .._support.inputs import parameter
from .._support.levels import flip, power
from ..copula import Copula, Sampler, check_is_copula
from ..families.basic import Comonotone, Independence
from ..families.marshall_olkin import MarshallOlkin
from .rotation import flipped


@dataclass(frozen=True, repr=False)
class Khoudraji(Copula):
    """Khoudraji's asymmetric version of a copula D (lessons 09 and 11)::

        C(u, v) = u^(1 − a) v^(1 − b) D(uᵃ, vᵇ).

    ``copula`` is D, and ``a`` and ``b`` are each from 0 to 1. Draw (S, T) from D, and two more
    independent uniform variables S′ and T′. Then C is the copula of::

        U = max(S^(1/a), S′^(1/(1 − a))),      V = max(T^(1/b), T′^(1/(1 − b))).

    So a is the probability that U comes from the dependent pair, and b is the same for V. With a <
    b, a large U can occur alone more easily than a large V. At a = b = 1 the copula is D, and if
    either is 0 it is independence. From ``Gumbel`` it makes Tawn's asymmetric logistic copula, and
    from ``Comonotone`` it makes ``MarshallOlkin(a, b)``.

    With s = uᵃ and t = vᵇ, and with D₁, D₂ and d for ∂D/∂s, ∂D/∂t and the density of D at (s, t)::

        Pr(V ≤ v | U = u) = v^(1 − b) [(1 − a) D/s + a D₁],
        c(u, v) = (1 − a)(1 − b) D/(st) + a(1 − b) D₁/t + (1 − a) b D₂/s + ab d.

    Kendall's τ and Spearman's ρ are found by quadrature. See Khoudraji (1995).

    To fit or calibrate it, name the family of D, as in ``fit(Khoudraji, data, copula=Frank)``. The
    parameters of D are then estimated along with a and b; one that is itself called a or b becomes
    ``copula_a`` or ``copula_b``. To hold D as it is, name a member, as in ``copula=Frank(8)``.
    Often a or b ends at 1, the edge of its range, where there are no standard errors. Hold it at 1
    to get those of the others.

    >>> from lecture_lib import Gumbel, fit_counts, hurricane_counts
    >>> Khoudraji(Gumbel(4), a=0.5, b=1).cdf([0.3, 0.7], [0.7, 0.3]).round(3)
    array([0.295, 0.251])
    >>> fit_counts(Khoudraji, hurricane_counts(), copula=Gumbel, a=1).standard_errors.keys()
    dict_keys(['theta', 'b'])
    """

    copula: Copula
    a: float = parameter(0, 1, tends_to=(0, 1), typical=0.8)
    b: float = parameter(0, 1, tends_to=(0, 1), typical=0.8)
    _sharp_anywhere = True  # a ridge on the diagonal of D moves to the curve uᵃ = vᵇ

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the inner copula, and then a and b."""
        inner = self.copula.parameters.items()
        return {inner_name(type(self), "copula", k): x for k, x in inner} | super().parameters

    @property
    def has_density(self) -> bool:
        """False if some of the probability sits on a curve."""
        return self.copula.has_density or self.a * self.b == 0

    def _cdf(self, u: Array, v: Array) -> Array:
        return u ** (1 - self.a) * v ** (1 - self.b) * self.copula.cdf(*self._inner(u, v))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        s, t = self._inner(u, v)
        alone, together = self.copula.cdf(s, t) / s, self.copula.cond_cdf(t, given=s)
        return v ** (1 - self.b) * self._either(alone, together)

    def _logpdf(self, u: Array, v: Array) -> Array:
        (s, t), a, b, inner = self._inner(u, v), self.a, self.b, self.copula
        terms = [
            ((1 - a) * (1 - b), lambda: inner.cdf(s, t) / s / t),
            (a * (1 - b), lambda: inner.cond_cdf(t, given=s) / t),
            ((1 - a) * b, lambda: self._inner_transposed.cond_cdf(s, given=t) / s),
        ]
        rest = sum(weight * term() for weight, term in terms if weight > 0)
        return np.logaddexp(np.log(rest), np.log(a) + np.log(b) + inner.logpdf(s, t))

    def _samplers(self) -> dict[str, Sampler]:
        return {"maxima": self._sample_by_maxima, **super()._samplers()}

    def _sample_by_maxima(self, n: int, rng: np.random.Generator) -> Pair:
        shares = np.array([self.a, self.b])
        dependent, independent = self.copula.sample(n, rng), rng.random((n, 2))
        u, v = np.maximum(dependent ** (1 / shares), independent ** (1 / (1 - shares))).T
        return u, v

    def _inner(self, u: Array, v: Array) -> Pair:
        return power(u, self.a), power(v, self.b)

    def _either(self, alone: Array, together: Array) -> Array:
        """(1 − a) alone + a together: U comes either from S′ or from S."""
        return together if self.a == 1 else (1 - self.a) * alone + self.a * together

    # The upper tail. V > v needs T′ > v^(1 − b) or else T > t, so that all terms are positive and
    # no digit cancels.

    def _cond_sf(self, v: Array, u: Array) -> Array:
        (s, t), t_prime = self._inner(u, v), power(v, 1 - self.b)
        alone = self.copula.rotated(270).cdf(s, flip(t)) / s
        return (1 - t_prime) + t_prime * self._either(alone, self.copula._simplest._cond_sf(t, s))

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        u, v = flipped(u, v, degrees)
        (s, t), s_prime, t_prime = self._inner(u, v), power(u, 1 - self.a), power(v, 1 - self.b)
        by_the_pair = s_prime * t_prime * self.copula.rotated(degrees).cdf(*flipped(s, t, degrees))
        if degrees == 180:
            return (1 - s_prime) * (1 - v) + s_prime * (1 - s) * (1 - t_prime) + by_the_pair
        return by_the_pair + ((1 - s_prime) * v if degrees == 90 else u * (1 - t_prime))

    def _corner_dependence(self, degrees: int) -> float:
        # A small U needs a small S′ too, which leaves no tail dependence unless a = 1.
        diluted = (degrees in (0, 270) and self.a < 1) or (degrees in (0, 90) and self.b < 1)
        if diluted or self.copula.rotated(degrees).tail_dependence()[0] == 0:
            return 0
        return super()._corner_dependence(degrees)

    def _relative_information(self) -> float:
        return information_from_density(self)  # the default would need many slow quantiles

    # Plumbing

    def __post_init__(self) -> None:
        check_is_copula("copula", self.copula)
        super().__post_init__()

    def _equivalent(self) -> Copula | None:
        if self.a * self.b == 0 or self.copula._simplest == Independence():
            return Independence()
        if self.copula._simplest == Comonotone():
            return MarshallOlkin(self.a, self.b)
        return self.copula if self.a == self.b == 1 else None

    @cached_property
    def _inner_transposed(self) -> Copula:
        return self.copula.transposed()

    def _transposed(self) -> Copula:
        return Khoudraji(self._inner_transposed, self.b, self.a)

    @property
    def _resolution(self) -> float:
        return self.copula._simplest._resolution

    def _irregularity(self) -> str | None:
        return self.copula._simplest._irregularity()
