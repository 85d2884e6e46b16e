"""Margins and copula fitted together, and margins read from the data."""

import pickle
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats
from simulation import assert_intervals_cover
from statsmodels.tools.numdiff import approx_hess

import lecture_lib as ll
from lecture_lib._support.accuracy import quietly

TRUTH = ll.Joint(ll.Gumbel(2), stats.lognorm(0.8, scale=5000), stats.gumbel_r(10, 2))
MARGINS = [stats.lognorm, stats.gumbel_r]
DATA = TRUTH.sample(400, rng=0)
methods = pytest.mark.parametrize("method", ["two-stage", "full"])


@methods
def test_the_bivariate_normal_has_the_textbook_estimates_and_errors(method):
    n = 20_000
    data = ll.Joint(ll.Gaussian(0.7), stats.norm(1e6, 3), stats.norm(0, 1e-4)).sample(n, rng=1)
    result = ll.fit_joint(ll.Gaussian, data, [stats.norm] * 2, method=method)
    (m1, m2), (s1, s2), r = data.mean(axis=0), data.std(axis=0), np.corrcoef(data.T)[0, 1]
    errors = np.array([s1, s1 / 2**0.5, s2, s2 / 2**0.5, 1 - r**2]) / n**0.5
    assert np.all(
        np.abs([*result.estimates.values()] - np.array([m1, s1, m2, s2, r])) < errors / 100
    )
    assert [*result.standard_errors.values()] == pytest.approx(errors, rel=0.03)
    assert result.covariance[0, 2] == pytest.approx(r * s1 * s2 / n, rel=0.03)
    normal = stats.multivariate_normal([0, 0], [[1, r], [r, 1]])
    wanted = normal.logpdf((data - [m1, m2]) / [s1, s2]).sum() - n * np.log(s1 * s2)
    assert result.loglik == pytest.approx(wanted, abs=1e-3) and result.aic == 10 - 2 * result.loglik


def test_censored_claims_against_a_likelihood_written_out_in_full():
    """Lomax margins and Gumbel's copula, as Frees and Valdez (1998) fitted to real claims."""
    claims = ll.load_simulated_claims()
    x, y, at_limit = (claims[name].to_numpy() for name in ("loss", "expense", "censored"))

    def loglik(logs):
        c, b, k, d, theta = np.exp(logs)
        u, v = 1 - (1 + x / b) ** -c, 1 - (1 + y / d) ** -k
        f, g = c / b * (1 + x / b) ** (-c - 1), k / d * (1 + y / d) ** (-k - 1)
        s, t = -np.log(u), -np.log(v)
        z = (s**theta + t**theta) ** (1 / theta)
        density = np.exp(-z) / (u * v) * (s * t / z**2) ** (theta - 1) * (1 + (theta - 1) / z)
        beyond = 1 - np.exp(-z) / v * (t / z) ** (theta - 1)
        return np.log(g * np.where(at_limit, beyond, f * density)).sum()

    start = np.log([1, 1e4, 2, 1e4, 1.5])
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 9000}
    best = optimize.minimize(lambda z: -loglik(z), start, method="Nelder-Mead", options=options)
    errors = np.exp(best.x) * np.sqrt(np.diag(np.linalg.inv(-approx_hess(best.x, loglik))))
    flags, data = np.c_[at_limit, 0 * at_limit], claims[["loss", "expense"]]
    result = ll.fit_joint(ll.Gumbel, data, [stats.lomax] * 2, censored=flags, method="full")
    assert [*result.estimates.values()] == pytest.approx(np.exp(best.x), rel=1e-4)
    assert [*result.standard_errors.values()] == pytest.approx(errors, rel=2e-3)
    assert result.loglik == pytest.approx(-best.fun, abs=1e-5)


