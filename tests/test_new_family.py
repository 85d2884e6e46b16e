"""A family that gives only its cdf, against the closed forms that it leaves out."""

import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
from lessons import ROOT
from scipy import stats

import lecture_lib as ll

T = np.array([0, 1e-12, 1e-6, 0.3, 0.62, 0.99, 1 - 1e-6, 1 - 1e-12, 1])
U, V = np.meshgrid(T, T)


@dataclass(frozen=True, repr=False)
class AliMikhailHaq(ll.Copula):
    theta: float = ll.parameter(-1, 1)

    def _cdf(self, u, v):
        return u * v / (1 - self.theta * (1 - u) * (1 - v))


@dataclass(frozen=True, repr=False)
class BareFrank(ll.Copula):
    theta: float = ll.parameter(0, np.inf, open_low=True, tends_to=(0, 1))

    def _cdf(self, u, v):
        theta = self.theta
        return -np.log1p(np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)) / theta


class WithAbs(BareFrank):
    def _cdf(self, u, v):
        return super()._cdf(u, np.abs(v))


class WithCast(BareFrank):
    def _cdf(self, u, v):
        return super()._cdf(u.astype(float), v)


def test_a_family_needs_only_its_cdf():
    copula, twin = AliMikhailHaq(1), ll.Clayton(1)
    assert repr(copula) == "AliMikhailHaq(theta=1)"
    assert copula.pdf(0.3, 0.6) == pytest.approx(twin.pdf(0.3, 0.6), rel=1e-6)
    assert copula.cond_ppf(0.3, 0.6) == pytest.approx(twin.cond_ppf(0.3, 0.6), rel=1e-8)
    assert copula.kendall_tau() == pytest.approx(1 / 3, abs=1e-8)
    assert copula.tail_dependence() == pytest.approx((0.5, 0), abs=1e-4)
    assert AliMikhailHaq.from_quadrant_probability(2 / 3).theta == pytest.approx(1)


@pytest.mark.parametrize(
    "family, conditional, density",
    [(BareFrank, 1e-13, 1e-4), (WithAbs, 1e-5, 1e-2), (WithCast, 1e-5, 1e-2)],
)
def test_derivatives_hold_up_to_the_edges(family, conditional, density):
    copula, twin = family(3), ll.Frank(3)
    assert copula.cond_cdf(V, U) == pytest.approx(twin.cond_cdf(V, U), abs=conditional)
    assert copula.transposed().cond_cdf(V, U) == pytest.approx(twin.cond_cdf(V, U), abs=conditional)
    assert copula.pdf(U, V) == pytest.approx(twin.pdf(U, V), rel=density)


@pytest.mark.parametrize("rotation", [0, 180])
def test_a_fit_has_the_standard_error_of_the_closed_forms(rotation):
    data = ll.Frank(6).sample(1500, rng=0)
    result, wanted = ll.fit(BareFrank, data, rotation=rotation), ll.fit(ll.Frank, data)
    assert result.copula.parameters == pytest.approx(wanted.copula.parameters, rel=1e-4)
    assert result.standard_errors == pytest.approx(wanted.standard_errors, rel=0.01)


def test_a_bare_cdf_gives_conditional_means_under_a_heavy_tail():
    own, twin = (
        ll.Joint(c, stats.norm(), stats.pareto(1.5)) for c in (AliMikhailHaq(1), ll.Clayton(1))
    )
    assert own.cond_mean([-2, 0, 3]) == pytest.approx(twin.cond_mean([-2, 0, 3]), rel=1e-6)


@dataclass(frozen=True, repr=False)
class BareClayton(ll.Copula):
    theta: float = ll.parameter(0, np.inf, open_low=True, tends_to=(0, 1))

    def _cdf(self, u, v):
        return (u**-self.theta + v**-self.theta - 1) ** (-1 / self.theta)


