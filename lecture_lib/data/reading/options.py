"""The options of ``read_columns``, checked and in one form."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .columns import as_columns, find_column
from .loading import WHOLE, Span

Marks = float | str | Iterable[float | str]
Missing = Marks | Mapping[str, Marks] | Mapping[int, Marks]
Suffixes = str | Iterable[str] | Mapping[str, float]


@dataclass(frozen=True)
class Options:
    """What the caller asked for. ``count`` is the number of columns, if it is fixed."""

    count: int | None
    names: list[str]
    positions: list[int]
    decimal: str | None
    delimiter: str | None
    encoding: str | None
    header: bool | int | None
    missing: list[float | str] | dict[str | int, list[float | str]] | None
    span: Span
    sheet: str | int | None
    suffixes: dict[str, float]
    totals: str | None

    def missing_in(self, position: int, names: list[str]) -> list[float | str] | None:
        """The marks and codes that were declared for one column, if any."""
        if not isinstance(self.missing, dict):
            return self.missing
        found = None
        for column, marks in self.missing.items():
            if isinstance(column, int) and not 0 <= column < len(names):
                raise ValueError(f"missing has the key {column}, but no column has that position")
            if position == (find_column(column, names) if isinstance(column, str) else column):
                found = (found or []) + marks
        return found


def check_options(count: int | None, columns: Any, **given: Any) -> Options:
    """The options, or a ``ValueError`` that names the one that is wrong."""
    names, positions = as_columns(columns, count)
    decimal, delimiter, header, totals = map(
        given.get, ["decimal", "delimiter", "header", "totals"]
    )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if not (delimiter is None or re.fullmatch(r'[^\d"\r\n]|  ', str(delimiter))):
        raise ValueError(f"delimiter must be one character or two spaces, got {delimiter!r}")
    if not (isinstance(header, bool | None) or _is_row(header)):
        raise ValueError(f"header must be True, False or a row's number from 1, got {header!r}")
    if totals not in (None, "keep", "drop"):
        raise ValueError(f"totals must be 'keep' or 'drop', got {totals!r}")
    missing = given.pop("missing")
    if isinstance(missing, Mapping):
        missing = {_as_key(column): _as_marks(marks) for column, marks in missing.items()}
    elif missing is not None:
        missing = _as_marks(missing)
    span, suffixes = _as_span(given.pop("rows")), _as_suffixes(given.pop("suffixes"))
    return Options(count, names, positions, missing=missing, span=span, suffixes=suffixes, **given)


def _is_row(number: Any) -> bool:
    return isinstance(number, numbers.Integral) and not isinstance(number, bool) and int(number) > 0


def _is_real(number: Any) -> bool:
    return isinstance(number, numbers.Real) and not isinstance(number, bool)


def _as_span(rows: Any) -> Span:
    if rows is None:
        return WHOLE
    ends = list(rows) if isinstance(rows, tuple | list) else []
    if len(ends) == 2 and all(end is None or _is_row(end) for end in ends):
        span = Span(*(end and int(end) for end in ends))
        if span.holds(span.first or 1):
            return span
    raise ValueError(
        f"rows must be (first, last), numbered from 1, with None for an open end, got {rows!r:.60}"
    )


def _as_key(column: Any) -> str | int:
    if not isinstance(column, str | numbers.Integral):
        raise ValueError(f"missing must have names or positions as its keys, got {column!r:.60}")
    return column if isinstance(column, str) else int(column)


def _as_list(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    return list(given) if several else [given]


def _as_marks(given: Any) -> list[float | str]:
    marks = _as_list(given)
    if not all(isinstance(mark, str) or _is_real(mark) for mark in marks):
        raise ValueError(f"missing must be numbers or texts, such as [-99, 'T'], got {given!r:.60}")
    return [mark.strip() if isinstance(mark, str) else float(mark) for mark in marks]


def _as_suffixes(given: Any) -> dict[str, float]:
    if given is None:
        return {}
    pairs = given.items() if isinstance(given, Mapping) else [(s, 1) for s in _as_list(given)]
    for suffix, factor in pairs:
        named = isinstance(suffix, str) and suffix.strip() and not suffix.strip()[0].isdigit()
        if not (named and _is_real(factor) and math.isfinite(factor)):
            raise ValueError(
                f"suffixes must be texts such as ['*', 'p'], or factors such as {{'K': 1000}}, "
                f"got {given!r:.60}"
            )
    return {suffix.strip(): factor for suffix, factor in pairs}
