"""The HTML of a live figure's controls. ``frames.js`` brings them to life."""

import html
import json
from pathlib import Path
from typing import Any

from .build import Frames

NO_UPLOAD = (
    '<p class="needs-kernel">The Upload button needs a running notebook. '
    "Open this lesson in Jupyter to use a file of your own.</p>"
)
NO_TYPING = "This control needs a running notebook. Open this lesson in Jupyter to change it."


def assets() -> dict[str, bytes]:
    """The script and the styles that a page with live figures must load."""
    names = "frames.js", "frames.css"
    return {name: Path(__file__).with_name(name).read_bytes() for name in names}


def figure_html(frames: Frames, image: str) -> str:
    """The controls, above ``image``, the stored picture."""
    controls = "".join(map(_control_html, frames.controls))
    about = {"frames": f"{frames.root}frames/{frames.name}/", "notices": json.dumps(frames.notices)}
    attributes = "".join(f' data-{key}="{html.escape(text)}"' for key, text in about.items())
    return (
        f'<div class="live"{attributes if frames.paths else ""}>'
        f'<div class="live-controls mathjax_ignore tex2jax_ignore">{controls}</div>{image}'
        '<p class="live-status" role="status"></p></div>'
    )


def _control_html(control: dict[str, Any]) -> str:
    """A control is disabled until the script finds it, so none can look alive and do nothing."""
    label, stops, start = html.escape(control["label"]), control["stops"], control["start"]
    current = html.escape(stops[start])
    # Without autocomplete="off", Firefox would restore a control's position, but not its picture.
    common = f'aria-label="{label}" autocomplete="off" disabled'
    if control["kind"] == "slider":
        field = (
            f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}" {common} '
            f'data-stops="{html.escape(json.dumps(stops))}">'
            f'<span class="live-value" aria-hidden="true">{current}</span>'
        )
    elif control["kind"] == "menu":
        options = (
            f"<option{' selected' * (place == start)}>{html.escape(text)}</option>"
            for place, text in enumerate(stops)
        )
        field = f"<select {common}>{''.join(options)}</select>"
    else:
        field = f'<input type="text" value="{current}" {common}><small>{NO_TYPING}</small>'
    return f'<label class="live-{control["kind"]}"><span>{label}</span>{field}</label>'