@dataclass(frozen=True, repr=False)
class Plackett(ll.Copula):
    theta: float = ll.parameter(0, np.inf, open_low=True)

    def _cdf(self, u, v):  # 0/0 at θ = 1
        t, s = self.theta, 1 + (self.theta - 1) * (u + v)
        return (s - np.sqrt(s * s - 4 * u * v * t * (t - 1))) / (2 * (t - 1))


@dataclass(frozen=True, repr=False)
class Shock(ll.Copula):
    a: float = ll.parameter(0, 1)

    def _cdf(self, u, v):
        return np.minimum(u, v) ** self.a * (u * v) ** (1 - self.a)


class Halved(ll.Clayton):
    def _cdf(self, u, v):
        return (super()._cdf(u, v) + u * v) / 2


@pytest.mark.parametrize("method", ["likelihood", "tau"])
def test_one_outlier_does_not_break_the_fit_of_a_bare_cdf(method):
    data = np.r_[ll.Clayton(10).sample(500, rng=0), [[0.005, 0.95]]]
    own, named = (ll.fit(family, data, method=method) for family in (BareClayton, ll.Clayton))
    assert (own.copula.theta, own.loglik) == pytest.approx((named.copula.theta, named.loglik), 1e-4)


def test_a_formula_that_is_undefined_at_independence_can_be_calibrated():
    t = Plackett.from_spearman_rho(0.5).theta
    assert (t + 1) / (t - 1) - 2 * t * np.log(t) / (t - 1) ** 2 == pytest.approx(0.5)


def test_a_singular_part_is_found_without_being_declared():
    assert not Shock(0.5).has_density and Shock(0).has_density
    assert Shock(0.5).kendall_tau() == pytest.approx(1 / 3, abs=1e-7)
    with pytest.raises(ValueError, match='use method="tau"'):
        ll.fit(Shock, ll.CuadrasAuge(0.5).sample(100, rng=0))


@pytest.mark.parametrize(
    "copula, message",
    [
        (lambda: BareClayton(200), "breaks the axioms"),
        (lambda: BareFrank(40), "breaks the axioms"),
        (lambda: Plackett(1), "breaks the axioms|has no value"),
        (lambda: Halved(2), "inherits the formulas of another copula"),
    ],
)
def test_a_formula_that_fails_is_warned_of(copula, message):
    with pytest.warns(ll.AccuracyWarning, match=message):
        copula().cdf(0.01, 0.02)


class Plain(ll.Copula):
    def __init__(self, theta=0.5):
        self.theta = theta

    def _cdf(self, u, v):
        return u * v * (1 + np.sum(self.theta) * (1 - u) * (1 - v))


class Labelled(ll.Clayton):
    def __init__(self, theta, label):
        super().__init__(theta)
        self.label = label


def test_a_subclass_with_a_plain_init_is_equal_by_its_attributes():
    used = Plain(0.5)
    assert used.kendall_tau() == pytest.approx(1 / 9)
    assert used == Plain(0.5) == pickle.loads(pickle.dumps(used)) != Plain(-0.9)
    assert len({used, Plain(0.5), Plain(-0.9)}) == 2 and repr(used) == "Plain(theta=0.5)"
    assert Plain(np.array([0.1, 0.2])) == Plain(np.array([0.1, 0.2])) != Plain(np.array([0.1, 0]))
    assert Labelled(2, "a") == Labelled(2, "a") != Labelled(2, "b")
    assert ll.Mixture([used, Plain(-0.9)], [0.5, 0.5]).spearman_rho() == pytest.approx(-0.2 / 3)


def test_a_subclass_that_declares_no_parameters_is_not_fitted_in_silence():
    with pytest.raises(ValueError, match="declares with `parameter`"):
        ll.fit(Plain, ll.FGM(0.5).sample(100, rng=0))


