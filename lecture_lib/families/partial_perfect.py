"""Kreps' partial perfect copulas: independent pairs, some of which are moved to the diagonal."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._support.accuracy import Estimate
from .._support.arrays import Array, Function, Pair
from .._support.inputs import call_on_arrays, describe, parameter
from .._support.levels import at_least, log, select
from .._support.quadrature import antiderivative, integrate
from ..constructions.rotation import flipped
from ..copula import Copula, Sampler
from .basic import Comonotone, Independence


@dataclass(frozen=True, repr=False)
class Kreps(Copula):
    """Draw independent U and V; with probability h(U) h(V), replace V by U.

    With H(x) = ∫₀ˣ h, that gives C(u, v) = uv − H(u) H(v) + H(1) H(min(u, v)). The diagonal
    carries the probability H(1)². See Venter (2002), §2.
    """

    _exchangeable = True
    _singular = True
    _resolution = 0.0

    @abstractmethod
    def _h(self, u: Array) -> Array: ...

    @abstractmethod
    def _integral(self, u: Array) -> Array:
        """H(u)."""

    @abstractmethod
    def _integral_above(self, u: Array) -> Array:
        """H(1) − H(u)."""

    @cached_property
    def _total(self) -> float:
        return float(self._integral(np.array(1.0)))

    def _equivalent(self) -> Copula | None:
        return {0.0: Independence(), 1.0: Comonotone()}.get(self._total)

    def _moved(self, u: Array, v: Array) -> Array:
        """C − uv = H(min(u, v)) [H(1) − H(max(u, v))]."""
        swap = at_least(u, v)
        return self._integral(select(swap, v, u)) * self._integral_above(select(swap, u, v))

    def _cdf(self, u: Array, v: Array) -> Array:
        return u * v + self._moved(u, v)

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        # What the two corners on the diagonal gain over independence, the other two lose.
        return u * v + (1 if degrees == 180 else -1) * self._moved(*flipped(u, v, degrees))

    def _slope_of_moved(self, v: Array, u: Array) -> Array:
        return self._h(u) * np.where(at_least(v, u), self._integral_above(v), -self._integral(v))

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        return v + self._slope_of_moved(v, u)

    def _cond_sf(self, v: Array, u: Array) -> Array:
        return (1 - v) - self._slope_of_moved(v, u)

    def _samplers(self) -> dict[str, Sampler]:
        return {"kreps": self._sample_by_merging, **super()._samplers()}

    def _sample_by_merging(self, n: int, rng: np.random.Generator) -> Pair:
        u, v, w = rng.random((3, n))
        return u, np.where(w < self._h(u) * self._h(v), u, v)

    def _kendall_tau(self) -> float:
        """4 E[C] − 1, taken over the diagonal and over the rest, comes to (2ρ + H(1)⁴)/3."""
        return (2 * self._spearman_rho() + self._total**4) / 3

    def _spearman_rho(self) -> float:
        """12 ∫∫ (C − uv), which integration by parts turns into two moments of h."""
        first, second = integrate(
            lambda t, k: (1 - t) ** k * self._h(t), 0, 1, [1, 2], rtol=1e-13, closed=True
        )
        return 12 * (self._total * second - first**2)

    def _corner_dependence(self, degrees: int) -> float:
        """H(1) h(0) in the lower corner, H(1) h(1) in the upper, and 0 in the other two."""
        if degrees in (90, 270):
            return 0
        near, nearer = self._h(
            1 - np.array([2e-13, 2e-16]) if degrees else np.array([1e-200, 1e-300])
        )
        limit = Estimate(nearer, np.abs(nearer - near)).checked(f"a limit of h in {self}", 1e-4)
        return round(self._total * float(limit), 12)


@dataclass(frozen=True, repr=False)
class PartialPerfect(Kreps):
    """Kreps' partial perfect copula of your own function h (lesson 06).

    Draw independent U and V, and with probability h(U) h(V) replace V by U. With H(x) = ∫₀ˣ h::

        C(u, v) = uv − H(u) H(v) + H(1) H(min(u, v)).

    ``h`` is a NumPy function from [0, 1] to [0, 1]. The diagonal carries the probability H(1)², and
    the tail coefficients are H(1) h(0) and H(1) h(1). See Venter (2002), §2.

    >>> round(PartialPerfect(lambda u: u).tail_dependence()[1], 6)
    0.5
    """

    h: Function

    def __post_init__(self) -> None:
        u = np.linspace(0, 1, 2001)
        values = call_on_arrays("h", self.h, u)
        for at in np.flatnonzero(~((values >= 0) & (values <= 1))):
            raise ValueError(f"h must stay in [0, 1], got h({u[at]:g}) = {values[at]:g}")

    def __repr__(self) -> str:
        return f"PartialPerfect({describe(self.h)})"

    def _h(self, u: Array) -> Array:
        return self.h(np.asarray(u)) + np.zeros(np.shape(u))

    @cached_property
    def _from_both_ends(self) -> list[Callable[[Array], Array]]:
        return [antiderivative(self._h), antiderivative(lambda t: self._h(1 - t))]

    def _integral(self, u: Array) -> Array:
        return self._from_both_ends[0](u)

    def _integral_above(self, u: Array) -> Array:
        return self._from_both_ends[1](1 - u)


@dataclass(frozen=True, repr=False)
class PartialPerfectMax(Kreps):
    """Independent pairs, of which those that both exceed a are made equal (lesson 06)::

        h(u) = 1 for u > a, and 0 below,
        C(u, v) = uv + max(min(u, v) − a, 0) (1 − max(u, v)).

    The parameter ``a`` runs from 0 (perfect dependence) to 1 (independence). Kendall's τ and
    Spearman's ρ are both (1 − a)⁴, and the upper tail coefficient is 1 − a. See ``PartialPerfect``,
    and Venter (2002), §2.

    >>> PartialPerfectMax(0.5).kendall_tau()
    0.0625
    """

    a: float = parameter(0, 1, tends_to=(1, 0))

    def _h(self, u: Array) -> Array:
        return np.where(u > self.a, 1.0, 0.0)

    def _integral(self, u: Array) -> Array:
        return np.maximum(u - self.a, 0)

    def _integral_above(self, u: Array) -> Array:
        return np.minimum(1 - u, 1 - self.a)

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, 1 - self.a

    def _kendall_tau(self) -> float:
        return (1 - self.a) ** 4

    _spearman_rho = _kendall_tau


@dataclass(frozen=True, repr=False)
class PartialPerfectPower(Kreps):
    """Independent pairs that are made equal, the more likely the larger they are (lesson 06)::

        h(u) = uᵃ,
        C(u, v) = uv + [min(u, v)^(a + 1) − (uv)^(a + 1)] / (a + 1)².

    The parameter ``a`` runs from 0 (perfect dependence) upwards, and a → ∞ gives independence. The
    upper tail coefficient is 1/(1 + a). See ``PartialPerfect``, and Venter (2002), §2.

    >>> PartialPerfectPower(1).tail_dependence()
    (0.0, 0.5)
    """

    a: float = parameter(0, np.inf, tends_to=(1, 0))

    def _h(self, u: Array) -> Array:
        return u**self.a

    def _integral(self, u: Array) -> Array:
        return u ** (self.a + 1) / (self.a + 1)

    def _integral_above(self, u: Array) -> Array:
        return -np.expm1((self.a + 1) * log(u)) / (self.a + 1)

    def _kendall_tau(self) -> float:
        a = self.a
        return 1 / (3 * (a + 1) ** 4) + 8 / ((a + 1) * (a + 2) ** 2 * (a + 3))

    def _spearman_rho(self) -> float:
        a = self.a
        return 12 / ((a + 1) * (a + 2) ** 2 * (a + 3))

    def _tail_dependence(self) -> tuple[float, float]:
        return 0, 1 / (1 + self.a)
