"""Time and memory at ten million points, against one million."""

import tracemalloc
from collections.abc import Callable
from functools import partial

import common
import numpy as np
from peers import ours
from speed import COPULAS, OPERATIONS

import lecture_lib as ll


def growth_and_memory(
    call: Callable[..., object], points: np.ndarray, reads: bool
) -> tuple[float, float]:
    """Time for ten times the points; and the peak memory, over the size of input and output."""
    small, large = common.best_times(
        partial(call, points[: len(points) // 10]), partial(call, points), rounds=2
    )
    tracemalloc.start()
    result = np.asarray(call(points))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    held = points.nbytes * reads
    return large / small, (held + peak) / (held + result.nbytes)


def main() -> None:
    points = np.random.default_rng(0).random((10_000_000, 2))
    common.print_header("Operation", "Time, median", "Time, largest", "Memory, largest")
    for operation in OPERATIONS:
        calls = [ours(copula)[operation] for copula in COPULAS.values()]
        results = [growth_and_memory(call, points, operation != "sample") for call in calls]
        growth, memory = np.transpose(results)
        times = f"{np.median(growth):.0f}×", f"{growth.max():.0f}×"
        common.print_row(f"`{operation}`", *times, f"{memory.max():.2f}×")
    growth, memory = growth_and_memory(ll.sample_kendall_tau, points, reads=True)
    print(f"\nSample τ takes {growth:.0f}× the time, and {memory:.1f}× the memory of its input.")


if __name__ == "__main__":
    main()
