"""Sklar's theorem and the axioms."""

import numpy as np
import pytest
from catalogue import TYPICAL, name
from scipy import stats

import lecture_lib as ll

NORMAL = ll.Joint(ll.Gaussian(0.6), stats.norm(1, 2), stats.norm(-1, 3))
SCIPY = stats.multivariate_normal([1, -1], [[4, 3.6], [3.6, 9]])


def test_normal_margins_and_copula_make_the_bivariate_normal():
    points = np.array([[0, 0], [3, -4], [-2, 5]])
    assert NORMAL.pdf(*points.T) == pytest.approx(SCIPY.pdf(points), rel=1e-10)
    assert NORMAL.cdf(*points.T) == pytest.approx(SCIPY.cdf(points), abs=1e-8)
    assert NORMAL.cond_mean([1, 5]) == pytest.approx([-1, -1 + 0.9 * 4], abs=1e-6)
    assert np.cov(NORMAL.sample(100_000, rng=0).T) == pytest.approx(SCIPY.cov, rel=0.02)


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
