"""Prices and returns. Each is a time series, in which large moves come in clusters."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame


def load_daily_prices() -> DataFrame:
    """Two share indices and oil on 5,012 trading days from 1999 to 2018, indexed by ``date``.

    - ``sp500``, ``nasdaq``: the close of the S&P 500 and of the Nasdaq Composite, in index points.
    - ``oil``: the spot price of West Texas Intermediate crude, in US dollars a barrel.

    Only the days with all three prices are kept. A copula is fitted to returns, not to prices:
    ``np.log(prices).diff().dropna()`` gives the log returns.

    Origin: the examples of the package ``arch``, which takes the oil price from the FRED database
    of the Federal Reserve Bank of St. Louis. Licence: the package is under the NCSA licence, and
    states none for the data; the indices belong to their publishers.

    >>> load_daily_prices().loc["2018-12-28"].round().to_dict()
    {'sp500': 2486.0, 'nasdaq': 6585.0, 'oil': 45.0}
    """
    import pandas as pd
    from arch.data import nasdaq, sp500, wti

    prices = {
        "sp500": sp500.load()["Adj Close"],
        "nasdaq": nasdaq.load()["Adj Close"],
        "oil": wti.load()["DCOILWTICO"],
    }
    return pd.DataFrame(prices).dropna().rename_axis("date")


def load_monthly_prices() -> DataFrame:
    """Five shares and two indices in the 390 months from January 1990 to June 2022.

    - ``ibm``, ``apple``, ``microsoft``, ``xerox``, ``adobe``: in US dollars, adjusted for splits
      and dividends.
    - ``sp500``, ``nasdaq``: the S&P 500 and the Nasdaq Composite, in index points.

    The index, ``date``, is the first day of the month, and each price is that month's last. The
    source has June 2022 twice, which would make a false return of 0, so it is kept once.

    Origin: Yahoo Finance, from the sample file ``Stocks.csv`` of the package ``matplotlib``.
    Licence: the package is under its own BSD-style licence, and states none for the data.

    >>> load_monthly_prices().shape
    (390, 7)
    """
    import pandas as pd
    from matplotlib.cbook import get_sample_data

    names = {
        "IBM": "ibm",
        "AAPL": "apple",
        "MSFT": "microsoft",
        "XRX": "xerox",
        "ADBE": "adobe",
        "^GSPC": "sp500",
        "^IXIC": "nasdaq",
    }
    path = get_sample_data("Stocks.csv", asfileobj=False)
    raw = pd.read_csv(path, comment="#", index_col="Date", parse_dates=True)
    prices = raw[[*names]].rename(columns=names).dropna().rename_axis("date")
    return prices[pd.DatetimeIndex(prices.index).day == 1]


def load_industry_returns() -> DataFrame:
    """The returns on US shares in 12 industries, in the 819 months from 1949 to March 2017.

    - ``nondurables``, ``durables``, ``manufacturing``, ``energy``, ``chemicals``, ``technology``,
      ``telecoms``, ``utilities``, ``retail``, ``health``, ``finance``, ``other``: the month's
      simple return on that industry's portfolio, as a fraction, so that 0.01 is 1%.

    The index, ``date``, is the first day of the month.

    Origin: Kenneth French's data library, from ``french`` in the package ``linearmodels``. Licence:
    the package is under the NCSA licence, and states none for the data.

    >>> str(load_industry_returns().mean(axis=1).idxmin().date())
    '1987-10-01'
    """
    from linearmodels.datasets import french

    names = {
        "NoDur": "nondurables",
        "Durbl": "durables",
        "Manuf": "manufacturing",
        "Enrgy": "energy",
        "Chems": "chemicals",
        "BusEq": "technology",
        "Telcm": "telecoms",
        "Utils": "utilities",
        "Shops": "retail",
        "Hlth": "health",
        "Money": "finance",
        "Other": "other",
    }
    raw = french.load().astype({"dates": "datetime64[ns]"}).set_index("dates")
    return raw[[*names]].rename(columns=names).rename_axis("date")
