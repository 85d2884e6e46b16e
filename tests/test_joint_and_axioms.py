"""Sklar's theorem and the axioms."""

import pickle

import numpy as np
import pytest
from catalogue import TYPICAL, name
from scipy import integrate, stats

import lecture_lib as ll

NORMAL = ll.Joint(ll.Gaussian(0.6), stats.norm(1, 2), stats.norm(-1, 3))
SCIPY = stats.multivariate_normal([1, -1], [[4, 3.6], [3.6, 9]])


def test_normal_margins_and_copula_make_the_bivariate_normal():
    points = np.array([[0, 0], [3, -4], [-2, 5]])
    assert NORMAL.pdf(*points.T) == pytest.approx(SCIPY.pdf(points), rel=1e-10)
    assert NORMAL.cdf(*points.T) == pytest.approx(SCIPY.cdf(points), abs=1e-8)
    assert NORMAL.cond_mean([1, 5]) == pytest.approx([-1, -1 + 0.9 * 4], abs=1e-6)
    assert np.cov(NORMAL.sample(100_000, rng=0).T) == pytest.approx(SCIPY.cov, rel=0.02)


@pytest.mark.parametrize("margin", [stats.norm(), stats.Normal()], ids=["frozen", "new"])
@pytest.mark.parametrize("rho", [0.5, -0.8])
def test_the_bivariate_normal_far_into_both_tails(rho, margin):
    joint, x = ll.Joint(ll.Gaussian(rho), margin, margin), np.array([-30, -9, 0.3, 9, 30])
    given, y = stats.norm(rho * x, np.sqrt(1 - rho**2)), rho * x + np.array([[-7], [0.2], [7]])
    assert joint.cond_mean(x) == pytest.approx(rho * x, abs=1e-8)
    assert joint.cond_cdf(y, x) == pytest.approx(given.cdf(y), rel=1e-9, abs=0)
    assert joint.cond_sf(y, x) == pytest.approx(given.sf(y), rel=1e-9, abs=0)
    assert joint.logpdf(x, y) == pytest.approx(stats.norm.logpdf(x) + given.logpdf(y), rel=1e-11)
    p = np.array([[1e-12], [0.3], [1 - 1e-12]])
    assert joint.cond_ppf(p, x) == pytest.approx(given.ppf(p), abs=1e-9)

    def above(t):
        return stats.norm.pdf(t) * stats.norm.sf(8, rho * t, np.sqrt(1 - rho**2))

    wanted = integrate.quad(above, 9, 14, epsabs=0, epsrel=1e-12)[0]
    assert joint.sf(9, 8) == pytest.approx(wanted, rel=1e-9, abs=0)


def test_a_level_that_rounds_to_1():
    joint = ll.Joint(ll.Gaussian(0.5), stats.norm(), stats.norm())
    assert joint.pdf(9, 9) == pytest.approx(6.492e-25, rel=1e-4, abs=0)
    t = ll.Joint(ll.StudentT(0.5, 4), stats.t(4), stats.t(4))
    assert t.cond_mean([1e8, -1e30]) == pytest.approx([5e7, -5e29])


@pytest.mark.parametrize(
    "margin, x",
    [
        *((stats.logser(0.6), 1), (stats.yulesimon(11), 1), (stats.hypergeom(30, 12, 6), 2)),
        *((stats.betabinom(100, 2, 30), 90), (stats.skellam(3, 2), 30), (stats.poisson(3), 60)),
    ],
    ids=lambda thing: getattr(getattr(thing, "dist", None), "name", thing),
)
def test_a_discrete_x_whose_cdf_scipy_interpolates_or_subtracts(margin, x):
    masses = margin.pmf(np.arange(x, x + 5000))
    scores = stats.norm.isf([min(masses.sum(), 1), masses[1:].sum()])
    wanted = -0.5 * np.diff(stats.norm.pdf(scores))[0] / masses[0]  # a truncated normal's mean
    assert ll.Joint(ll.Gaussian(0.5), margin, stats.norm()).cond_mean(x) == pytest.approx(wanted)


def test_a_continuous_margin_whose_tail_scipy_finds_by_subtraction():
    joint, x = ll.Joint(ll.Gaussian(0.5), stats.fisk(3), stats.norm()), np.array([1e3, 1e5, 1e9])
    assert joint.cond_mean(x) == pytest.approx(0.5 * stats.norm.isf(1 / (1 + x**3)))


def test_a_conditional_mean_can_be_finite_where_the_mean_is_not():
    assert ll.joint_burr(0.8, 1, 1, 1, 1).cond_mean(1) == pytest.approx(2 / 0.8)
    with pytest.raises(ValueError, match="no finite mean"):
        ll.Joint(ll.Independence(), stats.norm(), stats.cauchy()).cond_mean(0)


def test_a_pickled_joint_keeps_its_margins():
    margin = stats.Normal(mu=3, sigma=2)
    joint = pickle.loads(pickle.dumps(ll.Joint(ll.Gaussian(0.5), margin, margin)))
    assert joint.cond_mean(5) == pytest.approx(4)


