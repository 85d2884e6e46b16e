"""Maximum likelihood from raw pairs, against pyvinecopulib; and memory at a million pairs."""

import itertools
import tracemalloc
from functools import partial

import common
import numpy as np
import pyvinecopulib as pv
from peers import vine
from speed import COPULAS

import lecture_lib as ll


def theirs(copula: ll.Copula, data: np.ndarray) -> np.ndarray:
    peer = vine(copula)
    peer.fit(pv.to_pseudo_obs(data), pv.FitControlsBicop(parametric_method="mle"))
    return peer.parameters.ravel()


def race(copula: ll.Copula, n: int) -> tuple[float, float]:
    """Our time and the peer's, for a fit to ``n`` pairs."""
    data = copula.sample(n, rng=0)
    mine = partial(ll.fit, type(copula), data)
    own, peer = common.best_times(mine, partial(theirs, copula, data), rounds=15, budget=3)
    rival = type(copula)(*theirs(copula, data)).logpdf(*ll.pseudo_observations(data).T).sum()
    assert mine().loglik >= rival - 1e-3, "the peer found a higher peak"
    return own, peer


def main() -> None:
    common.print_versions(["numpy", "scipy", "pyvinecopulib"])
    common.print_header("Copula", "Pairs", "Our time", "pyvinecopulib's time", "Ratio")
    for (label, copula), n in itertools.product(COPULAS.items(), [1500, 100_000]):
        if label != "t, ν = 4":  # ν is fitted too, so one t copula is enough
            own, peer = race(copula, n)
            times = f"{1000 * own:,.1f} ms", f"{1000 * peer:,.1f} ms"
            common.print_row(label, f"{n:,}", *times, f"{peer / own:.1f}×")
    data = ll.Gumbel(2).sample(1_000_000, rng=0)
    tracemalloc.start()
    errors = ll.fit(ll.Gumbel, data).standard_errors
    ll.goodness_of_fit(ll.Gumbel, data, rounds=1, progress=False)
    peak = tracemalloc.get_traced_memory()[1] / data.nbytes
    print(f"\nA million pairs, with {errors} and one bootstrap round: peak {peak:.0f}× the data")


if __name__ == "__main__":
    main()
