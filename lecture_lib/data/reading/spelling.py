"""How numbers and missing values are spelled."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from ..._support.arrays import Array
from .loading import Cell

MISSING = {
    *("", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "missing"),
    *("nat", "\\n", "?", ".", "..", "...", "-", "--", "–", "—"),
}
# What agencies write for no value. Unlike the above, some of these can also name a column.
MARK = re.compile(
    r"[-–—.…*/_]+|:(?: ?@?[a-zA-Z]{1,3})?|\[[a-z]\]|\((?:NA|[DSX])\)"
    r"|(?i:n[./]?[dr]\.?|n\.a|k\.a\.)|MM?|Ice|Eqp|Ssn"
)
DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?|\d{4}-\d\d")
# A number, a date, or an attempt at one: <5, 1.2 p, a formula or its error. Not the formats and
# units that start with a digit: 8s, 1/s, 10^3, 1000 t, 2015=100.
VALUE = re.compile(
    r"(?!\d+[sdn]$|\W?(?:1/\D|10\^|1?[ ,']?000 ?[^\d.,]|\d{4} ?= ?100))\W{0,3}\d"
    r"|=|#[A-Z/0]+[!?]|(?i:[-+]?inf|true|false)$"
)
TYPOGRAPHY = str.maketrans("−–－．，％\xa0\u2009\u202f’", "---.,%   '", "\u200b\u200e\u200f")
CURRENCY = (
    r"(?:[A-Z]{0,2}[$¢£¥฿\u20a0-\u20c0￥]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|INR|BRL|MXN|ZAR"
    r"|SEK|NOK|DKK|PLN|CZK|HUF|RUB|kr\.?|Fr\.|zł|Kč|Ft|руб\.?|円|元)"
)
# Whatever stands around the digits: -$12, $-12, ($12), 12 €, 12-, 12%.
DRESSED = re.compile(
    rf"'?(?P<before>(?:[-+(% ]|{CURRENCY}){{0,8}})"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]{0,400}\d)?\.?)(?:[eE](?P<power>[-+]?\d{1,4}))?"
    rf"(?P<after>(?:[-)% ]|{CURRENCY}){{0,8}})"
)
SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
ACCOUNTING_ZERO = re.compile(rf"{CURRENCY} *-|- +{CURRENCY}")
# By decimal mark. Groups of two digits are for India's 12,34,567.
DIGITS = {
    mark: re.compile(
        rf"(?:\d*|(?!0)\d{{1,3}}([{other}' ])(?:(?:\d{{3}}\1)*|{lakhs})\d{{3}})(?:[{mark}]\d*)?"
    )
    for mark, other, lakhs in [(".", ",", r"(?:\d\d,)+"), (",", ".", "")]
}
TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
NOT_PLAIN = {mark: re.compile(rf"[^-+0-9eE{mark}]") for mark in ".,"}


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty or says that it has no value."""
    return isinstance(cell, str) and cell.lower() in MISSING


def is_marked(cell: Cell) -> bool:
    """Whether a cell is missing, or holds an agency's mark for a missing value."""
    return isinstance(cell, str) and (cell.lower() in MISSING or bool(MARK.fullmatch(cell)))


def is_value(cell: Cell) -> bool:
    """Whether a cell is meant as a number or a date, even if it cannot be read as one."""
    return not isinstance(cell, str) or bool(VALUE.match(cell)) or is_number(cell)


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if cell == "":
        return False
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def to_number(cell: Cell, decimal: str) -> float | None:
    """The finite number that a cell spells, if any.

    >>> to_number("($1,234.50)", "."), to_number("12,5 %", ","), to_number("1,23", ".")
    (-1234.5, 0.125, None)
    """
    if not isinstance(cell, str):
        return cell
    text = cell if cell.isascii() else cell.translate(TYPOGRAPHY)
    match = DRESSED.fullmatch(text)
    if not match:
        return 0.0 if ACCOUNTING_ZERO.fullmatch(text) else None
    before, digits, power, after = match.groups("0")
    around = before + after
    sign = SIGNS.get("".join([mark for mark in around if mark in "+-()"]))
    if sign is None or around.count("%") > 1 or not DIGITS[decimal].fullmatch(digits):
        return None
    exponent = int(power) - 2 * ("%" in around)
    value = float(f"{sign}{digits.translate(TO_PLAIN[decimal])}e{exponent}")
    return value if math.isfinite(value) else None


def shown_decimal(cells: Sequence[Cell]) -> str | None:
    """The decimal mark of the first cell that is a number under only one of the two."""
    for cell in cells:
        if isinstance(cell, str) and cell and not cell.isdigit():
            marks = [mark for mark in ".," if to_number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def to_numbers(cells: Sequence[Cell], decimal: str | None, where: Callable[[int], str]) -> Array:
    """A column as floats, with NaN for missing values. ``where`` locates an index for messages."""
    values, unread = parse(cells, decimal)
    if unread:
        text = str(cells[unread[0]])
        raise ValueError(f"{where(unread[0])}: {text!r:.60} {objection(text, decimal)}")
    return values


def parse(cells: Sequence[Cell], decimal: str | None) -> tuple[Array, list[int]]:
    """A column as floats, and the indices of the cells that are neither numbers nor missing.

    With no decimal mark, only cells that mean the same under both are numbers.
    """
    if (plain := _plain_numbers(cells, decimal)) is not None:
        return plain, []
    values, unread = np.full(len(cells), np.nan), []
    for index, cell in enumerate(cells):
        if is_missing(cell):
            continue
        value = to_number(cell, decimal or ".")
        if value is None or (decimal is None and value != to_number(cell, ",")):
            unread.append(index)
        else:
            values[index] = value
    return values, unread


def _plain_numbers(cells: Sequence[Cell], decimal: str | None) -> Array | None:
    """The quick way through a column that holds only bare numbers and missing values."""
    texts = ["" if cell in ("NA", "NaN", "nan") else cell for cell in cells]
    try:
        joined = "".join(texts)  # type: ignore[arg-type]
        if NOT_PLAIN[decimal or "."].search(joined) or (decimal is None and "." in joined):
            return None
        if decimal == ",":
            texts = [str(text).replace(",", ".") for text in texts]
        values = np.array([float(text or "nan") for text in texts])
    except (TypeError, ValueError):
        return None
    return None if np.isinf(values).any() else values


def objection(text: str, decimal: str | None) -> str:
    """Why a cell is refused, and what to do."""
    if decimal is None and is_number(text):
        return (
            f"is {to_number(text, '.'):g} with a decimal point and {to_number(text, ','):g} with "
            "a decimal comma; pass decimal='.' or decimal=','"
        )
    if is_number(text):
        return (
            f"is not a number with decimal={decimal!r}; use one decimal mark in the column, "
            f"or pass decimal={'.' if decimal == ',' else ','!r} if that is the mark of all"
        )
    if text.startswith("="):
        return "is a formula with no saved result; recalculate and save the file in a spreadsheet"
    if not text.isascii():
        return "is not a number; correct or empty the cell, or pass encoding= if it looks garbled"
    return "is not a number; correct or empty the cell"
