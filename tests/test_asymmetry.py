"""Khoudraji's device and the Marshall–Olkin copula: their special cases, and their fits."""

import pickle

import numpy as np
import pytest
from catalogue import distance_from_cdf, name
from scipy import integrate, optimize
from simulation import assert_intervals_cover

import lecture_lib as ll

U, V = np.random.default_rng(0).random((2, 50))


@pytest.mark.parametrize(
    "copula, same",
    [
        (ll.Khoudraji(ll.Clayton(2), 1, 1), ll.Clayton(2)),
        (ll.Khoudraji(ll.CuadrasAuge(0.2), 0, 0.7), ll.Independence()),
        (ll.Khoudraji(ll.Gumbel(1), 0.3, 0.7), ll.Independence()),
        (
            ll.Khoudraji(ll.Khoudraji(ll.Joe(3), 0.5, 1), 0.8, 0.6),
            ll.Khoudraji(ll.Joe(3), 0.4, 0.6),
        ),
        (ll.Khoudraji(ll.CuadrasAuge(0.5), 0.4, 0.8), ll.MarshallOlkin(0.2, 0.4)),
        (ll.Khoudraji(ll.Comonotone(), 0.4, 0.8), ll.MarshallOlkin(0.4, 0.8)),
        (ll.MarshallOlkin(0.3, 0.3), ll.CuadrasAuge(0.7)),
        (ll.MarshallOlkin(1, 1), ll.Comonotone()),
    ],
    ids=name,
)
def test_special_cases(copula, same):
    for method in "cdf", "sf", "cond_cdf", "cond_ppf":
        assert getattr(copula, method)(U, V) == pytest.approx(getattr(same, method)(U, V))
    assert copula.has_density == same.has_density
    assert copula.kendall_tau() == pytest.approx(same.kendall_tau(), abs=1e-4)
    assert copula.tail_dependence() == pytest.approx(same.tail_dependence(), abs=1e-5)


@pytest.mark.parametrize("theta, a, b", [(1.5, 0.9, 0.2), (4, 0.5, 1), (40, 0.3, 0.8)])
def test_tawns_copula_has_the_measures_of_its_pickands_function(theta, a, b):
    def pickands(t):
        return (
            (1 - a) * (1 - t)
            + (1 - b) * t
            + ((a - a * t) ** theta + (b * t) ** theta) ** (1 / theta)
        )

    copula, kink = ll.Khoudraji(ll.Gumbel(theta), a, b), [a / (a + b)]
    rho = 12 * integrate.quad(lambda t: (1 + pickands(t)) ** -2, 0, 1, points=kink)[0] - 3
    t = np.linspace(0, 1, 20_001)
    bends = np.diff(pickands(t), 2) * 20_000
    tau = np.sum((t * (1 - t) / pickands(t))[1:-1] * bends)
    assert (copula.kendall_tau(), copula.spearman_rho()) == pytest.approx((tau, rho), abs=1e-6)
    assert copula.tail_dependence() == pytest.approx((0, 2 - 2 * pickands(0.5)), abs=1e-5)


def test_marshall_olkin_is_the_survival_copula_of_the_shock_model():
    rates = np.array([[1.0], [3.0], [2.0]])
    first, second, common = np.random.default_rng(1).exponential(1 / rates, (3, 50_000))
    x, y = np.minimum(first, common), np.minimum(second, common)
    copula = ll.MarshallOlkin(2 / 3, 2 / 5)
    assert distance_from_cdf(copula, np.exp(np.c_[-3 * x, -5 * y])) < 3.3
    assert np.mean(x == y) == pytest.approx(copula.singular_mass(), abs=0.007)


def test_calibration_sets_any_one_parameter():
    for settings in (
        {"copula": ll.Frank, "a": 0.6, "b": 1},
        {"copula": ll.Gumbel(4), "b": 0.9},
        {"copula": ll.HeavyRightTail, "a": 0.7, "b": 0.9},
    ):
        copula = ll.Khoudraji.from_quadrant_probability(0.65, **settings)
        assert 2 * copula.cdf(0.5, 0.5) == pytest.approx(0.65)
    with pytest.raises(ValueError, match=r"its range is \[0, 0\.5\)"):
        ll.Khoudraji.from_kendall_tau(0.6, copula=ll.Gumbel, a=0.5, b=1)


