"""Each closed form against the base class's numerical default, and against a simulation."""

from dataclasses import fields

import numpy as np
import pytest
from catalogue import PARAMETRIC, TYPICAL, distance_from_cdf, middling, name

import lecture_lib as ll

typical = pytest.mark.parametrize("copula", TYPICAL, ids=name)
FIXED = {ll.StudentT: {"df": 4}, ll.BB1: {"delta": 1 + 1e-9}, ll.BetaGDB: {"b": 2}}


@typical
def test_closed_forms_agree_with_the_numerical_defaults(copula):
    model = copula._simplest
    assert copula.blomqvist_beta() == pytest.approx(ll.Copula._blomqvist_beta(model), abs=1e-9)
    assert copula.kendall_tau() == pytest.approx(ll.Copula._kendall_tau(model), abs=1e-7)
    assert copula.spearman_rho() == pytest.approx(ll.Copula._spearman_rho(model), abs=1e-7)
    assert copula.tail_dependence() == pytest.approx(ll.Copula._tail_dependence(model), abs=2e-3)
    z = np.array([0.1, 0.6])
    default = ll.Copula._kendall_distribution(model, z)
    assert ll.kendall_distribution(copula, z) == pytest.approx(default, abs=1e-6)


@typical
def test_measures_agree_with_a_simulation(copula):
    pairs = copula.sample(20_000, rng=2)
    assert ll.sample_blomqvist_beta(pairs) == pytest.approx(copula.blomqvist_beta(), abs=0.03)
    assert ll.sample_kendall_tau(pairs) == pytest.approx(copula.kendall_tau(), abs=0.025)
    assert ll.sample_spearman_rho(pairs) == pytest.approx(copula.spearman_rho(), abs=0.03)
    if copula.has_density:
        logs = copula.logpdf(*pairs.T)
        error = 4 * logs.std() / np.sqrt(len(logs))
        assert logs.mean() == pytest.approx(copula.relative_information(), abs=error + 1e-9)
    else:
        assert copula.relative_information() == np.inf


@pytest.mark.parametrize(
    "copula", [ll.Clayton(2), ll.Clayton(-0.3), ll.Gaussian(0.7), ll.DiagonalBand(0.5)], ids=name
)
def test_closed_form_relative_information(copula):
    default = ll.Copula._relative_information(copula)
    assert copula.relative_information() == pytest.approx(default, abs=1e-7)


def held(family):
    """Values for all parameters but the first."""
    return FIXED.get(family) or dict(list(middling(family).parameters.items())[1:])


def reach(family):
    """The least and the greatest τ, at the ends of the first parameter's range."""
    declared = fields(family)[0].metadata
    allowed, limits = declared["range"], declared["tends_to"]
    return sorted(
        family(end, **held(family)).kendall_tau() if end in allowed else limit
        for end, limit in zip((allowed.low, allowed.high), limits, strict=True)
    )


@pytest.mark.parametrize("size", [0.99, 1e-8])
@pytest.mark.parametrize("family", PARAMETRIC, ids=name)
def test_very_strong_and_very_weak_dependence(family, size):
    least, greatest = reach(family)
    if least <= size <= greatest:
        copula = family.from_kendall_tau(size, **held(family))
        check_dependence(family, copula, size)
        check_dependence(family, copula.rotated(90), -size)
    for tau in size, -size:
        if not least <= tau <= greatest:
            with pytest.raises(ValueError, match="its range is"):
                family.from_kendall_tau(tau, **held(family))


def check_dependence(family, copula, tau):
    assert copula.kendall_tau() == pytest.approx(tau, rel=1e-6)
    beta, rho = copula.blomqvist_beta(), copula.spearman_rho()
    if abs(tau) > 0.5:
        assert abs(beta) <= 1 and beta / tau > 0.9 and 0.98 < rho / tau <= 1 / abs(tau)
    elif family is not ll.MayorTorrens:  # whose τ passes through 0 far from independence
        assert 0.9 < rho / tau < 1.6
    for method in copula.sampling_methods:
        pairs = copula.sample(4000, rng=3, method=method)
        assert np.all((pairs > 0) & (pairs < 1)) and distance_from_cdf(copula, pairs) < 3.3
        error = 0.006 if abs(tau) > 0.5 else 0.05
        assert ll.sample_kendall_tau(pairs) == pytest.approx(tau, abs=error), method


@pytest.mark.parametrize(
    "rho, minimum, power",
    [(0.2, 0.020313, 0.024150), (0.6, 0.213314, 0.217344), (0.9, 0.761286, 0.783176)],
)
def test_minimum_information_is_the_least_informative(rho, minimum, power):
    def information(family):
        return family.from_spearman_rho(rho).relative_information()

    assert information(ll.MinimumInformation) == pytest.approx(minimum, abs=6e-7)
    assert information(ll.PowerGDB) == pytest.approx(power, abs=6e-7)
    assert all(information(f) > minimum for f in (ll.Frank, ll.Gaussian, ll.OgiveGDB, ll.Gumbel))
