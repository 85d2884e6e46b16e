"""How a formula meets arrays: broadcasting, NaN, the edges of the square, and blocks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .accuracy import warn
from .arrays import Array, Function
from .inputs import as_floats, as_probabilities, check_shapes
from .levels import assembled, inside, parts

BLOCK = 8192  # points at a time: the temporaries of a formula then stay in the processor's cache


def evaluate(interior: Function, on_edge: Function, **arguments: ArrayLike) -> Array:
    """Apply ``interior`` within the open unit square and ``on_edge`` on its boundary.

    Both receive two flat arrays of one length, free of NaN. Infinities are ordinary values in a
    formula (ln 0 = −∞), so NumPy's warnings about them are switched off. A NaN that a formula
    makes is not ordinary, and is reported.
    """
    arrays = {name: as_floats(name, value) for name, value in arguments.items()}
    check_shapes(**arrays)
    first, second = map(parts, arrays.values())
    operands: Any = [*first, *second, None]
    modes: Any = [["readonly", "contig"]] * (len(operands) - 1) + [["writeonly", "allocate"]]
    blocks = np.nditer(
        operands,
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=modes,
        buffersize=BLOCK,
    )
    with blocks, np.errstate(all="ignore"):
        for *columns, out in blocks:
            a, b = assembled(*columns[: len(first)]), assembled(*columns[len(first) :])
            if a.min() > 0 and a.max() < 1 and b.min() > 0 and b.max() < 1:
                out[...] = interior(a, b)
            else:
                for name, values in zip(arguments, (a, b), strict=True):
                    as_probabilities(name, values)
                within = (a > 0) & (a < 1) & (b > 0) & (b < 1)
                out[...] = np.nan
                for where, formula in (within, interior), (~within & ~np.isnan(a + b), on_edge):
                    if where.any():
                        out[where] = formula(a[where], b[where])
            if np.isnan(out.min()):
                for i in np.flatnonzero(np.isnan(out) & ~np.isnan(a + b))[:1]:
                    point = zip(arguments, (float(a[i]), float(b[i])), strict=True)
                    warn("the formula has no value at " + ", ".join(f"{n} = {x}" for n, x in point))
        return blocks.operands[-1][()]


def evaluate_conditional(formula: Function, falling: bool = False, **arguments: ArrayLike) -> Array:
    """Evaluate a function of a probability, given a level, that rises (or falls) from 0 to 1."""

    def interior(x: Array, u: Array) -> Array:
        return np.asarray(formula(x, u)).clip(0.0, 1.0)

    def on_edge(x: Array, u: Array) -> Array:
        result = np.where((x == 0) | (x == 1), 1 - x if falling else x, np.nan)
        # Where the formula has no value at u = 0 or 1, a point very close by gives its limit.
        for given in u, inside(u, 1e-200), inside(u, 1e-16):
            if (open_ := np.isnan(result)).any():
                result[open_] = interior(x[open_], given[open_])
        return result

    return evaluate(interior, on_edge, **arguments)


def evaluate_density(formula: Function, zero: float, **arguments: ArrayLike) -> Array:
    """Evaluate a density, or its logarithm if ``zero`` is −∞.

    Where the formula is ∞ − ∞ on an edge, two points close by show whether the density dies away,
    grows without bound or settles. A corner is approached along its diagonal.
    """

    def on_edge(u: Array, v: Array) -> Array:
        result = np.array(formula(u, v))
        for margins in (1e-150, 1e-300), (1e-8, 1e-16):
            if (at := np.isnan(result)).any():
                near, nearer = (formula(inside(u[at], m), inside(v[at], m)) for m in margins)
                settled = np.isclose(near, nearer, rtol=1e-6, atol=0) | np.isnan(nearer)
                result[at] = np.where(settled, nearer, np.where(nearer < near, zero, np.inf))
        return result

    return evaluate(formula, on_edge, **arguments)