def test_the_first_stage_is_scipys_fit_of_each_margin():
    limit = np.array([9000, 14])
    data, flags = np.minimum(DATA, limit), limit < DATA
    result = ll.fit_joint(ll.Frank, data, MARGINS, censored=flags)
    x, y = map(stats.CensoredData.right_censored, data.T, flags.T)
    s, _, scale = stats.lognorm.fit(x, floc=0)
    wanted = [s, scale, *stats.gumbel_r.fit(y)]
    assert [*result.estimates.values()][:4] == pytest.approx(wanted, rel=1e-4)


def assert_fits_cover(fits, truth):
    found = [[*fit.estimates.values()] for fit in fits]
    assert_intervals_cover(found, [[*fit.standard_errors.values()] for fit in fits], truth)


@methods
def test_intervals_cover_at_about_their_level(method):
    rng = np.random.default_rng(2)
    samples = (TRUTH.sample(300, rng) for _ in range(150))
    fits = [ll.fit_joint(ll.Gumbel, data, MARGINS, method=method) for data in samples]
    assert_fits_cover(fits, [0.8, 5000, 10, 2, 2])


@methods
def test_intervals_cover_when_both_columns_are_censored(method):
    rng, fits = np.random.default_rng(2), []
    truth = ll.Joint(ll.Frank(6), stats.expon(scale=5), stats.rayleigh(scale=3))
    for _ in range(150):
        pairs, limits = truth.sample(300, rng), rng.uniform(2, 12, (300, 2))
        options = {"method": method, "censored": pairs > limits}
        margins = [stats.expon, stats.rayleigh]
        fits.append(ll.fit_joint(ll.Frank, np.minimum(pairs, limits), margins, **options))
    assert_fits_cover(fits, [5, 3, 6])


def test_intervals_cover_where_the_likelihood_has_kinks():
    rng, truth = np.random.default_rng(3), ll.Joint(ll.PowerGDB(3), stats.laplace(), stats.expon())
    samples = (truth.sample(500, rng) for _ in range(250))
    fits = [ll.fit_joint(ll.PowerGDB, data, [stats.laplace, stats.expon]) for data in samples]
    assert_fits_cover(fits, [0, 1, 1, 3])
    assert np.mean(["from the scores alone" in fit.remark for fit in fits]) > 0.5


@methods
@pytest.mark.parametrize("unit", [1e-12, 1e15])
def test_the_unit_of_the_data_does_not_matter(unit, method):
    plain, scaled = (ll.fit_joint(ll.Gumbel, DATA * k, MARGINS, method=method) for k in (1, unit))
    units = np.array([1, unit, unit, unit, 1])
    for name in "estimates", "standard_errors":
        wanted = units * [*getattr(plain, name).values()]
        assert [*getattr(scaled, name).values()] == pytest.approx(wanted, rel=1e-4, abs=0)


def test_the_result_is_a_joint_that_can_be_stored_and_compared():
    fits = [ll.fit_joint(f, DATA, MARGINS, method="full") for f in (ll.Frank, ll.Gumbel)]
    result = pickle.loads(pickle.dumps(fits[1]))
    assert isinstance(result, ll.Joint) and repr(result) == repr(fits[1])
    assert result.logpdf(*DATA.T).sum() == pytest.approx(result.loglik)
    assert result.loglik > ll.fit_joint(ll.Gumbel, DATA, MARGINS).loglik
    assert ll.aic_table(fits).lines[1][0] == "Gumbel with lognorm and gumbel_r margins"
    with pytest.raises(ValueError, match="same data"):
        ll.aic_table([result, ll.fit(ll.Gumbel, DATA)])
    with pytest.raises(ValueError, match="same data"):
        ll.aic_table([result, ll.fit_joint(ll.Gumbel, np.log(DATA), [stats.norm] * 2)])
    with pytest.raises(ValueError, match="same data"):
        ll.aic_table([result, ll.fit_joint(ll.Gumbel, DATA, MARGINS, censored=DATA > [2e4, 17])])
    unpaired = np.c_[DATA[:, 0], DATA[::-1, 1]]
    with pytest.raises(ValueError, match="same data"):
        ll.aic_table([result, ll.fit_joint(ll.Frank, unpaired, MARGINS)])
    turned = ll.fit_joint(ll.Frank, DATA[::-1, ::-1], MARGINS[::-1])
    assert len(ll.aic_table([result, turned]).lines) == 3


