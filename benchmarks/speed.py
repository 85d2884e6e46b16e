"""How many times faster than the fastest peer, on a million points and one thread."""

import statistics
import sys
from functools import partial

import common
import numpy as np
from peers import PEERS, ours

import lecture_lib as ll

# τ = 0.45 gives no round exponent, for which NumPy has shortcuts. Peers have some for a whole ν.
COPULAS = {
    "Gaussian": ll.Gaussian.from_kendall_tau(0.45),
    "t, ν = 4": ll.StudentT.from_kendall_tau(0.45, df=4),
    "t, ν = 4.5": ll.StudentT.from_kendall_tau(0.45, df=4.5),
    "Clayton": ll.Clayton.from_kendall_tau(0.45),
    "Gumbel": ll.Gumbel.from_kendall_tau(0.45),
    "Frank": ll.Frank.from_kendall_tau(0.45),
    "BB1": ll.BB1.from_kendall_tau(0.45, delta=1.5),
}
OPERATIONS = ["sample", "pdf", "cdf", "cond_cdf", "cond_ppf"]


def race(copula: ll.Copula, operation: str, points: np.ndarray) -> tuple[float, float, str]:
    """Our time, and the time and name of the fastest peer."""
    mine, few = ours(copula)[operation], points[:2000]
    calls = {name: call for name, peer in PEERS.items() if (call := peer(copula).get(operation))}
    trials = common.best_times(*(partial(call, few) for call in calls.values()), rounds=3)
    # A peer that is ten times slower on a few points cannot be the fastest one on many.
    names = [name for name, trial in zip(calls, trials, strict=True) if trial < 10 * min(trials)]
    own, *times = common.best_times(*(partial(f, points) for f in [mine, *map(calls.get, names)]))
    fastest, name = min(zip(times, names, strict=True))
    if operation != "sample":  # a race counts only if both compute the same thing
        np.testing.assert_allclose(np.ravel(calls[name](few)), mine(few), rtol=1e-5, atol=5e-3)
    return own, fastest, name


def main(only: list[str]) -> None:
    common.print_versions(["numpy", "scipy", *PEERS])
    common.print_header("Copula", "Operation", "Our time", "Fastest peer", "Its time", "Ratio")
    points, ratios = np.asfortranarray(np.random.default_rng(0).random((1_000_000, 2))), []
    for label, copula in COPULAS.items():
        if only and not label.startswith(tuple(only)):
            continue
        for operation in OPERATIONS:
            mine, theirs, name = race(copula, operation, points)
            ratios.append(theirs / mine)
            times = f"{1000 * mine:,.0f} ms", name, f"{1000 * theirs:,.0f} ms"
            common.print_row(label, f"`{operation}`", *times, f"{theirs / mine:.1f}×")
    print(f"\nmedian {statistics.median(ratios):.1f}×, smallest {min(ratios):.1f}×")


if __name__ == "__main__":
    main(sys.argv[1:])
