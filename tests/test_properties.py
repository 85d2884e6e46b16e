"""What every copula must do, over every family, its whole range and its rotations."""

import numpy as np
import pytest
from catalogue import (
    EXPORTED,
    FAMILIES,
    OWN,
    PARAMETRIC,
    distance_from_cdf,
    members,
    name,
    ranges,
    rotations,
    values,
)
from hypothesis import assume, given, settings
from hypothesis import strategies as st

T = np.array([0, 1e-12, 1e-6, 0.01, 0.13, 0.3, 0.5, 0.62, 0.87, 0.99, 1 - 1e-6, 1 - 1e-12, 1])
U, V = np.meshgrid(T, T, indexing="ij")

every = pytest.mark.parametrize(
    "copulas",
    [pytest.param(rotations(members(f)), id=name(f)) for f in FAMILIES]
    + [pytest.param(rotations(st.just(c)), id=name(c)) for c in OWN],
)


def test_every_exported_copula_is_covered():
    assert set(EXPORTED) <= {*FAMILIES, *map(type, OWN)}


@every
@given(data=st.data())
def test_axioms_and_bounds(copulas, data):
    copula = data.draw(copulas)
    c = copula.cdf(U, V)
    assert np.array_equal(c[-1], T) and np.array_equal(c[:, -1], T)
    assert not c[0].any() and not c[:, 0].any()
    assert np.all(c <= np.minimum(U, V)) and np.all(c >= np.maximum(U + V - 1, 0) - 1e-9)
    assert np.diff(np.diff(c, axis=0), axis=1).min() > -1e-9


@every
@given(data=st.data())
def test_the_upper_tail_is_the_rest_of_the_probability(copulas, data):
    copula = data.draw(copulas)
    u, v = U[3:-3, 3:-3] + 0.001, V[3:-3, 3:-3]
    assert copula.sf(u, v) == pytest.approx(1 - u - v + copula.cdf(u, v), abs=1e-9)
    assert copula.cond_sf(v, u) == pytest.approx(1 - copula.cond_cdf(v, u), abs=1e-8)
    assert copula.sf([0, 0.25, 1, 0.25], [0.25, 0, 0.25, 1]).tolist() == [0.75, 0.75, 0, 0]


@every
@given(data=st.data())
def test_the_transpose_conditions_on_v(copulas, data):
    copula = data.draw(copulas)
    transposed = copula.transposed()
    assert transposed.cdf(V, U) == pytest.approx(copula.cdf(U, V), abs=1e-9)
    v, u, h = np.array([[0.07], [0.41], [0.83]]), np.array([0.0213, 0.3617, 0.7741, 0.9629]), 1e-6
    slope = (copula.cdf(u, v + h) - copula.cdf(u, v - h)) / (2 * h)
    around = transposed.cond_cdf(u, given=v + h * np.array([-1, 0, 1])[:, None, None])
    assert np.all(slope > around.min(axis=0) - 1e-7) and np.all(slope < around.max(axis=0) + 1e-7)


@every
@given(data=st.data())
def test_conditional_cdf_is_the_slope_of_the_cdf(copulas, data):
    copula = data.draw(copulas)
    conditional = copula.cond_cdf(V, given=U)
    assert np.diff(conditional[1:-1], axis=1).min() > -1e-8
    assert not np.isnan(conditional).any()
    u, v, h = np.array([[0.07], [0.41], [0.83]]), np.array([0.0213, 0.3617, 0.7741, 0.9629]), 1e-6
    slope = (copula.cdf(u + h, v) - copula.cdf(u - h, v)) / (2 * h)
    around = copula.cond_cdf(v, given=u + h * np.array([-1, 0, 1])[:, None, None])
    assert np.all(slope > around.min(axis=0) - 1e-7) and np.all(slope < around.max(axis=0) + 1e-7)


@every
@given(data=st.data())
def test_density_is_the_slope_of_the_conditional_cdf(copulas, data):
    copula = data.draw(copulas)
    if not copula.has_density:
        with pytest.raises(ValueError, match="singular part"):
            copula.pdf(0.3, 0.4)
        return
    assert np.all(copula.pdf(U, V) >= 0)
    u, v, h = np.array([[0.07], [0.41], [0.83]]), np.array([0.0213, 0.3617, 0.7741, 0.9629]), 1e-6
    slope = (copula.cond_cdf(v + h, u) - copula.cond_cdf(v - h, u)) / (2 * h)
    np.testing.assert_allclose(copula.pdf(u, v), slope, rtol=1e-5, atol=1e-6)


@every
@given(data=st.data())
def test_conditional_inverse(copulas, data):
    copula = data.draw(copulas)
    assert not np.isnan(copula.cond_ppf(V, given=U)).any()
    u, p = U[2:-2, 1:-1], V[2:-2, 1:-1]
    v = copula.cond_ppf(p, given=u)
    step = 1e-12 * v + 4e-16
    assert np.all(copula.cond_cdf(np.minimum(v + step, 1), given=u) >= p - 1e-8)
    assert np.all(copula.cond_cdf(np.maximum(v - step, 0), given=u) <= p + 1e-8)


@every
@given(data=st.data())
def test_every_sampler_follows_the_cdf(copulas, data):
    copula = data.draw(copulas)
    for method in copula.sampling_methods:
        pairs = copula.sample(20_000 if method != "inversion" else 2000, rng=1, method=method)
        assert np.all((pairs > 0) & (pairs < 1))
        assert distance_from_cdf(copula, pairs) < 3.3, method


@pytest.mark.parametrize("measure", ["kendall_tau", "spearman_rho", "quadrant_probability"])
@pytest.mark.parametrize("family", PARAMETRIC, ids=name)
@settings(max_examples=settings.default.max_examples // 4)
@given(data=st.data())
def test_calibration_round_trip(family, measure, data):
    free, *others = ranges(family)
    fixed = {key: data.draw(values(ranges(family)[key])) for key in others}
    target = getattr(family(data.draw(values(ranges(family)[free])), **fixed), measure)()
    assume(abs(target) < 0.9999 and (measure != "quadrant_probability" or target != 0.5))
    found = getattr(family, f"from_{measure}")(target, **fixed)
    assert getattr(found, measure)() == pytest.approx(target, abs=1e-9)
