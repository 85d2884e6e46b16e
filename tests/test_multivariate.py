"""Samplers in more than two dimensions, and the joint Burr."""

import itertools

import numpy as np
import pytest
from catalogue import distance_from_cdf, name
from scipy import stats

import lecture_lib as ll

MATRIX = np.array([[1, 0.7, -0.3], [0.7, 1, 0], [-0.3, 0, 1]])
N = 50_000


def assert_share(events, probability):
    assert abs(events.mean() - probability) < 4 * np.sqrt(probability * (1 - probability) / N)


@pytest.mark.parametrize("df", [None, 0.1, 3.5])
def test_elliptical_pairs_and_orthant(df):
    levels = ll.sample_student_t(MATRIX, df, N, 0) if df else ll.sample_gaussian(MATRIX, N, 0)
    assert np.all((levels > 0) & (levels < 1))
    for i, j in itertools.combinations(range(3), 2):
        pair = ll.StudentT(MATRIX[i, j], df) if df else ll.Gaussian(MATRIX[i, j])
        assert distance_from_cdf(pair, levels[:, [i, j]]) < 3.3
    assert_share((levels < 0.5).all(axis=1), 1 / 8 + np.arcsin([0.7, -0.3]).sum() / (4 * np.pi))


@pytest.mark.parametrize("rows", [200, 10], ids=["full rank", "singular"])
def test_a_matrix_in_single_precision_is_accepted(rows):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(30, rows)), dtype=np.float32)
    assert np.any(np.diag(matrix) != 1)
    scores = stats.norm.ppf(ll.sample_gaussian(matrix, N, rng=0))
    assert np.cov(scores.T) == pytest.approx(matrix, abs=0.03)
    assert ll.sample_student_t(matrix.tolist(), 4, 5, rng=0).shape == (5, 30)


def test_perfect_correlation_is_allowed():
    u, v, w = ll.sample_gaussian(np.ones((3, 3)), 100, rng=0).T
    assert u == pytest.approx(v, abs=1e-7) and u == pytest.approx(w, abs=1e-7)


@pytest.mark.parametrize(
    "copula",
    [
        ll.Clayton(2),
        ll.Clayton(200),
        ll.Gumbel(2),
        ll.Gumbel(1),
        ll.Frank(5),
        ll.Frank(90),
        ll.Joe(1.3),
        ll.Joe(50),
    ],
    ids=name,
)
def test_archimedean_joint_cdf_is_the_copula_applied_again_and_again(copula):
    levels, point = ll.sample_archimedean(copula, 4, N, rng=1), [0.5, 0.7, 0.6, 0.9]
    assert_share(
        (levels <= point).all(axis=1), copula.cdf(copula.cdf(0.5, 0.7), copula.cdf(0.6, 0.9))
    )
    flipped = ll.sample_archimedean(copula.rotated(180), 4, N, rng=1)
    assert distance_from_cdf(copula.rotated(180), flipped[:, 2:]) < 3.3


def test_common_factor():
    links = [ll.Gaussian(0.9), ll.Gaussian(-0.6), ll.Comonotone(), ll.Clayton(2).rotated(90)]
    levels = ll.sample_common_factor(links, N, rng=2)
    assert distance_from_cdf(ll.Gaussian(-0.54), levels[:, :2]) < 3.3
    assert distance_from_cdf(links[3], levels[:, 2:]) < 3.3


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.sample_gaussian(0.5, 1), "square matrix"),
        (lambda: ll.sample_gaussian([[1, 2], [2, 1]], 1), r"in \[-1, 1\], got 2 at \[0, 1\]"),
        (lambda: ll.sample_gaussian([[1, np.nan], [0, 1]], 1), "got nan"),
        (lambda: ll.sample_gaussian([[0.5, 0], [0, 1]], 1), "1 on its diagonal"),
        (lambda: ll.sample_gaussian([[1, 0.2], [0.3, 1]], 1), "symmetric"),
        (lambda: ll.sample_student_t(1.9 * np.eye(3) - 0.9, 4, 1), "contradict"),
        (lambda: ll.sample_student_t(np.eye(2), 0, 1), "df"),
        (lambda: ll.sample_archimedean(ll.Frank(-2), 3, 1), "must have a frailty"),
        (lambda: ll.sample_archimedean(ll.Gaussian(0.2), 3, 1), "must have a frailty"),
        (lambda: ll.sample_common_factor(ll.Frank(2), 1), "must be a list"),
        (lambda: ll.joint_burr(1, -1, 1, 1, 1), "b must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_joint_burr_and_its_conditional():
    a, b, p, d, q, x, y = 1.11, 14150, 1.2, 6450, 1.5, 30_000, 9000
    joint = ll.joint_burr(a, b, p, d, q)
    u, v = joint.x_margin.cdf(x), joint.y_margin.cdf(y)
    assert 1 - u - v + joint.cdf(x, y) == pytest.approx((1 + (x / b) ** p + (y / d) ** q) ** -a)
    given = stats.burr12(q, a + 1, scale=d * (1 + (x / b) ** p) ** (1 / q))
    assert joint.copula.cond_cdf(v, given=u) == pytest.approx(given.cdf(y))
