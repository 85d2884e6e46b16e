"""A reader's own generator, however it is spelled, gives the family that it stands for."""

import numpy as np
import pytest
from scipy import special

import lecture_lib as ll

SPELLINGS = [
    (lambda t: 1 / t**2 - 1, ll.Clayton(2)),
    (lambda t: (t**-2 - 1) / 2, ll.Clayton(2)),
    (lambda t: (1 - t**5) / t**5, ll.Clayton(5)),
    (lambda t: 1e6 * (1 / (t * t * t) - 1), ll.Clayton(3)),
    (lambda t: np.exp(-20 * np.log(t)) - 1, ll.Clayton(20)),
    (lambda t: 1 - np.sqrt(t), ll.Clayton(-0.5)),
    (lambda t: 1 - t**0.3, ll.Clayton(-0.3)),
    (lambda t: -np.log(t**2), ll.Independence()),
    (lambda t: np.log(1 / t), ll.Independence()),
    (lambda t: np.log(t) ** 2, ll.Gumbel(2)),
    (lambda t: np.abs(np.log(t)) ** 1.5, ll.Gumbel(1.5)),
    (lambda t: (-np.log(t)) ** 6.5, ll.Gumbel(6.5)),
    (lambda t: -np.log(np.expm1(-5 * t) / np.expm1(-5)), ll.Frank(5)),
    (lambda t: -np.log((np.exp(-5 * t) - 1) / (np.exp(-5) - 1)), ll.Frank(5)),
    (lambda t: -np.log((np.exp(4 * t) - 1) / (np.exp(4) - 1)), ll.Frank(-4)),
    (lambda t: special.powm1(t, -0.5) ** 1.7, ll.BB1(0.5, 1.7)),
    (lambda t: 1 - t, ll.Countermonotone()),
]


@pytest.mark.parametrize("phi, named", SPELLINGS)
def test_spelling(phi, named):
    own, u, v = (
        ll.Archimedean(phi),
        np.array([[1e-4], [0.2], [0.6], [0.99]]),
        [1e-3, 0.3, 0.7, 0.95],
    )
    assert own.has_density == named.has_density
    assert own.cdf(u, v) == pytest.approx(named.cdf(u, v), abs=1e-10)
    assert own.cond_cdf(v, given=u) == pytest.approx(named.cond_cdf(v, given=u), abs=1e-7)
    assert own.cond_ppf(v, given=u) == pytest.approx(named.cond_ppf(v, given=u), abs=1e-6)
    assert own.kendall_tau() == pytest.approx(named.kendall_tau(), abs=1e-7)
    if named.has_density:
        assert own.pdf(u, v) == pytest.approx(named.pdf(u, v), rel=1e-4, abs=1e-6)
        assert own.relative_information() == pytest.approx(named.relative_information(), abs=1e-8)


CANCELLING = [
    (lambda t: -np.log(1 - (1 - t) ** 3), ll.Joe(3)),
    (lambda t: -np.log(1 - (1 - t) ** 1.2), ll.Joe(1.2)),
    (lambda t: -np.log(1 - (1 - t) ** 8), ll.Joe(8)),
    (lambda t: -np.log((np.exp(-30 * t) - 1) / (np.exp(-30) - 1)), ll.Frank(30)),
]


@pytest.mark.parametrize("phi, named", SPELLINGS + CANCELLING)
def test_tail_coefficients_and_the_generator_itself(phi, named):
    own, t = ll.Archimedean(phi), np.array([0.01, 0.5, 0.999])
    assert own.tail_dependence() == pytest.approx(named.tail_dependence(), abs=2e-6)
    assert own.generator_inverse(own.generator(t)) == pytest.approx(t, abs=1e-12)


@pytest.mark.parametrize("phi, named", CANCELLING)
def test_a_formula_that_cancels_near_0_or_1_is_mended(phi, named):
    own, u = ll.Archimedean(phi), np.array([1e-20, 1e-8, 0.9, 0.999, 1 - 1e-6])
    assert own.pdf(u[:-1], u[:-1]) == pytest.approx(named.pdf(u[:-1], u[:-1]), rel=1e-4)
    assert own.generator(u) == pytest.approx(named.generator(u), rel=1e-6, abs=0)
    assert own.cond_cdf(u, given=u) == pytest.approx(named.cond_cdf(u, given=u), abs=1e-6)
    assert own.kendall_tau() == pytest.approx(named.kendall_tau(), abs=1e-9)
    assert own.relative_information() == pytest.approx(named.relative_information(), abs=1e-8)


@pytest.mark.parametrize(
    "phi, message",
    [
        (lambda t: -np.log(1 - np.abs(1 - t) ** 6), "loses its digits from t = 0.99"),
        (lambda t: t**-400.0 - 1, "overflows below t = 0.1"),
    ],
)
def test_a_formula_that_cannot_be_mended_is_warned_of(phi, message):
    with pytest.warns(ll.AccuracyWarning, match=message):
        ll.Archimedean(phi)


@pytest.mark.parametrize(
    "copula",
    [
        *(ll.Clayton(0), ll.Clayton(-1), ll.Clayton(-0.5), ll.Clayton(1e-12), ll.Gumbel(1)),
        *(ll.Frank(0), ll.Frank(300), ll.Frank(-300), ll.BB1(0, 2), ll.BB1(2, 1), ll.Joe(1)),
    ],
    ids=repr,
)
def test_a_named_generator_makes_its_copula_at_the_ends_of_its_range(copula):
    u, v = np.array([[0], [0.2], [0.9], [1]]), np.array([0, 0.1, 0.85, 1])
    made = copula.generator_inverse(copula.generator(u) + copula.generator(v))
    assert made == pytest.approx(copula.cdf(u, v), rel=1e-9, abs=1e-15)
    assert copula.generator(1) == 0 and np.isnan(copula.generator(np.nan))
