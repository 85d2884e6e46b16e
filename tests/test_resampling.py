"""The empirical copula, sampling bands, and the tests of independence and exchangeability."""

import numpy as np
import pytest
from catalogue import name
from scipy import stats
from simulation import near

import lecture_lib as ll
from lecture_lib._support import progress

DATA = ll.Gumbel(2).sample(150, rng=0)
Z = np.array([0.15, 0.5, 0.9])
CURVES = [
    *(ll.left_tail, ll.right_tail, ll.tail_concentration),
    *(ll.cumulative_tau, ll.cumulative_mean, ll.kendall_distribution),
]
TIES = {
    "none": lambda pairs: pairs,
    "five values in each": lambda pairs: np.floor(5 * pairs),
    "seven and ten values": lambda pairs: np.floor(pairs * [7, 10]),
    "a count in the first": lambda pairs: np.c_[stats.geom(0.35).ppf(pairs[:, 0]), pairs[:, 1]],
}


@pytest.mark.parametrize("ties", TIES)
def test_the_empirical_copula_is_the_share_counted_one_by_one(ties):
    data, t = TIES[ties](DATA), np.r_[np.linspace(0, 1, 12), np.arange(1, 9) / 151]
    u, v = stats.rankdata(data, axis=0).T / 151
    wanted = np.mean((u <= t[:, None, None]) & (v <= t[:, None]), axis=2)
    assert np.array_equal(ll.empirical_copula(data, t[:, None], t), wanted)


def test_the_empirical_copulas_shapes_and_nan():
    assert isinstance(ll.empirical_copula(DATA, 0.5, 0.5), float)
    assert ll.empirical_copula(DATA, [], 0.5).shape == (0,)
    assert np.isnan(ll.empirical_copula(DATA, [np.nan, 0.5], 1)).tolist() == [True, False]


@pytest.mark.parametrize("function", [*CURVES, ll.empirical_copula], ids=name)
def test_a_band_covers_the_true_curve_at_about_its_level(function):
    rng, truth, repeats = np.random.default_rng(1), ll.Khoudraji(ll.Gumbel(2.5), 0.7, 1), 150
    levels = (Z, [0.4, 0.5, 0.8]) if function is ll.empirical_copula else (Z,)
    exact = truth.cdf(*levels) if function is ll.empirical_copula else function(truth, Z)
    bands = [
        ll.sampling_band(function, truth.sample(400, rng), *levels, rounds=40, rng=rng)
        for _ in range(repeats)
    ]
    assert np.mean([(b.low <= exact) & (exact <= b.high) for b in bands], 0) == near(0.95, repeats)
    spread = np.std([function(truth.sample(400, rng), *levels) for _ in range(2000)], axis=0)
    assert np.mean([band.standard_error for band in bands], 0) == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize(
    "function, levels",
    [(ll.right_tail, [0.05]), (ll.left_tail, [0.95]), (ll.empirical_copula, [0.95, 0.93])],
    ids=["R", "L", "C"],
)
def test_a_band_covers_where_the_opposite_corner_is_empty(function, levels):
    rng, truth, repeats = np.random.default_rng(7), ll.Gaussian(-0.5), 100
    exact = truth.cdf(*levels) if len(levels) == 2 else function(truth, *levels)
    samples = (truth.sample(150, rng) for _ in range(repeats))
    bands = [ll.sampling_band(function, data, *levels, rounds=40, rng=rng) for data in samples]
    assert np.mean([b.low <= exact <= b.high for b in bands]) == near(0.95, repeats)


def test_the_empirical_copulas_error_under_independence_is_the_known_one():
    data, u, v = ll.Independence().sample(5000, rng=2), Z, 0.4
    band = ll.sampling_band(ll.empirical_copula, data, u, v, rng=0)
    assert band.standard_error == pytest.approx(np.sqrt(u * (1 - u) * v * (1 - v) / 5000), rel=0.12)
    assert np.array_equal(band.estimate, ll.empirical_copula(data, u, v))


def test_an_empty_corner_has_wilsons_interval_for_no_successes():
    data = ll.Gaussian(-0.9).sample(400, rng=3)
    band = ll.sampling_band(ll.right_tail, data, 0.95, confidence=0.9, rng=0)
    wanted = stats.binomtest(0, 20).proportion_ci(0.9, "wilson")
    assert (band.estimate, band.low, band.high) == pytest.approx((0, *wanted))
    band = ll.sampling_band(ll.cumulative_tau, data, [0.1, 1], rng=0)
    assert (band.low[0], band.high[0]) == (-1, 1) and band.high[1] < -0.6


def test_a_copulas_band_is_where_its_samples_fall():
    band = ll.sampling_band(ll.left_tail, ll.Independence(), 0.3, n=199, rounds=2000, rng=0)
    # Of the 60 smallest in one column, a hypergeometric number are so in the other.
    wanted = stats.hypergeom(199, 60, 60).ppf([0.025, 0.975]) / 60
    assert (band.low, band.high) == pytest.approx(wanted, abs=1.01 / 60)
    assert band.estimate == pytest.approx(0.3)


