"""The distributions that a fit may choose among for one column: a family from ``scipy.stats``."""

import warnings
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from scipy import stats

from .._support.accuracy import warn
from .._support.arrays import JUST_ABOVE_0, Array, Mask, Pair
from .._support.inputs import ANY_NUMBER, check_distribution, describe
from .._support.levels import Level
from .._support.margins import Margin
from .._support.progress import tick
from ..measures.kaplan_meier import KaplanMeier
from .search import FAR, Bounds, mean_of, search


class MarginModel:
    """A family, the parameters that are held, and the column to which the others are fitted.

    The search works on variables z that do not depend on the unit of the data: the logarithm of a
    positive parameter, and a location in units of the column's spread.
    """

    def __init__(self, label: str, choice: Any, column: Array, censored: Mask) -> None:
        self.label, self.column, self.censored = label, column, censored
        self.terms = lru_cache(maxsize=8)(self._terms)  # most steps of a search move one margin
        self.known: Margin | None = None
        self.family, self.held = _family_and_held(f"the margin of {label}", choice)
        if self.family is None:
            self.known, self.name, self.free = Margin(choice), describe(choice), []
            self._check_support(self.known.low, self.known.high)
            return
        self.name = self.family.name
        self._names = [*(self.family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        for name in self.held.keys() - set(self._names):
            raise ValueError(f"{self.name} has no parameter {name}")
        # Maximum likelihood cannot be trusted to estimate an end of the support.
        ends = np.array([self.family.a, self.family.b], dtype=float)
        if np.isfinite(ends).any():
            self.held.setdefault("loc", 0.0)
            if np.any(np.isfinite(ends) & (ends != 0)):
                self.held.setdefault("scale", 1.0)
            self._check_support(*self.held["loc"] + self.held.get("scale", 1) * ends)
        self.free = [name for name in self._names if name not in self.held]
        self._centre = self.held.get("loc", np.median(column))
        distances = np.abs(column - self._centre)
        self._unit = self.held.get("scale", np.median(distances[distances > 0]))

    def values(self, z: Any) -> Array:
        """The free parameters at the point z of the search."""
        values = np.where(self._positive, np.exp(np.minimum(z, 50)), z)
        units = [self._unit if name in ("loc", "scale") else 1.0 for name in self.free]
        return units * values + [self._centre if name == "loc" else 0.0 for name in self.free]

    def distribution(self, z: Any) -> Any:
        """The frozen distribution at z."""
        return self.known.distribution if self.known else self.family(**self._settings(z))

    @cached_property
    def limits(self) -> dict[str, Bounds]:
        """How far the search may go, by the name that the parameter has in a result."""
        reach = np.where(self._positive, np.log(FAR), FAR)
        return {
            f"{self.label}.{name}": (-40, 40) if name == "scale" else (-far, far)
            for name, far in zip(self.free, reach, strict=True)
        }

    def _terms(self, z: tuple[float, ...]) -> Pair:
        """Each value's level, and its log-likelihood: ln f, or ln(1 − F) if it is censored."""
        tick()
        x = self.column
        with np.errstate(all="ignore"):
            if self.known:
                level = self.known.level(x)
                below, above, log_density = np.asarray(level), 1 - level, self.known.logpdf(x)
            else:
                methods = self.family.cdf, self.family.sf, self.family.logpdf
                below, above, log_density = (f(x, **self._settings(z)) for f in methods)
            logs = np.where(self.censored, np.log(above), log_density)
        # A value at the very end of the support counts as lying just inside.
        floor = np.full(len(x), JUST_ABOVE_0)
        if np.any(below * above < 1e-9):
            floor[self._at_an_end(z) & ~self.censored] = 0.5 / len(x)
        return Level(np.clip(below, floor, 1 - floor), np.clip(above, floor, 1 - floor)), logs

    def _at_an_end(self, z: Any) -> Mask:
        """Which values lie on an end of the support, to within rounding."""
        if self.known:
            low, high = self.known.low, self.known.high
        else:
            low, high = self.family.support(**self._settings(z))
        # SciPy reaches the upper end by adding to the lower one, and so inherits its rounding.
        rounding = 1e-15 * abs(low) if np.isfinite(low) else 0
        at_low = np.isclose(self.column, low, rtol=1e-15, atol=0)
        return at_low | np.isclose(self.column, high, rtol=1e-15, atol=rounding)

    def maximize(self) -> tuple[Array, list[str]]:
        """The z with the highest likelihood for this column alone, and any parameter on an edge."""

        def score(z: Array) -> float:
            return mean_of(self.terms(tuple(z))[1])

        start = max(self._starts(), key=score) if self.free else np.zeros(0)
        check_distribution(f"the margin of {self.label}", self.distribution(start))
        z, on_edge = search(score, start, self.limits, self.name)
        logs = self.terms(tuple(z))[1]
        for i in np.flatnonzero(~np.isfinite(logs))[:1]:
            cause = f"has the log-likelihood {logs[i]} under {describe(self.distribution(z))}"
            if self._at_an_end(z)[i] and not self._at_an_end(z + 1e-6)[i]:
                raise ValueError(
                    f"the likelihood of {self.name} has no maximum for {self.label}: it grows "
                    f"without bound as an end of the support nears {self.column[i]:g}. Choose "
                    f"another margin, or hold its shape with partial(stats.{self.name}, …)"
                )
            if self._at_an_end(z)[i]:
                cause = f"is an end of the support of {self.name}, where its density is 0 or ∞"
            raise ValueError(
                f"{self.label} = {self.column[i]:g}, at index {i}, {cause}. Choose a margin that "
                "has a positive, finite density there, or leave such rows out"
            )
        return z, on_edge

    def check_fit(self, z: Array) -> None:
        """Warn if the cdf at z is so far from the data's that the levels are nothing like uniform.

        The gap must pass 0.2, and four times the largest standard error of the data's cdf there.
        """
        estimate, levels = KaplanMeier(self.column, self.censored), self.terms(tuple(z))[0]
        gaps = np.where(self.censored, 0, np.abs(levels - estimate.levels()))
        gaps *= gaps > 2 / np.sqrt(estimate.at_risk[estimate.places])
        if gaps.max() > 0.2:
            i = gaps.argmax()
            held = " and ".join(f"{name} = {value:g}" for name, value in self.held.items())
            warn(
                f"{self.name} does not describe {self.label}: it puts {levels[i]:.0%} below "
                f"{self.column[i]:g}, where the data have {estimate.levels()[i]:.0%}. That "
                "biases the copula. Choose another margin"
                + (f", or use partial(stats.{self.name}, …) to change {held}" if held else "")
            )

    def underflow(self, z: Array) -> str | None:
        """Which value, if any, lies so far out at z that a float cannot hold its tail."""
        levels = self.terms(tuple(z))[0]
        below = np.where(self.censored, 1, levels)  # a lower bound may lie as low as it likes
        for i in np.flatnonzero(np.minimum(below, 1 - levels) <= JUST_ABOVE_0)[:1]:
            return f"{self.label} = {self.column[i]:g} is all but impossible under {self.name}"
        return None

    def irregularity(self, z: Array) -> str | None:
        """Why the theory of maximum likelihood fails at z, or None if it holds.

        An end of the support may move with the parameters only if the density falls to 0 there
        faster than the distance does (Smith 1985).
        """
        if not self.free:
            return None
        here, beside = self.distribution(z), self.distribution(z + 1e-6)
        for end, moved, inwards in zip(here.support(), beside.support(), (1, -1), strict=True):
            with np.errstate(all="ignore"):
                near, nearer = here.logpdf(end + inwards * self._unit * np.array([2e-6, 1e-6]))
                if end != moved and near - nearer < np.log(2):
                    return f"an end of the support of {self.label} moves with its parameters"
        return None

    def _starts(self) -> list[Array]:
        """A neutral point, and SciPy's own fit to some of the values as they were recorded."""
        starts, low, high = [np.zeros(len(self.free))], *np.transpose([*self.limits.values()])
        some = np.quantile(self.column - self._centre, np.linspace(0, 1, 201), method="nearest")
        held = {f"f{k}": {"loc": 0, "scale": 1}.get(k, x) for k, x in self.held.items()}
        with suppress(ValueError, RuntimeError), warnings.catch_warnings(action="ignore"):
            found = dict(zip(self._names, self.family.fit(some / self._unit, **held), strict=True))
            values = np.array([found[name] for name in self.free])
            starts.append(np.clip(np.where(self._positive, np.log(values), values), low, high))
        return starts

    def _settings(self, z: Any) -> dict[str, float]:
        return dict(zip(self.free, self.values(z).tolist(), strict=True)) | self.held

    @cached_property
    def _positive(self) -> Mask:
        """Which parameters SciPy refuses to take a negative value for."""
        ones = dict.fromkeys(self.free, 1.0) | self.held
        supports = [self.family.support(**ones | {name: -0.5}) for name in self.free]
        return np.array([np.isnan(low) for low, _ in supports], dtype=bool)

    def _check_support(self, low: float, high: float) -> None:
        for i in np.flatnonzero((self.column < low) & ~self.censored | (self.column > high))[:1]:
            advice = f", or set its ends, as in partial(stats.{self.name}, loc=…, scale=…)"
            raise ValueError(
                f"{self.label} = {self.column[i]:g}, at index {i}, lies outside the support of "
                f"{self.name}, [{low:g}, {high:g}]. Choose another margin"
                + ("" if self.known else advice)
            )


def _family_and_held(name: str, choice: Any) -> tuple[Any, dict[str, float]]:
    """A family with the parameters that it is to hold, or None for a known distribution."""
    if isinstance(choice, partial) and isinstance(choice.func, stats.rv_continuous):
        if choice.args:
            raise ValueError(f"{name} must hold its parameters by name, as in df=4")
        return choice.func, {k: ANY_NUMBER.check(k, x) for k, x in choice.keywords.items()}
    if isinstance(choice, stats.rv_continuous) and not isinstance(choice, stats.rv_histogram):
        return choice, {}
    with suppress(ValueError):
        check_distribution(name, choice)
        if not Margin(choice).discrete:
            return None, {}
    raise ValueError(
        f"{name} must be a continuous family such as stats.gamma, one with a parameter held such "
        f"as partial(stats.t, df=4), or a known distribution such as stats.norm(0, 2), got "
        f"{getattr(choice, 'name', None) or describe(choice)}"
    )
