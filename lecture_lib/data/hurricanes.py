"""The hurricane table of Venter (2002)."""

from importlib.resources import files

import numpy as np
from numpy.typing import NDArray


def hurricane_counts() -> NDArray[np.int64]:
    """The 727 simulated hurricanes of Venter (2002), Appendix C (lesson 09).

    They are counted by the rank of their loss in Delaware (rows) and in Maryland (columns), in 20
    equal ranges from the smallest.

    >>> hurricane_counts().shape
    (20, 20)
    """
    text = files(__package__).joinpath("hurricanes.csv").read_text(encoding="utf-8")
    return np.loadtxt(text.splitlines(), delimiter=",", dtype=np.int64)