def test_a_copula_that_is_built_from_another_has_a_band():
    tilted = ll.Khoudraji(ll.Gumbel(3), 0.5, 0.8)
    band = ll.sampling_band(ll.left_tail, tilted, 0.3, n=200, rounds=50, rng=0)
    assert band.low < tilted.cdf(0.3, 0.3) / 0.3 < band.high


def test_a_band_breaks_ties_and_warns_of_heavy_ones():
    data = ll.Frank(5).sample(3000, rng=4)
    band = ll.sampling_band(ll.cumulative_tau, np.floor(20 * data), 1, rounds=20, rng=0)
    assert band.estimate == pytest.approx(ll.sample_kendall_tau(data), abs=0.01)
    with pytest.warns(ll.TiesWarning, match="weakens the dependence"):
        ll.sampling_band(ll.left_tail, np.floor(4 * data), 0.5, rounds=20, rng=0)


def test_the_statistics_are_the_sums_that_define_them():
    u, v = stats.rankdata(DATA, axis=0).T / 150
    here, mirrored = (
        np.mean((u <= a[:, None]) & (v <= b[:, None]), 1) for a, b in [(u, v), (v, u)]
    )
    wanted = np.sum((here - u * v) ** 2), np.sum((here - mirrored) ** 2)
    tests = ll.independence_test(DATA, rounds=1), ll.exchangeability_test(DATA, rounds=1)
    assert [test.statistic for test in tests] == pytest.approx(wanted)


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize(
    "test, truth",
    [(ll.independence_test, ll.Independence()), (ll.exchangeability_test, ll.Gumbel(2.5))],
    ids=name,
)
def test_a_true_hypothesis_is_rejected_as_often_as_the_level_says(test, truth, ties):
    rng, repeats = np.random.default_rng(5), 250
    samples = (TIES[ties](truth.sample(200, rng)) for _ in range(repeats))
    p_values = np.array([test(data, rounds=19, rng=rng).p_value for data in samples])
    assert np.mean(p_values <= 0.05) == near(0.05, repeats)
    assert np.mean(p_values <= 0.2) == near(0.2, repeats)


def test_dependence_that_tau_misses_is_found():
    data = ll.Mixture([ll.Gaussian(0.9), ll.Gaussian(-0.9)], [0.5, 0.5]).sample(400, rng=6)
    assert stats.kendalltau(*data.T).pvalue > 0.1
    assert ll.independence_test(data, rounds=199, rng=0).p_value == 0.005


def test_the_hurricanes_are_not_exchangeable_and_their_symmetric_version_is():
    storms = ll.load_hurricanes().to_numpy()
    assert ll.exchangeability_test(storms, rounds=199, rng=0).p_value <= 0.01
    assert ll.exchangeability_test(np.r_[storms, storms[:, ::-1]], rounds=19, rng=0).p_value == 1


@pytest.mark.parametrize(
    "work, shown",
    [
        (lambda: ll.independence_test(DATA, rounds=9), "resampling: step 9 of 9"),
        (lambda: ll.sampling_band(ll.left_tail, DATA, 0.5, rounds=20), "step 20 of 20"),
        (lambda: ll.fit_all(DATA), "fitting: step 30"),
        (lambda: ll.fit_joint(ll.Gumbel, DATA, [stats.beta] * 2), "fitting: step 30"),
    ],
)
def test_slow_work_shows_progress_unless_that_is_turned_off(work, shown, monkeypatch, capsys):
    monkeypatch.setattr(progress, "PATIENCE", -1)
    monkeypatch.setenv("COPULA_COURSE_PROGRESS", "0")
    work()
    monkeypatch.delenv("COPULA_COURSE_PROGRESS")
    monkeypatch.setattr(progress, "PATIENCE", np.inf)
    work()
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "PATIENCE", -1)
    work()
    out, err = capsys.readouterr()
    assert not out and shown in err and err.count("finished") == err.count("\n") == 1


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.sampling_band(np.mean, DATA, 0.5), "function must be one of left_tail"),
        (lambda: ll.sampling_band(ll.left_tail, ll.fit(ll.Frank, DATA), 0.5), "pass its .copula"),
        (lambda: ll.sampling_band(DATA, ll.left_tail, 0.5), "function must be one of"),
        (lambda: ll.sampling_band(ll.empirical_copula, DATA, 0.5), "needs 2 array"),
        (lambda: ll.sampling_band(ll.left_tail, DATA, 0.5, confidence=95), "confidence must be"),
        (lambda: ll.sampling_band(ll.left_tail, DATA, 0.5, n=50), "leave it out"),
        (lambda: ll.sampling_band(ll.left_tail, ll.Frank(2), 0.5), "n must be a whole number"),
        (lambda: ll.sampling_band(ll.left_tail, DATA, 2), "z must be in"),
        (lambda: ll.sampling_band(ll.left_tail, DATA[:5], 0.5), "at least 10 pairs"),
        (lambda: ll.empirical_copula(DATA, 0.5, -1), "v must be in"),
        (lambda: ll.independence_test(DATA, rounds=0), "rounds must be"),
        (lambda: ll.exchangeability_test(DATA[:, 0]), r"shape \(n, 2\)"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
