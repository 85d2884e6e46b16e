"""Values at seeded random extremes, against the definitions in high precision."""

import exact
import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import lecture_lib as ll
from lecture_lib._support.interpolation import WORTH_A_TABLE
from lecture_lib._support.quadrature import integrate
from lecture_lib._support.student import ppf as t_quantile


def magnitude(rng, low, high):
    return 10 ** rng.uniform(low, high)


def coordinate(rng):
    edge = magnitude(rng, -12, -1)
    return [edge, 1 - edge, rng.random()][rng.integers(3)]


def point(rng):
    """Anywhere, corners included; one time in three close to a diagonal, where the mass is."""
    u, v = coordinate(rng), coordinate(rng)
    near = u + min(u, 1 - u) * rng.choice([-1, 1]) * magnitude(rng, -3, -1)
    return u, [v, v, v, v, near, 1 - near][rng.integers(6)]


def strength(rng, high=4):
    return magnitude(rng, *[(-10, -1), (-1, 1), (1, high)][rng.integers(3)])


def share(rng):
    small = magnitude(rng, -8, -1)
    return [small, 1 - small, 1, rng.random(), rng.random()][rng.integers(5)]


def member(family, parameters):
    if family.startswith("Khoudraji"):
        theta, a, b = parameters
        return ll.Khoudraji(getattr(ll, family.removeprefix("Khoudraji"))(theta), a, b)
    return getattr(ll, family)(*parameters)


PARAMETERS = {
    "Clayton": lambda r: [strength(r) if r.random() < 0.7 else -0.99 * r.random() ** 4],
    "Gumbel": lambda r: [1 + strength(r)],
    "Frank": lambda r: [r.choice([-1, 1]) * strength(r, 3)],
    "BB1": lambda r: [strength(r, 2), 1 + strength(r, 2)],
    "Joe": lambda r: [1 + strength(r, 1.2)],
    "Galambos": lambda r: [magnitude(r, -2, 3)],
    "FGM": lambda r: [r.choice([-1, 1, r.uniform(-1, 1)])],
    "HeavyRightTail": lambda r: [1 / strength(r)],
    "PowerGDB": lambda r: [magnitude(r, -3, 3)],
    "SlopeGDB": lambda r: [r.choice([0, 2, r.uniform(0, 2)])],
    "OgiveGDB": lambda r: [strength(r, 3)],
    "DiagonalBand": lambda r: [r.random()],
    "BetaGDB": lambda r: [magnitude(r, -1, 1), magnitude(r, -1, 1)],
    "CuadrasAuge": lambda r: [r.random()],
    "MarshallOlkin": lambda r: [share(r), share(r)],
    "KhoudrajiGumbel": lambda r: [1 + strength(r, 2), share(r), share(r)],
    "KhoudrajiClayton": lambda r: [strength(r, 2), share(r), share(r)],
    "PartialPerfectMax": lambda r: [r.random()],
    "PartialPerfectPower": lambda r: [magnitude(r, -2, 2)],
}


def assert_close(copula, u, v, wanted, floor):
    cdf, conditional, density, *rest = wanted
    above = rest[0] if rest else 1 - conditional
    where = f"{copula} at ({u!r}, {v!r})"
    assert copula.cdf(u, v) == pytest.approx(float(cdf), rel=1e-9, abs=floor), where
    least = 1e-200 if copula.has_density else 1e-14 * min(v, 1 - v)  # as in floor_of
    for got, share in (copula.cond_cdf(v, u), conditional), (copula.cond_sf(v, u), above):
        assert got == pytest.approx(float(share), rel=1e-9, abs=least), where
    if not copula.has_density:
        return
    if density > 1e-200:
        log_density = float(mp.log(density))
        assert copula.logpdf(u, v) == pytest.approx(log_density, rel=1e-9, abs=1e-9), where
    else:
        assert copula.logpdf(u, v) < -450, where


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("family", PARAMETERS)
def test_closed_form_families(family, degrees):
    rng = np.random.default_rng([degrees, *family.encode()])
    for _ in range(60):
        parameters, (u, v) = [float(x) for x in PARAMETERS[family](rng)], point(rng)
        copula = member(family, parameters).rotated(degrees)
        with mp.workdps(800 if family == "Frank" else 350):
            wanted = exact.by_differences(exact.rotated_cdf(family, parameters, degrees), u, v)
            assert_close(copula, u, v, wanted, floor_of(copula, u, v))
            survival, floor = float(wanted[0] + 1 - u - v), floor_of(copula, 1 - u, 1 - v)
        assert copula.sf(u, v) == pytest.approx(survival, rel=1e-9, abs=floor), (copula, u, v)


def floor_of(copula, u, v):
    """Where a singular copula takes nearly all of uv away, what is left has fewer digits."""
    return 1e-300 if copula.has_density else 1e-14 * u * v


@pytest.mark.parametrize("student", [0, 1, 2], ids=["Gaussian", "t", "t with a whole df"])
def test_elliptical_families(student):
    rng = np.random.default_rng(5 + student)
    for _ in range(60):
        rho = rng.choice([-1, 1]) * rng.choice([rng.random(), 1 - magnitude(rng, -5, -1), 1e-8])
        df, (u, v) = magnitude(rng, -0.7, 2.7) if student else None, point(rng)
        df = float(np.ceil(df)) if student == 2 else df
        copula = ll.StudentT(rho, df) if student else ll.Gaussian(rho)
        guesses = (stats.t(df) if student else stats.norm).ppf([u, v])
        with mp.workdps(40):
            wanted = exact.elliptical(u, v, rho, df, guesses)
        assert_close(copula, u, v, wanted, 1e-100)


