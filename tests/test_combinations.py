"""What must hold across copulas, constructions and margins, at seeded random combinations.

An ``AccuracyWarning`` fails a test, so each of these also shows that ordinary input gives none. The
exception is the documented one: a copula that is only a formula, far out in a heavy tail.
"""

import re
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from catalogue import TYPICAL, name
from margins import CONTINUOUS, MARGINS, quantile, random_copula, spread
from scipy import special, stats

import lecture_lib as ll

U, LN = stats.uniform(), stats.lognorm(1)
LEVELS = np.array([0.01, 0.23, 0.61, 0.97])
every_margin = pytest.mark.parametrize("margin", MARGINS.values(), ids=MARGINS)


def seeded(request):
    return np.random.default_rng(list(request.node.name.encode()))


@contextmanager
def admitted_errors(copula):
    """The errors that warnings admit to. Only a copula that is just a formula may give any."""
    errors = []
    with warnings.catch_warnings(record=True) as notes:
        if "FromCdf" in repr(copula):
            warnings.simplefilter("always", ll.AccuracyWarning)
        yield errors
    errors += [
        float(x) for note in notes for x in re.findall(r"off by (\S+) or", str(note.message))
    ]


def crowded(n):
    """A midpoint rule on [0, 1] whose points crowd towards both ends, with its weights."""
    t = special.ndtri((np.arange(n) + 0.5) / n) * 1.7
    weights = np.exp(-(t**2) / 2 + (t / 1.7) ** 2 / 2)
    return special.ndtr(t), weights / weights.sum()


@every_margin
def test_under_independence_the_conditional_mean_is_the_mean(margin):
    for copula in ll.Independence(), ll.FromCdf(lambda u, v: u * v), ll.PowerGDB(1):
        means = ll.Joint(copula, U, margin).cond_mean(LEVELS)
        assert means == pytest.approx(float(margin.mean()), abs=1e-7 * spread(margin), rel=0)


@pytest.mark.parametrize(
    "margin",
    [
        *(stats.pareto(1.01), stats.t(1.05, 5), stats.lognorm(6), stats.gamma(0.001)),
        *(stats.yulesimon(1.5), stats.geom(1e-5), stats.geom(1e-7), stats.poisson(1e7)),
    ],
    ids=lambda margin: margin.dist.name,
)
@pytest.mark.filterwarnings("ignore:invalid value")  # SciPy's, for a moment that we do not use
def test_a_mean_that_lies_far_out_in_the_tail(margin):
    assert ll.Joint(ll.Independence(), U, margin).cond_mean(0.5) == pytest.approx(margin.mean())


def test_the_reported_conditional_means():
    assert ll.Joint(ll.FromCdf(lambda u, v: u * v), U, LN).cond_mean(0.5) == pytest.approx(1.648721)
    mixture = ll.Mixture([ll.Clayton(2), ll.Gumbel(2)], [0.5, 0.5])
    assert ll.Joint(mixture, U, LN).cond_mean(0.9) == pytest.approx(2.975623)


@every_margin
def test_conditional_means_average_to_the_mean(margin, request):
    copula, (u, weights) = random_copula(seeded(request)), crowded(300)
    keep = (u > 1e-5) & (u < 1 - 1e-5)  # where a copula that is only a formula can be followed
    means = ll.Joint(copula, U, margin).cond_mean(u[keep])
    average = means @ weights[keep] / weights[keep].sum()
    assert average == pytest.approx(margin.mean(), abs=0.01 * spread(margin), rel=0), copula


@pytest.mark.parametrize("copula", TYPICAL, ids=name)
def test_means_over_the_values_of_a_discrete_x_average_exactly(copula, request):
    margin = list(MARGINS.values())[seeded(request).integers(len(MARGINS))]
    x, k = stats.binom(6, 0.4), np.arange(7)
    average = ll.Joint(copula, x, margin).cond_mean(k) @ x.pmf(k)
    assert average == pytest.approx(margin.mean(), abs=1e-7 * spread(margin), rel=0)


