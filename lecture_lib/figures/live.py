"""Live figures: a picture that is redrawn whenever one of its controls moves."""

import html
import math
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure

from .canvas import SCREEN_DPI, Size, add_panels, display_figure, screen_width
from .painter import Painter
from .style import stand_label_upright
from .upload import file_upload

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def _labelled(label: str) -> dict[str, Any]:
    layout = widgets.Layout(width="400px", max_width="95%")
    return {"description": label, "style": {"description_width": "150px"}, "layout": layout}


def slider(label: str, low: float, high: float, value: float, step: float = 0.01) -> Any:
    """A control for a number. Click its readout to type a value."""
    if all(isinstance(x, int) for x in (low, high, value, step)):
        return widgets.IntSlider(value, low, high, step, readout_format=",", **_labelled(label))
    decimals = max(0, math.ceil(-math.log10(step)))
    return widgets.FloatSlider(
        value, min=low, max=high, step=step, readout_format=f".{decimals}f", **_labelled(label)
    )


def menu(label: str, options: Iterable[Any], value: Any = None) -> Any:
    """A control for a choice. With a dictionary, keys are shown and the figure gets the values."""
    named = options if isinstance(options, Mapping) else {str(o): o for o in options}
    control = widgets.Dropdown(options=list(named.items()), **_labelled(label))
    if value is not None:
        control.label = str(value)
    return control


def entry(label: str, value: str) -> Any:
    """A control for a line of text. The figure is redrawn when Enter is pressed."""
    looks = _labelled(label) | {"layout": widgets.Layout(width="800px", max_width="95%")}
    return widgets.Text(value, continuous_update=False, **looks)


def upload_button() -> Any:
    """Show a button that takes one file from the reader's computer, and return its widget.

    Give the widget to ``read_pairs`` or ``read_columns``. Its ``value`` is empty until a file is
    chosen, and then ``value[0]`` has the file's ``name`` and ``content``.
    """
    button = file_upload()
    display({"text/plain": "[Upload button: run this cell]", **_view(button)}, raw=True)
    return button


def _view(widget: Any) -> dict[str, Any]:
    return {WIDGET_VIEW: {"model_id": widget.model_id, "version_major": 2, "version_minor": 0}}


class LiveFigure:
    """Calls ``draw(*axes, **values of the controls)`` for each frame.

    A failure in the first frame is raised. A later one is written across the picture, and kept in
    ``problem``: raise ValueError to explain a setting that is impossible.
    """

    def __init__(
        self, draw: Callable[..., Any], figure: Figure, controls: Mapping[str, Any], alt: str
    ) -> None:
        self.draw, self.figure, self.controls, self.alt = draw, figure, dict(controls), alt
        self.problem: Exception | None = None
        self._paused = False
        self._axes, self._painter = list(figure.axes), Painter(figure)
        self._notice = figure.text(0.5, 0.5, "", ha="center", va="center", fontsize=14)
        self._draw_frame()
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # later frames keep the first one's layout
        layout = widgets.Layout(max_width="100%", object_fit="contain")
        self.image = widgets.Image(
            value=self._painter.paint(), format="jpeg", width=screen_width(figure), layout=layout
        )
        row = widgets.HBox(list(controls.values()), layout=widgets.Layout(flex_flow="row wrap"))
        # The image widget has no alt text, and a tooltip stops it from being displayed.
        spoken = widgets.HTML(f'<span role="img" aria-label="{html.escape(alt)}"></span>')
        self.widget = widgets.VBox([row, self.image, spoken])
        for control in controls.values():
            control.observe(self._update, "value")

    def __repr__(self) -> str:
        return f"[Figure: {self.alt}]"

    def show(self) -> None:
        """Display the controls and the picture. Without a kernel, the picture alone appears."""
        display_figure(self.figure, self.alt, **_view(self.widget))

    def set(self, **values: Any) -> None:
        """Move several controls, and redraw once. A menu takes the label of its choice."""
        self._paused = True
        try:
            for name, value in values.items():
                control = self.controls[name]
                setattr(control, "label" if hasattr(control, "options") else "value", value)
        finally:
            self._paused = False
        self._update(None)

    def _draw_frame(self) -> None:
        self._painter.wipe()
        self.draw(*self._axes, **{name: control.value for name, control in self.controls.items()})
        for ax in self._axes:
            stand_label_upright(ax)

    def _update(self, _change: Any) -> None:
        # The browser sends a control's next value only when this returns, so frames cannot queue.
        if self._paused:
            return
        try:
            self._tell(None)
            self._draw_frame()
            picture = self._painter.paint()
        except Exception as error:  # Jupyter would hide it in a log, and leave a frozen picture
            self._tell(error)
            picture = self._painter.paint()
        self.image.value = picture

    def _tell(self, error: Exception | None) -> None:
        self.problem = error
        reason = str(error) if isinstance(error, ValueError) else repr(error)
        sentence = f"This setting cannot be drawn: {reason}".replace("$", r"\$")
        self._notice.set_text(textwrap.fill(sentence, 56) if error else "")
        for ax in self._axes:
            ax.set_visible(error is None)


def live(
    alt: str,
    columns: int = 1,
    *,
    rows: int = 1,
    size: Size | None = None,
    surfaces: Collection[int] = (),
    **controls: Any,
) -> Callable[[Callable[..., Any]], LiveFigure]:
    """Decorate a function that draws, to show it at once as a live figure.

    The function receives the axes, laid out as by ``panels``, and then the value of each named
    ``slider``, ``menu`` or ``entry``::

        @live("A parabola.", a=slider("curvature a", -2, 2, 1.0))
        def parabola(ax, a):
            ax.plot(x, a * x**2)
    """

    def decorate(draw: Callable[..., Any]) -> LiveFigure:
        figure = Figure(dpi=1.25 * SCREEN_DPI)
        add_panels(figure, columns, rows, size, surfaces)
        result = LiveFigure(draw, figure, controls, alt)
        result.show()
        return result

    return decorate
