"""A reader's own Archimedean generator: checked, differentiated, inverted and mended."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox, roots_sh_legendre

from .accuracy import warn
from .arrays import JUST_ABOVE_0, Array, Function
from .differences import complex_step, derivative, is_analytic
from .inputs import call_on_arrays
from .roots import first_true

GRID = np.linspace(0, 1, 2001)[1:]  # where a generator is checked
_KNOTS = np.unique(np.r_[GRID[99:], 1 - 2.0 ** -np.arange(5, 53, 0.125)])
_EARLY = 1e-6
_NODES, _WEIGHTS = roots_sh_legendre(6)


class Generator:
    """The function ``phi``, which must be convex and strictly decreasing, with φ(1) = 0.

    A formula such as −ln(1 − (1 − t)³) cancels near t = 1, but its slope by the complex step does
    not. Where that happens, φ(t) is taken as the integral of −φ′ from t to 1 instead. Near t = 0
    the slope cancels too, and there it is continued as −A t^−κ (1 + bt).
    """

    def __init__(self, phi: Function) -> None:
        self._phi, self._mended_from = phi, np.inf
        self._near_zero: tuple[float, float, float] | None = None
        values = call_on_arrays("phi", phi, GRID)
        for t in GRID[np.isnan(values)]:
            raise ValueError(f"phi must be defined on (0, 1], got nan at {t}")
        if abs(values[-1]) > 1e-12 * abs(values[len(values) // 2]):
            raise ValueError(f"phi(1) must be 0, got {values[-1]:g}")
        with np.errstate(all="ignore"):
            if self.analytic:
                self._mend()
                self._mend_near_zero()
            self._check_shape()
            self._warn_of_lost_digits()

    def __call__(self, t: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            t = np.asarray(t)
            values = np.array(self._phi(t), dtype=float)
            if (late := t > self._mended_from).any():
                knot = np.searchsorted(_KNOTS, t[late])
                values[late] = self._at_knots[knot] + self._fall(t[late], _KNOTS[knot])
            if self._near_zero and (early := t < _EARLY).any():
                (a, power, b), x = self._near_zero, t[early] / _EARLY
                rise = boxcox(x, 1 - power) + b * boxcox(x, 2 - power)
                values[early] = self._phi(np.array([_EARLY])) - a * _EARLY * rise
        return values

    def slope(self, t: Array) -> Array:
        """φ′(t)."""
        t = np.asarray(t)
        with np.errstate(all="ignore"):
            slope = complex_step(self._phi, t) if self.analytic else derivative(self._phi, t)
            if self._near_zero:
                (a, power, b), x = self._near_zero, t / _EARLY
                slope = np.where(x < 1, -a * x**-power * (1 + b * x), slope)
            # Close to 0, a step inside φ can underflow. A secant is then of the right size.
            if (lost := ~(slope < 0) & (t < 1e-3)).any():
                secant = (self._phi(2 * t) - self._phi(t)) / t
                slope = np.where(lost, np.where(secant < 0, secant, -np.inf), slope)
        return slope

    def over_slope(self, top: Array, t: Array) -> Array:
        """``top`` / φ′(t). Where φ overflows, the copula is taken to be M, for which this is 0."""
        with np.errstate(all="ignore"):
            return np.where((top == 0) | (self(t) == np.inf), 0.0, top / self.slope(t))

    def inverse(self, s: Array) -> Array:
        """The t with φ(t) = s, or 0 if s ≥ φ(0)."""
        t = first_true(lambda t: self(t) <= s.ravel(), np.zeros(s.size), 1.0).reshape(s.shape)
        return np.where(np.isnan(s), np.nan, np.where((t > JUST_ABOVE_0) & (s < np.inf), t, 0.0))

    @cached_property
    def analytic(self) -> bool:
        """Does the complex step apply? It is tried only where φ has its digits."""
        with np.errstate(all="ignore"):
            t = np.linspace(0.03, 0.95, 24)
            values = np.abs(self._phi(t))
            return is_analytic(
                self._phi, t[(values < np.inf) & ~(values < 1e-5 * min(values[0], 1))]
            )

    def _fall(self, start: Array, end: Array) -> Array:
        """φ(start) − φ(end) over a short interval, from the slope."""
        width = end - start
        return -width * (self.slope(start[:, None] + width[:, None] * _NODES) @ _WEIGHTS)

    def _mend(self) -> None:
        self._at_knots = np.r_[np.cumsum(self._fall(_KNOTS[:-1], _KNOTS[1:])[::-1])[::-1], 0]
        gap = np.abs(self._phi(_KNOTS) - self._at_knots)
        lossy = gap > 1e-13 * -self.slope(_KNOTS) + 1e-10 * self._at_knots
        # A gap that rounding cannot explain comes from a kink, which the integral has missed.
        if lossy.any() and np.all(gap[lossy] < 1e-13 * max(self._at_knots[0], 1)):
            self._mended_from = _KNOTS[lossy][0]

    def _mend_near_zero(self) -> None:
        t = 1e-10 * (1 + 1e-7 * np.arange(40))
        if not np.abs(np.diff(np.log(-self.slope(t)), 2)).max() > 1e-9:  # there is no noise
            return
        x = np.array([1, 2, 4, 8])
        logs = np.log(-self.slope(_EARLY * x))
        _, power, b, _ = np.linalg.solve(np.column_stack([x**0, -np.log(x), x, x**2]), logs)
        if abs(b) < 1e-3:
            self._near_zero = np.exp(logs[0]) / (1 + b), round(power, 6), b

    def _check_shape(self) -> None:
        values = self(GRID)
        t, values = GRID[values < np.inf], values[values < np.inf]
        rounding = 1e-12 * (np.abs(values) + np.abs(values).min(initial=1, where=t < 0.5))
        for problem, where in {
            "strictly decreasing": (np.diff(values) > rounding[1:]) | (values[:-1] < 0),
            "convex": np.diff(values, 2) < -rounding[:-2],
        }.items():
            for at in t[np.flatnonzero(where)]:
                raise ValueError(f"phi must be {problem}, but is not near t = {at:g}")
        if not self([0.99])[0] > 0:
            raise ValueError("phi must be strictly decreasing, but is already 0 at t = 0.99")

    def _warn_of_lost_digits(self) -> None:
        t, step = GRID - 1e-4 * np.sqrt(2), 1e-6
        before, at, after = self(t - step), self(t), self(t + step)
        # Over so short a step a sound ln φ is a straight line; what bends it is rounding.
        rough = ~(np.abs(np.log(before / at * (after / at))) < 0.1 * np.log(before / after))
        for start in t[rough & (before < np.inf) & ((at == 0) | (at > 1e-290))][:1]:
            warn(
                f"phi loses its digits from t = {start:.4f} on, and so does its copula; "
                "np.log1p and np.expm1 keep them"
            )
        for i in np.flatnonzero(before < np.inf)[:1]:
            if i and (gap := step * at[i] / (before[i] - at[i])) > 1e-4:
                warn(
                    f"phi overflows below t = {t[i]:.4f}. There its copula is taken to be M, "
                    f"which is off by up to {gap:.0e}"
                )
