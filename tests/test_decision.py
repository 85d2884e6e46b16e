"""Elicitation, expected loss and the value of information."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import lecture_lib as ll


@pytest.mark.parametrize(
    "reading, n, baseline, freeze, temperature, switch",
    [
        ("given event", 1 / 11, 24600.00, 1400.00, 1649.48, 26.134),
        ("given event", 1 / 9, 24600.00, 1400.00, 1630.52, 26.093),
        ("whole range", 1 / 11, 24667.79, 1009.83, 1321.69, 26.668),
        ("whole range", 1 / 9, 24667.79, 1025.49, 1313.64, 26.617),
    ],
)
def test_the_orange_grower(reading, n, baseline, freeze, temperature, switch):
    grower = ll.orange_grower(ll.PowerGDB(n), reading=reading)
    assert grower.expected_losses()[grower.best()] == pytest.approx(baseline, abs=0.01)
    assert grower.value_of_information(cuts=[32]) == pytest.approx(freeze, abs=0.01)
    assert grower.value_of_information() == pytest.approx(temperature, abs=0.01)
    assert grower.switch_points() == pytest.approx([switch], abs=1e-3)


def test_a_normal_decision_has_the_textbook_value():
    risky = ll.Option("risky", stats.norm(10, 4), ll.Gaussian(0.5))
    decision = ll.Decision(stats.norm(), [risky, ll.Option("safe", 11)])
    assert decision.best() == "risky"
    assert decision.conditional_losses(1)["risky"] == pytest.approx(12, abs=1e-6)
    assert decision.switch_points() == pytest.approx([0.5], abs=1e-4)
    loss_integral = stats.norm.pdf(0.5) - 0.5 * stats.norm.sf(0.5)
    assert decision.value_of_information() == pytest.approx(2 * loss_integral, abs=1e-6)


def test_information_about_a_risk_with_a_singular_copula():
    risk = stats.lognorm(1, scale=10)
    options = [ll.Option("risk", risk, ll.CuadrasAuge(0.5)), ll.Option("insure", 18)]

    def given(u):  # V is uniform below u, or equals u, or has the cdf √v above it
        x, ndtr = special.ndtri(u), special.ndtr
        below = 10 * np.exp(0.5) * ndtr(x - 1) / (2 * u**0.5)
        above = integrate.quad(
            lambda z: np.exp(z - z * z / 2) / np.sqrt(8 * np.pi * ndtr(z)), x, 12
        )
        return below + u**0.5 / 2 * 10 * np.exp(x) + 10 * above[0]

    switch = optimize.brentq(lambda u: given(u) - 18, 0.1, 0.99)
    wanted = risk.mean() - integrate.quad(given, 0, switch)[0] - 18 * (1 - switch)
    decision = ll.Decision(stats.uniform(), options)
    assert decision.switch_points() == pytest.approx([switch], abs=1e-6)
    assert 2.6037 < decision.value_of_information() == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("order", [1, -1])
def test_a_tail_that_scipy_cannot_compute_does_not_decide(order):
    options = [ll.Option("risk", stats.invgauss(0.5, scale=100)), ll.Option("insure", 10)]
    decision = ll.Decision(stats.norm(), options[::order])
    assert decision.best() == "insure"
    assert decision.expected_losses()["risk"] == pytest.approx(50)


def test_a_loss_that_cannot_be_computed_never_wins():
    class Broken(ll.Copula):
        def _cdf(self, u, v):
            return u * v * np.nan

    options = [ll.Option("risk", stats.expon(), Broken()), ll.Option("insure", 10)]
    decision = ll.Decision(stats.uniform(), options, event=(0, 0.5), reading="whole range")
    with pytest.warns(ll.AccuracyWarning), pytest.raises(ValueError, match="risk cannot be"):
        decision.best()


def test_a_state_far_in_the_upper_tail():
    options = [ll.Option("risk", stats.Normal(), ll.Gaussian(0.5)), ll.Option("safe", 3)]
    decision = ll.Decision(stats.Normal(), options)
    assert decision.switch_points() == pytest.approx([6], abs=1e-5)
    assert decision.conditional_losses(12)["risk"] == pytest.approx(6)
    wanted = 0.5 * stats.norm.pdf(9) / stats.norm.sf(9)
    assert decision.expected_losses((9, np.inf))["risk"] == pytest.approx(wanted)
    rare = ll.Decision(stats.norm(), options, event=(9, np.inf))
    assert rare.event_probability == pytest.approx(stats.norm.sf(9), rel=1e-12, abs=0)


def test_an_option_that_is_best_only_briefly_is_found():
    copula = ll.OrdinalSum([(0.502, 0.508, ll.Countermonotone())])
    options = [ll.Option("risk", stats.uniform(), copula), ll.Option("safe", 0.505)]
    found = ll.Decision(stats.uniform(), options).switch_points()
    assert found == pytest.approx([0.502, 0.505, 0.508], abs=1e-6)


@pytest.mark.parametrize("reading", ["given event", "whole range"])
def test_finer_information_is_never_worth_less(reading):
    grower = ll.orange_grower(ll.Frank(-8), reading=reading)
    cuts = [[], [32], [28, 32], [26, 28, 32], None]
    values = [grower.value_of_information(c) for c in cuts]
    assert values[0] == 0 and np.diff(values).min() > -1e-6


def test_under_independence_only_the_event_matters():
    grower = ll.orange_grower(ll.Independence(), ll.Independence())
    assert grower.switch_points() == []
    assert grower.value_of_information() == pytest.approx(1400)
    assert grower.conditional_losses(33) == {"nothing": 0, "burners": 10_000, "sprinklers": 3000}


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.Option("a", "much"), "loss of a"),
        (lambda: ll.Option("a", 1, copula=ll.Frank), "copula of a"),
        (lambda: ll.Decision(stats.norm(), []), "list of Option"),
        (lambda: ll.Decision(stats.norm(), [ll.Option("a", 1)] * 2), "different names"),
        (lambda: ll.Decision(stats.expon(), [ll.Option("a", 1)], event=(-2, -1)), "can occur"),
        (lambda: ll.Decision(stats.norm(), [ll.Option("a", stats.cauchy())]).best(), "finite mean"),
        (lambda: ll.orange_grower(reading="both"), "reading must be"),
        (lambda: ll.least_informative(0.9, [ll.FGM]), "no family matches"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("pi", [0, 0.1, 0.5, 0.62, 0.75, 1])
def test_each_family_matches_or_says_why_not(pi):
    matches = ll.match_families(pi)
    assert any(match.copula for match in matches)
    for match in matches:
        if match.copula:
            assert match.copula.quadrant_probability() == pytest.approx(pi, abs=1e-12)
        else:
            assert "its range is" in match.reason


def test_the_papers_choice_and_its_feedback():
    choice = ll.least_informative(0.75, [ll.DiagonalBand, ll.OgiveGDB, ll.PowerGDB, ll.SlopeGDB])
    assert choice.parameters == pytest.approx({"n": 3})
    copula = ll.Clayton(2).rotated(90)
    u, v = copula.sample(400_000, rng=0).T
    corners = [(v[u < 0.1] < 0.1), (v[u > 0.9] > 0.9), (v[u < 0.1] > 0.9), (v[u > 0.9] < 0.1)]
    assert list(ll.feedback(copula).values()) == pytest.approx(
        [c.mean() for c in corners], abs=0.01
    )


def test_losses_at_a_state_that_cannot_occur_are_warned_of():
    with pytest.warns(ll.AccuracyWarning, match="the state cannot be 10"):
        ll.orange_grower().conditional_losses([10, 28])
