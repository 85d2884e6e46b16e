"""The error for cells that are not numbers, with the options that would get past all of them."""

import re
from collections.abc import Sequence

import numpy as np

from ..._support.arrays import Array
from .options import Options
from .selection import Selection
from .spelling import DATE, is_number, is_value, objection

SUFFIXED = re.compile(r"(.*\d[%)]?) *([^\d\s.,:/%)-]\D{0,11})")
FACTORS = {"K": 10**3, "k": 10**3, "M": 10**6, "Mio.": 10**6, "B": 10**9, "bn": 10**9}
MOST_LISTED = 12


def split_suffix(text: str) -> tuple[str, str]:
    """A number and the flag or unit after it, or the whole text and nothing.

    >>> split_suffix("12.5 p"), split_suffix("1,2M"), split_suffix("12 €")
    (('12.5', 'p'), ('1,2', 'M'), ('12 €', ''))
    """
    match = SUFFIXED.fullmatch(text)
    if match and is_number(match[1]) and not is_number(text):
        return match[1], match[2]
    return text, ""


def missing_option(table: Selection, options: Options, more: dict[int, list[float | str]]) -> str:
    """The ``missing=`` that adds marks, by the column's position, to those that were passed."""
    marks = {
        position: [*(options.missing_in(position, table.names) or []), *more.get(position, [])]
        for position in table.positions
    }
    plain = {
        table.title(position): list(map(_as_typed, found))
        for position, found in marks.items()
        if found
    }
    lists = list(plain.values())
    texts = all(isinstance(mark, str) for found in lists for mark in found)
    if texts or (len(lists) == len(marks) and lists.count(lists[0]) == len(lists)):
        return f"missing={list(dict.fromkeys(mark for found in lists for mark in found))}"
    return f"missing={plain}"


def _as_typed(mark: float | str) -> float | str:
    return mark if isinstance(mark, str) or mark % 1 or abs(mark) > 1e15 else int(mark)


def refusal(
    table: Selection,
    options: Options,
    unread: dict[int, list[int]],
    values: Array,
    decimals: Sequence[str | None],
) -> ValueError:
    """The error that names the first cell that is not a number. ``unread`` lists them by column."""
    index, j = min((indices[0], j) for j, indices in unread.items() if indices)
    cell, position = str(table.columns[j][index]), table.positions[j]
    place = f"row {table.numbers[index]}, column {table.names[position] or position!r}"
    place += f": {cell!r:.60}"
    bare, suffix = split_suffix(cell)
    if is_number(cell) or cell.startswith("=") or suffix in options.suffixes:
        return ValueError(f"{place} {objection(bare, decimals[j])}")
    if DATE.fullmatch(cell) and np.isnan(values[:, j]).all():
        return ValueError(f"{place} is not a number but a date; pass other columns=")
    ways = [_other_rows(table, unread, values), _declare(table, options, unread)]
    advice = ", or ".join(filter(None, ways))
    if not cell.isascii():
        advice += f"{', or ' if advice else ''}pass encoding= if it looks garbled"
    return ValueError(f"{place} is not a number; {advice or 'correct or empty the cell'}")


def _other_rows(table: Selection, unread: dict[int, list[int]], values: Array) -> str:
    """The way out if the text is a header, or is all above or below the numbers."""
    cells = {(i, str(table.columns[j][i])) for j, indices in unread.items() for i in indices[:1000]}
    good = np.flatnonzero(~np.isnan(values).any(axis=1))
    if not len(good):
        return ""
    first, last, numbers = min(cells)[0], max(cells)[0], table.numbers
    only_top = last == 0 and all(unread.values())
    if any(split_suffix(text)[1] for _, text in cells) and not only_top:
        return ""
    if first == 0 and not any(table.names) and len({text for _, text in cells}) <= len(unread):
        return f"pass header={numbers[0]} if this row names the columns"
    dated = table.sample and DATE.fullmatch(str(table.sample[0][0]))
    before = np.count_nonzero(good < last)
    labelled = (values[good[0]] == 1).all()  # A row of multipliers may be among the text.
    if not dated and (not before or (before == 1 < len(good) and labelled)):
        return f"pass rows=({numbers[last + 1]}, None) if the data start there"
    names = {text for index, text in cells if index == first and not is_value(text)}
    apart = numbers[first] - numbers[first - 1] > 1
    titled = names and (apart or (np.isnan(values[first]).all() and " " in "".join(names)))
    if first > good[-1] or (first > good[0] and (titled or len(names) == len(table.columns) > 1)):
        return f"pass rows=({numbers[0]}, {numbers[first - 1]}) if the table ends there"
    return ""


def _declare(table: Selection, options: Options, unread: dict[int, list[int]]) -> str:
    """The ``suffixes=`` and ``missing=`` that cover every cell, unless there are too many."""
    suffixes, marks = dict(options.suffixes), dict[int, list[float | str]]()
    for j, indices in unread.items():
        for text in dict.fromkeys(str(table.columns[j][index]) for index in indices):
            if suffix := split_suffix(text)[1]:
                suffixes.setdefault(suffix, FACTORS.get(suffix, 1))
            elif not is_number(text):
                marks.setdefault(table.positions[j], []).append(text)
            if max([len(suffixes), *map(len, marks.values())]) > MOST_LISTED:
                return "the column holds much other text, so check columns=, or correct the cells"
    ways = []
    if set(suffixes.values()) - {1} and suffixes != options.suffixes:
        ways.append(f"suffixes={suffixes} if these are the factors that the letters stand for")
    elif suffixes != options.suffixes:
        ways.append(f"suffixes={list(suffixes)} if these are flags that leave a number as it is")
    if marks:
        ways.append(f"{missing_option(table, options, marks)} to drop such rows")
        texts = [str(text) for found in marks.values() for text in found]
        if any(text.casefold() in ("t", "tr", "trace") or text[0] in "<>" for text in texts):
            ways[-1] += (
                " (a trace or a bound is not missing at random: better write a number for it)"
            )
    return f"pass {' and '.join(ways)}" if ways else ""
