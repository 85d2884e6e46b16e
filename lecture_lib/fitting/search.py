"""The members of a family that a fit may choose among, and the search for the best."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from scipy import optimize, special

from .._support.accuracy import quietly, warn
from .._support.arrays import Array
from .._support.declarations import build, declarations, slots
from .._support.identity import has_own_init
from .._support.inputs import PROBABILITY, Range
from .._support.progress import tick
from ..copula import Copula, check_is_family

FAR = 1e4  # where the search stops, in a range without end
Bounds = tuple[float, float]


@dataclass(frozen=True)
class Scale:
    """A parameter as a function of a search variable z, in which equal steps matter alike."""

    value: Callable[[float], float]
    low: float
    high: float
    start: float

    def starting_at(self, typical: float | None) -> "Scale":
        """This scale, with its start moved to a typical value of the parameter, if there is one."""
        if typical is None:
            return self
        least, most = sorted([self.value(self.low), self.value(self.high)])
        target = min(max(typical, least), most)
        start = optimize.brentq(lambda z: self.value(z) - target, self.low, self.high)
        return replace(self, start=start)


def _stretched(start: float, length: float, curve: Callable[[float], float], z: float) -> float:
    return start + length * curve(z)


_SHARE = Scale(partial(np.interp, xp=[-4, 4], fp=[0, 1]), -4, 4, 0)


def _scale(allowed: Range) -> Scale:
    low, high, far = allowed.low, allowed.high, float(np.arcsinh(FAR))
    if low < -FAR and high > FAR:
        return Scale(np.sinh, -far, far, 0)
    if high - low <= 2 * FAR:
        return Scale(partial(_stretched, low, high - low, special.expit), -14, 14, 0)
    if low < -FAR:
        return Scale(partial(_stretched, high, -1, np.sinh), 1e-7, far, 0.5)
    if allowed.open_low:
        return Scale(partial(_stretched, low, 1, np.exp), -far, far, 0)
    return Scale(partial(_stretched, low, 1, np.sinh), 1e-7, far, 0.5)


@dataclass(frozen=True)
class Model:
    """A family, turned by ``rotation`` degrees, with the ``fixed`` parameters held."""

    family: Any
    rotation: int
    fixed: Mapping[str, Any]

    def __post_init__(self) -> None:
        family, fixed = self.family, self.fixed
        _check_fittable(family, fixed)
        for name in fixed.keys() - self._declared.keys() - set(slots(family)):
            raise ValueError(f"{family.__name__} has no parameter {name}")
        held = {
            name: declared["range"].check(f"{name} of {family.__name__}", fixed[name])
            for name, declared in self._declared.items()
            if name in fixed
        }
        object.__setattr__(self, "fixed", {**fixed, **held})

    @property
    def name(self) -> str:
        """The family, any family inside it, and the rotation."""
        inner = [getattr(x, "__name__", str(x)) for x in map(self.fixed.get, slots(self.family))]
        name = self.family.__name__ + (f"({', '.join(inner)})" if inner else "")
        return f"{name}, {self.rotation}°" if self.rotation else name

    @property
    def _declared(self) -> dict[str, Mapping[str, Any]]:
        return declarations(self.family, self.fixed)

    @cached_property
    def free(self) -> dict[str, Range]:
        """The ranges of the parameters to be estimated."""
        return {name: d["range"] for name, d in self._declared.items() if name not in self.fixed}

    @property
    def sets_dependence(self) -> bool:
        """Does each free parameter control the strength of the dependence?"""
        return all(self._declared[name]["tends_to"] for name in self.free)

    def unturned(self, values: Any) -> Copula:
        """The family's member whose free parameters have these values."""
        return build(self.family, {**self.fixed, **dict(zip(self.free, values, strict=True))})

    def member(self, values: Any) -> Copula:
        """The same, after the rotation."""
        tick()
        return self.unturned(values).rotated(self.rotation)

    def values(self, z: Any) -> Array:
        """The free parameters at the point z of the search."""
        return np.array([scale.value(x) for scale, x in zip(self.scales, z, strict=True)])

    @cached_property
    def scales(self) -> list[Scale]:
        """One for each free parameter."""
        typical = {name: declared["typical"] for name, declared in self._declared.items()}
        return [
            (_SHARE if name in self._shares else _scale(allowed)).starting_at(typical[name])
            for name, allowed in self.free.items()
        ]

    @property
    def limits(self) -> dict[str, Bounds]:
        """How far the search may go in the z of each free parameter."""
        return {name: (s.low, s.high) for name, s in zip(self.free, self.scales, strict=True)}

    @property
    def _shares(self) -> list[str]:
        """The parameters from 0 to 1 among several, such as Khoudraji's a and b.

        The best value of one is often at an end, where a logistic scale is too flat to leave
        again, and the likelihood may have a peak for each of them being the small one.
        """
        return [name for name, r in self.free.items() if r == PROBABILITY and len(self.free) > 1]

    def guess(self, tau: float) -> Array:
        """A rough z for data with this τ: the first parameter is set so that β is about τ."""
        z = np.array([scale.start for scale in self.scales], dtype=float)
        if len(z):
            z[0] = np.interp(tau, *_betas(self.family, self.rotation, tuple(self.fixed.items())))
        return z

    @property
    def takes_both_signs(self) -> bool:
        """Does the family reach both positive and negative dependence without a rotation?"""
        betas = _betas(self.family, 0, tuple(self.fixed.items()))[0] if self.free else np.zeros(1)
        return bool(betas[0] < -0.05 and betas[-1] > 0.05)

    def maximize(self, score: Callable[[Copula], float], near: Array) -> tuple[Array, list[str]]:
        """The z with the highest ``score``, from a guess; and the parameters on an edge."""

        def at(z: Array) -> float:
            return score(self.member(self.values(z)))

        best, names = search(at, near, self.limits, self.name), np.array([*self.free])
        for small in self._shares:
            start = np.select([names == small, np.isin(names, self._shares)], [0, 3.5], near)
            with quietly():
                other = search(at, start, self.limits, self.name)
                best = other if at(other[0]) > at(best[0]) + 1e-9 else best
        return best


