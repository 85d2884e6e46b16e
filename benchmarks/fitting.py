"""Maximum likelihood from raw pairs, against pyvinecopulib; and memory at a million pairs."""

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


def race(copula: ll.Copula, n: int) -> str:
    data = copula.sample(n, rng=0)
    mine = partial(ll.fit, type(copula), data)
    own, peer = common.best_times(mine, partial(theirs, copula, data), rounds=15, budget=3)
    rival = type(copula)(*theirs(copula, data)).logpdf(*ll.pseudo_observations(data).T).sum()
    assert mine().loglik >= rival - 1e-3, "the peer found a higher peak"
    return f"{peer / own:.1f}× ({1000 * own:,.1f})"


def main() -> None:
    common.print_versions(["numpy", "scipy", "pyvinecopulib"])
    common.print_header("ratio (our ms)", "1,500 pairs", "100,000 pairs")
    for label, copula in COPULAS.items():
        if label != "t, ν = 4":
            common.print_row(label, race(copula, 1500), race(copula, 100_000))
    data = ll.Gumbel(2).sample(1_000_000, rng=0)
    tracemalloc.start()
    errors = ll.fit(ll.Gumbel, data).standard_errors
    ll.goodness_of_fit(ll.Gumbel, data, rounds=1, progress=False)
    peak = tracemalloc.get_traced_memory()[1] / data.nbytes
    print(f"\nA million pairs, with {errors} and one bootstrap round: peak {peak:.0f}× the data")


if __name__ == "__main__":
    main()
