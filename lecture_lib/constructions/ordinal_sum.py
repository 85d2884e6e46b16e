"""Ordinal sums: small copies of copulas, set into squares along the diagonal of M or Π."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Array, Pair
from .._support.evaluation import evaluate_conditional
from .._support.inputs import PROBABILITY
from .._support.levels import Level
from .._support.quadrature import integrate
from ..copula import Copula, Sampler, check_is_copula
from ..families.basic import Comonotone, Independence
from .rotation import FLIPS, flipped

_M = Comonotone()


@dataclass(frozen=True, repr=False)
class OrdinalSum(Copula):
    """Small copies of copulas, set into squares along the diagonal (lesson 11).

    For each (a, b, Cₖ) of ``pieces``, the probability that ``background`` gives to the square
    [a, b]² is laid out anew as a copy of Cₖ. With x = (u − a)/(b − a) and y = (v − a)/(b − a), the
    cdf within that square is::

        C(u, v) = a + (b − a) Cₖ(x, y)                      on the background M,
        C(u, v) = a(u + v − a) + (b − a)² Cₖ(x, y)          on the background Π.

    Outside the squares it is the background's, which is M = ``Comonotone()`` or
    Π = ``Independence()``. See Nelsen (2006), §3.2.2, and Mesiar and Komorníková (2014), Example
    1a.

    >>> from lecture_lib import Countermonotone
    >>> pieces = [(0, 0.5, Countermonotone())]
    >>> OrdinalSum(pieces).kendall_tau(), OrdinalSum(pieces, Independence()).kendall_tau()
    (0.5, -0.0625)
    """

    pieces: Sequence[tuple[float, float, Copula]]
    background: Copula = _M
    _sharp_anywhere = True

    def __post_init__(self) -> None:
        if self.background not in (_M, Independence()):
            raise ValueError(
                f"background must be Comonotone() or Independence(), got {self.background!r}"
            )
        try:
            pieces = [(a, b, copula) for a, b, copula in self.pieces]
        except (TypeError, ValueError):
            raise ValueError(
                f"pieces must be a list of (a, b, copula), got {self.pieces!r}"
            ) from None
        for k, (a, b, copula) in enumerate(pieces):
            check_is_copula("the third item of a piece", copula)
            pieces[k] = PROBABILITY.check("a", a), PROBABILITY.check("b", b), copula
            if a > b:
                raise ValueError(f"a piece must have a <= b, got a = {a:g} and b = {b:g}")
        pieces = sorted((p for p in pieces if p[0] < p[1]), key=lambda piece: piece[0])
        for (a, b, _), (c, d, _) in pairwise(pieces):
            if c < b:
                raise ValueError(f"pieces must not overlap, got [{a}, {b}] and [{c}, {d}]")
        object.__setattr__(self, "pieces", tuple(pieces))

    def __repr__(self) -> str:
        pieces = ", ".join(f"({a:.10g}, {b:.10g}, {copula})" for a, b, copula in self.pieces)
        return f"OrdinalSum([{pieces}], {self.background})"

    @property
    def has_density(self) -> bool:
        """False if a piece has none, or if the pieces leave some of M's diagonal uncovered."""
        covered = sum(b - a for a, b, _ in self.pieces) > 1 - 1e-15
        parts = all(copula.has_density for _, _, copula in self.pieces)
        return parts and (covered or self.background.has_density)

    def _squares(self) -> Iterator[tuple[float, float, float, Copula]]:
        """Each piece as (a, b, the probability of its square, copula)."""
        for a, b, copula in self.pieces:
            yield a, b, b - a if self.background == _M else (b - a) ** 2, copula

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._rotated_cdf(u, v, 0)

    def _rotated_cdf(self, u: Array, v: Array, degrees: int) -> Array:
        """The background's probability up to the square, plus the piece's within it."""
        outer = self.background.rotated(degrees).cdf
        result = outer(u, v)
        for a, b, mass, copula in self._squares():
            at, x, y = _within(a, b, *flipped(u, v, degrees))
            left, bottom = (1 - b if flips else a for flips in FLIPS[degrees])
            before = outer(left, v[at]) + outer(u[at], bottom) - outer(left, bottom)
            result[at] = before + mass * copula.rotated(degrees).cdf(*flipped(x, y, degrees))
        return result

    def _cond_cdf(self, v: Array, u: Array) -> Array:
        result = self.background.cond_cdf(v, given=u)
        for a, b, mass, copula in self._squares():
            at, x, y = _within(a, b, u, v)
            below = 0 if self.background == _M else a
            result[at] = below + mass / (b - a) * copula.cond_cdf(y, given=x)
        return result

    def _cond_sf(self, v: Array, u: Array) -> Array:
        result = self.background.cond_sf(v, given=u)
        for a, b, mass, copula in self._squares():
            at, x, y = _within(a, b, u, v)
            own = evaluate_conditional(copula._simplest._cond_sf, falling=True, v=y, given=x)
            result[at] = (0 if self.background == _M else 1 - b) + mass / (b - a) * own
        return result

    def _logpdf(self, u: Array, v: Array) -> Array:
        result = np.full(u.shape, -np.inf if self.background == _M else 0.0)
        for a, b, mass, copula in self._squares():
            at, x, y = _within(a, b, u, v)
            result[at] = np.log(mass / (b - a) ** 2) + copula.logpdf(x, y)
        return result

    def _samplers(self) -> dict[str, Sampler]:
        return {"pieces": self._sample_by_pieces, **super()._samplers()}

    def _sample_by_pieces(self, n: int, rng: np.random.Generator) -> Pair:
        """Draw from the background, then draw again each pair that fell into a square."""
        u, v = self.background.sample(n, rng).T
        for a, b, copula in self.pieces:
            at = _within(a, b, u, v)[0]
            u[at], v[at] = a + (b - a) * copula.sample(int(at.sum()), rng).T
        return u, v

    def _kendall_tau(self) -> float:
        """Only two pairs from the same square change their chance of being concordant."""
        tau = self.background.kendall_tau()
        return tau + sum(m**2 * (c.kendall_tau() - tau) for _, _, m, c in self._squares())

    def _discordance(self, z: ArrayLike) -> Array:
        """Square by square: one quadrature over them all could step over a small one."""

        def sides(t: Array, x: Array, copula: Copula) -> Array:
            return copula.cdf(x, t) + copula.cdf(t, x) - 2 * x * t

        outer, total = self.background, self.background._discordance(z)
        for a, b, mass, copula in self._squares():
            x = np.clip(np.subtract(z, a) / (b - a), 0, 1)
            change = copula._simplest._discordance(x) - outer._discordance(x)
            cross = integrate(partial(sides, copula=copula), 0, x, x, atol=1e-14)
            total = total + mass * (mass * change + (b - a) * outer.cond_cdf(a, given=b) * cross)
        return total

    def _spearman_rho(self) -> float:
        rho = self.background.spearman_rho()
        return rho + sum(
            m * (b - a) ** 2 * (c.spearman_rho() - rho) for a, b, m, c in self._squares()
        )

    def _relative_information(self) -> float:
        return sum(
            m * (c.relative_information() + np.log(m / (b - a) ** 2))
            for a, b, m, c in self._squares()
        )

    def _tail_dependence(self) -> tuple[float, float]:
        lower, upper = self.background.tail_dependence()
        for a, b, mass, copula in self._squares():
            if a == 0 or b == 1:
                own = mass / (b - a) * np.array(copula.tail_dependence())
                lower, upper = own[0] if a == 0 else lower, own[1] if b == 1 else upper
        return lower, upper

    @property
    def _resolution(self) -> float:
        at_an_edge = [copula for a, b, copula in self.pieces if a == 0 or b == 1]
        return max((copula._simplest._resolution for copula in at_an_edge), default=0.0)

    def _equivalent(self) -> Copula | None:
        return next((copula for a, b, copula in self.pieces if (a, b) == (0, 1)), None)

    def _transposed(self) -> Copula:
        return OrdinalSum([(a, b, c.transposed()) for a, b, c in self.pieces], self.background)


def _within(a: float, b: float, u: Array, v: Array) -> tuple[NDArray[np.bool_], Array, Array]:
    """Which points lie in the square [a, b)², and their levels on its own scale."""

    def rescaled(t: Array) -> Array:
        return Level((t - a) / (b - a), (1 - t if b == 1 else b - t) / (b - a))

    at = (np.minimum(u, v) >= a) & ((np.maximum(u, v) < b) | (b == 1))
    return at, rescaled(u[at]), rescaled(v[at])
