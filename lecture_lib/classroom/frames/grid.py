"""Choose the settings of a live figure that are drawn in advance."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..workspace import course_notebooks

GRIDS = "frames.toml"  # beside the lessons
MOST_FRAMES = 400  # for one figure; a larger grid is thinned

# For each slider that is named, a list of its stops, or the step between them as {"step": 0.1}.
Wishes = Mapping[str, Any]


@dataclass
class Control:
    """One control of a figure, and the positions at which it can stop."""

    kind: str  # "slider", "menu", or "entry" for a text box or any other, which needs a kernel
    label: str
    stops: list[Any]  # as LiveFigure.set takes them
    start: Any
    readout: str = ""  # the format of a stop

    def described(self) -> dict[str, Any]:
        """What a page needs in order to show the control."""
        texts = [format(stop, self.readout) for stop in self.stops]
        texts = [text.replace("-", "−") for text in texts] if self.kind == "slider" else texts
        start = self.stops.index(self.start)
        return {"kind": self.kind, "label": self.label, "stops": texts, "start": start}


def course_wishes() -> dict[str, dict[str, Wishes]]:
    """The course's choice of stops, by the name of the lesson and the id of the figure's cell."""
    return tomllib.loads((course_notebooks() / GRIDS).read_text(encoding="utf-8"))


def grid_of(widgets: Mapping[str, Any], wishes: Wishes) -> dict[str, Control]:
    """The stops of each control. A frame is drawn for every combination of them.

    A slider stops at all of its positions, unless ``wishes`` names it. It always stops at its
    starting value. While there are too many frames, the longest slider loses every second stop.
    """
    grid = {name: _control(widget, wishes.get(name)) for name, widget in widgets.items()}
    sliders = [control for control in grid.values() if control.kind == "slider"]
    while count_frames(grid) > MOST_FRAMES and sliders:
        longest = max(sliders, key=lambda slider: len(slider.stops))
        stops = longest.stops
        longest.stops = sorted({*stops[::2], stops[-1], longest.start})
        if longest.stops == stops:
            sliders.remove(longest)
    return grid


def count_frames(grid: Mapping[str, Control]) -> int:
    """The number of combinations of the controls' stops."""
    return math.prod(len(control.stops) for control in grid.values())


def _control(widget: Any, wish: Any) -> Control:
    from ipywidgets import FloatSlider, IntSlider  # slow to load, and only a worker comes here

    label = widget.description
    if hasattr(widget, "options"):
        labels = [str(o[0] if isinstance(o, tuple) else o) for o in widget.options]
        return Control("menu", label, labels, widget.label)
    if not isinstance(widget, FloatSlider | IntSlider):
        return Control("entry", label, [widget.value], widget.value)

    low, high = widget.min, widget.max
    if wish is None:  # of millions of positions, list only as many as could be kept
        step = widget.step * max(1, (high - low) // widget.step // MOST_FRAMES)
        wanted = [high, *(low + k * step for k in range(int((high - low) / step) + 1))]
    elif isinstance(wish, Mapping):
        step = wish["step"]
        wanted = [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]
    else:
        wanted = wish

    def tidy(value: float) -> float:
        """Without the rounding error of 3 × 0.1, and without a negative zero."""
        return round(value) if isinstance(widget.value, int) else round(value, 12) + 0.0

    stops = {tidy(value) for value in wanted if tidy(low) <= tidy(value) <= tidy(high)}
    start = tidy(widget.value)
    return Control("slider", label, sorted({*stops, start}), start, widget.readout_format)
