"""The warning that accounts for every row that is left out."""

from dataclasses import dataclass, field
from itertools import takewhile

from .loading import Row
from .spelling import is_number


class DroppedRowsWarning(UserWarning):
    """Some rows are left out: they lack a value, or are units, totals, notes or another table."""


@dataclass
class Dropped:
    """The numbers of the rows that are left out, by reason.

    ``marks`` are the unusual ways in which values were missing, and ``totals`` says that some of
    the ``asides`` hold numbers.
    """

    missing: list[int] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)
    labels: dict[int, Row] = field(default_factory=dict)
    headers: list[int] = field(default_factory=list)
    asides: list[int] = field(default_factory=list)
    totals: bool = False
    beyond: list[int] = field(default_factory=list)

    def message(self, first: int) -> str:
        """The text of the warning, or none. ``first`` is the number of the first row of data."""
        marks = f" marked {', '.join(list(dict.fromkeys(self.marks))[:8])}" if self.marks else ""
        labels = "; ".join(shown(row) for row in list(self.labels.values())[:3])
        parts = [
            _count(self.missing, f"with a missing value{marks}"),
            _count(list(self.labels), "of units or labels", f": {labels}"),
            _count(self.headers, "with the header again"),
            _count(self.asides, "of totals or notes"),
            _count(self.beyond, "of another table"),
        ]
        if not any(parts):
            return ""
        text = f"dropped {' and '.join(filter(None, parts))}"
        if numeric := list(takewhile(self._has_numbers, reversed(self.labels))):
            text += f"; pass rows=({numeric[-1]}, None) if the data start at row {numeric[-1]}"
        if self.totals:
            text += "; pass totals='keep' if the totals are data"
        if self.headers:
            text += f"; pass rows=({first}, {self.headers[0] - 1}) to stop at the second header"
        if self.beyond:
            text += f"; pass rows=({self.beyond[0]}, None) to read the next table"
        return text

    def _has_numbers(self, number: int) -> bool:
        return sum(map(is_number, self.labels[number])) > 1


def shown(row: Row) -> str:
    """The start of a row, quoted for a message."""
    text = ", ".join(str(cell) for cell in row if cell != "")
    return repr(text if len(text) <= 40 else f"{text[:39]}…")


def _count(numbers: list[int], reason: str, detail: str = "") -> str:
    if not numbers:
        return ""
    noun = "row" if len(numbers) == 1 else "rows"
    listed = ", ".join(map(str, numbers[:5])) + (", …" if len(numbers) > 5 else "")
    return f"{len(numbers)} {noun} {reason} ({noun} {listed}{detail})"