@methods
def test_parameters_and_whole_margins_can_be_held(method):
    truth = ll.Joint(ll.Clayton(2).rotated(90), stats.t(4, 1, 2), stats.Normal())
    margins = [partial(stats.t, df=4), stats.Normal()]
    result = ll.fit_joint(ll.Clayton, truth.sample(800, 4), margins, rotation=90, method=method)
    assert list(result.estimates) == ["x.loc", "x.scale", "theta"]
    assert "df = 4 (held)" in repr(result)
    misses = np.subtract([*result.estimates.values()], [1, 2, 2])
    assert np.all(np.abs(misses) < 3 * np.array([*result.standard_errors.values()]))
    known = ll.fit_joint(ll.Gumbel, DATA, [TRUTH.x_margin, TRUTH.y_margin], theta=2, method=method)
    assert known.aic == pytest.approx(-2 * TRUTH.logpdf(*DATA.T).sum())


@methods
def test_a_parameter_that_runs_to_a_limit_is_flagged(method):
    data = ll.Joint(ll.Frank(3), stats.uniform(), stats.norm()).sample(400, rng=5)
    result = ll.fit_joint(ll.Frank, data, [stats.t, stats.norm], method=method)
    assert result.on_edge == ("x.df",) and "on the edge" in repr(result)
    assert np.isnan([*result.standard_errors.values()]).all()


@pytest.mark.parametrize(
    "copula, margin, reason",
    [
        (ll.Frank(3), stats.genextreme(0.7), "an end of the support of x moves"),
        (ll.DiagonalBand(0.5), stats.norm(), "the support moves"),
    ],
)
def test_an_irregular_likelihood_is_warned_of(copula, margin, reason):
    data = ll.Joint(copula, margin, stats.norm()).sample(500, rng=6)
    with pytest.warns(ll.AccuracyWarning, match=reason):
        result = ll.fit_joint(type(copula), data, [margin.dist, stats.norm])
    assert reason in repr(result) and np.isnan(result.covariance).all()


@methods
def test_a_level_that_underflows_is_warned_of(method):
    data = ll.Joint(ll.Gaussian(0.9), stats.norm(), stats.norm()).sample(5000, rng=7)
    data[0, 0] = -60
    with pytest.warns(ll.AccuracyWarning, match="x = -60 is all but impossible under norm"):
        result = ll.fit_joint(ll.Gaussian, data, [stats.norm] * 2, method=method)
    assert np.isnan(result.covariance).all()


def test_a_margin_that_misses_the_data_is_warned_of_with_advice_that_works():
    data = ll.Joint(ll.Gumbel(2), stats.pareto(2.5, scale=1000), stats.norm()).sample(500, rng=8)
    with pytest.warns(ll.AccuracyWarning, match="pareto does not describe x.*scale = 1$"):
        ll.fit_joint(ll.Gumbel, data, [stats.pareto, stats.norm])
    result = ll.fit_joint(ll.Gumbel, data, [partial(stats.pareto, scale=1000), stats.norm])
    assert result.estimates["x.b"] == pytest.approx(1 / np.log(data[:, 0] / 1000).mean(), rel=1e-4)


def test_a_likelihood_without_a_maximum_is_never_passed_off_as_a_fit():
    truth, refused = ll.Joint(ll.Gumbel(2), stats.genpareto(-0.4), stats.expon()), 0
    for seed in range(12):
        try:
            with quietly():
                result = ll.fit_joint(
                    ll.Gumbel, truth.sample(20, seed), [stats.genpareto, stats.expon]
                )
        except ValueError as error:
            refused += "genpareto has no maximum for x" in str(error)
        else:
            assert 0.3 < result.estimates["x.scale"] < 3
    assert refused > 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("limit", [-5, 0, 1e-200])
