"""The two insurance examples of Venter (2002). Both are simulations, not observations."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._support.inputs import Seed, as_count, as_generator
from ...joint import joint_burr
from ..hurricanes import hurricane_counts

if TYPE_CHECKING:
    from pandas import DataFrame


def load_hurricanes() -> DataFrame:
    """The 727 simulated hurricanes of ``hurricane_counts``, with one row for each storm.

    - ``delaware``, ``maryland``: the rank of the storm's loss in that state, as one of 20 equal
      ranges, from 1 for the smallest twentieth to 20 for the largest.

    The losses themselves are not published. The rows are sorted, so their order means nothing.

    Origin: the table in Appendix C of Venter (2002), which counts the output of a hurricane model.
    Licence: the counts are facts that are quoted from the paper.

    >>> len(load_hurricanes().query("maryland == 20 and delaware <= 10"))
    14
    """
    import pandas as pd

    counts = hurricane_counts()
    storms = np.repeat(list(np.ndindex(counts.shape)), counts.ravel(), axis=0) + 1
    return pd.DataFrame(storms, columns=["delaware", "maryland"])


def load_simulated_claims(n: int = 1500, rng: Seed = 0) -> DataFrame:
    """``n`` made-up liability claims, some of which have reached their policy limit.

    - ``loss``: what was paid, in dollars. It is the true loss or the limit, whichever is less.
    - ``expense``: the cost of settling the claim, in dollars, which has no limit.
    - ``limit``: the policy limit, in dollars: 100,000, 250,000, 500,000 or 1,000,000, at random.
    - ``censored``: True where the true loss exceeded the limit, so that ``loss`` is a lower bound.

    These are not real claims. The same seed ``rng`` always gives the same ones.

    Origin: simulated from ``joint_burr(1.11, 14150, 1, 6450, 1.5)``, the model that Venter (2002,
    §5) proposes for losses and expenses; the limits are ours. Licence: CC BY 4.0, as the course.

    >>> from lecture_lib import HeavyRightTail, fit
    >>> claims = load_simulated_claims()
    >>> flags = np.c_[claims["censored"], np.zeros(len(claims))]
    >>> result = fit(HeavyRightTail, claims[["loss", "expense"]], censored=flags)
    >>> abs(result.copula.a - 1.11) < 2 * result.standard_errors["a"]
    True
    """
    import pandas as pd

    n, generator = as_count("n", n, least=1), as_generator(rng)
    loss, expense = np.ceil(joint_burr(1.11, 14_150, 1, 6450, 1.5).sample(n, generator)).T
    limit = generator.choice([1e5, 2.5e5, 5e5, 1e6], n)
    paid = np.minimum(loss, limit)
    return pd.DataFrame(
        {"loss": paid, "expense": expense, "limit": limit, "censored": loss > limit}
    )
