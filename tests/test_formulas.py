"""The formula sheet, read as it is printed and held against the library."""

import dataclasses
import math
import re

import numpy as np
import pytest
from catalogue import FAMILIES, middling
from latex import evaluate
from lessons import ROOT
from scipy import integrate, stats

import lecture_lib as ll

SHEET = (ROOT / "docs/formulas.md").read_text(encoding="utf-8")
POINTS = [(0.15, 0.35), (0.8, 0.45), (0.7, 0.9)]
COPULAS = [
    *(ll.Countermonotone(), ll.Independence(), ll.Comonotone(), ll.FGM(0.7)),
    *(ll.Gaussian(0.6), ll.Gaussian(-0.3), ll.StudentT(0.4, 3.5)),
    *(ll.Clayton(2.5), ll.Clayton(-0.4), ll.Gumbel(1.7), ll.Frank(4.5), ll.Frank(-2.5)),
    *(ll.BB1(0.7, 1.6), ll.Joe(2.4), ll.HeavyRightTail(0.8)),
    *(ll.PartialPerfectMax(0.3), ll.PartialPerfectPower(0.7)),
    *(ll.CuadrasAuge(0.3), ll.MayorTorrens(0.4), ll.MayorTorrens(0.85)),
    *(ll.DiagonalBand(0.375), ll.SlopeGDB(1.7), ll.PowerGDB(3.5), ll.OgiveGDB(4.5)),
    ll.BetaGDB(3.5, 1.5),
]


def column(heading):
    """The cells under ``heading`` in all tables, by the name of their family."""
    cells = {}
    for table in re.findall(r"(?m)(?:^\|.*\n)+", SHEET):
        head, _, *rows = ([c.strip() for c in line.split("|")] for line in table.splitlines())
        for row in rows if heading in head else []:
            cells |= dict.fromkeys(re.findall(r"`(\w+)`", row[1]), row[head.index(heading)])
    assert cells, f"the sheet has no column {heading}"
    return cells


# A family that is added to the sheet is tested at a middling member.
COPULAS += [
    middling(family)
    for family in FAMILIES
    if family.__name__ in column(r"$\tau$") and family not in map(type, COPULAS)
]


def cases(heading):
    """Run a test on each copula that has a cell in this column."""
    cells = column(heading)
    pairs = [(c, cells[type(c).__name__]) for c in COPULAS if type(c).__name__ in cells]
    return pytest.mark.parametrize(("copula", "cell"), pairs, ids=[repr(c) for c, _ in pairs])


def displayed(start):
    """The right-hand side of the displayed formula that goes on with ``start``."""
    return re.search(rf"= ({re.escape(start)}.*)\.\$\$", SHEET)[1]


def normal_cdf(x, *pair):
    if not pair:
        return stats.norm.cdf(x)
    y, rho = pair
    spread = math.sqrt(1 - rho**2)
    return stats.norm.expect(lambda s: stats.norm.cdf(y, rho * s, spread), lb=-9, ub=x)


def t_cdf(x, *others):
    if len(others) == 1:
        return stats.t.cdf(x, *others)
    y, nu, rho = others

    def density(b, a):
        form = (a * a - 2 * rho * a * b + b * b) / (1 - rho**2)
        return (1 + form / nu) ** (-nu / 2 - 1) / (2 * math.pi * math.sqrt(1 - rho**2))

    return integrate.dblquad(density, -np.inf, x, -np.inf, y)[0]


def value(cell, copula, **names):
    """A cell holds a formula, perhaps with a condition, outside which it is 0."""
    names |= {{"df": "nu"}.get(name, name): x for name, x in copula.parameters.items()}
    names |= {"Phi": normal_cdf, "T": t_cdf}
    names |= {"Phi_inverse": stats.norm.ppf, "T_inverse": stats.t.ppf}
    formula, left, sign, right = re.fullmatch(
        r"\$([^$]+)\$(?: if \$(\S+) (>|\\ge) (\S+)\$, else 0)?", cell
    ).groups()
    if sign and evaluate(left, **names) < evaluate(right, **names):
        return 0
    return evaluate(formula, **names)


def band_functions(copula):
    """p and P for the formulas that hold for any band. A test below checks p."""
    if not hasattr(copula, "generating_pdf"):
        return {}
    return {"p": copula.generating_pdf, "P": lambda z: 1 - copula._generating_sf(np.array(z))}


