"""Probability trees and decision trees, rolled back and drawn."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from .style import BLUE, GREY, ORANGE


@dataclass(frozen=True)
class Node:
    """A fork with its rolled-back ``value``. At a choice, ``best`` names the branch to take."""

    branches: Mapping[str, "Node | float"]
    value: float
    best: str | None = None


def _value(end: Node | float) -> float:
    return end.value if isinstance(end, Node) else float(end)


def chance(branches: Mapping[str, tuple[float, Node | float]]) -> Node:
    """A fork that luck decides: each label has a probability, and an amount or a further fork.

    >>> chance({"heads": (0.5, 10), "tails": (0.5, 0)}).value
    5.0
    """
    if not math.isclose(total := sum(p for p, _ in branches.values()), 1):
        raise ValueError(f"the probabilities of {list(branches)} must add up to 1, got {total:g}")
    labelled = {f"{label} ({p:.3g})": end for label, (p, end) in branches.items()}
    return Node(labelled, sum(float(p) * _value(end) for p, end in branches.values()))


def choice(branches: Mapping[str, Node | float]) -> Node:
    """A fork that we decide. Amounts are losses, so the smallest wins."""
    best = min(branches, key=lambda label: _value(branches[label]))
    return Node(branches, _value(branches[best]), best)


def tree(ax: Any, root: Node, title: str | None = None, form: str = "${:,.0f}") -> None:
    """Draw a tree from left to right: squares are choices, and circles are chance."""
    rows = itertools.count()
    _draw(ax, root, 0, rows, form)
    ax.set(xlim=(-0.4, _depth(root) + 0.35), ylim=(next(rows) - 0.6, -0.7), title=title)
    ax.set_axis_off()


def _depth(end: Node | float) -> int:
    return 1 + max(map(_depth, end.branches.values())) if isinstance(end, Node) else 0


def _draw(ax: Any, end: Node | float, x: int, rows: Iterator[int], form: str) -> float:
    """Draw a subtree whose root is in column ``x``, and return the row of that root."""
    amount = form.format(_value(end)).replace("-", "−")
    words = {"textcoords": "offset points", "size": 11}
    if not isinstance(end, Node):
        row = next(rows)
        ax.annotate(amount, (x, row), (5, 0), va="center", **words)
        return row
    ends = {label: _draw(ax, to, x + 1, rows, form) for label, to in end.branches.items()}
    middle = (min(ends.values()) + max(ends.values())) / 2
    for label, y in ends.items():
        line = {"color": BLUE, "lw": 3} if label == end.best else {"color": GREY, "lw": 1.2}
        ax.plot([x, x + 0.15, x + 1], [middle, y, y], **line)
        ax.annotate(label, (x + 0.15, y), (3, 5), **words)
    ax.plot(x, middle, "s" if end.best else "o", ms=13, c=BLUE if end.best else ORANGE, zorder=3)
    ax.annotate(amount, (x, middle), (-7, -6), ha="right", va="top", weight="bold", **words)
    return middle