@pytest.mark.parametrize("copula", TYPICAL, ids=name)
def test_the_conditional_mean_is_the_mean_of_the_conditional_quantiles(copula, request):
    margin = [LN, stats.t(5), stats.pareto(4), CONTINUOUS["histogram"]][seeded(request).integers(4)]
    p, weights = crowded(6000)
    wanted = quantile(margin, copula.cond_ppf(p, LEVELS[:, None]).clip(1e-300, 1 - 1e-16)) @ weights
    error = (1e-4 if copula.has_density else 3e-3) * spread(margin)  # the rule's, at a jump
    assert ll.Joint(copula, U, margin).cond_mean(LEVELS) == pytest.approx(wanted, abs=error)


@every_margin
def test_a_mixture_equals_its_parts(margin, request):
    rng = seeded(request)
    parts, degrees = [random_copula(rng), random_copula(rng, 0)], rng.choice([0, 90, 180, 270])
    mixture = ll.Mixture(parts, [0.3, 0.7])
    whole, first, second = (ll.Joint(c.rotated(degrees), U, margin) for c in (mixture, *parts))
    for level in LEVELS:  # one at a time, so that a warning excuses only its own value
        with admitted_errors(mixture) as errors:
            wanted = 0.3 * first.cond_mean(level) + 0.7 * second.cond_mean(level)
            found = whole.cond_mean(level)
        assert found == pytest.approx(wanted, abs=max([1e-6 * spread(margin), *errors]), rel=0)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_mixture_and_an_ordinal_sum_keep_the_tail_of_their_parts(degrees):
    def joint(copula):
        return ll.Joint(copula.rotated(degrees), stats.norm(), stats.norm())

    parts, (x, y) = [ll.Gaussian(0.5), ll.Clayton(2)], np.meshgrid([-9, 9], [-8, 8])
    mixed = joint(ll.Mixture(parts, [0.5, 0.5]))
    for method in ll.Joint.sf, ll.Joint.cdf, ll.Joint.pdf, ll.Joint.cond_sf, ll.Joint.cond_cdf:
        wanted = sum(method(joint(part), x, y) for part in parts) / 2
        assert method(mixed, x, y) == pytest.approx(wanted, rel=1e-9, abs=0)
    pasted, q = ll.OrdinalSum([(0.5, 1, ll.Gumbel(2))]).rotated(180), 1e-30
    assert pasted.cdf(q, q) / q == pytest.approx(2 - np.sqrt(2))


@pytest.mark.parametrize("margin", CONTINUOUS.values(), ids=CONTINUOUS)
def test_conditional_quantiles_invert_the_conditional_cdf(margin, request):
    rng = seeded(request)
    while not (copula := random_copula(rng)).has_density:
        pass
    joint, p = ll.Joint(copula, stats.norm(), margin), np.array([[0.02], [0.45], [0.9995]])
    x = np.array([-1.3, 0.2, 1.1])
    assert joint.cond_cdf(joint.cond_ppf(p, x), x) == pytest.approx(p + 0 * x, abs=1e-5), copula


@every_margin
def test_information_is_never_worth_less_than_0_nor_less_than_coarser_news(margin, request):
    rng = seeded(request)
    risk = ll.Option("risk", margin, copula := random_copula(rng))
    safe = ll.Option("safe", float(margin.mean()) + rng.uniform(-0.1, 0.1) * spread(margin))
    decision = ll.Decision(stats.norm(), [risk, safe])
    cuts = [[], [0], np.linspace(-3, 3, 25), None]
    with admitted_errors(copula):
        values = np.array([decision.value_of_information(c) for c in cuts]) / spread(margin)
    assert values[0] == 0 and values.min() >= 0 and np.diff(values).min() > -1e-7, copula
    assert values[-1] < values[-2] + 0.06, copula  # fine cuts leave little to learn


@pytest.mark.parametrize(
    "copula, mirror",
    [
        (ll.BetaGDB(1, 0.1), ll.BetaGDB(0.1, 1)),
        (ll.BetaGDB(1, 1e-3), ll.PowerGDB(1e-3)),
        (ll.BetaGDB(0.2, 3), ll.BetaGDB(3, 0.2)),
        (ll.GDB(stats.beta(2, 0.05)), ll.BetaGDB(0.05, 2)),
        (ll.GDB(stats.triang(0.2)), ll.GDB(stats.triang(0.8))),
        (ll.GDB(stats.uniform(0, 0.3)), ll.DiagonalBand(0.7)),
        (ll.GDB(1 - stats.make_distribution(stats.powerlaw)(a=3)), ll.PowerGDB(3)),
        (ll.SlopeGDB(0), ll.SlopeGDB(2)),
        (ll.Frank(-300), ll.Frank(300)),
        (ll.StudentT(-0.9, 0.5), ll.StudentT(0.9, 0.5)),
        (ll.FromCdf(lambda u, v: u - u * (1 - v) / (1 - v + u * v)), ll.Clayton(1)),
        (
            ll.Mixture([ll.BetaGDB(1, 0.1), ll.Independence()], [0.5, 0.5]),
            ll.Mixture([ll.PowerGDB(0.1), ll.Independence()], [0.5, 0.5]),
        ),
    ],
    ids=name,
)
def test_a_mirror_image_has_the_same_information(copula, mirror):
    assert copula.relative_information() == pytest.approx(mirror.relative_information(), rel=1e-6)


