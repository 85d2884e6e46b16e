"""Recognize a widget among the stored outputs of a lesson or a deck."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def figure_id(output: dict[str, Any]) -> str | None:
    """What tells a live figure from the others of its lesson; None for any other output."""
    data = output.get("data", {})
    return data[WIDGET_VIEW].get("model_id") if {WIDGET_VIEW, "image/png"} <= set(data) else None


def is_upload_button(output: dict[str, Any]) -> bool:
    """Whether this is the output of ``fg.upload_button``."""
    return "".join(output.get("data", {}).get("text/plain", "")).startswith("[Upload button")