@pytest.mark.parametrize(
    "family, rotation", [(ll.Frank, 0), (ll.Frank, 180), (ll.Gumbel, 0), (ll.Clayton, 0)], ids=name
)
def test_the_hurricanes_fit_is_the_peak_that_a_global_search_finds(family, rotation):
    counts, t = ll.hurricane_counts(), np.linspace(0, 1, 21)
    table = counts[::-1, ::-1] if rotation else counts

    def loss(parameters):
        theta, a, b = parameters
        cdf = t[:, None] ** (1 - a) * t ** (1 - b) * family(theta).cdf(t[:, None] ** a, t**b)
        return -np.sum(table * np.log(400 * np.diff(np.diff(cdf, axis=0)).clip(1e-14)))

    best = optimize.differential_evolution(loss, [(1, 12), (0.1, 1), (0.1, 1)], rng=0, tol=1e-5)
    result = ll.fit_counts(ll.Khoudraji, counts, copula=family, rotation=rotation)
    assert result.loglik == pytest.approx(-best.fun, abs=1e-3)
    assert [*result.copula.parameters.values()] == pytest.approx(best.x, rel=3e-3)


def test_an_asymmetric_copula_beats_frank_on_the_hurricanes():
    counts = ll.hurricane_counts()
    tilted = ll.fit_counts(ll.Khoudraji, counts, copula=ll.Frank, rotation=180, b=1)
    table = ll.aic_table([ll.fit_counts(ll.Frank, counts), pickle.loads(pickle.dumps(tilted))])
    assert [line[0] for line in table.lines[1:]] == ["Khoudraji(Frank), 180°", "Frank"]
    assert np.isfinite([*tilted.standard_errors.values()]).all()
    # A large loss in Maryland comes without one in Delaware more often than the reverse.
    assert tilted.copula.cdf(0.5, 0.95) < tilted.copula.cdf(0.95, 0.5)


@pytest.mark.parametrize(
    "truth, options",
    [
        (ll.Khoudraji(ll.Gumbel(3), 0.6, 1), {"copula": ll.Gumbel, "b": 1}),
        (ll.MarshallOlkin(0.35, 0.7), {"method": "counts"}),
    ],
    ids=["Khoudraji", "MarshallOlkin"],
)
def test_intervals_cover_at_about_their_level(truth, options):
    rng = np.random.default_rng(2)
    fits = [ll.fit(type(truth), truth.sample(1500, rng), **options) for _ in range(150)]
    names = fits[0].standard_errors
    found = [[f.copula.parameters[key] for key in names] for f in fits]
    errors = [[*f.standard_errors.values()] for f in fits]
    assert_intervals_cover(found, errors, [truth.parameters[key] for key in names])


def test_inner_parameters_can_be_held_and_keep_apart_from_a_and_b():
    data = ll.Khoudraji(ll.HeavyRightTail(0.3), 0.6, 0.9).sample(1000, rng=3)
    free = ll.fit(ll.Khoudraji, data, copula=ll.HeavyRightTail)
    assert free.copula.parameters == pytest.approx({"copula_a": 0.3, "a": 0.6, "b": 0.9}, abs=0.08)
    by_name = ll.fit(ll.Khoudraji, data, copula=ll.HeavyRightTail, copula_a=0.3)
    as_member = ll.fit(ll.Khoudraji, data, copula=ll.HeavyRightTail(0.3))
    assert by_name.copula == as_member.copula and list(by_name.standard_errors) == ["a", "b"]


DATA = np.c_[U, V]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.Khoudraji(ll.Gumbel, 0.5, 1), "copula must be a copula"),
        (lambda: ll.Khoudraji(ll.Gumbel(2), 0.5, 2), r"b of Khoudraji must be in \[0, 1\]"),
        (lambda: ll.fit(ll.Khoudraji, DATA), "name the copula inside it"),
        (lambda: ll.fit(ll.Khoudraji, DATA, copula=ll.Khoudraji), "name the copula inside it"),
        (lambda: ll.fit(ll.Khoudraji, DATA, copula=ll.Mixture), "not defined by numbers"),
        (lambda: ll.fit(ll.Khoudraji, DATA, copula=ll.Frank, df=3), "no parameter df"),
        (lambda: ll.fit(ll.MarshallOlkin, DATA), 'no density.*method="counts"'),
        (lambda: ll.Khoudraji.from_kendall_tau(0.3, a=0.5), "name the copula"),
        (lambda: ll.Khoudraji.from_kendall_tau(0.3, copula=ll.Frank), "name all but one"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
