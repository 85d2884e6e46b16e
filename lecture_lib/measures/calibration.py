"""Find the member of a family that has a given τ, ρ or π."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from .._support.accuracy import Estimate, quietly
from .._support.declarations import build, declarations, slots
from .._support.inputs import Range


class OutOfReach(ValueError):
    """No member of the family has the wanted value of a measure."""


@dataclass(frozen=True)
class Measure:
    """A measure of dependence: its name, the method that computes it, and its whole range."""

    name: str
    method: str
    range: Range


KENDALL = Measure("Kendall's tau", "kendall_tau", Range(-1, 1))
SPEARMAN = Measure("Spearman's rho", "spearman_rho", Range(-1, 1))
QUADRANT = Measure("quadrant probability", "quadrant_probability", Range(0, 1))

_ROUNDING = 4e-16  # a target this close to the value at a round parameter is met there


def calibrate(family: Any, measure: Measure, target: float, fixed: dict[str, Any]) -> Any:
    """Solve for the one parameter of ``family`` that ``fixed`` leaves free."""
    target = measure.range.check(measure.name, target)
    free, declared = _free_parameter(family, fixed)
    allowed, tends_to = declared["range"], declared["tends_to"]
    direction = 1 if tends_to[1] > tends_to[0] else -1

    @cache
    def value(x: float) -> float:
        # A reader's formula may be 0/0 at a round parameter, where it is continuous all the same.
        for near in x, x + 1e-4:
            if near in allowed:
                with quietly():
                    result = getattr(build(family, fixed | {free: near}), measure.method)()
                if not math.isnan(result):
                    return result
        raise ValueError(f"{measure.name} of {family.__name__} at {x:g} cannot be computed")

    def at_end(end: float, tau: int) -> float:
        # M, Π and W sit at the top, the middle and the bottom of every measure's range.
        low, high = measure.range.low, measure.range.high
        if end not in allowed and slots(family):  # the limit of an inner family is diluted
            return value(float(np.clip(np.nextafter(end, 1) + 1e-6, -1e6, 1e6)))
        return value(end) if end in allowed else low + (high - low) * (tau + 1) / 2

    def miss(x: float) -> float:
        # Within two floats of the target, a search would only be chasing rounding noise.
        return 0 if abs(gap := value(x) - target) <= 2 * math.ulp(target) else direction * gap

    def member_at(root: float) -> Any:
        member = build(family, fixed | {free: root})
        reached = np.array(getattr(member, measure.method)())
        what = f"{measure.name} = {target} for {family.__name__}"
        Estimate(reached, np.abs(reached - target)).checked(what, atol=1e-6)
        return member

    ends = list(zip((allowed.low, allowed.high), tends_to, strict=True))
    only_a_limit = any(end not in allowed and target == at_end(end, tau) for end, tau in ends)
    if not only_a_limit and (root := _solve(miss, allowed)) is not None:
        return member_at(root)
    (low, left), (high, right) = sorted((at_end(end, tau), end in allowed) for end, tau in ends)
    reach = f"{'[' if left else '('}{low:.6g}, {high:.6g}{']' if right else ')'}"
    if only_a_limit or not low <= target <= high:
        raise OutOfReach(
            f"{family.__name__} cannot reach {measure.name} = {target}: its range is {reach}"
        )
    # The dependence may fall as the parameter rises, although the family does not declare that.
    if (root := _solve(lambda x: -miss(x), allowed)) is not None:
        return member_at(root)
    raise OutOfReach(
        f"no {family.__name__} with {measure.name} = {target} was found, although its range is "
        f"declared as {reach}: its formula may overflow there, or `tends_to` may be wrong"
    )


def _free_parameter(family: Any, fixed: dict[str, Any]) -> tuple[str, Any]:
    declared = declarations(family, fixed)
    if not declared:
        raise ValueError(f"{family.__name__} has no parameter to calibrate")
    for name in set(slots(family)) - fixed.keys():
        raise ValueError(f"name the {name} of {family.__name__}, as in {name}=Gumbel")
    for name in fixed.keys() - declared.keys() - set(slots(family)):
        raise ValueError(f"{family.__name__} has no parameter {name}, only {', '.join(declared)}")
    free = [name for name in declared if name not in fixed]
    if len(free) != 1:
        raise ValueError(
            f"one target sets one parameter of {family.__name__}({', '.join(declared)}): "
            f"name all but one" + (f", as in {free[-1]}=4" if free else "")
        )
    if declared[free[0]]["tends_to"] is None:
        raise ValueError(f"{free[0]} of {family.__name__} does not set the dependence")
    return free[0], declared[free[0]]


def _solve(miss: Callable[[float], float], allowed: Range) -> float | None:
    """The root of an increasing function: walk along 1, 4, 16, … to a bracket, then close in."""
    powers = [4.0**k for k in range(28)]
    candidates = {0.0, allowed.low, allowed.high, *powers, *(-x for x in powers)}
    if allowed.open_low:
        candidates |= {allowed.low + 1 / x for x in powers}
    knots = sorted(x for x in candidates if x in allowed)
    start = min(range(len(knots)), key=lambda i: abs(knots[i] - 1))
    upwards = miss(knots[start]) < 0
    previous = knots[start]
    for knot in knots[start:] if upwards else knots[start::-1]:
        if abs(miss(knot)) <= _ROUNDING:
            return knot
        if (miss(knot) > 0) == upwards:
            return brentq(miss, previous, knot, xtol=1e-20, rtol=1e-15, disp=False)
        previous = knot
    return None
