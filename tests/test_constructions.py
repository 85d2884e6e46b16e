"""The results of Mesiar and Komorníková (2014), each with its conditions met and broken."""

import numpy as np
import pytest
from catalogue import arch, distance_from_cdf, name
from scipy import stats

import lecture_lib as ll
from lecture_lib import FromCdf, Mixture, OrdinalSum, Perturbation

M, W, PI = ll.Comonotone(), ll.Countermonotone(), ll.Independence()
TWO_W = OrdinalSum([(0, 0.5, W), (0.5, 1, W)])
U, V = np.meshgrid(*[np.linspace(0, 1, 41)] * 2)
by_itself, upwards = Perturbation.by_itself, Perturbation.upwards


def flip(t):
    return 1 - t


def tent(t):
    return np.minimum(t, 1 - t)


def two_tents(t):
    return tent(2 * t % 1) / 2


def convex(t):
    return (1 - t) / (1 + 2 * t)


def concave(t):
    return np.sqrt(1 - t**2)


def shrunk(negation):
    return lambda t: 0.6 * negation(np.minimum(t / 0.6, 1))


def below_one(u, v):
    return np.maximum(u, v) - 1


def polynomial(u, v):
    return arch(u) * (1 - 2 * u) * arch(v) * (1 - 2 * v)


def to_clayton(u, v):
    return ll.Clayton(3).cdf(u, v) - ll.Gumbel(2).cdf(u, v)


def survival(formula):
    def noise(u, v):
        return formula.noise(1 - u, 1 - v)

    return Perturbation(formula.copula.rotated(180), formula.weight, noise)


MET_AND_BROKEN = {
    "equation 2": (Perturbation(M, 0.5, below_one), Perturbation(M, 1.2, below_one)),
    "polynomial, top": (Perturbation(PI, 2, polynomial), Perturbation(PI, 2.1, polynomial)),
    "polynomial, bottom": (Perturbation(PI, -1, polynomial), Perturbation(PI, -1.2, polynomial)),
    "Proposition 1": (by_itself(PI, -1, tent, arch), by_itself(PI, -1.2, tent, arch)),
    "Proposition 2": (by_itself(M, -1, convex), by_itself(M, -1, concave)),
    "Proposition 3": tuple(Perturbation(ll.Gumbel(2), w, to_clayton) for w in (0.4, 1.5)),
    "Proposition 4": tuple(survival(Perturbation(ll.Gumbel(2), w, to_clayton)) for w in (1, 1.5)),
    "Theorem 1": (upwards(ll.Clayton(2), 1), upwards(PI, 1.5)),
    "Theorem 1, singular": (upwards(ll.MayorTorrens(0.7), 1), upwards(W, 1.5)),
    "Theorem 2": (by_itself(PI, -1, convex), by_itself(PI, -1, concave)),
    "Corollary 1": (by_itself(PI, -1, shrunk(convex)), by_itself(PI, -1, shrunk(concave))),
    "Example 1": (by_itself(PI, -0.49, flip), by_itself(PI, -1.44, flip)),
    "Theorem 3": (
        by_itself(M, -1, lambda t: (1 - t) ** 2 / 2),
        by_itself(M, -1, lambda t: 1 - t**2),
    ),
    "Theorem 4, slope": (
        by_itself(M, -1, lambda t: t * (1 - t) ** 2),
        by_itself(M, -1, lambda t: 2 * arch(t)),
    ),
    "Examples 3 and 3b": (
        by_itself(M, -1, lambda t: ll.Clayton(2).cdf(t, 1 - t)),
        by_itself(M, -1, two_tents),
    ),
    "Example 3a": (by_itself(M, -0.5, arch), by_itself(M, 0.5, arch)),
    "Remark 2": tuple(map(Perturbation.with_opposite_diagonal, (arch, two_tents))),
    "Theorem 5": (by_itself(ll.Frank(5), -1, flip), by_itself(ll.Gumbel(2), -1, flip)),
    "Corollary 2": (by_itself(ll.Frank(5), -0.5, flip), by_itself(ll.Gumbel(2), -0.5, flip)),
    "Example 4": (by_itself(TWO_W, -0.5, flip), by_itself(TWO_W, -1.2, flip)),
}


