"""Each measure by two methods: a closed form against the numerical default, or the default against
a sum over quantiles. Both are also held against a simulation.
"""

from dataclasses import fields

import numpy as np
import pytest
from catalogue import (
    PARAMETRIC,
    TYPICAL,
    arch,
    cubic_sections,
    distance_from_cdf,
    falling_line,
    hyperbola,
    joe,
    middling,
    name,
    parabola,
)
from scipy import stats

import lecture_lib as ll
from lecture_lib._support import defaults

typical = pytest.mark.parametrize("copula", TYPICAL, ids=name)
FIXED = {ll.StudentT: {"df": 4}, ll.BB1: {"delta": 1 + 1e-9}, ll.BetaGDB: {"b": 2}}


Z = np.array([0.1, 0.6])

# Each measure: the methods by which a family replaces the default, the measure, its default, and
# how well those two must agree.
MEASURES = {
    "beta": (["_blomqvist_beta"], ll.Copula.blomqvist_beta, ll.Copula._blomqvist_beta, 1e-9),
    "tau": (
        ["_kendall_tau", "_discordance"],
        ll.Copula.kendall_tau,
        lambda c: 1 - 4 * defaults.discordance(c, 1.0),
        1e-7,
    ),
    "rho": (["_spearman_rho"], ll.Copula.spearman_rho, ll.Copula._spearman_rho, 1e-7),
    "K": (
        ["_kendall_distribution"],
        lambda c: ll.kendall_distribution(c, Z),
        lambda c: defaults.kendall_distribution(c, Z),
        1e-6,
    ),
    "tails": (
        ["_tail_dependence", "_corner_dependence"],
        ll.Copula.tail_dependence,
        lambda c: tuple(defaults.corner_dependence(c, degrees) for degrees in (0, 180)),
        1e-5,
    ),
}


def cases(closed_form, measures=MEASURES):
    def replaced(copula, measure):
        kind = type(copula._simplest)
        return any(getattr(kind, m) is not getattr(ll.Copula, m) for m in MEASURES[measure][0])

    chosen = [(c, m) for c in TYPICAL for m in measures if replaced(c, m) == closed_form]
    return pytest.mark.parametrize("copula, measure", chosen, ids=lambda x: str(x))


@cases(closed_form=True)
def test_a_closed_form_agrees_with_the_numerical_default(copula, measure):
    _, own, default, tolerance = MEASURES[measure]
    if measure == "tau" and isinstance(copula, ll.MayorTorrens):
        tolerance = 1e-4  # the default reads this singular copula from a table of its cdf
    assert own(copula) == pytest.approx(default(copula._simplest), abs=tolerance)


@cases(closed_form=False, measures=["beta", "tau", "rho", "K"])
def test_a_numerical_default_agrees_with_a_sum_over_quantiles(copula, measure):
    u, p = stats.qmc.Sobol(2, rng=0).random_base2(15).T
    v = copula.cond_ppf(p, given=u)
    wanted, error = {
        "beta": lambda: (np.mean(np.sign((u - 0.5) * (v - 0.5))), 3e-3),
        "tau": lambda: (4 * copula.cdf(u, v).mean() - 1, 5e-4),
        "rho": lambda: (12 * np.mean((u - 0.5) * (v - 0.5)), 5e-4),
        "K": lambda: (np.mean(copula.cdf(u, v) <= Z[:, None], axis=1), 1.5e-3),
    }[measure]()
    assert MEASURES[measure][1](copula) == pytest.approx(wanted, abs=error)


@pytest.mark.parametrize(
    "copula, wanted",
    [
        (ll.Archimedean(joe), (0, 2 - 2 ** (1 / 2.5))),
        (ll.Archimedean(parabola), (0, 2 - 2 ** (1 / 2))),
        (ll.GeneralizedArchimedean(hyperbola, falling_line), (1, 1 - 0.7)),  # by φ′ and ψ′ at 1
        (ll.FromCdf(cubic_sections), (0, 0)),
        (ll.FromCdf(ll.Perturbation.by_itself(ll.Comonotone(), -0.4, arch)), (0.6, 0.6)),
    ],
    ids=name,
)
def test_numerical_tail_coefficients_against_limits_worked_by_hand(copula, wanted):
    assert copula.tail_dependence() == pytest.approx(wanted, abs=1e-5)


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
    default = defaults.expectation(copula, copula.logpdf)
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
