"""One face for SciPy's distributions: frozen or of the new kind, continuous or discrete."""

import copyreg
import warnings
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .accuracy import quietly, warn
from .arrays import JUST_ABOVE_0, Array, Pair
from .inputs import describe
from .levels import Level
from .quadrature import quadrature
from .roots import first_true

MOST_ATOMS = 2**21  # on each side of the median of a discrete distribution


def _normal(mu: Any, sigma: Any) -> Any:
    return stats.Normal(mu=mu, sigma=sigma)


# In SciPy 1.17 a pickled or copied Normal(mu=3, sigma=2) comes back as the standard normal.
copyreg.pickle(stats.Normal, lambda normal: (_normal, (normal.mu, normal.sigma)))


class Margin:
    """A checked ``scipy.stats`` distribution, whose levels keep their digits in both tails."""

    def __init__(self, distribution: Any) -> None:
        self.distribution, self._new = distribution, not hasattr(distribution, "ppf")
        self.low, self.high = map(float, distribution.support())
        kinds = {kind.__name__ for kind in type(distribution).__mro__}
        self.discrete = "DiscreteDistribution" in kinds or not hasattr(distribution, "pdf")
        self._reaches: dict[int, tuple[float, bool]] = {}
        self._atoms: dict[int, Pair] = {}

    def __repr__(self) -> str:
        return describe(self.distribution)

    def _call(self, frozen: str, new: str, x: ArrayLike) -> Array:
        distribution, x = self.distribution, np.asarray(x, float)
        if self.discrete and self._listed is None and frozen in ("cdf", "sf"):
            # Between two whole numbers, some of SciPy's discrete cdfs interpolate or fail.
            distribution, shift = self._unshifted
            x = np.floor(x - shift + 1e-9 * bool(shift))
        method = getattr(distribution, new if self._new else frozen)
        with np.errstate(all="ignore"):
            try:
                return method(x)
            except TypeError:  # SciPy 1.17 fails so when it inverts a far tail by its complement
                if new not in ("icdf", "iccdf") or not self._new:
                    raise
                return method(x, method="inversion")

    def cdf(self, x: ArrayLike) -> Array:
        return self._call("cdf", "cdf", x)

    def sf(self, x: ArrayLike) -> Array:
        return self._call("sf", "ccdf", x)

    def ppf(self, p: ArrayLike) -> Array:
        return self._call("ppf", "icdf", p)

    def logpdf(self, x: ArrayLike) -> Array:
        return self._call("logpdf", "logpdf", x)

    def level(self, x: ArrayLike, floor: bool = False) -> Array:
        """F(x). With ``floor``, a tail that underflows within the support stays just above 0."""
        x = np.asarray(x, dtype=float)
        below, above = self.cdf(x), self.sf(x)
        # Far out, one of SciPy's two formulas can fail where the other has reached 1.
        below, above = (
            np.where(np.isnan(a), 1 - b, a) for a, b in [(below, above), (above, below)]
        )
        if np.any(failed := np.isnan(below) & ~np.isnan(x)):
            warn(f"SciPy gives no probability for {self} at {x[failed].flat[0]:g}")
        below, above = self._mended(below, x, -1), self._mended(above, x, 1)
        least = np.where(floor & (x > self.low) & (x < self.high), JUST_ABOVE_0, 0)
        return Level(np.clip(below, least, 1), np.clip(above, least, 1))

    def _mended(self, q: Array, x: Array, sign: int) -> Array:
        """A small tail q beyond x, added up from the density if SciPy found it by subtraction."""
        units = q * 2**53  # 1 − cdf is a whole number of these
        lost = (q < 1e-7) & (np.abs(units - units.round()) <= 1e-13 * units)
        lost &= (x >= self.low) & (x < self.high)
        if not lost.any() or self._listed is not None:
            return q
        x = x[lost]
        if self.discrete:
            values, tails = self.atoms(sign)
            steps = np.abs(np.floor(x - self.median + 1e-9)) - (sign < 0)
            q[lost] = np.where(
                steps < len(values),
                tails.take(steps.clip(0, MOST_ATOMS).astype(int), mode="clip"),
                q[lost],
            )
        elif np.isinf(self.high if sign > 0 else self.low):

            def integrand(r: Array, distance: Array) -> Array:
                return np.exp(self.logpdf(self.median + distance * np.exp(r)) + r) * np.abs(
                    distance
                )

            value, error = quadrature(
                integrand, [[0.0], [0.1], [3.0]], [[0.1], [3.0], [60.0]], x - self.median
            ).total()
            q[lost] = np.where(error <= 1e-6 * value, value, q[lost])
        return q

    def levels_given(self, x: Array) -> Pair:
        """The interval of levels that X = x stands for; NaN if that value is impossible."""
        x = np.where((x >= self.low) & (x <= self.high), x, np.nan)
        if not self.discrete:
            return (self.level(x, floor=True),) * 2
        half = 0.5 if self._listed is None else np.diff(self._listed).min(initial=1) / 2
        if self._listed is None:
            x = np.where(np.abs((x - self.median + 0.5) % 1 - 0.5) < 1e-9, x, np.nan)
        else:
            x = np.where(np.isin(x, self._listed[self._family.pk > 0]), x, np.nan)
        return self.level(x - half, floor=True), self.level(x + half, floor=True)

    def quantile(self, level: Array) -> Array:
        """The inverse of ``level``."""
        tail, x = np.array(np.minimum(level, 1 - level)), np.full(np.shape(level), np.nan)
        high = np.array(level > 0.999)
        for sign, at, method in (-1, ~high, ("ppf", "icdf")), (1, high, ("isf", "iccdf")):
            if at.any():
                with suppress(ValueError):  # SciPy's own search may fail in a far tail
                    x[at] = self._call(*method, (tail if sign > 0 else np.asarray(level))[at])
                if (far := at & (tail > 0) & ((tail < 1e-7) | np.isnan(x))).any():
                    x[far] = self._confirmed(x[far], tail[far], sign)
        if np.any(failed := ~np.isfinite(x) & (tail > 0)):
            warn(f"SciPy gives no quantile of {self} for a tail of {tail[failed].flat[0]:.1g}")
        return x.clip(self.low, self.high)[()]

    def _confirmed(self, x: Array, q: Array, sign: int) -> Array:
        """SciPy's quantiles for the small tails q, found anew if the tail beyond them is not q."""
        if self.countable:
            values, tails = self.atoms(sign)
            places = np.searchsorted(-tails, -q, side="left" if sign > 0 else "right")
            return np.where(places < len(values), values.take(places, mode="clip"), x)
        if self.discrete:
            return x

        def beyond(x: ArrayLike) -> Array:
            with quietly():
                level = self.level(np.atleast_1d(x))
            return np.asarray(1 - level if sign > 0 else level)

        if not (wrong := ~np.isclose(beyond(x), q, rtol=1e-6, atol=0)).any():
            return x
        q, end, middle = q[wrong], self.high if sign > 0 else self.low, self.median
        if np.isfinite(end):  # the search then measures from the end, where the floats are finest
            inwards = first_true(lambda d: beyond(end - sign * d) > q, 0 * q, abs(end - middle))
            x[wrong] = end - sign * np.nextafter(inwards, 0)
            return x
        farthest = self.spread
        while farthest < 1e150 and beyond(middle + sign * farthest) > q.min():
            farthest *= max(2, farthest / self.spread / 8)
        outwards = first_true(lambda d: ~(beyond(middle + sign * d) > q), 0 * q, farthest)
        found = middle + sign * outwards
        x[wrong] = np.where(np.isclose(beyond(found), q, rtol=1e-4, atol=0), found, np.nan)
        return x

    @cached_property
    def median(self) -> float:
        return float(self.ppf(0.5))

    @cached_property
    def spread(self) -> float:
        """The interquartile range or, if that is 0, the distance to a rarer value."""
        for p in 0.25, 1e-3, 1e-12:
            if (width := float(np.diff(self.ppf([p, 1 - p]))[0])) > 0:
                return width
        return abs(self.median) or 1.0

    @property
    def countable(self) -> bool:
        """Is it discrete, with few enough likely values to go through them one by one?"""
        return self.discrete and (self._listed is not None or self.spread < 2e5)

    @cached_property
    def has_mean(self) -> bool:
        with warnings.catch_warnings(action="ignore"):  # only its being finite is used
            return bool(np.isfinite(self.distribution.mean()))

    # The tails, on the side of the median that ``sign`` gives

    def tail(self, sign: int, r: Array) -> Array:
        """The probability beyond the point that is eʳ − 1 spreads from the median."""
        beyond, offset = self.sf if sign > 0 else self.cdf, sign * self.spread * np.expm1(r)
        if not self.discrete:
            return beyond(self.median + offset)
        whole, part = np.divmod(offset - 0.5, 1)  # a line through the middles of the steps
        return (1 - part) * beyond(self.median + whole) + part * beyond(self.median + whole + 1)

    def reach(self, sign: int) -> tuple[float, bool]:
        """The r up to which ``tail`` can be trusted, and whether the support ends there."""
        if sign not in self._reaches:
            end = np.log1p(abs((self.high if sign > 0 else self.low) - self.median) / self.spread)
            farthest = 660 - max(np.log(self.spread), 0)
            with warnings.catch_warnings(action="ignore"):  # SciPy is asked until it fails
                self._reaches[sign] = (end, True) if end < farthest else self._scan(sign, farthest)
        return self._reaches[sign]

    def _scan(self, sign: int, farthest: float) -> tuple[float, bool]:
        """Walk outwards until the tail underflows, stalls, rises or has no value."""
        r, q = np.zeros(1), np.ones(1)
        steps = np.array_split(np.geomspace(0.25, farthest, 48), 6)
        refined = False
        while steps:
            more = steps.pop(0)
            values = self.tail(sign, more)
            before = np.r_[q[-1], values[:-1]]
            good = (values > 1e-290) & ((values < before) | (values == before) & (values > 1e-9))
            count = int(np.logical_and.accumulate(good).sum())
            r, q = np.r_[r, more[:count]], np.r_[q, values[:count]]
            if count < len(more):
                if refined and values[count] == 0 and q[-1] > 1e-10:
                    return more[count], True  # too steep a fall for rounding: the tail ends here
                steps = [] if refined else [np.linspace(r[-1], more[count], 33)[1:-1]]
                refined = True
        # A tail that ends early was computed as 1 − cdf, and its last values are all rounding.
        lost = refined and q[-1] > 1e-20
        return r[q >= min(1e4 * q[-1], 1e-10)][-1] if lost else r[-1], False

    def atoms(self, sign: int) -> Pair:
        """The values of a discrete distribution from the median out, and the tail beyond each."""
        if sign not in self._atoms:
            self._atoms[sign] = self._walk(sign)
        return self._atoms[sign]

    def _walk(self, sign: int) -> Pair:
        if self._listed is not None:
            values, masses = self._listed[::sign], self._family.pk[::sign]
            values, masses = (x[sign * (values - self.median) >= 0] for x in (values, masses))
            return values, np.r_[np.cumsum(masses[:0:-1])[::-1], 0]
        # Some of SciPy's cdfs add up the pmf afresh for each value, so that is done here, once.
        unshifted, shift = self._unshifted
        count, start = 64, round(self.median - shift)
        while count < MOST_ATOMS and unshifted.pmf(start + sign * count) > 1e-290:
            count *= 2
        k = start + sign * np.arange(count + 1)
        masses, beyond = unshifted.pmf(k), 0.0
        if masses[-1] > 1e-25:
            beyond = float(
                self.sf(k[-1] + shift + 0.5) if sign > 0 else self.cdf(k[-1] + shift - 0.5)
            )
        return k.astype(float) + shift, beyond + np.r_[np.cumsum(masses[:0:-1])[::-1], 0]

    @property
    def _family(self) -> Any:
        return getattr(self.distribution, "dist", self.distribution)

    @cached_property
    def _listed(self) -> Array | None:
        """The values of a distribution that was given as a list, and not on the whole numbers."""
        values = getattr(self._family, "xk", None)
        return None if values is None else values + self._unshifted[1]

    @cached_property
    def _unshifted(self) -> tuple[Any, float]:
        """A discrete distribution without its ``loc``, whose rounding could spoil the lattice."""
        frozen = self.distribution
        if frozen is self._family:
            return frozen, 0.0
        count, options = frozen.dist.numargs, dict(frozen.kwds)
        shift = options.pop("loc", (*frozen.args, 0)[count] if len(frozen.args) > count else 0)
        return frozen.dist(*frozen.args[:count], **options), float(shift)
