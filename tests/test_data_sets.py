"""The data sets, their page in the docs, and DataFrames wherever data are taken."""

import re
import socket
from functools import partial

import numpy as np
import pandas as pd
import pytest
from catalogue import name
from lessons import ROOT
from matplotlib.figure import Figure
from scipy import stats

import lecture_lib as ll
from lecture_lib import figures

LOADERS = [getattr(ll, key) for key in ll.__all__ if key.startswith("load_")]
PAGE = (ROOT / "docs/data-sets.md").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("load", LOADERS, ids=name)
def test_a_set_loads_offline_and_is_described_in_full(load, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a download"))
    table = load()
    assert isinstance(table, pd.DataFrame) and table.index.is_unique
    assert table.index.is_monotonic_increasing and table[1:].notna().all(axis=None)
    assert "Origin:" in load.__doc__ and "Licence:" in load.__doc__
    section = re.search(rf"(?s)## `{load.__name__}\(.*?(?=\n## |\Z)", PAGE)[0]
    for text in load.__doc__, section:
        assert all(f"`{column}`" in text for column in table)
    assert f"{len(table):,}" in section and "Licence" in section
    before = table.copy()
    table.iloc[0] = table.iloc[1]
    assert load().equals(before)


def test_the_wet_spells_are_the_runs_of_wet_days():
    rain, spells = ll.load_seattle_weather()["rain_mm"], ll.load_wet_spells()
    for start, days, total, peak in spells[["days", "rain_mm", "peak_mm"]].itertuples():
        first = rain.index.get_loc(start)
        before, *inside, after = rain.iloc[first - 1 : first + days + 1]
        assert before == after == 0 < min(inside)
        assert (sum(inside), max(inside)) == pytest.approx((total, peak))
    assert spells["days"].sum() == (rain > 0).sum() == 1461 - 838


def test_the_hurricanes_add_up_to_their_table():
    storms = ll.load_hurricanes()
    table = pd.crosstab(storms["delaware"], storms["maryland"])
    assert np.array_equal(table, ll.hurricane_counts())
    assert repr(ll.fit_counts(ll.Frank, table)) == repr(ll.fit_counts(ll.Frank, table.to_numpy()))


def test_the_claims_follow_the_joint_burr_up_to_their_limits():
    claims = ll.load_simulated_claims(40_000, rng=1)
    assert np.array_equal(claims["censored"], claims["loss"] >= claims["limit"])
    for x, y in (5000, 3000), (90_000, 20_000):
        share = np.mean((claims["loss"] > x) & (claims["expense"] > y))
        assert share == pytest.approx((1 + x / 14_150 + (y / 6450) ** 1.5) ** -1.11, abs=0.008)


def test_what_the_page_says_that_the_sets_show():
    tau, weather, penguins = ll.sample_kendall_tau, ll.load_seattle_weather(), ll.load_penguins()
    bills = penguins.groupby("species", observed=True)[["bill_length_mm", "bill_depth_mm"]]
    daily = np.log(ll.load_daily_prices()).diff().dropna()
    economy, industries = ll.load_us_economy().diff(), ll.load_industry_returns()
    between = industries.corr("kendall").to_numpy()[np.triu_indices(12, 1)]
    values = [
        tau(weather.query("rain_mm > 0")[["rain_mm", "wind_m_s"]]),
        tau(ll.load_wet_spells()[["days", "rain_mm"]]),
        tau(bills.obj[["bill_length_mm", "bill_depth_mm"]]),
        *bills.apply(tau).agg(["min", "max"]),
        tau(ll.load_food_spending()),
        tau(economy[["gdp", "unemployment"]].dropna()),
        tau(daily[["sp500", "nasdaq"]]),
        tau(daily[["sp500", "oil"]]),
        between.min(),
        between.max(),
    ]
    stated = re.findall(r"(?<![\d.])−?0\.\d\d(?![\d%])", PAGE.replace("0.01 is", ""))
    assert stated == [f"{value:.2f}".replace("-", "−") for value in values]


FRAME = ll.load_food_spending().rename(lambda i: f"household {i}")
TAKERS = [
    *(ll.pseudo_observations, ll.sample_kendall_tau, ll.sample_spearman_rho),
    *(ll.sample_blomqvist_beta, partial(ll.fit, ll.Gumbel), partial(ll.fit_all, families=[ll.Joe])),
    *(partial(f, z=0.4) for f in (ll.left_tail, ll.right_tail, ll.tail_concentration)),
    *(partial(f, z=0.4) for f in (ll.cumulative_tau, ll.cumulative_mean, ll.kendall_distribution)),
    *(partial(f, rounds=3, rng=0) for f in (ll.independence_test, ll.exchangeability_test)),
    partial(ll.goodness_of_fit, ll.Frank, rounds=2, rng=0, progress=False),
    partial(ll.fit_joint, ll.Gumbel, margins=[stats.lognorm] * 2),
    partial(ll.empirical_copula, u=0.3, v=0.6),
    lambda data: ll.sampling_band(ll.left_tail, data, 0.3, rounds=20, rng=0),
]


@pytest.mark.parametrize("function", TAKERS)
def test_every_function_that_takes_data_takes_a_frame(function):
    wanted = repr(function(FRAME.to_numpy()))
    assert repr(function(FRAME)) == repr(function(FRAME.convert_dtypes())) == wanted


def test_columns_serve_as_arrays_and_a_missing_value_as_nan():
    levels = pd.Series([0.2, None], dtype="Float64")
    assert np.isnan(ll.Frank(2).cdf(levels, 0.5)).tolist() == [False, True]
    income, food = (ll.empirical_margin(FRAME[column]) for column in FRAME)
    joint = ll.Joint(ll.Gumbel(4), income, food)
    assert np.array_equal(joint.cdf(FRAME.income, FRAME.food), joint.cdf(*FRAME.to_numpy().T))


def test_figures_take_a_frame():
    ax, *axes = Figure(layout="constrained").subplots(5)
    figures.scatter(ax, FRAME, ylabel="francs")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("income", "francs")
    assert np.array_equal(ax.lines[0].get_xydata(), FRAME)
    figures.diagnostics(axes, FRAME, [ll.Gumbel(4)], bands=True)
    for panel in axes:
        (band,), dots = panel.collections[0].get_paths(), panel.lines[-1].get_xydata()
        assert band.contains_points(dots[2:-3]).all()


@pytest.mark.parametrize(
    "data, message",
    [
        (lambda: ll.load_seattle_weather(), r"Choose two of its columns \['rain_mm', 'high_c'"),
        (lambda: ll.load_penguins()[["year", "sex"]], r"column 'sex' holds \['male', 'female'\]"),
        (lambda: ll.load_daily_prices()[["sp500", "oil"]].diff(), "at index 1999-01-04.*dropna"),
        (lambda: FRAME.convert_dtypes().shift(), "at index household 0.*dropna"),
    ],
)
def test_an_unusable_frame_is_explained_in_its_own_terms(data, message):
    with pytest.raises(ValueError, match=message):
        ll.fit(ll.Frank, data())


def test_ordered_categories_are_refused_with_advice_that_works():
    data = ll.load_doctor_visits()[["visits", "health"]]
    with pytest.raises(ValueError, match=r"data\['health'\].cat.codes"):
        ll.sample_kendall_tau(data)
    assert ll.sample_kendall_tau(data.assign(health=data["health"].cat.codes)) < 0
