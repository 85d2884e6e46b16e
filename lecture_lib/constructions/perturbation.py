"""The perturbations of Mesiar and Komorníková (2014): a copula plus a multiple of some noise."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Function
from .._support.inputs import ANY_NUMBER, as_probabilities, call_on_arrays
from ..copula import Copula, check_is_copula
from ..families.basic import Comonotone

_GRID = np.linspace(0, 1, 2001)


@dataclass(frozen=True)
class Perturbation:
    """A copula C plus a multiple of a function H (lesson 11)::

        max(0, C(u, v) + λ H(u, v)).

    Here C is ``copula``, λ is ``weight`` and H is ``noise``. The result is a function of u and v,
    and may or may not be a copula: ``check_copula`` tells which, and ``FromCdf`` turns it into one
    that can be sampled and measured.

    >>> from lecture_lib import Independence, check_copula
    >>> def noise(u, v):
    ...     return u * (1 - u) * v * (1 - v)
    >>> [bool(check_copula(Perturbation(Independence(), w, noise))) for w in (1, 1.2)]
    [True, False]
    """

    copula: Copula
    weight: float
    noise: Function

    def __post_init__(self) -> None:
        check_is_copula("copula", self.copula)
        object.__setattr__(self, "weight", ANY_NUMBER.check("weight", self.weight))
        call_on_arrays("noise", self.noise, _GRID[1:3], _GRID[1:3])

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The formula's value. The arguments broadcast."""
        u, v = as_probabilities("u", u), as_probabilities("v", v)
        return np.maximum(self.copula.cdf(u, v) + self.weight * self.noise(u, v), 0)

    @classmethod
    def by_itself(
        cls, copula: Copula, weight: float, f: Function, g: Function | None = None
    ) -> Self:
        """H = C(f(u), g(v)), where f and g map [0, 1] into itself; g is f unless given.

        Among the cases that give a copula are:

        - Π, if f and g are 0 at both ends and −1 ≤ λ f′(u) g′(v) ≤ 1;
        - Π with λ = −1, if f is convex, decreasing and its own inverse;
        - M with λ = −1, if f decreases to f(1) = 0, with −1 ≤ f′ ≤ 1 wherever f(t) ≤ t;
        - M with λ = −1, if f rises from 0 and then falls to 0, with −1 ≤ f′ ≤ 1;
        - a C that equals its survival copula, with −1 ≤ λ ≤ 0 and f(t) = 1 − t.
        """
        g = f if g is None else g
        for name, function in ("f", f), ("g", g):
            values = call_on_arrays(name, function, _GRID)
            for at in np.flatnonzero(~(np.abs(values - 0.5) <= 0.5 + 1e-12)):
                found = f"{name}({_GRID[at]:g}) = {values[at]:g}"
                raise ValueError(f"{name} must stay in [0, 1], got {found}")
        return cls(copula, weight, partial(_own_cdf, copula, f, g))

    @classmethod
    def upwards(cls, copula: Copula, weight: float) -> Self:
        """H = (u − C)(v − C), which moves C towards M: a copula for any C and 0 ≤ λ ≤ 1."""
        return cls(copula, weight, partial(_opposite_corners, copula))

    @classmethod
    def with_opposite_diagonal(cls, f: Function) -> Self:
        """M − M(g(u), g(v)) with g(t) = min(t, 1 − t) − f(t), whose value at (t, 1 − t) is f(t).

        It is a copula on the two diagonals if f(t) = f(1 − t), f(0) = 0 and 0 ≤ f′ ≤ 1 up to ½.
        """
        values = call_on_arrays("f", f, _GRID)
        for condition, holds in {
            "f(t) = f(1 − t)": np.abs(values - values[::-1]) <= 1e-12,
            "0 ≤ f(t) ≤ min(t, 1 − t)": np.minimum(values, _below_tent(f, _GRID)) >= -1e-12,
        }.items():
            for t in _GRID[~holds]:
                raise ValueError(f"f must satisfy {condition}, but does not at t = {t:g}")
        return cls.by_itself(Comonotone(), -1, partial(_below_tent, f))


def _own_cdf(copula: Copula, f: Function, g: Function, u: Array, v: Array) -> Array:
    return copula.cdf(np.clip(f(u), 0, 1), np.clip(g(v), 0, 1))


def _opposite_corners(copula: Copula, u: Array, v: Array) -> Array:
    """Pr(U ≤ u, V > v) Pr(U > u, V ≤ v)."""
    c = copula.cdf(u, v)
    return (u - c) * (v - c)


def _below_tent(f: Function, t: Array) -> Array:
    return np.minimum(t, 1 - t) - f(t)
