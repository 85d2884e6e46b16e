"""The share of values that are right to 1e-9, at extreme parameters and in the corners."""

import itertools
import warnings
from collections import Counter

import common  # isort: skip
import exact
import mpmath as mp
import numpy as np
from peers import PEERS, ours
from scipy import stats

import lecture_lib as ll

COPULAS = [
    *map(ll.Clayton, [-0.5, 1e-8, 0.5, 5, 100, 1e4]),
    *map(ll.Gumbel, [1 + 1e-8, 1.5, 5, 100, 3000]),
    *map(ll.Frank, [-500, -5, 1e-8, 5, 80, 500]),
    *map(ll.Gaussian, [-0.999, -0.5, 1e-8, 0.5, 0.999]),
]
LEVELS = [1e-12, 1e-6, 0.02, 0.4, 0.7, 1 - 1e-6, 1 - 1e-12]


def reference(copula: ll.Copula, u: float, v: float) -> dict[str, float]:
    """The cdf and log density in high precision; a density too small to resolve is left out."""
    family, (parameter,) = type(copula).__name__, copula.parameters.values()
    with mp.workdps(40 if family == "Gaussian" else 800):
        if family == "Gaussian":
            cdf, _, density, _ = exact.elliptical(u, v, parameter, None, stats.norm.ppf([u, v]))
        else:
            cdf, _, density = exact.by_differences(exact.rotated_cdf(family, [parameter], 0), u, v)
        logpdf = {"logpdf": float(mp.log(density))} if density > 1e-300 else {}
        return {"cdf": float(cdf), **logpdf}


def outcome(library: object, copula: ll.Copula, what: str, point: list[float], want: float) -> str:
    try:
        call = library(copula).get(what)
        if call is None:
            return "absent"
        got = float(np.ravel(call(np.array([point, point])))[0])
    except (ValueError, RuntimeError):
        return "refused"
    if not np.isfinite(got):
        return "not finite"
    size = max(abs(want), 1 if what == "logpdf" else 1e-290)
    return "right" if abs(got - want) <= 1e-9 * size else "wrong"


def main() -> None:
    warnings.simplefilter("ignore")  # the peers overflow
    libraries = {"lecture_lib": ours, **PEERS}
    tally = {(name, what): Counter() for name in libraries for what in ("cdf", "logpdf")}
    for copula, (u, v) in itertools.product(
        COPULAS, itertools.combinations_with_replacement(LEVELS, 2)
    ):
        for (what, want), name in itertools.product(reference(copula, u, v).items(), libraries):
            tally[name, what][outcome(libraries[name], copula, what, [u, v], want)] += 1
    common.print_versions(["numpy", "scipy", *PEERS])
    kinds = ["right", "wrong", "not finite", "refused"]
    common.print_header("Library", "Function", "Values", *map(str.capitalize, kinds))
    for (name, what), counts in tally.items():
        del counts["absent"]  # a family that a library does not have is not held against it
        shares = (f"{counts[kind] / counts.total():.1%}" for kind in kinds)
        common.print_row(name, f"`{what}`", counts.total(), *shares)


if __name__ == "__main__":
    main()
