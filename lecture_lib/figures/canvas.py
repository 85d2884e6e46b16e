"""Make a grid of panels, and show the finished figure with a description."""

import base64
import io
from collections.abc import Collection
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from .style import stand_label_upright

SCREEN_DPI = 96  # a browser's pixels to the inch
Size = tuple[float, float]


class _Layout(ConstrainedLayoutEngine):
    """matplotlib's layout, which also works for 3-D panels before version 3.11.2.

    There, a 3-D panel puts its tick labels in place only when it is drawn. The layout comes first,
    and would leave room for labels that lie far off the page.
    """

    def execute(self, fig: Figure) -> Any:
        if mpl.__version_info__ < (3, 11, 2):
            for ax in fig.axes:
                if ax.name == "3d":
                    ax.draw(RendererAgg(1, 1, fig.dpi))
        return super().execute(fig)


def add_panels(
    figure: Figure, columns: int, rows: int, size: Size | None, surfaces: Collection[int]
) -> list[Any]:
    """Size ``figure`` to fit a notebook's width, and fill it with axes, row by row."""
    width, height = {1: (6.4, 3.9), 2: (8.8, 4.0), 3: (9.2, 3.3)}.get(columns, (9.2, 2.7))
    figure.set_size_inches(size or (width, height * rows * (1 if rows == 1 else 0.92)))
    figure.set_layout_engine(_Layout(compress=True, w_pad=0.08, h_pad=0.06))
    return [
        figure.add_subplot(rows, columns, i + 1, projection="3d" if i in surfaces else None)
        for i in range(rows * columns)
    ]


def panels(
    columns: int = 1, rows: int = 1, size: Size | None = None, surfaces: Collection[int] = ()
) -> Any:
    """Start a figure, and return its axes: one, or a flat list.

    ``size`` is in inches. ``surfaces`` lists the panels, counted from 0, that are in 3-D.
    """
    axes = add_panels(plt.figure(), columns, rows, size, surfaces)
    return axes[0] if len(axes) == 1 else axes


def show(alt: str) -> None:
    """Show the current figure. ``alt`` describes it for a reader who cannot see it."""
    figure = plt.gcf()
    plt.close(figure)
    figure.set_dpi(1.5 * SCREEN_DPI)
    for ax in figure.axes:
        stand_label_upright(ax)
    display_figure(figure, alt)


def pixels(canvas: FigureCanvasAgg) -> Image.Image:
    """What has been drawn on a canvas."""
    size = canvas.get_width_height(physical=True)
    return Image.frombytes("RGB", size, canvas.buffer_rgba(), "raw", "RGBX")


def _small_png(figure: Figure) -> bytes:
    """The figure in 256 colours, which keeps a notebook small."""
    canvas = figure.canvas
    if not isinstance(canvas, FigureCanvasAgg):
        canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = pixels(canvas).quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    stream = io.BytesIO()
    image.save(stream, "png", compress_level=9)
    return stream.getvalue()


def screen_width(figure: Figure) -> int:
    """The width at which a browser should show the figure, in pixels."""
    return round(figure.get_figwidth() * SCREEN_DPI)


def display_figure(figure: Figure, alt: str, **other_forms: Any) -> None:
    """Send one output that holds the picture, its description and any richer form."""
    png = base64.b64encode(_small_png(figure)).decode()
    bundle = {"image/png": png, "text/plain": f"[Figure: {alt}]"}
    metadata = {"image/png": {"width": screen_width(figure), "alt": alt}}
    display(bundle | other_forms, metadata=metadata, raw=True)
