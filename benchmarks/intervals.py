"""How often the 95% intervals hold the truth, and how often the tests reject a true hypothesis."""

from collections.abc import Callable

import common
import numpy as np
from scipy import stats

import lecture_lib as ll

N, REPEATS = 500, 500
GUMBEL = ll.Gumbel(2)
JOINT = ll.Joint(GUMBEL, stats.lognorm(1), stats.weibull_min(1.5))
Z = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
rng = np.random.default_rng(0)


def censored_sample() -> tuple[np.ndarray, np.ndarray]:
    pairs, limits = JOINT.sample(N, rng), rng.uniform(0.5, 4, (N, 2))
    return np.minimum(pairs, limits), pairs > limits


def by_ranks(truth: ll.Copula, data: np.ndarray, **options: object) -> np.ndarray:
    result = ll.fit(type(truth), data, **options)
    misses = np.subtract([*result.copula.parameters.values()], [*truth.parameters.values()])
    return np.abs(misses) < 1.96 * np.array([*result.standard_errors.values()])


def by_kaplan_meier() -> np.ndarray:
    data, flags = censored_sample()
    return by_ranks(GUMBEL, data, censored=flags)


def with_margins(method: str, censoring: bool) -> np.ndarray:
    data, flags = censored_sample() if censoring else (JOINT.sample(N, rng), None)
    margins = [stats.lognorm, stats.weibull_min]
    result = ll.fit_joint(ll.Gumbel, data, margins, method=method, censored=flags)
    misses = np.subtract([*result.estimates.values()], [1, 1, 1.5, 1, 2])
    return np.abs(misses) < 1.96 * np.array([*result.standard_errors.values()])


def band_covers(function: Callable[..., np.ndarray], exact: np.ndarray) -> np.ndarray:
    levels = (Z, Z) if function is ll.empirical_copula else (Z,)
    band = ll.sampling_band(function, GUMBEL.sample(N, rng), *levels, rounds=100, rng=rng)
    return (band.low <= exact) & (exact <= band.high)


def rejects(test: Callable[..., ll.HypothesisTest], truth: ll.Copula) -> list[bool]:
    u, v = truth.sample(N, rng).T
    forms = np.c_[u, v], np.floor(np.c_[5 * u, 5 * v]), np.c_[np.floor(6 * u), v]
    return [test(data, rounds=19, rng=rng).p_value <= 0.05 for data in forms]


def report(label: str, trial: Callable[..., object], *arguments: object) -> None:
    rates = np.mean([trial(*arguments) for _ in range(REPEATS)], axis=0)
    cells = rates if trial is rejects else [rates.min(), rates.max()]
    common.print_row(label, *(f"{rate:.1%}" for rate in cells))


def main() -> None:
    common.print_header("Estimator", "Lowest coverage", "Highest coverage")
    report("`fit`, censored", by_kaplan_meier)
    for censoring in False, True:
        for method in "two-stage", "full":
            report(
                f"`fit_joint`, {method}" + ", censored" * censoring, with_margins, method, censoring
            )
    tilted, shocks = ll.Khoudraji(ll.Gumbel(3), 0.5, 0.8), ll.MarshallOlkin(0.35, 0.7)
    report("`Khoudraji`", lambda: by_ranks(tilted, tilted.sample(N, rng), copula=ll.Gumbel))
    report("`MarshallOlkin`", lambda: by_ranks(shocks, shocks.sample(N, rng), method="counts"))
    report("`empirical_copula`", band_covers, ll.empirical_copula, GUMBEL.cdf(Z, Z))
    for f in ll.tail_concentration, ll.cumulative_tau, ll.cumulative_mean, ll.kendall_distribution:
        report(f"`{f.__name__}`", band_covers, f, f(GUMBEL, Z))
    common.print_header("Test", "No ties", "Five values in each column", "Six values in the first")
    report("`independence_test`", rejects, ll.independence_test, ll.Independence())
    report("`exchangeability_test`", rejects, ll.exchangeability_test, GUMBEL)


if __name__ == "__main__":
    main()
