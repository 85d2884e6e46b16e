"""Choosing under uncertainty: expected loss and the value of information."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._support import conditioning
from .._support.accuracy import Estimate, warn
from .._support.arrays import Array, Pair
from .._support.inputs import ANY_NUMBER, as_floats, check_distribution, describe
from .._support.levels import Level, difference, joined, select
from .._support.margins import Margin
from .._support.switching import switches
from ..copula import Copula, check_is_copula
from ..families.band.generating_densities import PowerGDB, SlopeGDB
from ..families.basic import Independence
from ..joint import triangular

READINGS = ("given event", "whole range")


@dataclass(frozen=True)
class Option:
    """A course of action in a ``Decision`` (lesson 08).

    ``loss`` is what it costs, all in, if the decision's event happens: a number, or a
    ``scipy.stats`` distribution that ``copula`` ties to the state. ``otherwise`` is what it costs
    if the event does not happen.

    >>> options = [Option("insure", 30, otherwise=30), Option("risk it", 100)]
    >>> Decision(stats.uniform(), options, event=(0, 0.25)).best()
    'risk it'
    """

    name: str
    loss: Any
    copula: Copula = field(default_factory=Independence)
    otherwise: float = 0.0

    def __post_init__(self) -> None:
        if self._certain:
            ANY_NUMBER.check(f"loss of {self.name}", self.loss)
        else:
            check_distribution(f"loss of {self.name}", self.loss)
        ANY_NUMBER.check(f"otherwise of {self.name}", self.otherwise)
        check_is_copula(f"copula of {self.name}", self.copula)

    @property
    def _certain(self) -> bool:
        return np.isscalar(self.loss) or isinstance(self.loss, np.ndarray)

    @cached_property
    def _margin(self) -> Margin:
        return Margin(self.loss)

    def _mean(self, low: Array, high: Array) -> Estimate:
        """The expected loss, given that the copula's first variable lies between two levels."""
        if self._certain:
            return Estimate(self.loss + 0 * low, 0 * low)
        return conditioning.mean(self.copula, self._margin, low, high)