def test_the_contributors_recipe_passes_the_shared_tests(tmp_path):
    for name in "lecture_lib", "tests", "docs":
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    recipe = (ROOT / "docs/contributing.md").read_text("utf-8").partition("## Adding a family")[2]
    code = re.search(r"(?s)```python\n(.*?)```", recipe)[1]
    (tmp_path / "lecture_lib/families/ali_mikhail_haq.py").write_text(code, "utf-8")
    init = tmp_path / "lecture_lib/__init__.py"
    exported = 'from .families.ali_mikhail_haq import AliMikhailHaq\n__all__ = ["AliMikhailHaq",'
    init.write_text(init.read_text("utf-8").replace("__all__ = [", exported), "utf-8")

    shared = ["formulas", "properties", "measures", "interface", "fitting", "docstrings"]
    command = [sys.executable, "-m", "pytest", "-n0", *(f"tests/test_{name}.py" for name in shared)]
    chosen = ["-k", "AliMikhailHaq or test_formulas or covered", "-v"]
    result = subprocess.run([*command, *chosen], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-3000:]
    assert result.stdout.count("AliMikhailHaq") > 20


@dataclass(frozen=True, repr=False)
class GumbelBarnett(ll.Copula):
    theta: float = ll.parameter(0, 1)

    def _cdf(self, u, v):
        return u * v * np.exp(-self.theta * np.log(u) * np.log(v))


def test_a_family_whose_dependence_falls_is_calibrated_without_being_told():
    theta = -np.log(2 * 0.4) / np.log(2) ** 2  # from 2 C(½, ½) = 0.4
    assert GumbelBarnett.from_quadrant_probability(0.4).theta == pytest.approx(theta)
    with pytest.raises(ValueError, match=r"its range is \[0.309"):
        GumbelBarnett.from_quadrant_probability(0.6)


def test_a_search_that_fails_within_the_declared_range_blames_the_declaration():
    @dataclass(frozen=True, repr=False)
    class Weak(ll.Copula):
        theta: float = ll.parameter(0, np.inf)

        def _cdf(self, u, v):
            return u * v * (1 + np.tanh(self.theta) * (1 - u) * (1 - v))

    with pytest.raises(ValueError, match="`tends_to` may be wrong"):
        Weak.from_quadrant_probability(0.9)


@dataclass(frozen=True, repr=False)
class CancellingFrank(ll.Copula):
    """Frank's formula with no expm1 or log1p, which loses about θ/2 digits."""

    theta: float = ll.parameter(0, np.inf, open_low=True)

    def _cdf(self, u, v):
        a, b, c = (np.exp(-self.theta * t) - 1 for t in (u, v, 1))
        return -np.log(1 + a * b / c) / self.theta


@pytest.mark.parametrize("theta, seed", [(3, 0), (14, 2), (16, 6), (16, 1)])
def test_a_noisy_density_gives_the_standard_error_of_the_closed_form(theta, seed):
    data = ll.Frank(theta).sample(1000, seed)
    wanted = ll.fit(ll.Frank, data).standard_errors
    assert ll.fit(CancellingFrank, data).standard_errors == pytest.approx(wanted, rel=0.03)


def test_a_fit_to_which_rounding_leaves_no_digits_says_so():
    with pytest.warns(ll.AccuracyWarning):
        repr(ll.fit(CancellingFrank, ll.Frank(30).sample(1000, 1)))


def test_rounding_noise_is_not_taken_for_a_singular_part():
    assert all(CancellingFrank(theta).has_density for theta in range(15, 22))


def test_a_subclass_with_slots_is_equal_by_their_values():
    class Slotted(Plain):
        __slots__ = ("theta",)

    assert Slotted(0.5) == Slotted(0.5) != Slotted(-0.9)


def test_a_fit_that_runs_into_members_without_a_density_says_so():
    @dataclass(frozen=True, repr=False)
    class PartlySingular(ll.Copula):
        theta: float = ll.parameter(0, 1.5)

        def _cdf(self, u, v):
            share, tilt = max(self.theta - 1, 0), min(self.theta, 1)
            return share * np.minimum(u, v) + (1 - share) * u * v * (1 + tilt * (1 - u) * (1 - v))

    with pytest.warns(ll.AccuracyWarning, match="yields no density"):
        result = ll.fit(PartlySingular, ll.Gaussian(0.8).sample(300, rng=0))
    assert result.on_edge == ("theta",)
