"""The numerical methods behind all that a family of copulas does not give in closed form."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import kl_div

from . import checkerboard
from .accuracy import Estimate
from .arrays import Array, Function, Pair
from .differences import (
    NARROW,
    around,
    best_quotient,
    complex_step,
    derivative,
    is_analytic,
    off_the_edge,
)
from .evaluation import evaluate_conditional
from .levels import Level, broadcast, difference, flip, select
from .limits import limit_at_zero
from .quadrature import quadrature, quadrature_square
from .roots import first_true

if TYPE_CHECKING:
    from ..copula import Copula

# How close to an edge a conditional probability can be followed, if it carries an absolute error
# of about 1e-16 from subtraction, or of about 1e-10 from differences of the cdf.
BY_SUBTRACTION, BY_DIFFERENCES = 2.0**-32, 2.0**-20
_ROUNDING = 2.0**-52


def takes_complex_numbers(cdf: Function) -> bool:
    """Can this formula be differentiated by the complex step?"""
    t, other = 0.02 + 0.96 * (np.sqrt([[2], [3]]) * np.arange(1, 100) % 1)  # scattered points
    with np.errstate(all="ignore"):
        return is_analytic(lambda t: cdf(t, other) + cdf(other, t), t)


def resolution(copula: Copula, conditional: str = "_cond_cdf") -> float:
    """``BY_SUBTRACTION`` if the conditional cdf is right to its last digits, or else the other."""
    written_out = sum(conditional in vars(kind) for kind in type(copula).__mro__) > 1
    return BY_SUBTRACTION if written_out or copula._cdf_is_analytic else BY_DIFFERENCES


# Derivatives of the cdf


def partial_derivative(copula: Copula, cdf: Function, u: Array, v: Array) -> Array:
    """The slope in u of ``cdf(u, v)``, which is the copula's cdf or its transpose.

    On a singular curve the slopes to the left and to the right differ, and the larger one includes
    the probability on the curve.
    """
    u, v = np.broadcast_arrays(np.asarray(u), np.asarray(v))
    slope = np.full(u.shape, np.nan)
    if copula._cdf_is_analytic:
        sides = [1] if copula.has_density else [1, -1]
        slope = np.max([complex_step(lambda t: cdf(t, v), off_the_edge(u), s) for s in sides], 0)
    if (open_ := ~np.isfinite(slope)).any():
        slope[open_] = _slope_by_strips(_with_edges(cdf), u[open_], v[open_], copula.has_density)
    return slope


def _with_edges(cdf: Function) -> Function:
    def extended(u: Array, v: Array) -> Array:
        u, v = np.broadcast_arrays(u, v)
        values, within = np.minimum(u, v), (u * (1 - u) > 0) & (v * (1 - v) > 0)
        values[within] = cdf(u[within], v[within])
        return values

    return extended


def _slope_by_strips(cdf: Function, u: Array, v: Array, smooth: bool) -> Array:
    """The probability of a thin strip over its width, which can never overshoot at a kink."""

    def quotient(u: Array, v: Array, step: Array) -> Pair:
        left, right = around(u, step)
        top = cdf(right, v)
        return (top - cdf(left, v)) / (right - left), _ROUNDING * top / step

    if smooth:
        return best_quotient(quotient, 2.0**-17, u, v, axes=1).value
    step = np.minimum(np.maximum([u, 1 - u], [[2.0**-30], [2.0**-14]]).min(axis=0) / 2**10, NARROW)
    left, right = around(u, step)
    cuts = np.array([left, (left + right) / 2, right])
    return (np.diff(cdf(cuts, v), axis=0) / np.diff(cuts, axis=0)).max(axis=0)


def density(copula: Copula, u: Array, v: Array) -> Array:
    """The slope in v of the conditional cdf, or the probability of a small cell over its area."""
    u, v = np.asarray(u), np.asarray(v)

    def slope(conditional: Function, u: Array, v: Array) -> Array:
        return derivative(lambda t: conditional(t, given=u), off_the_edge(v), margin=1e-5)

    if resolution(copula) == BY_SUBTRACTION:
        c = slope(copula.cond_cdf, u, v)
        if copula._cdf_is_analytic and (faint := c < 1e-4).any():
            # A conditional cdf that is all but 1 has lost its slope; the other one is then small.
            faint[faint] = copula.cond_cdf(v[faint], given=u[faint]) > 0.5
            c[faint] = slope(copula.transposed().cond_cdf, v[faint], u[faint])
        return np.maximum(c, 0)

    def quotient(u: Array, v: Array, width: Array, height: Array) -> Pair:
        (left, right), (low, high) = around(u, width), around(v, height)
        top, area = copula.cdf(right, high), (right - left) * (high - low)
        mass = (top - copula.cdf(left, high)) - (copula.cdf(right, low) - copula.cdf(left, low))
        return np.maximum(mass, 0) / area, _ROUNDING * top / area

    estimate = best_quotient(quotient, 2.0**-14, u, v, axes=2)
    return estimate.checked(f"so close to an edge, the density of {copula}", 1e-3, rtol=1e-2)


# The conditional quantile


def _reaches(copula: Copula, v: Array, p: Array, u: Array) -> NDArray[np.bool_]:
    """Pr(V ≤ v | U = u) ≥ p, tested in the upper tail if p is there."""
    reached = copula._cond_cdf(v, u) >= p
    if (high := p > 0.999).any():
        reached[high] = copula._cond_sf(v[high], u[high]) <= 1 - p[high]
    return reached


def bisect_quantile(copula: Copula, p: Array, u: Array) -> Array:
    """The smallest v with Pr(V ≤ v | U = u) ≥ p."""
    v = first_true(lambda v: _reaches(copula, v, p, u), np.zeros(p.shape), 1.0)
    # A formula with no value fails every test, and must not pass for one that is never reached.
    return np.where(np.isnan(copula._cond_cdf(np.nextafter(v, 0).clip(1e-9), u)), np.nan, v)


def bisect_complement(copula: Copula, p: Array, u: Array) -> Array:
    """1 − v for that v."""
    if copula._resolution:
        return 1 - copula._cond_ppf(p, u)
    beyond = first_true(lambda q: ~_reaches(copula, flip(q), p, u), np.zeros(p.shape), 1.0)
    return np.nextafter(beyond, 0)


def quantile_level(copula: Copula, p: Array, u: Array) -> Array:
    """``copula.cond_ppf(p, u)`` as a level, which keeps its distance from 1."""
    p, u = broadcast(p, u)
    v = np.array(copula.cond_ppf(p, given=u))
    complement, high = np.array(1 - v), v > 0.999
    if high.any():
        formula = copula._simplest._cond_ppf_complement
        complement[high] = evaluate_conditional(formula, falling=True, p=p[high], given=u[high])
    return Level(v, complement)


# The other three corners


def rotated_cdf(copula: Copula, u: Array, v: Array, degrees: int) -> Array:
    """A strip along one edge, less the part of it that belongs to the neighbouring corner."""
    if degrees == 90:
        strip, other = v, copula.cdf(flip(u), v)
    elif degrees == 270:
        strip, other = u, copula.cdf(u, flip(v))
    else:
        if copula._exchangeable:  # the narrower strip loses less
            swap = difference(u, v) > 0
            u, v = select(swap, v, u), select(swap, u, v)
        strip, other = u, copula._rotated_cdf(u, flip(v), 90)
    if copula._resolution:
        return strip - other
    return integrate_where_small(copula.rotated(degrees), u, v, strip - other, 1e-4 * strip)


def integrate_where_small(
    copula: Copula, u: Array, v: Array, c: Array, small: Array | float
) -> Array:
    """The cdf ``c``, computed anew wherever it is so ``small`` that it may have lost its digits.

    There, C(u, v) = ∫₀ᵘ Pr(V ≤ v | U = t) dt adds up positive terms. It is taken along the shorter
    side, with t = u s⁶, since the conditional cdf may change within any fraction of u.
    """
    lost = ~(c > small)
    if not lost.any():
        return c
    shorter, slack = u <= v, 1e-7 * np.broadcast_to(small, c.shape)
    for at, side, a, b in (
        (lost & shorter, copula, u, v),
        (lost & ~shorter, copula.transposed(), v, u),
    ):
        if at.any():
            share = _mean_conditional(side, a[at], b[at]).checked(f"C/u of {copula}", atol=1e-12)
            # The first value is still right to its rounding, even if the nodes missed a sliver.
            c[at] = np.fmin(np.fmax(a[at] * share, c[at] - slack[at]), c[at] + slack[at])
    return c


def _mean_conditional(copula: Copula, u: Array, v: Array) -> Estimate:
    def integrand(s: Array, u: Array, v: Array) -> Array:
        return 6 * s**5 * copula.cond_cdf(v, given=u * s**6)

    return quadrature(integrand, 1e-4, 1, u, v, closed=True)


# The measures


def discordance(copula: Copula, z: ArrayLike) -> Array:
    """∫∫ (∂C/∂u)(∂C/∂v) over [0, z]², checked on the scale of the τ that it leads to."""
    transposed, unit = copula.transposed(), copula.cdf(z, z) ** 2 / 4
    what = f"the integral for Kendall's tau of {copula}"
    exact = None
    if copula._resolution <= BY_SUBTRACTION:
        exact = quadrature_square(lambda u, v: copula.cond_cdf(v, u) * transposed.cond_cdf(u, v), z)
        if not (copula._resolution or copula._sharp_anywhere):
            return exact.checked(what, 1e-5 * unit + 1e-30)
    # Away from the diagonals, the nodes can miss a thin sliver. A table of the cdf cannot.
    for cells in [1200] if exact is None else [400, 1200]:
        table = checkerboard.discordance(copula.cdf, z, cells)
        if exact and np.all(np.maximum(abs(exact.value - table.value), exact.error) <= 5e-5 * unit):
            return exact.value
    return table.checked(what, 2e-3 * unit + 1e-30)


def information(copula: Copula) -> float:
    """∫∫ c ln c, by the method that suits the accuracy of the density."""
    what = f"the relative information of {copula}"
    if not copula._resolution:
        return copula._expect(copula.logpdf)
    if copula._resolution > BY_SUBTRACTION:
        return float(checkerboard.information(copula.cdf).checked(what, atol=3e-3))
    return information_from_density(copula)


def information_from_density(copula: Copula) -> float:
    """∫∫ (c ln c − c + 1), which is never negative. Probability that it misses is an error."""
    what = f"the relative information of {copula}"
    value, error = quadrature_square(lambda u, v: kl_div(copula.pdf(u, v), 1), rtol=1e-7, atol=1e-9)
    missed = abs(1 - quadrature_square(copula.pdf, rtol=1e-7, atol=1e-9).value)
    return float(Estimate(value, error + 10 * missed).checked(what, atol=1e-4))


def expectation(copula: Copula, f: Function) -> float:
    """E f(U, V), integrated over conditional quantiles, which follow the probability anywhere."""

    def given(u: Array) -> Estimate:
        return quadrature(
            lambda p, u: f(u, quantile_level(copula, p, u)), 0, 1, u, rtol=1e-9, atol=1e-17
        )

    estimate = quadrature(given, 0, 1, rtol=1e-9, atol=1e-17)
    return float(estimate.checked(f"an expectation under {copula}", atol=1e-6))


def corner_dependence(copula: Copula, degrees: int) -> float:
    """The limit of C(z, z)/z after a rotation, to about four decimals."""
    corner = {0: "lower", 90: "lower right", 180: "upper", 270: "upper left"}[degrees]
    estimate = limit_at_zero(lambda z: copula.rotated(degrees).cdf(z, z) / z, halvings=200)
    return round(float(estimate.checked(f"the {corner} tail coefficient of {copula}", 1e-4)), 6)


def kendall_distribution(copula: Copula, z: Array) -> Array:
    """Pr(C(U, V) ≤ z): all of U ≤ z, and for larger U the part below the level curve."""

    def below_curve(log_u: Array, z: Array) -> Array:
        u = np.exp(log_u)
        v = first_true(lambda v: copula.cdf(u, v) > z, z + 0 * u, 1.0)
        return u * copula.cond_cdf(v, given=u)

    estimate = quadrature(below_curve, np.log(z), 0, z, rtol=1e-7, atol=1e-16)
    return z + estimate.checked(f"K(z) − z of {copula}", atol=1e-5)