@dataclass(frozen=True)
class Decision:
    """Pick one of ``options`` before an uncertain ``state`` T is known (lesson 08).

    Let Lₐ be the loss of option a. The option with the least expected loss E[Lₐ] is the best.
    Knowing T first, we could pick the best option for each of its values, and that is worth the
    expected value of perfect information::

        EVPI = minₐ E[Lₐ] − E[minₐ E[Lₐ | T]].

    ``state`` is a continuous ``scipy.stats`` distribution. ``event`` is the interval of T in which
    the options' losses occur; by default, always. ``reading`` says what each copula's first
    variable is: the rank of T among the values in the event ("given event"), or among all its
    values ("whole range"). If T is uniform on [24, 34] and the event is T ≤ 32, then T = 28 has the
    rank 0.5 in the first reading, and 0.4 in the second.

    All results come from quadrature, and are good to a millionth of the size of the losses, or come
    with an ``AccuracyWarning``. See Kotz and van Dorp (2010), §6.

    >>> from lecture_lib import Gaussian
    >>> options = [Option("insure", 10), Option("risk it", stats.norm(9, 4), Gaussian(0.5))]
    >>> decision = Decision(stats.norm(), options)
    >>> decision.best(), round(decision.value_of_information(), 3)
    ('risk it', 0.396)
    """

    state: Any
    options: Sequence[Option]
    event: tuple[float, float] = (-np.inf, np.inf)
    reading: str = "given event"

    def __post_init__(self) -> None:
        check_distribution("state", self.state)
        if self._margin.discrete:
            raise ValueError(f"state must be continuous, got {describe(self.state)}")
        object.__setattr__(self, "options", tuple(self.options))
        if not self.options or not all(isinstance(option, Option) for option in self.options):
            raise ValueError(f"options must be a list of Option objects, got {self.options!r}")
        if len(set(self._names)) < len(self._names):
            raise ValueError(f"options must have different names, got {self._names}")
        if self.reading not in READINGS:
            raise ValueError(f"reading must be one of {READINGS}, got {self.reading!r}")
        if as_floats("event", self.event).shape != (2,) or not self.event_probability > 0:
            raise ValueError(
                f"event must be an interval (low, high) that can occur, got {self.event}"
            )

    @property
    def event_probability(self) -> float:
        """The probability that the state falls in the event."""
        return float(difference(*self._event_ends[::-1]))

    def expected_losses(self, between: tuple[float, float] = (-np.inf, np.inf)) -> dict[str, float]:
        """Each option's expected loss, given only that the state lies ``between`` two values."""
        levels = self._margin.level(as_floats("between", between))
        if levels.shape != (2,) or not (chance := difference(levels[1], levels[0])) > 0:
            raise ValueError(
                f"between must be an interval (low, high) that can occur, got {between}"
            )
        return dict(zip(self._names, (self._shares(levels)[:, 0] / chance).tolist(), strict=True))

    def best(self) -> str:
        """The name of the option with the least expected loss."""
        losses = self.expected_losses()
        for name in (name for name, loss in losses.items() if np.isnan(loss)):
            raise ValueError(f"the expected loss of {name} cannot be computed, so none is the best")
        return min(losses, key=losses.__getitem__)

    def conditional_losses(self, t: ArrayLike) -> dict[str, Array]:
        """Each option's expected loss E[Lₐ | T = t], given that the state is exactly ``t``."""
        t, (low, high), losses = as_floats("t", t), self.event, {}
        within = (t >= low) & (t <= high)
        for value in t[within & ((t < self._margin.low) | (t > self._margin.high))][:1]:
            warn(f"the state cannot be {value:g}; these are the losses at its nearest value")
        u = self._first_variable(self._margin.level(t[within], floor=True))
        for option in self.options:
            loss = np.where(np.isnan(t), np.nan, float(option.otherwise))
            if option._certain:
                loss[within] = option.loss
            else:
                loss[within] = conditioning.checked_mean(option.copula, option._margin, u, u)
            losses[option.name] = loss[()]
        return losses

    def switch_points(self) -> list[float]:
        """The states inside the event at which the best option changes."""
        return self._margin.quantile(self._switches).tolist()

    def value_of_information(self, cuts: ArrayLike | None = None) -> float:
        """How much the expected loss falls if we learn the state before we choose: the EVPI.

        With ``cuts``, we learn only between which of those values the state lies.
        """
        if cuts is None:  # the best option is constant between these levels, so they tell all
            inner = joined(self._event_ends[0], self._switches, self._event_ends[1])
        else:
            if np.isnan(values := np.unique(as_floats("cuts", cuts))).any():
                raise ValueError(f"cuts must be numbers, got {cuts}")
            inner = self._margin.level(values)
        shares = self._shares(joined(np.zeros(1), inner, np.ones(1)))
        regrets = shares - shares.min(axis=0)  # what each option loses by, in each range
        return float(regrets.sum(axis=1).min())

    # Below, a state is given by its level, the value of its cdf.

    @property
    def _names(self) -> list[str]:
        return [option.name for option in self.options]

    @cached_property
    def _margin(self) -> Margin:
        return Margin(self.state)

    @cached_property
    def _event_ends(self) -> Pair:
        levels = self._margin.level(self.event)
        return levels[0], levels[1]

    def _into_event(self, level: Array) -> Array:
        low, high = self._event_ends
        level = select(difference(level, low) < 0, low, level)
        return select(difference(level, high) > 0, high, level)

    def _first_variable(self, level: Array) -> Array:
        """The copulas' first variable, at the nearest level in the event."""
        level = self._into_event(level)
        if self.reading == "whole range":
            return level
        (low, high), chance = self._event_ends, self.event_probability
        parts = np.clip([difference(level, low), difference(high, level)], 0, chance)
        return Level(*parts / chance)

    def _shares(self, levels: Array) -> Array:
        """E[Lₐ; T in a range], with a row for each option and a column between each two levels."""
        within, u = self._into_event(levels), self._first_variable(levels)
        inside, shares = difference(within[1:], within[:-1]), []
        outside, at = difference(levels[1:], levels[:-1]) - inside, inside > 0
        for option in self.options:
            share, (mean, error) = option.otherwise * outside, option._mean(u[:-1][at], u[1:][at])
            share[at] += inside[at] * mean
            if not option._certain:
                allowed = inside[at] @ conditioning.tolerance(option._margin, mean)
                total = Estimate(share.sum(), inside[at] @ error)
                total.checked(f"the expected loss of {option.name}", allowed, 0)
            shares.append(share)
        return np.array(shares)

    @cached_property
    def _switches(self) -> Array:
        (low, high), chance = self._event_ends, self.event_probability

        def level(rank: Array) -> Array:
            """The level of the state that has this rank among those in the event."""
            return Level(low + chance * rank, (1 - high) + chance * (1 - rank))

        def losses(rank: Array) -> Estimate:
            u = level(rank) if self.reading == "whole range" else rank
            return Estimate(*np.swapaxes([option._mean(u, u) for option in self.options], 0, 1))

        return level(switches(losses))


def orange_grower(
    burner_copula: Copula | None = None,
    sprinkler_copula: Copula | None = None,
    *,
    burner_cost: float = 10_000,
    sprinkler_cost: float = 3_000,
    reading: str = "given event",
) -> Decision:
    """The decision of Kotz and van Dorp (2010), §6: protect an orange crop against a freeze?

    It is the running example of lesson 08. The copulas default to the grower's answers, π = 0.1
    (power, n = 1/9) and π = 0.4 (slope, α = 0.4). The all-in losses include the cost of
    mobilizing, so they move with it.

    >>> {name: round(loss) for name, loss in orange_grower().expected_losses().items()}
    {'nothing': 40000, 'burners': 25200, 'sprinklers': 24600}
    """
    burners = triangular(*np.add([15_000, 17_000, 25_000], burner_cost))
    sprinklers = triangular(*np.add([25_000, 26_000, 30_000], sprinkler_cost))
    options = [
        Option("nothing", 50_000),
        Option("burners", burners, burner_copula or PowerGDB(1 / 9), burner_cost),
        Option("sprinklers", sprinklers, sprinkler_copula or SlopeGDB(0.4), sprinkler_cost),
    ]
    return Decision(stats.uniform(24, 10), options, event=(-np.inf, 32), reading=reading)