def test_a_lower_bound_that_every_value_exceeds_leaves_only_the_other_margin(limit):
    data, flags = np.r_[[[limit, 11]], DATA], np.r_[[[1, 0]], 0 * DATA]
    known = [TRUTH.x_margin, TRUTH.y_margin]
    more, fewer = (ll.fit_joint(ll.Gumbel, data[k:], known, censored=flags[k:]) for k in (0, 1))
    assert more.loglik - fewer.loglik == pytest.approx(TRUTH.y_margin.logpdf(11))
    assert ll.fit_joint(ll.Gumbel, data, MARGINS, censored=flags).standard_errors["theta"] < 0.2


def test_a_limit_that_was_not_declared_is_warned_of():
    with pytest.warns(ll.TiesWarning, match="of x equal 8000.*censored"):
        ll.fit_joint(ll.Frank, np.minimum(DATA, 8000), MARGINS)


ZERO = np.r_[[[0, 10]], DATA]


@pytest.mark.parametrize(
    "data, margins, options, message",
    [
        (DATA, stats.norm, {}, "margins must be two"),
        (DATA, [stats.norm, "gamma"], {}, "margin of y must be a continuous family"),
        (DATA, [stats.poisson, stats.norm], {}, "continuous family.*got poisson"),
        (DATA, [stats.poisson(3), stats.norm], {}, "continuous family"),
        (DATA, [partial(stats.t, nu=4), stats.norm], {}, "t has no parameter nu"),
        (DATA, [partial(stats.t, 4), stats.norm], {}, "by name"),
        (DATA, [partial(stats.t, df=-1), stats.norm], {}, "SciPy rejects"),
        (-DATA, MARGINS, {}, r"at index 0, lies outside the support of lognorm, \[0, inf\]"),
        (DATA, [stats.norm, stats.beta], {}, r"y = .*outside the support of beta, \[0, 1\]"),
        (ZERO, MARGINS, {}, "x = 0, at index 0, is an end of the support of lognorm"),
        (ZERO, [stats.gamma, stats.norm], {}, "x = 0, at index 0"),
        (DATA[:9], MARGINS, {}, "at least 10 pairs"),
        (DATA, MARGINS, {"method": "ifm"}, 'must be "two-stage" or "full"'),
    ],
)
def test_bad_input_is_named(data, margins, options, message):
    with pytest.raises(ValueError, match=message):
        ll.fit_joint(ll.Gumbel, data, margins, **options)


# Empirical margins

VALUES = DATA[:, 1].round(1)


def test_the_discrete_margin_is_the_empirical_cdf():
    margin, x = ll.empirical_margin(VALUES, discrete=True), np.linspace(0, 30, 77)
    assert margin.cdf(x) == pytest.approx(np.mean(VALUES[:, None] <= x, axis=0))
    joint = ll.Joint(ll.Independence(), margin, margin)
    assert joint.cond_mean(VALUES[0]) == pytest.approx(VALUES.mean())
    assert set(joint.sample(500, rng=0).ravel()) <= set(VALUES)


def test_the_continuous_margin_meets_the_empirical_cdf_between_the_values():
    margin, distinct = ll.empirical_margin(VALUES), np.unique(VALUES)
    halfway = (distinct[1:] + distinct[:-1]) / 2
    assert margin.cdf(halfway) == pytest.approx(np.mean(VALUES[:, None] <= halfway, axis=0))
    assert margin.support() == (VALUES.min(), pytest.approx(VALUES.max(), rel=1e-15))
    assert np.all(margin.pdf(VALUES) > 0)


def test_a_joint_with_empirical_margins_regresses_like_the_truth():
    x, y = TRUTH.sample(4000, rng=7).T
    joint = ll.Joint(TRUTH.copula, ll.empirical_margin(x), ll.empirical_margin(y))
    given = [2000, 5000, 12_000]
    assert joint.cond_mean(given) == pytest.approx(TRUTH.cond_mean(given), abs=0.15)
    assert joint.cond_ppf(0.9, given) == pytest.approx(TRUTH.cond_ppf(0.9, given), abs=0.25)
    assert pickle.loads(pickle.dumps(joint)).cdf(5000, 11) == joint.cdf(5000, 11)


