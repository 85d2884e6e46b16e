"""The margins that the shared tests run over, and copulas built from others at random."""

import numpy as np
from catalogue import TYPICAL
from scipy import stats

import lecture_lib as ll

_DRAWS = np.random.default_rng(0).gamma(2, 3, 5000)

CONTINUOUS = {
    "normal": stats.norm(3, 2),
    "far from 0": stats.norm(1e6, 1),
    "tiny": stats.expon(scale=1e-9),
    "lognormal": stats.lognorm(1),
    "wide lognormal": stats.lognorm(2.5, scale=1e4),
    "Pareto": stats.pareto(2.2),
    "t": stats.t(3),
    "inverse Gaussian": stats.invgauss(0.5, scale=100),
    "Weibull": stats.weibull_min(0.5),
    "heavy to the left": stats.weibull_max(0.4),
    "gamma with a pole": stats.gamma(0.1),
    "Mielke": stats.mielke(2, 3),
    "triangular": ll.triangular(1, 2, 6),
    "U-shaped": stats.beta(0.3, 0.4),
    "histogram": stats.rv_histogram(np.histogram(_DRAWS, 40), density=False),
    "new normal": stats.Normal(mu=1, sigma=2),
    "new lognormal": stats.exp(stats.Normal()),
    "new mixture": stats.Mixture([stats.Normal(), stats.Normal(mu=30)], weights=[0.9, 0.1]),
}
DISCRETE = {
    "Bernoulli": stats.bernoulli(0.1),
    "Poisson": stats.poisson(3),
    "shifted Poisson": stats.poisson(400, loc=0.1),
    "geometric": stats.geom(0.05),
    "Skellam": stats.skellam(2, 3),
    "listed": stats.rv_discrete(values=([-2.5, 0, 0.25, 1000], [0.2, 0.5, 0.29, 0.01])),
    "new binomial": stats.Binomial(n=12, p=0.3),
}
MARGINS = CONTINUOUS | DISCRETE


def quantile(margin, p):
    return margin.ppf(p) if hasattr(margin, "ppf") else margin.icdf(p)


def spread(margin):
    return float(margin.std() if hasattr(margin, "std") else margin.standard_deviation())


def random_copula(rng, depth=1):
    """A typical copula, as it is or put through one or more constructions."""
    if depth == 0:
        return TYPICAL[rng.integers(len(TYPICAL))]
    first, second = (random_copula(rng, depth - 1) for _ in range(2))
    share = round(rng.uniform(0.1, 0.9), 2)
    return [
        lambda: first.rotated(rng.choice([90, 180, 270])),
        lambda: first.rotated(90).transposed(),
        lambda: ll.Mixture([first, second], [share, 1 - share]),
        lambda: ll.OrdinalSum([(0, share, first), (share, 1, second)]),
        lambda: ll.OrdinalSum([(share, 1, first)], ll.Independence()),
    ][rng.integers(5)]()
