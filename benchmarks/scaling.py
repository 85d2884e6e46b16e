"""Time and memory at ten million points, against one million."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import common
import numpy as np
from peers import ours
from speed import COPULAS, OPERATIONS

import lecture_lib as ll


def growth_and_memory(call: Callable[..., object], points: np.ndarray, reads: bool) -> str:
    """Time for ten times the points; and the peak memory, over the size of input and output."""
    small, large = common.best_times(
        partial(call, points[: len(points) // 10]), partial(call, points), rounds=2
    )
    tracemalloc.start()
    result = np.asarray(call(points))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    held = points.nbytes * reads
    return f"{large / small:.0f}×, {(held + peak) / (held + result.nbytes):.2f}"


def main() -> None:
    points = np.random.default_rng(0).random((10_000_000, 2))
    common.print_header("time growth, memory", *OPERATIONS)
    for label, copula in COPULAS.items():
        calls = ours(copula)
        cells = (growth_and_memory(calls[op], points, op != "sample") for op in OPERATIONS)
        common.print_row(label, *cells)
    print("\nsample τ:", growth_and_memory(ll.sample_kendall_tau, points, reads=True))


if __name__ == "__main__":
    main()
