"""What households spend, how often they see a doctor, and the economy of the United States."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame


def load_food_spending() -> DataFrame:
    """The budgets of 235 Belgian working-class households, published by Ernst Engel in 1857.

    - ``income``: the household's income, in Belgian francs a year.
    - ``food``: its spending on food, in Belgian francs a year.

    Origin: Engel's data as used by Koenker and Bassett (1982), from ``engel`` in the package
    ``statsmodels``. Licence: public domain.

    >>> from lecture_lib import sample_kendall_tau
    >>> round(sample_kendall_tau(load_food_spending()), 2)
    0.79
    """
    from statsmodels.datasets import engel

    return engel.load_pandas().data.rename(columns={"foodexp": "food"})


def load_us_economy() -> DataFrame:
    """The US economy in the 203 quarters from 1959 to 2009, indexed by each one's first ``date``.

    - ``gdp``, ``consumption``, ``investment``, ``federal_spending``, ``disposable_income``: in
      billions of 2005 dollars a year, seasonally adjusted.
    - ``price_index``: consumer prices, with the mean of 1982 to 1984 as 100.
    - ``inflation``: 400 times the quarter's change in the logarithm of that index, which is in
      percent a year. It is missing for the first quarter.
    - ``interest``: the rate on three-month Treasury bills, in percent a year.
    - ``unemployment``: in percent, seasonally adjusted.
    - ``population``: in millions.

    Most of the columns have a trend, so study their changes and not their levels.

    Origin: the Federal Reserve Bank of St. Louis and the US Bureau of Labor Statistics, compiled by
    Skipper Seabold, from ``macrodata`` in the package ``statsmodels``. Licence: public domain.

    >>> float(load_us_economy().loc["2009-07-01", "unemployment"])
    9.6
    """
    import pandas as pd
    from statsmodels.datasets import macrodata

    names = {
        "realgdp": "gdp",
        "realcons": "consumption",
        "realinv": "investment",
        "realgovt": "federal_spending",
        "realdpi": "disposable_income",
        "cpi": "price_index",
        "infl": "inflation",
        "tbilrate": "interest",
        "unemp": "unemployment",
        "pop": "population",
    }
    raw = macrodata.load_pandas().data
    raw.loc[0, "infl"] = np.nan  # the source has 0 for the change that it cannot know
    dates = pd.to_datetime(raw[["year"]].assign(month=3 * raw["quarter"] - 2, day=1))
    return raw.set_index(dates.rename("date"))[[*names]].rename(columns=names)


def load_doctor_visits() -> DataFrame:
    """The RAND Health Insurance Experiment: 20,190 rows, each for one person in one year.

    - ``visits``: the number of outpatient visits to a doctor.
    - ``coinsurance``: the share of the bill that the person's plan left them to pay, in percent.
    - ``chronic_diseases``: an index of the number of chronic diseases.
    - ``health``: the person's own rating, as an ordered category from "poor" to "excellent".

    Every column is discrete, with heavy ties. One person can have several rows.

    Origin: the RAND Corporation, as used by Cameron and Trivedi (2005), from ``randhie`` in the
    package ``statsmodels``. Licence: public domain.

    >>> int(load_doctor_visits()["visits"].median())
    1
    """
    import pandas as pd
    from statsmodels.datasets import randhie

    raw = randhie.load_pandas().data
    rating = 3 - raw["hlthg"] - 2 * raw["hlthf"] - 3 * raw["hlthp"]
    ratings = pd.CategoricalDtype(["poor", "fair", "good", "excellent"], ordered=True)
    return pd.DataFrame(
        {
            "visits": raw["mdvis"].astype(int),
            "coinsurance": np.expm1(raw["lncoins"]).round().astype(int),
            "chronic_diseases": raw["disea"],
            "health": pd.Categorical.from_codes(rating.astype(int), dtype=ratings),
        }
    )