def test_the_information_of_a_density_with_a_pole():
    assert ll.BetaGDB(1, 0.1).relative_information() == pytest.approx(6.196912, abs=5e-7)
    pole = stats.make_distribution(stats.powerlaw)(a=1 / 9)
    as_one_band = ll.GDB(stats.Mixture([pole, stats.Uniform(a=0, b=1)]))
    mixture = ll.Mixture([ll.PowerGDB(1 / 9), ll.Independence()], [0.5, 0.5])
    assert mixture.relative_information() == pytest.approx(as_one_band.relative_information())


def test_weights_in_single_precision_and_equal_parts():
    mixture = ll.Mixture([ll.Gumbel(2)] * 3, np.float32([0.1, 0.2, 0.7]))
    assert sum(mixture.weights) == pytest.approx(1, abs=1e-15)
    assert mixture.kendall_tau() == 0.5


@pytest.mark.parametrize("size, width, chance", [(1e7, 1e3, 1e-6), (1e4, 1e-3, 0.3)])
def test_a_catastrophe_far_from_all_other_losses_counts_in_the_mean(size, width, chance):
    parts = [stats.Normal(mu=10), stats.Normal(mu=size, sigma=width)]
    losses = stats.Mixture(parts, weights=[1 - chance, chance])
    mean = ll.Joint(ll.Independence(), stats.uniform(), losses).cond_mean(0.5)
    assert mean == pytest.approx(10 * (1 - chance) + size * chance, rel=1e-6)


def test_a_quantile_at_a_step_of_a_discrete_cdf_is_the_lower_value():
    losses = stats.rv_discrete(values=([0, 100, 1000], [0.9, 0.09, 0.01]))
    joint = ll.Joint(ll.Independence(), stats.poisson(3), losses)
    assert np.all(joint.cond_ppf([[0], [0.9], [0.99], [1]], range(8)).T == [0, 0, 100, 1000])


@pytest.mark.parametrize("x", [5, 8, 9])
@pytest.mark.parametrize(
    "margin",
    [stats.truncnorm(0, np.inf), stats.truncnorm(0, 20), stats.exponnorm(2), stats.f(5, 6)],
    ids=["half normal", "bounded", "exponnorm", "F"],
)
def test_a_far_quantile_is_right_where_scipys_inverse_is_not(margin, x):
    y = ll.Joint(ll.Gaussian(0.9), stats.norm(), margin).cond_ppf(0.99, x)
    score = stats.norm(0.9 * x, np.sqrt(1 - 0.9**2)).ppf(0.99)
    assert margin.sf(y) == pytest.approx(stats.norm.sf(score), rel=1e-6, abs=0)


def test_a_far_quantile_keeps_its_digits_at_the_end_of_a_bounded_margin():
    y = ll.Joint(ll.Gaussian(0.6), stats.norm(), stats.uniform()).cond_ppf(0.5, [-15, 15])
    assert y[0] == pytest.approx(stats.norm.cdf(-9), rel=1e-9, abs=0) and y[1] == 1


@pytest.mark.parametrize(
    "margin", [stats.poisson(3), stats.skellam(3, 4)], ids=["Poisson", "Skellam"]
)
def test_a_far_quantile_of_a_discrete_margin_is_found_by_summing(margin):
    y = ll.Joint(ll.Gaussian(0.9), stats.norm(), margin).cond_ppf(0.99, 9)
    tail = stats.norm.sf(stats.norm(0.9 * 9, np.sqrt(1 - 0.9**2)).ppf(0.99))
    masses = margin.pmf(y + np.arange(60))
    assert masses[1:].sum() <= tail < masses.sum()
