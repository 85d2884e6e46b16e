"""The time of each estimator with its standard errors, at 1,500 pairs, and against a peer's."""

from collections.abc import Callable
from functools import partial

import common
import numpy as np
from scipy import stats
from statsmodels.base.model import GenericLikelihoodModel
from statsmodels.distributions.copula.api import GumbelCopula

import lecture_lib as ll

CLAIMS = ll.load_simulated_claims()
DATA = CLAIMS[["loss", "expense"]].to_numpy()
FLAGS = np.c_[CLAIMS["censored"], np.zeros(len(DATA))]
RETURNS = np.log(ll.load_daily_prices()[["sp500", "oil"]]).diff()[-1500:]


class Peer(GenericLikelihoodModel):
    """Gumbel's copula with two Lomax margins, from the parts that statsmodels provides."""

    def loglikeobs(self, logs: np.ndarray) -> np.ndarray:
        shapes, scales, theta = np.exp(logs[[0, 2]]), np.exp(logs[[1, 3]]), np.exp(logs[4])
        levels = stats.lomax.cdf(DATA, shapes, scale=scales)
        margins = stats.lomax.logpdf(DATA, shapes, scale=scales).sum(axis=1)
        return margins + GumbelCopula().logpdf(levels, (theta,))


def theirs() -> tuple[float, np.ndarray]:
    start = np.log([1, np.median(DATA[:, 0]), 1, np.median(DATA[:, 1]), 1.5])
    model = Peer(DATA[:, 0], extra_params_names=list("cbkdt"))
    result = model.fit(start, method="bfgs", disp=False)
    return result.llf, result.bse


def errors(estimate: Callable[..., object], *arguments: object, **options: object) -> Callable:
    return lambda: estimate(*arguments, **options).standard_errors


def main() -> None:
    common.print_versions(["numpy", "scipy", "statsmodels"])
    lomax, t = [stats.lomax] * 2, [stats.t] * 2
    jobs = {
        "`fit`: Gumbel, censored": errors(ll.fit, ll.Gumbel, DATA, censored=FLAGS),
        "`fit`: t, censored": errors(ll.fit, ll.StudentT, DATA, censored=FLAGS),
        "`fit`: Khoudraji of Frank": errors(ll.fit, ll.Khoudraji, DATA, copula=ll.Frank),
        "`fit`: Khoudraji of Gaussian": errors(ll.fit, ll.Khoudraji, DATA, copula=ll.Gaussian),
        "`fit`: Marshall–Olkin, by counts": errors(ll.fit, ll.MarshallOlkin, DATA, method="counts"),
    }
    for method in "two-stage", "full":
        joint = partial(errors, ll.fit_joint, method=method)
        jobs[f"`fit_joint`, {method}: Gumbel and Lomax, censored"] = joint(
            ll.Gumbel, DATA, lomax, censored=FLAGS
        )
        jobs[f"`fit_joint`, {method}: t copula and t margins"] = joint(ll.StudentT, RETURNS, t)
    z = np.linspace(0.05, 0.95, 19)
    jobs["`sampling_band` of J, 400 rounds"] = partial(ll.sampling_band, ll.cumulative_tau, DATA, z)
    for test in ll.independence_test, ll.exchangeability_test:
        jobs[f"`{test.__name__}`, 499 rounds"] = partial(test, DATA)
    common.print_header("Job", "Time")
    for label, job in jobs.items():
        common.print_row(label, f"{common.best_times(job, rounds=3)[0]:.2f} s")

    ours = partial(ll.fit_joint, ll.Gumbel, DATA, lomax, method="full")
    assert abs(ours().loglik - theirs()[0]) < 0.01, "the two found different peaks"
    own, peer = common.best_times(ours, theirs)
    common.print_header("Job", "Our time", "statsmodels' time", "Ratio")
    common.print_row("Full likelihood", f"{own:.2f} s", f"{peer:.2f} s", f"{peer / own:.1f}×")


if __name__ == "__main__":
    main()
