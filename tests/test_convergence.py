"""Quadrature, limits and searches know whether they converged."""

import numpy as np
import pytest

import lecture_lib as ll
from lecture_lib._support.levels import Level, flip
from lecture_lib._support.quadrature import antiderivative, integrate, quadrature
from lecture_lib._support.roots import newton


@pytest.mark.parametrize(
    "f, wanted",
    [
        (np.log, -1),
        (lambda x: x**-0.5, 2),
        (lambda x: x > 0.3, 0.7),
        (lambda x: np.abs(x - 0.3) ** -0.5, 2 * (0.3**0.5 + 0.7**0.5)),
        (lambda x: np.where(x > 1e-12, 1, np.nan), 1),
    ],
)
def test_the_estimated_error_is_at_least_half_of_the_true_one(f, wanted):
    value, error = quadrature(f, 0, 1)
    assert abs(value - wanted) <= 2 * error + 1e-15 < 1e-6


@pytest.mark.parametrize(
    "call",
    [
        lambda: integrate(lambda x: 1 / x, 0, 1),
        lambda: integrate(lambda x: (1 - x) ** -0.9, 0, 1),
        lambda: integrate(lambda x: np.sin(1e7 * x), 0, 1),
        lambda: integrate(lambda x: np.where(x < 0.9, 1, np.inf), 0, 1),
        lambda: integrate(lambda x: np.nan * x, 0, 1),
        lambda: antiderivative(lambda x: np.where(x < 0.5, 1, np.nan)),
        lambda: newton(lambda t: (t**2, 2 * t), np.ones(1)),  # a double root, reached only slowly
        lambda: ll.FromCdf(ll.Gaussian(0.9).cdf).tail_dependence(),
        lambda: ll.FromCdf(ll.PowerGDB(1 / 9).cdf).relative_information(),
        lambda: ll.right_tail(ll.FromCdf(ll.Gumbel(2).cdf), 1 - 1e-14),
        lambda: ll.FromCdf(ll.Clayton(2).cdf).sf(1 - 1e-9, 1 - 1e-9),
    ],
)
def test_what_cannot_be_computed_is_warned_of_at_the_callers_line(call):
    with pytest.warns(ll.AccuracyWarning) as caught:
        call()
    assert caught[0].filename == __file__


def test_a_jump_beside_a_limit_is_seen_by_the_closed_rule():
    assert integrate(lambda x: x < 1e-7, 0, 1, closed=True) == pytest.approx(1e-7, rel=1e-6)


@pytest.mark.parametrize(
    "cdf, wanted",
    [
        (
            lambda u, v: 1 - ((1 - u) ** 3 + (1 - v) ** 3 - (1 - u - v + u * v) ** 3) ** (1 / 3),
            (0, 0.740079),
        ),
        (lambda u, v: (u**-20 + v**-20 - 1) ** -0.05, (2**-0.05, 0)),
        (lambda u, v: u + v - 1 + 1 / (1 / (1 - u) + 1 / (1 - v) - 1), (0, 0.5)),
        *(
            (c.cdf, c.tail_dependence())
            for c in (ll.StudentT(0.5, 4), ll.Gumbel(1.2), ll.Clayton(0.2))
        ),
    ],
)
def test_a_limit_stops_where_a_formula_cancels_or_overflows(cdf, wanted):
    assert ll.FromCdf(cdf).tail_dependence() == pytest.approx(wanted, abs=1e-5)


def test_a_level_keeps_its_distance_from_1_and_nothing_computed_from_it_pretends_to():
    u = flip(np.array([1e-30, 0.25, 0]))
    assert (1 - u).tolist() == [1e-30, 0.25, 0] and (u < 1).tolist() == [True, True, False]
    assert 1 - u[:1] == 1e-30 and isinstance(u[0], Level)
    assert type(2 * u) is np.ndarray and (1 - u * 1)[0] == 2.0**-53
