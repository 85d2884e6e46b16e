"""Shapes, seeds, errors, and the inputs that have tripped the users of other copula libraries."""

import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from catalogue import TYPICAL, name
from scipy import stats

import lecture_lib as ll

typical = pytest.mark.parametrize("copula", TYPICAL, ids=name)


def functions(copula):
    densities = [copula.pdf, copula.logpdf] if copula.has_density else []
    return [copula.cdf, copula.sf, copula.cond_cdf, copula.cond_sf, copula.cond_ppf, *densities]


@typical
def test_shapes_are_numpys(copula):
    for f in functions(copula):
        assert isinstance(f(0.3, 0.4), float) and isinstance(f(1, 0), float)
        assert f([0.3], 0.4).shape == (1,)
        assert f([], 0.4).shape == (0,)
        assert f(np.empty((0, 3)), [0.1, 0.2, 0.3]).shape == (0, 3)
        assert f([[0.1], [0.2]], (0.3, 0.4, 1)).shape == (2, 3)
    assert [copula.sample(n).shape for n in (0, 1)] == [(0, 2), (1, 2)]


@typical
def test_nan_in_gives_nan_out_and_spoils_nothing_else(copula):
    for f in functions(copula):
        values = f([np.nan, 0.3, 0.3, 0, np.nan], [0.4, np.nan, 0.4, np.nan, 1])
        assert np.isnan(values).tolist() == [True, True, False, True, True]
        assert values[2] == pytest.approx(f(0.3, 0.4), rel=1e-12)


@typical
def test_a_seed_repeats_and_a_generator_moves_on(copula):
    generator = np.random.default_rng(0)
    assert np.array_equal(copula.sample(5, rng=7), copula.sample(5, rng=7))
    assert not np.array_equal(copula.sample(5, generator), copula.sample(5, generator))


@typical
def test_a_used_copula_can_be_pickled(copula):
    value = copula.cdf(0.3, 0.4)
    assert pickle.loads(pickle.dumps(copula)).cdf(0.3, 0.4) == value


def test_long_and_strided_arrays_cross_blocks_in_order():
    u, v = np.random.default_rng(0).random((2, 300, 200))
    assert np.array_equal(ll.Independence().cdf(u.T[::2], v.T[::2]), (u * v).T[::2])


def test_copulas_are_immutable_values():
    assert ll.Clayton(2) == ll.Clayton(2.0) != ll.Gumbel(2)
    assert len({ll.Clayton(2), ll.Clayton(2.0)}) == 1
    assert ll.StudentT(0.5, 4).parameters == {"rho": 0.5, "df": 4.0}
    assert ll.Gumbel(2).rotated(90).rotated(270) == ll.Gumbel(2).rotated(180)
    with pytest.raises(dataclasses.FrozenInstanceError):
        ll.Clayton(2).theta = 3


@pytest.mark.parametrize(
    "copula",
    [
        *(
            ll.Gumbel(1),
            ll.Clayton(0),
            ll.Frank(0),
            ll.BB1(0, 1),
            ll.Joe(1),
            ll.Gaussian(0),
            ll.FGM(0),
        ),
        *(ll.PowerGDB(1), ll.SlopeGDB(1), ll.OgiveGDB(0), ll.DiagonalBand(0), ll.BetaGDB(1, 1)),
        *(ll.PartialPerfectMax(1), ll.MinimumInformation(0), ll.Archimedean(lambda t: -np.log(t))),
    ],
    ids=name,
)
def test_families_at_their_independence_limit(copula):
    assert copula.pdf(0.3, 0.2) == pytest.approx(1, rel=1e-9)
    assert copula.cdf(0.3, 0.2) == pytest.approx(0.06, rel=1e-12)
    assert copula.cond_ppf(0.3, given=0.2) == pytest.approx(0.3, rel=1e-12)
    assert copula.kendall_tau() == pytest.approx(0, abs=1e-10)


def test_negative_dependence():
    copula = ll.Clayton(-0.5)
    assert copula.cdf(0.5, 0.5) == pytest.approx(0.171572875, abs=1e-9)
    assert copula.cdf(0.1, 0.1) == 0
    assert ll.sample_kendall_tau(copula.sample(20_000, rng=0)) == pytest.approx(-1 / 3, abs=0.015)
    assert ll.Frank(-10).kendall_tau() == pytest.approx(-0.666, abs=5e-4)