def test_a_censored_margin_is_kaplan_and_meiers_and_says_what_it_cannot_know():
    x, flags = np.minimum(VALUES, 15), (VALUES > 15) | (np.arange(400) % 5 == 0)
    with pytest.warns(ll.AccuracyWarning, match="the largest value, 15, is censored"):
        margin = ll.empirical_margin(x, censored=flags, discrete=True)
    wanted, t = stats.ecdf(stats.CensoredData.right_censored(x, flags)).cdf, np.arange(5, 15, 0.35)
    assert margin.cdf(t) == pytest.approx(wanted.evaluate(t)) and margin.cdf(15) == pytest.approx(1)


def test_no_probability_moves_below_the_limit_that_it_is_known_to_exceed():
    with pytest.warns(ll.AccuracyWarning, match="50.00% of the probability"):
        margin = ll.empirical_margin([1, 2, 3, 100, 100, 100], censored=[0, 0, 0, 1, 1, 1])
    assert margin.sf([1.5, 2.5, 100, 100.001]) == pytest.approx([5 / 6, 4 / 6, 1 / 2, 0])


def test_the_stretch_below_a_far_limit_stays_empty():
    values = np.r_[1:100, 1e4]
    with pytest.warns(ll.AccuracyWarning, match="1.00% of the probability"):
        margin = ll.empirical_margin(values, censored=values > 100)
    assert margin.sf([99.001, 5000, 1e4]) == pytest.approx([0.01] * 3)
    assert margin.mean() == pytest.approx(values.mean(), rel=1e-4)


@pytest.mark.parametrize("offset", [-1e8, 1e5, 1.7e12])
@pytest.mark.parametrize("limit", [np.inf, 110])
def test_an_empirical_margin_moves_with_its_data(offset, limit):
    values = np.minimum(np.round(10 * VALUES), limit) / 8
    with quietly():
        here, there = (
            ll.empirical_margin(values + shift, censored=values == limit / 8)
            for shift in (0, offset)
        )
    assert there.cdf(values + offset) == pytest.approx(here.cdf(values))
    assert there.mean() - offset == pytest.approx(here.mean(), abs=1e-3)
    assert there.std() == pytest.approx(here.std(), rel=1e-3)


@pytest.mark.filterwarnings("error")
def test_a_largest_value_at_or_near_0_is_an_end_like_any_other():
    u, v = ll.Gumbel(2).sample(300, rng=9).T
    u[u.argmax()], y = 1, stats.norm.ppf(v)

    def theta(x, margin):
        return ll.fit_joint(ll.Gumbel, np.c_[x, y], [margin, stats.norm]).copula.theta

    wanted = theta(u, stats.uniform())
    assert theta(np.round(10 * u - 9.7, 12), stats.uniform(-9.7, 10)) == pytest.approx(wanted)
    wanted = theta(u, ll.empirical_margin(u))
    assert theta(u - 1, ll.empirical_margin(u - 1)) == pytest.approx(wanted)


def test_an_empirical_margin_can_stand_beside_a_fitted_one():
    result = ll.fit_joint(ll.Gumbel, DATA, [ll.empirical_margin(DATA[:, 0]), stats.gumbel_r])
    assert abs(result.copula.theta - 2) < 3 * result.standard_errors["theta"]


def test_values_that_differ_only_by_rounding_lose_no_probability():
    margin = ll.empirical_margin([0.3, 0.1 + 0.2, np.nextafter(0.1 + 0.2, 1), 1, 2])
    assert margin.cdf([0.3, 0.65, 2]) == pytest.approx([0, 0.6, 1])


@pytest.mark.parametrize(
    "values, message", [(DATA, "one column"), ([1, np.nan], "index 1"), ([2, 2], "different")]
)
def test_an_unusable_column_is_named(values, message):
    with pytest.raises(ValueError, match=message):
        ll.empirical_margin(values)
