"""Redraw a figure quickly. Ticks and labels cost most of a frame, and seldom change."""

import io
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .canvas import pixels


class Painter:
    """Paints a figure's contents over a remembered picture of its empty axes."""

    def __init__(self, figure: Figure) -> None:
        self._figure, self._canvas = figure, FigureCanvasAgg(figure)
        self._state: Any = None
        self._backdrop: Any = None

    def wipe(self) -> None:
        """Remove what was drawn, but keep the axes."""
        for ax in self._figure.axes:
            for artist in _contents(ax):
                artist.remove()
            ax.containers.clear()
            ax.set_prop_cycle(None)
            ax.relim()
            ax.set_autoscale_on(True)

    def paint(self) -> bytes:
        """The figure as a JPEG, which is several times quicker to encode than a PNG."""
        figure = self._figure
        front = [
            artist
            for ax in figure.axes
            for artist in sorted([*_contents(ax), ax.title, *_spines(ax)], key=lambda a: a.zorder)
            if ax.get_visible() and artist.get_visible()
        ]
        state = [*map(_appearance, figure.axes), *(text.get_text() for text in figure.texts)]
        if state != self._state:
            self._state = None
            try:
                for artist in front:
                    artist.set_visible(False)
                self._canvas.draw()
            finally:
                for artist in front:
                    artist.set_visible(True)
            self._state, self._backdrop = state, self._canvas.copy_from_bbox(figure.bbox)
        self._canvas.restore_region(self._backdrop)
        for artist in front:
            if hasattr(artist, "do_3d_projection"):
                artist.do_3d_projection()
            figure.draw_artist(artist)
        stream = io.BytesIO()
        pixels(self._canvas).save(stream, "jpeg", quality=90, subsampling=0)
        return stream.getvalue()


def _contents(ax: Any) -> list[Any]:
    legend = [ax.get_legend()] if ax.get_legend() else []
    return [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists, *legend]


def _spines(ax: Any) -> list[Any]:
    return list(ax.spines.values()) if ax.axison else []


def _appearance(ax: Any) -> list[Any]:
    """What the picture of the empty axes depends on."""
    state = [ax.get_visible(), ax.axison, ax.get_aspect(), ax.get_box_aspect(), len(ax.child_axes)]
    for axis in ax.xaxis, ax.yaxis, *([ax.zaxis] if ax.name == "3d" else []):
        ticks = list(axis.get_majorticklocs())
        limits = list(axis.get_view_interval()) if ticks else None
        state += [limits, axis.get_scale(), axis.get_label_text(), ticks]
        state += axis.get_major_formatter().format_ticks(ticks)
    return [str(item) for item in state]