def _check_fittable(family: Any, fixed: Mapping[str, Any]) -> None:
    check_is_family(family)
    inner = [f.name for f in fields(family) if f.type in (Copula, "Copula")]
    if slots(family) != inner or (has_own_init(family) and not fields(family)):
        raise ValueError(
            f"{family.__name__} is not defined by numbers that it declares with `parameter` "
            "in a frozen dataclass, so it cannot be fitted"
        )
    for name in inner:
        if isinstance(given := fixed.get(name), type) and given is not family:
            _check_fittable(given, {})
        elif not isinstance(given, Copula):
            raise ValueError(
                f"to fit {family.__name__}, name the copula inside it: a family to be fitted too, "
                f"as in {name}=Gumbel, or a member to be held, as in {name}=Gumbel(3)"
            )


def mean_of(logs: Array) -> float:
    """A mean log-likelihood. An impossible point counts as very unlikely, to show the way back."""
    with np.errstate(invalid="ignore"):
        mean = float(logs.sum()) / len(logs)
    return mean if np.isfinite(mean) else float(np.fmax(logs, -1e9).clip(max=50).mean())


def search(
    score: Callable[[Array], float], near: Array, limits: Mapping[str, Bounds], what: str
) -> tuple[Array, list[str]]:
    """The point with the highest ``score``, from a guess; and the variables that end on a limit."""

    def loss(z: Any) -> float:
        with quietly():  # a slope that overflows can send the search to NaN
            return -score(np.atleast_1d(z)) if np.isfinite(z).all() else np.inf

    bounds = list(limits.values())
    if not bounds:
        return near, []
    if len(bounds) > 1:
        best = optimize.minimize(loss, near, method="SLSQP", bounds=bounds, tol=1e-11)
        # Slopes mislead it where the score has kinks or cliffs, even to below its start.
        if not (best.success and best.fun <= loss(near) + 1e-9):
            options = {"xatol": 1e-6, "fatol": 1e-11, "maxfev": 2000}
            start = min([best.x, near], key=loss)
            best = optimize.minimize(
                loss, start, method="Nelder-Mead", bounds=bounds, options=options
            )
    elif (bottom := _by_parabolas(loss, near[0], *bounds[0])) is not None:
        return np.array([bottom]), []
    else:
        best = optimize.minimize_scalar(loss, bounds=bounds[0], options={"xatol": 1e-7})
        if loss(near) < best.fun - 1e-9:  # it was lost on a plateau, or at another peak
            around = np.clip(near[0] + np.array([-0.3, 0.3]), *bounds[0])
            best = optimize.minimize_scalar(loss, bounds=around, options={"xatol": 1e-7})
    if not best.success:
        warn(f"the search for the best {what} did not converge: {best.message}")
    z, least = np.atleast_1d(best.x).copy(), best.fun
    on_edge: list[str] = []
    # A likelihood that is flat towards an edge (in ν, for Gaussian data) stops a search early.
    for i, (name, (low, high)) in enumerate(limits.items()):
        edge = z.copy()
        edge[i] = low if z[i] - low < high - z[i] else high
        if (value := loss(edge)) <= least + 1e-12:
            z, least, on_edge = edge, value, [*on_edge, name]
    return z, on_edge


@lru_cache(maxsize=64)
def _betas(family: Any, rotation: int, fixed: tuple[tuple[str, float], ...]) -> tuple[Array, Array]:
    """Blomqvist's β, which is cheap, along the first free parameter; in rising order."""
    model = Model(family, rotation, dict(fixed))
    first, *others = model.scales
    grid = np.linspace(max(first.low + 0.05, -4), 4, 17)
    members = (model.member(model.values([z, *(scale.start for scale in others)])) for z in grid)
    with quietly():
        betas = np.array([copula.blomqvist_beta() for copula in members])
    betas, grid = betas[~np.isnan(betas)], grid[~np.isnan(betas)]
    return np.sort(betas), grid[np.argsort(betas)]


def _by_parabolas(
    loss: Callable[[float], float], z: float, low: float, high: float
) -> float | None:
    """Jump to the bottom of the parabola through the three best points, again and again.

    From a good guess this takes half the steps of a safe search. None means that it went astray.
    """
    if not low < z - 0.04 < z + 0.04 < high:
        return None
    points = sorted((loss(x), x) for x in (z - 0.04, z, z + 0.04))
    for _ in range(8):
        (fa, a), (fb, b), (fc, c) = points[:3]
        slope = (fb - fa) / (b - a)
        bend = ((fc - fa) / (c - a) - slope) / (c - b)
        z = (a + b) / 2 - slope / (2 * bend) if 1e-4 < bend < 1e3 else np.nan
        if not (low < z < high and abs(z - a) < 1) or z in (b, c):
            return None
        if abs(z - a) < 1e-5:
            return z
        points = sorted([*points, (loss(z), z)])
    return None