@pytest.mark.parametrize("result", MET_AND_BROKEN)
def test_meeting_the_conditions_gives_a_copula(result):
    copula = FromCdf(MET_AND_BROKEN[result][0])
    pairs = copula.sample(5000, rng=0)
    assert distance_from_cdf(copula, pairs) < 3.3
    assert ll.sample_kendall_tau(pairs) == pytest.approx(copula.kendall_tau(), abs=0.04)
    smooth = ("polynomial", "Proposition 1", "Proposition 3", "Proposition 4")
    assert copula.has_density == (result.startswith(smooth) or result == "Theorem 1")


@pytest.mark.parametrize("result", MET_AND_BROKEN)
def test_breaking_them_gives_a_negative_rectangle(result):
    formula = MET_AND_BROKEN[result][1]
    verdict = ll.check_copula(formula)
    u1, u2, v1, v2 = verdict.rectangle
    assert ll.box_probability(formula, [u1, v1], [u2, v2]) == pytest.approx(verdict.mass)
    assert verdict.mass < -1e-6
    with pytest.raises(ValueError, match=rf"rectangle \[{u1:g}, {u2:g}\]"):
        FromCdf(formula)


HALF = Mixture([PI, W], [0.5, 0.5])
IDENTITIES = {
    "FGM": (by_itself(PI, -0.7, arch), ll.FGM(-0.7)),
    "Proposition 3": (
        Perturbation(ll.Gumbel(2), 0.4, to_clayton),
        Mixture([ll.Gumbel(2), ll.Clayton(3)], [0.6, 0.4]),
    ),
    "Proposition 4": (
        survival(Perturbation(ll.Gumbel(2), 1, to_clayton)),
        ll.HeavyRightTail(1 / 3),
    ),
    "Remark 1": (upwards(TWO_W, 1), OrdinalSum([(0, 0.5, HALF), (0.5, 1, HALF)])),
    "Corollary 1": (
        by_itself(PI, -1, shrunk(convex)),
        OrdinalSum([(0, 0.6, FromCdf(by_itself(PI, -1, convex)))], PI),
    ),
    "Example 1": (by_itself(PI, -0.5, flip), ll.Archimedean(lambda t: -np.log((1 + t) / 2))),
    "Example 1a": (by_itself(PI, -1, shrunk(flip)), OrdinalSum([(0, 0.6, W)], PI)),
    "Theorem 3": (
        by_itself(M, -1, convex),
        ll.GeneralizedArchimedean(flip, lambda t: np.minimum(convex(t), (3**0.5 - 1) / 2)),
    ),
    "Example 2": (by_itself(M, -1, shrunk(flip)), OrdinalSum([(0, 0.6, W)])),
    "Example 2, named": (by_itself(M, -1, shrunk(flip)), ll.MayorTorrens(0.6)),
    "Theorem 5": (by_itself(ll.Frank(5), -1, flip), W),
}


@pytest.mark.parametrize("result", IDENTITIES)
def test_two_constructions_of_one_copula(result):
    formula, copula = IDENTITIES[result]
    assert formula(U, V) == pytest.approx(copula.cdf(U, V), abs=1e-12)


@pytest.mark.parametrize("negation", [convex, shrunk(convex)])
def test_negations_give_negative_quadrant_dependence(negation):
    assert np.all(by_itself(PI, -1, negation)(U, V) <= U * V)


def test_a_given_opposite_diagonal():
    t = U[0]
    assert Perturbation.with_opposite_diagonal(arch)(t, 1 - t) == pytest.approx(arch(t), abs=1e-15)


