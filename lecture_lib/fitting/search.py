"""The members of a family that a fit may choose among, and the search for the best."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, special

from ..copula import Copula
from ..inputs import Range
from ..numerics import Array

FAR = 1e4  # where the search stops, in a range without end


@dataclass(frozen=True)
class Scale:
    """A parameter as a function of a search variable z, in which equal steps matter alike."""

    value: Callable[[float], float]
    low: float
    high: float
    start: float


def _scale(allowed: Range) -> Scale:
    low, high, far = allowed.low, allowed.high, float(np.arcsinh(FAR))
    if high - low <= 2:
        return Scale(lambda z: low + (high - low) * special.expit(z), -14, 14, 0)
    if allowed.open_low:
        return Scale(lambda z: low + np.exp(z), -far, far, 0)
    if low < -1:
        return Scale(np.sinh, -far, far, 0)
    return Scale(lambda z: low + np.sinh(z), 1e-7, far, 0.7)


@dataclass(frozen=True)
class Model:
    """A family, turned by ``rotation`` degrees, with the ``fixed`` parameters held."""

    family: Any
    rotation: int
    fixed: Mapping[str, float]

    def __post_init__(self) -> None:
        family = self.family
        if not (isinstance(family, type) and issubclass(family, Copula) and is_dataclass(family)):
            raise ValueError(f"family must be a class of copulas such as Gumbel, got {family!r}")
        if not all("range" in f.metadata for f in fields(family)):
            raise ValueError(f"{family.__name__} is not defined by numbers, so it cannot be fitted")
        for name in self.fixed.keys() - {f.name for f in fields(family)}:
            raise ValueError(f"{family.__name__} has no parameter {name}")

    @cached_property
    def free(self) -> dict[str, Range]:
        """The ranges of the parameters to be estimated."""
        return {
            f.name: f.metadata["range"] for f in fields(self.family) if f.name not in self.fixed
        }

    def member(self, values: Any) -> Copula:
        """The copula whose free parameters have these values."""
        named = dict(zip(self.free, values, strict=True))
        return self.family(**self.fixed, **named).rotated(self.rotation)

    def values(self, z: Any) -> Array:
        """The free parameters at the point z of the search."""
        return np.array([scale.value(x) for scale, x in zip(self.scales, z, strict=True)])

    @cached_property
    def scales(self) -> list[Scale]:
        """One for each free parameter."""
        return [_scale(allowed) for allowed in self.free.values()]

    def maximize(
        self, score: Callable[[Copula], float], near: Array | None = None
    ) -> tuple[Array, list[str]]:
        """The z with the highest ``score``, and the parameters that ended on an edge.

        ``near`` is a good guess, such as the answer for a part of the data.
        """

        def loss(z: Any) -> float:
            return -score(self.member(self.values(np.atleast_1d(z))))

        bounds = [(scale.low, scale.high) for scale in self.scales]
        if not bounds:
            return np.array([]), []
        if len(bounds) == 1:
            best = _along_a_line(loss, *bounds[0], near)
        else:
            start = [scale.start for scale in self.scales] if near is None else near
            best = optimize.minimize(loss, start, method="SLSQP", bounds=bounds, tol=1e-11)
        z, least = np.atleast_1d(best.x).copy(), best.fun
        on_edge: list[str] = []
        # A likelihood that is flat towards an edge (in ν, for Gaussian data) stops a search early.
        for i, (name, (low, high)) in enumerate(zip(self.free, bounds, strict=True)):
            edge = z.copy()
            edge[i] = low if z[i] - low < high - z[i] else high
            if (value := loss(edge)) <= least + 1e-12:
                z, least, on_edge = edge, value, [*on_edge, name]
        return z, on_edge


def _along_a_line(loss: Callable[..., float], low: float, high: float, near: Array | None) -> Any:
    if near is not None:
        left, right = max(low, near[0] - 0.25), min(high, near[0] + 0.25)
        best = _along_a_line(loss, left, right, None)
        if left + 1e-3 < best.x < right - 1e-3:
            return best
    return optimize.minimize_scalar(loss, bounds=(low, high), options={"xatol": 1e-7})
