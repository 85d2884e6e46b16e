"""The numbers that the sources state, held against the ones that a lesson computes.

Each stated value and its citation live once, in ``stated.toml``.
"""

import tomllib
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from importlib.resources import files

from .display import Table


@dataclass(frozen=True)
class Claim:
    """What a source prints for one quantity and, if that differs, the ``corrected`` value.

    A decimal is trusted to its last digit, or to the nearest multiple of ``rounded_to``. A
    fraction is trusted to six decimals. For a formula, ``printed`` is empty: the lesson evaluates
    it, and it is trusted to four decimals.
    """

    what: str
    source: str
    printed: str = ""
    corrected: str | None = None
    rounded_to: float | None = None
    remark: str = "differs"  # the verdict, if there is a corrected value

    def evaluated(self, value: float) -> "Claim":
        """This claim about a formula, given the formula's value."""
        return replace(self, printed=f"{value:z,.{5 if abs(value) < 100 else 0}f}", rounded_to=1e-4)

    def verdict(self, computed: float) -> str:
        """Say whether the source holds; raise AssertionError if ``computed`` is not as expected."""
        holds = _agrees(computed, self.printed, self.rounded_to)
        if self.corrected is None and holds:
            return "agrees"
        if self.corrected is not None and not holds and _agrees(computed, self.corrected):
            return self.remark
        expected = self.printed if self.corrected is None else f"{self.corrected} (corrected)"
        raise AssertionError(f"{self.what}: computed {computed:.8g}, expected {expected}")

    def written(self, computed: float) -> str:
        """``computed`` in the printed form, with enough digits to show the rounding."""
        if self.printed.startswith("$"):
            return f"${computed:,.0f}"
        if self.corrected and "/" not in self.corrected:
            return f"{computed:z,.{_decimals(self.corrected)}f}"
        return f"{computed:z,.{4 if '/' in self.printed else _decimals(self.printed) + 1}f}"


def _decimals(text: str) -> int:
    return len(text.partition(".")[2])


def _agrees(computed: float, text: str, rounded_to: float | None = None) -> bool:
    if text.startswith("above "):
        return round(computed, 6) > float(text.removeprefix("above "))
    unit = rounded_to or (1e-6 if "/" in text else 10.0 ** -_decimals(text))
    return abs(computed - float(Fraction(text.replace("$", "").replace(",", "")))) <= unit / 2


@cache
def claims() -> dict[str, Claim]:
    """Every stated number, by name."""
    text = files(__package__).joinpath("stated.toml").read_text(encoding="utf-8")
    return {name: Claim(**entry) for name, entry in tomllib.loads(text).items()}


def check_stated(**computed: float | tuple[float, float]) -> Table:
    """A table of stated numbers beside computed ones. Raises AssertionError on a surprise.

    For a stated formula, pass two numbers: its value as printed, and the value by another method.

    >>> check_stated(triangular_tau=4 / 15).lines[1][2:]
    ['4/15', '0.2667', 'agrees']
    """
    rows = {}
    for name, value in computed.items():
        if name not in claims():
            raise ValueError(f"no source states a number called {name!r}; see stated.toml")
        claim = claims()[name]
        if isinstance(value, tuple) == bool(claim.printed):
            raise ValueError(f"{name} needs {'one number' if claim.printed else 'two numbers'}")
        if isinstance(value, tuple):
            claim, value = claim.evaluated(value[0]), value[1]
        number = float(value)
        rows[claim.what] = {
            "source": claim.source,
            "printed": claim.printed,
            "computed": claim.written(number),
            "verdict": claim.verdict(number),
        }
    return Table(rows, corner="quantity")
