"""Kaplan–Meier levels, and the fit of a copula to right-censored values."""

import numpy as np
import pandas as pd
import pytest
from catalogue import name
from scipy import integrate, optimize, stats
from simulation import assert_intervals_cover

import lecture_lib as ll
from lecture_lib.fitting.censoring import log_likelihoods
from lecture_lib.measures.kaplan_meier import KaplanMeier


def observe(copula, n, rng, limits):
    pairs = copula.sample(n, rng)
    limit = limits(rng, n)
    return np.minimum(pairs, limit), pairs > limit


LIMITS = {
    "random in both": lambda rng, n: rng.uniform(0, 2, (n, 2)),
    "one for both": lambda rng, n: rng.uniform(0.2, 1.4, (n, 1)),
    "fixed in the first": lambda rng, n: np.array([0.7, 1]),
}
DATA, FLAGS = observe(ll.Gumbel(2), 400, np.random.default_rng(0), LIMITS["random in both"])


@pytest.mark.parametrize("digits", [1, 9], ids=["ties", "no ties"])
def test_the_estimate_of_a_margin_is_scipys(digits):
    x, flags = DATA[:, 0].round(digits), FLAGS[:, 0]
    wanted = stats.ecdf(stats.CensoredData.right_censored(x, flags)).sf
    assert KaplanMeier(x, flags).survival == pytest.approx(wanted.evaluate(np.unique(x)))


def test_fit_all_sees_negative_dependence_through_a_shared_limit():
    rng = np.random.default_rng(1)
    data, flags = observe(ll.Gumbel(1.5).rotated(90), 1000, rng, lambda rng, n: rng.random((n, 1)))
    assert ll.sample_kendall_tau(data) > 0
    best = ll.fit_all(data, [ll.Gumbel], censored=flags)[0]
    assert best.copula.kendall_tau() == pytest.approx(-1 / 3, abs=0.06)


def test_levels_by_hand():
    # The survival function steps to 3/4 at 1, stays there at 2, and steps to 3/8 and then to 0.
    levels = ll.pseudo_observations(
        [[1, 1], [2, 2], [3, 3], [4, 4]], [[0, 0], [1, 0], [0, 0], [0, 0]]
    )
    assert levels[:, 0] == pytest.approx((4 * np.array([1 / 8, 1 / 4, 7 / 16, 13 / 16]) + 0.5) / 5)
    assert levels[:, 1] == pytest.approx([0.2, 0.4, 0.6, 0.8])


def test_an_observations_pull_is_the_effect_of_one_more_copy_of_it():
    x, flags = DATA[:30, 0].round(1), FLAGS[:30, 0]
    slopes, copies = np.random.default_rng(1).normal(size=30), 3000

    def total(rows):
        return slopes @ KaplanMeier(x[rows], flags[rows]).levels()[:30]

    many = np.tile(np.arange(30), copies)
    effects = [copies * (total(np.r_[many, i]) - total(many)) for i in range(30)]
    assert KaplanMeier(x, flags).pulls(slopes) == pytest.approx(effects, abs=1e-3)


def test_a_censored_value_contributes_the_integral_of_the_density_beyond_it():
    copula, u, v = ll.Khoudraji(ll.Frank(8), 0.5, 0.9), 0.3, 0.6
    wanted = [
        copula.pdf(u, v),
        integrate.quad(lambda s: copula.pdf(s, v), u, 1)[0] / (1 - u),
        integrate.quad(lambda t: copula.pdf(u, t), v, 1)[0] / (1 - v),
        integrate.dblquad(copula.pdf, v, 1, u, 1, epsabs=1e-6)[0] / (1 - u) / (1 - v),
    ]
    flags = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], dtype=bool)
    assert np.exp(log_likelihoods(copula, np.full(4, u), np.full(4, v), flags)) == pytest.approx(
        wanted
    )


