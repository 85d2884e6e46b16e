"""Whether ``Total`` labels sums of other rows, or a kind of observation such as a total loss."""

from collections import Counter
from itertools import islice, pairwise

import numpy as np

from ..._support.arrays import Array
from .loading import Row
from .spelling import parse, shown_decimal

SAMPLE_ROWS = 2000


def is_category(word: str, rows: dict[int, Row], labels: dict[int, str]) -> bool:
    """Whether the rows labelled ``word`` are observations like the others.

    They are if the labels are categories, which repeat, and nothing marks these rows as totals:
    neither their place nor their values.
    """
    if word.casefold().startswith(("sub", "grand")):
        return False
    counts = Counter(labels.values())
    if counts[word] == len(rows) > 1:
        return True
    if all(count == 1 for text, count in counts.items() if text != word):
        return False
    numbers = list(rows)
    places = [index for index, number in enumerate(numbers) if labels.get(number) == word]
    if len(places) == 1 and (places[0] == 0 or places[0] >= len(rows) - 3 > 0):
        return False
    if places == [len(rows) - 1] or _close_equal_groups(places, len(rows)):
        return False
    sample = list(islice(rows.values(), max(SAMPLE_ROWS, places[0] + 1)))
    places = [place for place in places if place < len(sample)]
    values = _values(sample)
    blocks = np.split(values, [edge for place in places for edge in (place, place + 1)])[::2]
    return not any(_summarize(values[places], side) for side in (blocks[:-1], blocks[1:]))


def _close_equal_groups(places: list[int], size: int) -> bool:
    """Whether the rows fall in equal groups of three or more, as Men, Women and Total do."""
    steps = {after - before for before, after in pairwise(places)}
    return len(steps) == 1 and (step := steps.pop()) > 2 and step * len(places) == size


def _values(rows: list[Row]) -> Array:
    """The columns that hold numbers, with NaN for anything else."""
    width = max(map(len, rows))
    columns = ([row[i] if i < len(row) else "" for row in rows] for i in range(width))
    values = np.column_stack([parse(cells, shown_decimal(cells) or ".")[0] for cells in columns])
    return values[:, ~np.isnan(values).all(axis=0)]


def _summarize(totals: Array, blocks: list[Array]) -> bool:
    """Whether most totals are sums of their blocks in some column, or all could be means."""
    sums, means = [], []
    for total, block in zip(totals, blocks, strict=True):
        with np.errstate(over="ignore", invalid="ignore"):
            close = np.isclose(np.nansum(block, axis=0), total, rtol=0.01, atol=0) & (total != 0)
        sums.append(close)
        outside = (block < total).all(axis=0) | (block > total).all(axis=0)
        means.append(len(block) > 1 and not outside.any())
    return bool((2 * np.sum(sums, axis=0) > len(sums)).any()) or (len(means) > 1 and all(means))
