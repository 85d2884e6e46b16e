"""Two generators: their conditions, the paper's three examples, and τ by three methods."""

import mpmath as mp
import numpy as np
import pytest
from catalogue import distance_from_cdf, falling_line, hyperbola, parabola

import lecture_lib as ll

GA = ll.GeneralizedArchimedean
U, V = np.array([[1e-4], [0.13], [0.45], [0.8], [0.99]]), np.array([1e-3, 0.23, 0.45, 0.7, 0.95])


def first(alpha):
    return GA(lambda t: -np.log(t), lambda t: -alpha * np.log(t))


def second(alpha):
    return GA(lambda t: alpha * (1 - t), lambda t: 1 - t)


def third(alpha):
    return GA(lambda t: 1 - t, lambda t: np.clip(alpha - t, 0, alpha / 2))


@pytest.mark.parametrize(
    "copula, tau, diagonal",
    [
        (first(0.25), 1 - 2 * 0.25 / 1.25, 0.75 / 1.25),
        (second(1.5), 1 - 4 / 2.5, 0.5 / 2.5),
        (third(0.6), 1 - 2 * 0.6**2, 0.4),
    ],
    ids=["Example 1", "Example 2", "Example 3"],
)
def test_tau_by_formula_integration_and_simulation(copula, tau, diagonal):
    pairs = copula.sample(20_000, rng=0)
    assert copula.kendall_tau() == pytest.approx(tau, abs=1e-9)
    assert ll.FromCdf(copula.cdf).kendall_tau() == pytest.approx(tau, abs=1e-4)
    assert ll.sample_kendall_tau(pairs) == pytest.approx(tau, abs=0.025)
    assert copula.diagonal_mass() == pytest.approx(diagonal, abs=1e-9)
    assert np.mean(pairs[:, 0] == pairs[:, 1]) == pytest.approx(diagonal, abs=0.012)
    assert distance_from_cdf(copula, pairs) < 3.3


def test_cumulative_tau_against_quadrature_over_the_square():
    copula, z = GA(hyperbola, falling_line), np.array([0.4, 1])
    assert copula._discordance(z) == pytest.approx(ll.Copula._discordance(copula, z), abs=1e-9)


@pytest.mark.parametrize("alpha", [0, 0.05, 0.6, 0.97, 1])
@pytest.mark.parametrize("own, named", [(first, ll.CuadrasAuge), (third, ll.MayorTorrens)])
def test_the_named_families_follow_from_their_generators(own, named, alpha):
    own, named, z = own(alpha), named(alpha), np.array([0.55, 0.9])
    assert own.has_density == named.has_density
    assert own.cdf(U, V) == pytest.approx(named.cdf(U, V), abs=1e-12)
    assert own.cond_cdf(V, given=U) == pytest.approx(named.cond_cdf(V, given=U), abs=1e-9)
    assert own.kendall_tau() == pytest.approx(named.kendall_tau(), abs=1e-9)
    assert own.diagonal_mass() == pytest.approx(named.diagonal_mass(), abs=1e-9)
    for f in ll.kendall_distribution, ll.cumulative_tau:
        assert f(own, z) == pytest.approx(f(named, z), abs=1e-7)


@pytest.mark.parametrize("alpha", [1e-12, 1e-4, 0.3, 1 - 1e-4, 1 - 1e-12])
def test_the_named_families_in_high_precision(alpha):
    points = [1e-150, 1e-12, 0.1, 0.25, 0.8, 1 - 1e-12]
    power, segments = ll.CuadrasAuge(alpha), ll.MayorTorrens(alpha)
    with mp.workdps(200):
        a = mp.mpf(alpha)
        for u, v in ((mp.mpf(u), mp.mpf(v)) for u in points for v in points):
            low, high, at = min(u, v), max(u, v), (float(u), float(v))
            for got, wanted in [
                (power.cdf(*at), low * high**a),
                (power.cond_cdf(*at[::-1]), v**a if u <= v else a * v * u ** (a - 1)),
                (segments.cdf(*at), max(u + v - a, 0) if high <= a else low),
            ]:
                assert got == pytest.approx(float(wanted), rel=1e-9, abs=1e-300), at


def test_equal_generators_give_the_archimedean_copula():
    copula = GA(hyperbola, lambda t: (1 - t) / t)
    assert copula.diagonal_mass() == 0
    assert copula.pdf(0.3, 0.6) == pytest.approx(ll.Clayton(1).pdf(0.3, 0.6), rel=1e-6)


@pytest.mark.parametrize(
    "copula",
    [
        GA(parabola, lambda t: parabola(t) / 2),
        GA(lambda t: 1 - t, lambda t: np.interp(t, [0.3, 0.6], [0.3, 0])),
        GA(lambda t: t**-150.0 - 1, lambda t: (t**-150.0 - 1) / 2),
        GA(lambda t: np.abs(np.log(t)) ** 2, lambda t: np.abs(np.log(t)) ** 2 / 3),
        GA(hyperbola, lambda t: 0),
    ],
    ids=["zero set", "interpolated", "overflowing", "not analytic", "constant"],
)
def test_awkward_generators(copula):
    pairs = copula.sample(5000, rng=1)
    assert distance_from_cdf(copula, pairs) < 3.3
    assert np.mean(pairs[:, 0] == pairs[:, 1]) == pytest.approx(copula.diagonal_mass(), abs=0.025)
    assert ll.sample_kendall_tau(pairs) == pytest.approx(copula.kendall_tau(), abs=0.04)


@pytest.mark.parametrize(
    "phi, psi, message",
    [
        (lambda t: 1 - t**2, falling_line, "phi must be convex"),
        (np.log, falling_line, "phi must be strictly decreasing"),
        (hyperbola, lambda t: 2 - t, r"psi\(1\) must be 0, got 1"),
        (hyperbola, lambda t: t * (1 - t), "psi must be decreasing"),
        (hyperbola, lambda t: 2 * (1 - t), "psi - phi must be increasing, .* near t = 0.707"),
        (hyperbola, lambda t: 0.1 * (t < 0.5), "psi - phi must be increasing"),
        (hyperbola, lambda t: np.sqrt(0.5 - t), "psi must be finite"),
        (hyperbola, 3, "psi must be a function"),
    ],
)
def test_the_failing_condition_is_named(phi, psi, message):
    with pytest.raises(ValueError, match=message):
        GA(phi, psi)


def test_a_psi_steeper_than_phi_puts_negative_mass_on_the_diagonal():
    verdict = ll.check_copula(lambda u, v: np.minimum(u, v) * np.maximum(u, v) ** 1.5)
    u1, u2, v1, v2 = verdict.rectangle
    assert verdict.mass < 0 and max(u1, v1) < min(u2, v2)