def test_the_joint_burr_far_into_its_tail():
    joint, x, y = ll.joint_burr(2, 10, 2, 20, 3), 1e9, np.array([1, 1e6, 1e12])
    assert joint.sf(x, y) == pytest.approx(
        (1 + (x / 10) ** 2 + (y / 20) ** 3) ** -2, rel=1e-9, abs=0
    )
    given = stats.burr12(3, 3, scale=20 * (1 + (x / 10) ** 2) ** (1 / 3))
    assert joint.cond_mean(x) == pytest.approx(given.mean())
    assert joint.cond_ppf(0.9, x) == pytest.approx(given.ppf(0.9))


@pytest.mark.parametrize(
    "x_margin", [stats.poisson(3), stats.Binomial(n=9, p=0.3)], ids=["frozen", "new"]
)
def test_conditioning_on_a_discrete_x_is_counting(x_margin):
    joint = ll.Joint(ll.Clayton(2).rotated(90), x_margin, stats.expon())
    x, y = joint.sample(400_000, rng=0).T
    for k in 0, 2, 5:
        assert joint.cond_mean(k) == pytest.approx(y[x == k].mean(), rel=0.02)
        assert joint.cond_cdf(1, k) == pytest.approx(np.mean(y[x == k] <= 1), abs=0.015)
        assert joint.cond_ppf(0.7, k) == pytest.approx(np.quantile(y[x == k], 0.7), rel=0.03)
    assert joint.cdf(2.5, 1) == joint.cdf(2, 1)
    assert np.isnan(joint.cond_mean([2.5, -1, np.nan])).all()
    assert np.isnan(joint.cond_ppf(0.5, [2.5, -1])).all()


@pytest.mark.parametrize(
    "call",
    [
        lambda own, named: own.cond_mean(9),
        lambda own, named: own.pdf(9, 9),
        lambda own, named: own.sf(9, 9),
        lambda own, named: own.cond_sf(9, given=0),
        lambda own, named: own.cond_ppf(0.5, given=9),
        lambda own, named: named.cond_mean(50),  # beyond the floats
        lambda own, named: named.logpdf(40, 40),
    ],
)
def test_what_lies_beyond_a_formula_or_a_float_is_warned_of(call):
    copulas = ll.FromCdf(ll.Gumbel(2).cdf), ll.Gumbel(2)
    with pytest.warns(ll.AccuracyWarning):
        call(*(ll.Joint(copula, stats.norm(), stats.norm()) for copula in copulas))


def test_outside_the_support_and_discrete_margins():
    joint = ll.Joint(ll.Clayton(2), stats.expon(), stats.expon())
    assert joint.pdf(-1, -1) == 0 and joint.cdf(-1, 1) == 0 and joint.cdf(np.inf, np.inf) == 1
    coins = ll.Joint(ll.Comonotone(), stats.bernoulli(0.5), stats.bernoulli(0.5))
    assert coins.cdf(0, 0) == 0.5
    with pytest.raises(ValueError, match="x_margin is discrete"):
        coins.pdf(0, 0)


def test_joint_names_a_wrong_argument():
    with pytest.raises(ValueError, match="copula must be"):
        ll.Joint(ll.Clayton, stats.norm(), stats.norm())
    with pytest.raises(ValueError, match="y_margin has parameters that SciPy rejects"):
        ll.Joint(ll.Clayton(1), stats.norm(), stats.norm(0, -1))
    with pytest.raises(ValueError, match="low <= mode <= high"):
        ll.triangular(1, 5, 3)


@pytest.mark.parametrize("copula", TYPICAL, ids=name)
def test_real_copulas_pass(copula):
    assert ll.check_copula(copula, grid=40)


def test_a_formula_that_is_undefined_on_an_edge_can_pass():
    assert ll.check_copula(lambda u, v: u * v / (u + v - u * v))


@pytest.mark.parametrize(
    "function, axiom",
    [
        (lambda u, v: np.log(u - 0.5) * v, "finite"),
        (lambda u, v: (u + v) / 2, "grounded"),
        (lambda u, v: np.sqrt(u * v), "margins"),
    ],
)
def test_the_failing_axiom_is_named(function, axiom):
    check = ll.check_copula(function)
    assert not check and check.axiom == axiom and axiom in repr(check) and check.point


def test_the_reported_rectangle_has_the_reported_mass():
    def c(u, v):
        return u * v * (1 + 2 * (1 - u) * (1 - v))

    check = ll.check_copula(c)
    u1, u2, v1, v2 = check.rectangle
    assert check.mass == pytest.approx(c(u2, v2) - c(u1, v2) - c(u2, v1) + c(u1, v1))
    t = np.linspace(0, 1, 201)
    corners = t[:, None] * t * (1 - 2 * (1 - t[:, None]) * (1 - t))  # all [0, s] × [1 − t, 1]
    assert check.mass == pytest.approx(corners.min())
