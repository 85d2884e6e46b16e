"""From an expert's one answer, π = Pr(V ≤ ½ | U ≤ ½), to a copula (Kotz and van Dorp 2010, §5)."""

from collections.abc import Iterable
from dataclasses import dataclass

from .._support.inputs import PROBABILITY
from ..copula import Copula, check_is_copula, check_is_family
from ..families.archimedean.clayton import Clayton
from ..families.archimedean.frank import Frank
from ..families.archimedean.gumbel import Gumbel
from ..families.band.generating_densities import DiagonalBand, OgiveGDB, PowerGDB, SlopeGDB
from ..families.basic import FGM
from ..families.elliptical import Gaussian
from ..measures.tails import left_tail

FAMILIES = (PowerGDB, OgiveGDB, DiagonalBand, SlopeGDB, FGM, Gaussian, Frank, Clayton, Gumbel)


@dataclass(frozen=True)
class Match:
    """One family's reply: its ``copula`` with the wanted π, or else the ``reason`` it has none."""

    family: type[Copula]
    copula: Copula | None
    reason: str | None = None


def match_families(
    pi: float, families: Iterable[type[Copula]] = FAMILIES, *, rotate: bool = True
) -> list[Match]:
    """Calibrate each one-parameter family to the expert's π = Pr(V ≤ ½ | U ≤ ½) (lesson 07).

    A family of positive dependence meets a π below ½ after a quarter turn, unless ``rotate`` is
    false.

    >>> match_families(0.75, [SlopeGDB])[0].reason
    'SlopeGDB cannot reach quadrant probability = 0.75: its range is [0.333333, 0.666667]'
    """
    pi = PROBABILITY.check("pi", pi)
    return [_match(family, pi, rotate) for family in families]


def _match(family: type[Copula], pi: float, rotate: bool) -> Match:
    check_is_family(family)
    try:
        return Match(family, family.from_quadrant_probability(pi))
    except ValueError as error:
        if rotate and (mirror := _match(family, 1 - pi, rotate=False).copula):
            return Match(family, mirror.rotated(90))
        return Match(family, None, str(error))


def least_informative(pi: float, families: Iterable[type[Copula]] = FAMILIES) -> Copula:
    """Among the families' matches to π, the one with the least relative information.

    It is the one that adds the least to what the expert said (lesson 07).

    >>> least_informative(0.75, [PowerGDB, DiagonalBand])
    PowerGDB(n=3)
    """
    matches = match_families(pi, families)
    copulas = [match.copula for match in matches if match.copula]
    if not copulas:
        raise ValueError("no family matches: " + "; ".join(str(m.reason) for m in matches))
    return min(copulas, key=Copula.relative_information)


def feedback(copula: Copula, tail: float = 0.1) -> dict[str, float]:
    """Consequences that the expert did not state, to be read back to them (lesson 07).

    "both low" is the chance that Y is in its lowest ``tail`` given that X is in its own; "both
    high" is the same at the top; "low X, high Y" and "high X, low Y" are the other two corners.

    >>> round(feedback(Clayton(2))["both low"], 3)
    0.709
    """
    check_is_copula("copula", copula)
    tail = PROBABILITY.check("tail", tail)
    corners = {"both low": 0, "both high": 180, "low X, high Y": 270, "high X, low Y": 90}
    return {name: float(left_tail(copula.rotated(turn), tail)) for name, turn in corners.items()}