def test_a_sliver_of_probability_at_the_very_edge_is_not_missed():
    u, v = 1e-6, 1 - 1e-12
    assert ll.Gaussian(-0.999).cdf(u, v) == pytest.approx(u - (1 - v), rel=1e-9, abs=0)


@pytest.mark.parametrize("df", [0.1, 0.7, 4, 4.5, 29, 300, 1e7, None])
def test_large_arrays_read_from_tables_as_accurately_as_small_ones_compute(df):
    rng, copula = np.random.default_rng(7), ll.StudentT(0.9, df) if df else ll.Gaussian(0.9)
    u, v = np.transpose([point(rng) for _ in range(1000)] + [*rng.random((5000, 2)), (0.5, 0.5)])
    for f in copula.cdf, copula.logpdf, copula.cond_cdf, copula.cond_ppf:
        pieces = [f(u[i : i + 300], v[i : i + 300]) for i in range(0, len(u), 300)]
        floor = 1e-11 if f == copula.logpdf else 1e-300
        np.testing.assert_allclose(f(u, v), np.concatenate(pieces), rtol=5e-10, atol=floor)


@pytest.mark.parametrize("rho", [-0.92, -0.749, -0.299, 0.299, 0.749, 0.92])
@pytest.mark.parametrize("df", [None, 0.2, 1, 2, 3, 4, 4.5, 30, 199, 1e4])
def test_elliptical_cdf_is_the_integral_of_the_conditional(df, rho):
    copula = ll.StudentT(rho, df) if df else ll.Gaussian(rho)
    u, v = np.sort(stats.norm.cdf(2 * np.random.default_rng(8).standard_normal((2, 600))), axis=0)
    ends = np.log(u) - np.array([[40], [20], [10], [3], [0]])  # on the scale of ln u

    def slope(log_u, v):
        return np.exp(log_u) * copula.cond_cdf(v, given=np.exp(log_u))

    integral = integrate(slope, ends[:-1], ends[1:], v, rtol=1e-12).sum(axis=0)
    np.testing.assert_allclose(copula.cdf(u, v), integral, rtol=1e-9)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("family", ["Clayton", "Gumbel", "Frank", "BB1", "Joe"])
def test_conditional_inverse_is_within_1e_9_of_the_root(family, degrees):
    rng = np.random.default_rng([1, degrees, *family.encode()])
    for _ in range(40):
        parameters = [float(x) for x in PARAMETERS[family](rng)]
        u, p = coordinate(rng), coordinate(rng)
        v = member(family, parameters).rotated(degrees).cond_ppf(p, given=u)
        c = exact.rotated_cdf(family, parameters, degrees)
        with mp.workdps(800 if family == "Frank" else 200):
            assert exact.by_differences(c, u, v * (1 - 1e-9))[1] <= p
            assert v > 1 - 2e-9 or exact.by_differences(c, u, v * (1 + 1e-9))[1] >= p


@pytest.mark.parametrize("degrees", [0, 90, 180])
@pytest.mark.parametrize("family", PARAMETERS)
def test_tail_functions_far_out(family, degrees):
    rng = np.random.default_rng([2, degrees, *family.encode()])
    for _ in range(8):
        parameters = [float(x) for x in PARAMETERS[family](rng)]
        copula = member(family, parameters).rotated(degrees)
        c = exact.rotated_cdf(family, parameters, degrees)
        for level in 1e-8, 1 - 1e-8:
            with mp.workdps(800 if family == "Frank" else 100):
                z = mp.mpf(level)
                left, right = float(c(z, z) / z), float((1 - 2 * z + c(z, z)) / (1 - z))
            assert ll.left_tail(copula, level) == pytest.approx(left, rel=1e-7, abs=1e-14), copula
            assert ll.right_tail(copula, level) == pytest.approx(right, rel=1e-7, abs=1e-14), copula


@pytest.mark.parametrize("df", [0.5, 1, 2, 3, 4, 4.5, 15, 30, 300])
def test_the_t_quantile_keeps_its_digits_on_any_version_of_scipy(df):
    rng = np.random.default_rng(9)
    tail = 10 ** rng.uniform([-12, -100, max(-300, -100 * df - 100)], [-1, -12, -100], (10, 3))
    centre = 0.5 - 10 ** rng.uniform(-16, -1, 30)
    levels = np.concatenate([tail.ravel(), rng.uniform(0.1, 0.5, 10), centre])
    padded = np.resize(levels, WORTH_A_TABLE)
    for quantiles in t_quantile(df, levels), t_quantile(df, padded)[: len(levels)]:
        for p, x in zip(levels, quantiles, strict=True):
            margin = 3e-13 * max(1, -x)
            with mp.workdps(60):
                below, above = (exact.t_cdf(mp.mpf(x + d), mp.mpf(df)) for d in (-margin, margin))
            assert below < p < above
    assert t_quantile(df, np.array([0, 0.5, 1])).tolist() == [-np.inf, 0, np.inf]
