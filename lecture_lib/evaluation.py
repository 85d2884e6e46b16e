"""How a formula meets arrays: broadcasting, NaN, the edges of the square, and blocks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .inputs import as_floats, as_probabilities
from .numerics import Array, Function

BLOCK = 8192  # points at a time: the temporaries of a formula then stay in the processor's cache


def evaluate(inside: Function, on_edge: Function, **arguments: ArrayLike) -> Array:
    """Apply ``inside`` within the open unit square and ``on_edge`` on its boundary.

    Both receive two flat arrays of one length, free of NaN. Infinities are ordinary values in a
    formula (ln 0 = −∞), so NumPy's warnings about them are switched off.
    """
    arrays = [as_floats(name, value) for name, value in arguments.items()]
    try:
        np.broadcast(*arrays)
    except ValueError:
        shapes = " and ".join(f"{n} {a.shape}" for n, a in zip(arguments, arrays, strict=True))
        raise ValueError(f"the shapes of {shapes} do not broadcast together") from None
    operands: Any = [*arrays, None]
    modes: Any = [["readonly", "contig"], ["readonly", "contig"], ["writeonly", "allocate"]]
    blocks = np.nditer(
        operands,
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=modes,
        buffersize=BLOCK,
    )
    with blocks, np.errstate(all="ignore"):
        for a, b, out in blocks:
            if a.min() > 0 and a.max() < 1 and b.min() > 0 and b.max() < 1:
                out[...] = inside(a, b)
                continue
            for name, values in zip(arguments, (a, b), strict=True):
                as_probabilities(name, values)
            interior = (a > 0) & (a < 1) & (b > 0) & (b < 1)
            out[...] = np.nan
            for where, formula in (interior, inside), (~interior & ~np.isnan(a + b), on_edge):
                if where.any():
                    out[where] = formula(a[where], b[where])
        return blocks.operands[2][()]
