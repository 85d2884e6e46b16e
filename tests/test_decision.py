"""Elicitation, expected loss and the value of information."""

import numpy as np
import pytest
from scipy import stats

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
