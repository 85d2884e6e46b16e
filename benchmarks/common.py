"""What the benchmarks share. Import it first: it limits NumPy to one thread."""

import os
import platform
import sys
import time
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
    os.environ[variable] = "1"

# The tests' high-precision definitions and browser driver serve the benchmarks too.
sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))


def best_times(*calls: Callable[[], object], rounds: int = 7, budget: float = 6) -> list[float]:
    """Each call's shortest time, in seconds. They take turns, so that a busy spell hits all alike.

    No new round starts once ``budget`` seconds are spent.
    """
    best, deadline = [float("inf")] * len(calls), time.perf_counter() + budget
    for _ in range(rounds):
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
        if time.perf_counter() > deadline:
            break
    return best


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(":--", *["--:"] * (len(cells) - 1))


def print_versions(packages: Iterable[str]) -> None:
    listed = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"Python {platform.python_version()} on {platform.machine()}; {listed}")