def test_the_fit_is_at_the_peak_of_the_textbook_likelihood():
    (u, v), (first, second) = ll.pseudo_observations(DATA, FLAGS).T, FLAGS.T

    def loss(theta):
        base = u**-theta + v**-theta - 1
        along_u, along_v = (t ** (-theta - 1) * base ** (-1 / theta - 1) for t in (u, v))
        terms = np.select(
            [first & second, first, second],
            [1 - u - v + base ** (-1 / theta), 1 - along_v, 1 - along_u],
            (1 + theta) * (u * v) ** (-theta - 1) * base ** (-1 / theta - 2),
        )
        return -np.log(terms).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.1, 5))
    result = ll.fit(ll.Clayton, DATA, censored=FLAGS)
    assert result.copula.theta == pytest.approx(best.x, rel=1e-4)
    assert result.loglik == pytest.approx(loss(1e-7) - best.fun, abs=1e-3)


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("truth", [ll.Gumbel(2), ll.Frank(-4)], ids=name)
def test_intervals_cover_at_about_their_level(truth, limits):
    rng = np.random.default_rng(2)
    samples = (observe(truth, 600, rng, LIMITS[limits]) for _ in range(200))
    fits = [ll.fit(type(truth), data, censored=flags) for data, flags in samples]
    found, errors = [f.copula.theta for f in fits], [f.standard_errors["theta"] for f in fits]
    assert_intervals_cover(found, errors, truth.theta)


def test_ignoring_the_censoring_would_have_misled():
    data, flags = observe(ll.Gumbel(3), 8000, np.random.default_rng(3), LIMITS["random in both"])
    assert ll.fit(ll.Gumbel, data, censored=flags).copula.theta == pytest.approx(3, abs=0.12)
    assert ll.fit(ll.Gumbel, data).copula.theta < 2


@pytest.mark.filterwarnings("error")
def test_values_at_one_limit_are_not_taken_for_ties():
    data, flags = observe(
        ll.Clayton(2), 800, np.random.default_rng(4), LIMITS["fixed in the first"]
    )
    assert ll.fit_all(data, censored=flags)[0].copula.tail_dependence()[0] > 0.6


def test_no_censored_value_is_no_censoring():
    assert repr(ll.fit(ll.Gumbel, DATA, censored=0 * FLAGS)) == repr(ll.fit(ll.Gumbel, DATA))


def test_an_irregular_family_is_warned_of_and_has_no_standard_error():
    data, flags = observe(ll.PowerGDB(0.5), 400, np.random.default_rng(5), LIMITS["one for both"])
    with pytest.warns(ll.AccuracyWarning, match="may be biased"):
        result = ll.fit(ll.PowerGDB, data, censored=flags)
    assert np.isnan(result.standard_errors["n"]) and "infinite on a diagonal" in repr(result)


FRAME, MARKS = pd.DataFrame(DATA, columns=["x", "y"]), pd.DataFrame(FLAGS, columns=["x", "y"])


def test_frames_give_the_same_fit():
    assert repr(ll.fit(ll.Frank, FRAME, censored=MARKS)) == repr(
        ll.fit(ll.Frank, DATA, censored=FLAGS)
    )


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.fit(ll.Frank, DATA, censored=FLAGS[:, 0]), r"\(400, 2\), got \(400,\).*np.c_"),
        (lambda: ll.fit(ll.Frank, DATA, censored=DATA), "only True and False"),
        (lambda: ll.fit(ll.Frank, DATA, censored=FLAGS | [True, False]), "one has 0"),
        (lambda: ll.fit(ll.Frank, FRAME, censored=MARKS[::-1]), "same index"),
        (lambda: ll.fit(ll.Frank, FRAME, censored=MARKS[["y", "x"]]), "in their order"),
        (lambda: ll.fit(ll.Frank, FRAME, censored=MARKS.set_axis(["y", "z"], axis=1)), "order"),
        (lambda: ll.fit(ll.Frank, DATA, censored=FLAGS, method="tau"), 'need method="likelihood"'),
        (lambda: ll.fit(ll.CuadrasAuge, DATA, censored=FLAGS), "cannot be fitted to censored"),
        (lambda: ll.goodness_of_fit(ll.Frank, DATA, censored=FLAGS), "cannot test censored"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