def test_strong_dependence():
    values = [c.cdf(0.5, 0.5) for c in (ll.Frank(80), ll.Clayton(1e4), ll.Gumbel(3000))]
    assert values == pytest.approx([0.49133566, 0.49996534, 0.49991992], abs=5e-9)
    pairs = ll.Frank(98.11).sample(20_000, rng=0)
    assert np.all((pairs > 0) & (pairs < 1))
    assert ll.Frank(98.11).kendall_tau() == pytest.approx(0.959913, abs=5e-7)
    assert ll.sample_kendall_tau(pairs) == pytest.approx(0.959913, abs=1e-3)
    assert ll.Frank.from_kendall_tau(0.966).theta == pytest.approx(115.978459, abs=5e-7)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: ll.Gumbel(0.5), r"theta of Gumbel must be in \[1, inf\), got 0.5"),
        (lambda: ll.Clayton(np.nan), "got nan"),
        (lambda: ll.Clayton("2"), "must be one number"),
        (lambda: ll.PowerGDB(0), r"\(0, inf\)"),
        (lambda: ll.Frank(1).cdf(1.2, 0.5), r"u must be in \[0, 1\], got 1.2"),
        (lambda: ll.Frank(1).cond_ppf(0.5, -1), r"given must be in \[0, 1\], got -1"),
        (lambda: ll.Frank(1).cdf("a", 0.5), "u must hold real numbers"),
        (lambda: ll.Frank(1).cdf([0.1] * 2, [0.1] * 3), "do not broadcast"),
        (lambda: ll.Frank(1).sf(0.5, -1), r"v must be in \[0, 1\], got -1"),
        (lambda: ll.Frank(1).sf([0.1] * 2, [0.1] * 3), "do not broadcast"),
        (lambda: ll.Frank(1).generator(2), r"t must be in \[0, 1\], got 2"),
        (lambda: ll.Frank(1).generator_inverse(-1), "s must be in .*got -1"),
        (lambda: ll.Frank(1).sample(-1), "n must be a whole number"),
        (lambda: ll.Frank(1).sample(2.5), "got 2.5"),
        (lambda: ll.Frank(1).sample(2, rng="x"), "rng must be"),
        (lambda: ll.Frank(-1).sample(2, method="frailty"), "must be in .'inversion',."),
        (lambda: ll.Frank(1).rotated(45), "degrees must be"),
        (lambda: ll.Comonotone().pdf(0.1, 0.2), "singular part"),
        (lambda: ll.Gumbel.from_kendall_tau(-0.2), r"its range is \[0, 1\)"),
        (lambda: ll.Frank.from_kendall_tau(1), r"its range is \(-1, 1\)"),
        (lambda: ll.FGM.from_spearman_rho(0.5), r"\[-0.333333, 0.333333\]"),
        (lambda: ll.Frank.from_quadrant_probability(75), r"must be in \[0, 1\], got 75"),
        (lambda: ll.StudentT.from_kendall_tau(0.5), "df=4"),
        (lambda: ll.Independence.from_kendall_tau(0), "no parameter"),
        (lambda: ll.Archimedean(lambda t: 1 - t**2), "convex"),
        (lambda: ll.Archimedean(np.log), "strictly decreasing"),
        (lambda: ll.Archimedean(lambda t: 1 / t), r"phi\(1\) must be 0"),
        (lambda: ll.Archimedean(lambda t: -math.log(t)), "np.log"),
        (lambda: ll.match_families(0.6, ["Frank"]), "must be a class"),
        (lambda: ll.feedback(ll.Frank), "must be a copula"),
        (lambda: ll.GDB(stats.norm()), r"within \[0, 1\]"),
        (lambda: ll.GDB(stats.beta), "frozen"),
        (lambda: ll.GDB(stats.bernoulli(0.5)), "continuous"),
        (lambda: ll.PartialPerfect(lambda u: 2 * u), r"h must stay in \[0, 1\]"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_importing_the_mathematics_loads_no_graphics():
    code = "import sys, lecture_lib; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"matplotlib", "IPython", "ipywidgets", "jupyterlab", "mpmath", "pandas"} & {*loaded}