def test_each_family_on_the_sheet_has_all_its_rows():
    families = {type(copula).__name__ for copula in COPULAS}
    assert families == set(column("$C(u, v)$") | column("$p(z)$")) == set(column(r"$\tau$"))


@cases("$C(u, v)$")
def test_cdf(copula, cell):
    for u, v in POINTS:
        assert value(cell, copula, u=u, v=v) == pytest.approx(copula.cdf(u, v), abs=1e-7)


@cases("$A(t)$")
def test_pickands_function(copula, cell):
    for t in 0.1, 0.5, 0.8:
        assert value(cell, copula, t=t) == pytest.approx(copula.pickands(t))


def test_khoudrajis_device():
    cdf = evaluate(displayed("u^{1-a}"), u=0.3, v=0.6, a=0.4, b=0.9, D=ll.Frank(7).cdf)
    assert cdf == pytest.approx(ll.Khoudraji(ll.Frank(7), 0.4, 0.9).cdf(0.3, 0.6))


@cases(r"$\varphi(t)$")
def test_generator(copula, cell):
    for u, v in POINTS:
        first, second, both = (value(cell, copula, t=t) for t in (u, v, copula.cdf(u, v)))
        assert 0 < first + second == pytest.approx(both)
        assert copula.generator(u) == pytest.approx(first)
        assert copula.generator_inverse(first + second) == pytest.approx(copula.cdf(u, v))


@cases("Independence at")
def test_independence(copula, cell):
    member = type(copula)(**{k: int(x) for k, x in re.findall(r"\\(\w+) = (\d+)", cell)})
    assert member.cdf(0.3, 0.6) == pytest.approx(0.18)


@cases("$p(z)$")
def test_generating_density_and_its_copula(copula, cell):
    cdf = "$" + displayed(r"\min(u, v) -") + "$"
    for u, v in POINTS:
        assert value(cell, copula, z=u) == pytest.approx(copula.generating_pdf(u))
        computed = value(cdf, copula, u=u, v=v, **band_functions(copula))
        assert computed == pytest.approx(copula.cdf(u, v))


@cases(r"$\tau$")
def test_kendall_tau(copula, cell):
    assert value(cell, copula, **band_functions(copula)) == pytest.approx(copula.kendall_tau())


def test_kendall_tau_from_a_generator():
    formula = displayed(r"1 + 4 \int").replace(r"\varphi'", r"\slope")
    tau = evaluate(formula, varphi=lambda t: 1 / t - 1, slope=lambda t: -1 / t**2)
    assert tau == pytest.approx(ll.Clayton(1).kendall_tau())


@cases(r"$\rho_S$")
def test_spearman(copula, cell):
    assert value(cell, copula, **band_functions(copula)) == pytest.approx(copula.spearman_rho())


@cases(r"$C_{2\vert 1}(v \mid u)$")
def test_conditional_cdf(copula, cell):
    for u, v in POINTS:
        printed = value(cell, copula, u=u, v=v, C=copula.cdf(u, v))
        assert printed == pytest.approx(copula.cond_cdf(v, given=u))


@cases(r"$\lambda_L$")
def test_tails(copula, cell):
    upper = column(r"$\lambda_U$")[type(copula).__name__].replace(r"$\lambda_L$", cell)
    assert (value(cell, copula), value(upper, copula)) == pytest.approx(copula.tail_dependence())


@cases("Range")
def test_range(copula, cell):
    def written(field):
        low, high, open_low = dataclasses.astuple(field.metadata["range"])
        name = {"df": "nu"}.get(field.name, field.name)
        symbol = name if len(name) == 1 else "\\" + name
        if high < np.inf:
            return rf"${low:g} \le {symbol} \le {high:g}$"
        sign = ">" if open_low else r"\ge"
        return f"any ${symbol}$" if low == -np.inf else f"${symbol} {sign} {low:g}$"

    assert cell == ", ".join(map(written, dataclasses.fields(copula)))


def test_the_glossary_names_a_lesson_for_each_term():
    entries = re.findall(
        r"(?ms)^\*\*.*?(?=\n\n|\Z)", (ROOT / "docs/glossary.md").read_text("utf-8")
    )
    assert entries
    for entry in entries:
        assert re.search(r"\[Lesson (\d\d)\]\(\.\./notebooks/\1_\w+\.ipynb#[\w-]+\)$", entry), entry