# Each segment is (u, v) at one end, (u, v) at the other, and its probability.
SUPPORTS = {
    "equation 2": (
        Perturbation(M, 0.5, below_one),
        [((1 / 3, 1 / 3), end, 1 / 3) for end in [(0, 1), (1, 1), (1, 0)]],
    ),
    "Example 1a": (by_itself(PI, -1, shrunk(flip)), [((0, 0.6), (0.6, 0), 0.36)]),
    "Example 2": (
        by_itself(M, -1, shrunk(flip)),
        [((0, 0.6), (0.6, 0), 0.6), ((0.6, 0.6), (1, 1), 0.4)],
    ),
    "Example 3a": (by_itself(M, -0.5, arch), [((0, 0), (1, 1), 0.75), ((0, 1), (1, 0), 0.25)]),
    "Remark 2": (
        Perturbation.with_opposite_diagonal(arch),
        [((0, 0), (1, 1), 0.5), ((0, 1), (1, 0), 0.5)],
    ),
    "Example 4": (
        by_itself(TWO_W, -0.4, flip),
        [
            ((0, 1), (0.2, 0.5), 0.2),
            ((0.2, 0.5), (0.5, 0.2), 0.3),
            ((0.5, 0.2), (1, 0), 0.2),
            ((0.5, 1), (1, 0.5), 0.3),
        ],
    ),
}


@pytest.mark.parametrize("result", SUPPORTS)
def test_samples_land_on_the_singular_support(result):
    formula, segments = SUPPORTS[result]
    points = FromCdf(formula).sample(20_000, rng=0) @ [1, 1j]
    covered = np.zeros(len(points), dtype=bool)
    for start, end, mass in segments:
        start, step = complex(*start), complex(*end) - complex(*start)
        nearest = start + step * np.clip(((points - start) / step).real, 0, 1)
        on = np.abs(points - nearest) < 1e-6
        assert on.mean() == pytest.approx(mass, abs=0.012)
        covered |= on
    assert covered.all() or result == "Example 1a"


def test_more_than_two_dimensions():
    def product(weight):
        return lambda u, v, w: u * v * w + weight * tent(u) * tent(v) * tent(w)

    def minimum(*u):
        return np.maximum(np.min(u, axis=0) + np.max(u, axis=0) - 1, 0)

    def least(function):
        corners = np.array(list(np.ndindex(4, 4, 4))) / 4
        return min(ll.box_probability(function, low, low + 0.25) for low in corners)

    assert least(product(1)) == least(product(-1)) == 0 > least(product(1.2))
    assert ll.box_probability(minimum, [0, 0.5, 0.5], [0.5, 1, 1]) == -0.5


@pytest.mark.parametrize(
    "copula",
    [
        *(ll.Clayton(2), ll.Clayton(-0.5), ll.Gumbel(20), ll.Frank(-8), ll.DiagonalBand(0.37)),
        *(M, W, ll.CuadrasAuge(0.999), ll.MayorTorrens(0.618), ll.PartialPerfectMax(0.9)),
        ll.CuadrasAuge(0.5).rotated(90),
    ],
    ids=name,
)
def test_a_cdf_alone_gives_back_its_family(copula):
    own, u, v = FromCdf(copula.cdf), np.array([[0.1], [0.5], [0.8]]), np.array([0.2, 0.55, 0.95])
    assert own.has_density == copula.has_density
    assert own.cond_cdf(v, given=u + 0.01) == pytest.approx(copula.cond_cdf(v, u + 0.01), abs=1e-6)
    assert own.kendall_tau() == pytest.approx(copula.kendall_tau(), abs=1e-4)
    assert own.spearman_rho() == pytest.approx(copula.spearman_rho(), abs=1e-8)
    if copula.has_density:
        assert own.pdf(u, v) == pytest.approx(copula.pdf(u, v), rel=1e-5, abs=1e-7)
        assert own.relative_information() == pytest.approx(copula.relative_information(), abs=1e-3)


