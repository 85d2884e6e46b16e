"""Live figures for pages that have no kernel: every setting is drawn in advance, as a frame."""

from .build import Frames, frames_of
from .markup import NO_UPLOAD, assets, figure_html
from .outputs import WIDGET_VIEW, figure_id, is_upload_button

__all__ = [
    "NO_UPLOAD",
    "WIDGET_VIEW",
    "Frames",
    "assets",
    "figure_html",
    "figure_id",
    "frames_of",
    "is_upload_button",
]