def test_the_conditional_cdf_includes_the_mass_on_a_curve():
    for copula, v in (M, 0.25), (W, 0.75):
        assert FromCdf(copula.cdf).cond_cdf([v - 1e-6, v], given=0.25).tolist() == [0, 1]


def test_tau_of_a_mixture_whose_integrand_has_thin_slivers():
    # Between a copula C and Π the chance of concordance less that of discordance is ρ/3.
    for part in ll.MayorTorrens(0.7), OrdinalSum([(0.1, 0.8, W)]), ll.GDB(stats.uniform(0.6, 1e-3)):
        wanted = part.kendall_tau() / 4 + part.spearman_rho() / 6
        assert Mixture([part, PI], [0.5, 0.5]).kendall_tau() == pytest.approx(wanted, abs=2e-5)


def test_tau_of_a_mixture_of_the_three_reference_copulas():
    m, w = 0.5, 0.2
    tau = Mixture([M, W, PI], [m, w, 1 - m - w]).kendall_tau()
    assert tau == pytest.approx((m - w) * (m + w + 2) / 3, abs=1e-7)
    assert Mixture([M, ll.Frank(2)], [0, 1]).pdf(0.2, 0.3) == ll.Frank(2).pdf(0.2, 0.3)


@pytest.mark.parametrize("background", [M, PI], ids=name)
def test_an_ordinal_sum_against_its_bare_cdf(background):
    copula = OrdinalSum([(0.6, 1, ll.Gumbel(2)), (0.1, 0.5, ll.Clayton(2).rotated(90))], background)
    bare, z = FromCdf(copula.cdf), [0.4, 0.8]
    assert copula.has_density == bare.has_density
    assert ll.cumulative_tau(copula, z) == pytest.approx(ll.cumulative_tau(bare, z), abs=1e-4)
    assert copula.tail_dependence() == pytest.approx(bare.tail_dependence(), abs=1e-4)
    ours, theirs = (c.transposed().cond_cdf(0.2, V[1:-1, 0] + 0.01) for c in (copula, bare))
    assert ours == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: FromCdf(lambda u, v: u * v**2), "margins"),
        (lambda: FromCdf(lambda u, v: min(u, v)), "np.minimum"),
        (lambda: FromCdf(M), "must be a function"),
        (lambda: FromCdf(survival(Perturbation(M, 0.5, below_one))), "margins"),
        (lambda: Perturbation(np.minimum, 1, below_one), "copula must be a copula"),
        (lambda: Perturbation(M, np.nan, below_one), "weight must be"),
        (lambda: Perturbation(M, 1, arch), "noise must take 2"),
        (lambda: by_itself(M, 1, arch, np.exp), r"g must stay in \[0, 1\]"),
        (lambda: Perturbation.with_opposite_diagonal(np.sqrt), r"f\(t\) = f\(1 − t\)"),
        (lambda: Perturbation.with_opposite_diagonal(lambda t: 2 * arch(t)), "≤ min"),
        (lambda: Mixture([M, W], [0.5, 0.6]), "add up to 1, got 1.1"),
        (lambda: Mixture([M, W], [1.5, -0.5]), r"weights must be in \[0, 1\]"),
        (lambda: Mixture([M, W], [1]), "must be 2 numbers"),
        (lambda: Mixture([M, ll.Clayton], [0.5, 0.5]), "must be a copula"),
        (lambda: Mixture(M, [1]), "list of copulas"),
        (lambda: OrdinalSum((0, 0.5, W)), r"list of \(a, b, copula\)"),
        (lambda: OrdinalSum([(0, 0.6, W), (0.5, 1, W)]), "overlap"),
        (lambda: OrdinalSum([(0.6, 0.5, W)]), "a <= b"),
        (lambda: OrdinalSum([(0, 2, W)]), r"b must be in \[0, 1\]"),
        (lambda: OrdinalSum([(0, 1, W)], W), "background must be"),
        (lambda: ll.box_probability(PI, [0.5, 0], [0.2, 1]), "low <= high"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
